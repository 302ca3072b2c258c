"""Tovo and Benasciutti's method, with the second of their two weights."""

import math

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.damage import DamageLaw
from feafat.fatigue.spectral.amplitudes import mean_damage, rayleigh


def orders(law: DamageLaw) -> tuple[float, ...]:
    return (0.0, 1.0, 2.0, 4.0)


@kernel
def damage_rate(law: DamageLaw, moments: FloatArray, mean: float) -> float:
    """`b D_narrow + (1 - b) D_range`: between the bounds of rainflow damage, level crossings and ranges."""
    m0, m1, m2, m4 = moments[0], moments[1], moments[2], moments[3]
    if not (m2 > 0.0 and m4 > 0.0):
        return 0.0
    crossings, peaks = math.sqrt(m2 / m0), math.sqrt(m4 / m2)
    a1, a2 = m1 / m0 / crossings, crossings / peaks
    narrow = crossings * mean_damage(law, rayleigh(m0), mean)
    if a2 >= 1.0:
        return narrow
    b = (a1 - a2) * (1.112 * (1.0 - a1) * (1.0 - a2) * math.exp(2.11 * a2) + a1 - a2) / (1.0 - a2) ** 2
    b = min(max(b, 0.0), 1.0)
    return b * narrow + (1.0 - b) * peaks * mean_damage(law, rayleigh(a2 * a2 * m0), mean)
