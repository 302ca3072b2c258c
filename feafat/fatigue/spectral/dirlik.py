"""Dirlik's method."""

import math

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.damage import DamageLaw
from feafat.fatigue.spectral.amplitudes import Weibull, mean_damage, rayleigh

ONE_LINE = 1e-7  # 1 - α2 below this: the constants are 0/0, and their limit is the narrow band


def orders(law: DamageLaw) -> tuple[float, ...]:
    return (0.0, 1.0, 2.0, 4.0)


@kernel
def damage_rate(law: DamageLaw, moments: FloatArray, mean: float) -> float:
    """One cycle at each peak, from an exponential and two Rayleigh distributions.

    The constants are a fit to simulated rainflow counts. It weakens for steep powers, m above about 8.
    """
    m0, m1, m2, m4 = moments[0], moments[1], moments[2], moments[3]
    if not (m2 > 0.0 and m4 > 0.0):
        return 0.0
    peaks = math.sqrt(m4 / m2)
    alpha = math.sqrt(m2 / m0) / peaks
    largest = mean_damage(law, rayleigh(m0), mean)
    if alpha > 1.0 - ONE_LINE:
        return peaks * largest
    x = m1 / m0 / peaks
    d1 = max(2.0 * (x - alpha**2) / (1.0 + alpha**2), 0.0)
    rest = 1.0 - alpha - d1 + d1**2
    r = (alpha - x - d1**2) / rest
    d2 = min(rest / (1.0 - r), 1.0 - d1) if r < 1.0 else 0.0
    q = 1.25 * d1  # Dirlik's 1.25 (α2 - D3 - D2 R) / D1, whose bracket equals D1²
    return peaks * (
        d1 * mean_damage(law, Weibull(q * math.sqrt(m0), 1.0), mean)
        + d2 * mean_damage(law, rayleigh(min(r * r, 1.0) * m0), mean)
        + (1.0 - d1 - d2) * largest
    )
