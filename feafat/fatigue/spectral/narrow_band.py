"""The narrow-band formula."""

import math

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.damage import DamageLaw
from feafat.fatigue.spectral.amplitudes import mean_damage, rayleigh


def orders(law: DamageLaw) -> tuple[float, ...]:
    return (0.0, 2.0)


@kernel
def damage_rate(law: DamageLaw, moments: FloatArray, mean: float) -> float:
    """One Rayleigh cycle at each upward crossing of the mean. It overstates the damage of a wide band."""
    return math.sqrt(moments[1] / moments[0]) * mean_damage(law, rayleigh(moments[0]), mean)
