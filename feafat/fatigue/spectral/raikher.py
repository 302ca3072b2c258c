"""Raikher's method, reconstructed as the single-moment formula."""

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.damage import DamageLaw
from feafat.fatigue.spectral.amplitudes import piece_damage, rayleigh


def orders(law: DamageLaw) -> tuple[float, ...]:
    return (0.0, *(2.0 / law.pieces[:, 2]))


@kernel
def damage_rate(law: DamageLaw, moments: FloatArray, mean: float) -> float:
    """`Γ(1 + m/2) (2 ∫ G f^(2/m) df)^(m/2) / C` per second, for `N σa^m = C`.

    That is Rayleigh amplitudes of the true variance, at the frequency `(m_(2/m) / m_0)^(m/2)`. On a curve
    of several pieces, the amplitudes that fall on each piece come at the frequency of that piece's m.
    """
    rate = 0.0
    for piece in range(len(law.pieces)):
        frequency = (moments[1 + piece] / moments[0]) ** (0.5 * law.pieces[piece, 2])
        rate += frequency * piece_damage(law, piece, rayleigh(moments[0]), mean)
    return rate
