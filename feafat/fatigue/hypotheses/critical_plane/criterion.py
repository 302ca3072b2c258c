"""A cycle on a plane, turned into the reversed uniaxial amplitude that does the same damage."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from feafat.arrays import FloatArray
from feafat.errors import InputError
from feafat.fatigue.compiled import leaf_kernel
from feafat.fatigue.sn import SNCurve

FINDLEY, FATEMI_SOCIE, SMITH_WATSON_TOPPER = range(3)

FADE = 20.0
"""Findley's parameter is at most so many shear amplitudes. Unbounded, it would let a steady normal stress
do damage with every ripple of the shear, however faint."""

FITTED_LIVES = (1e3, 1e7)  # k follows the curves between these lives, and is constant beyond
TRUSTED_LIVES = (1e4, 1e5, 1e6)  # here the curves must admit a k


class Criterion(NamedTuple):
    """A criterion in the form that kernels take.

    The shear criteria are `τa + κ y`, with y = σn,max (Findley) or τa σn,max (Fatemi–Socie). Each row of
    `levels` holds a reversed uniaxial amplitude, κ at its life, and the parameter on its critical plane.
    """

    kind: int
    pieces: FloatArray  # of the axial S-N curve
    levels: FloatArray
    poisson: float = 0.0
    fitted: bool = False  # κ differs from row to row


@leaf_kernel
def uniaxial_amplitude(criterion: Criterion, amplitude: float, peak: float) -> tuple[float, float, float]:
    """The equivalent amplitude, and the derivatives of its logarithm by amplitude and peak."""
    kind, levels = criterion.kind, criterion.levels
    if kind == SMITH_WATSON_TOPPER:
        return (math.sqrt(amplitude * peak), 0.5 / amplitude, 0.5 / peak) if peak > 0.0 else (0.0, 0.0, 0.0)
    y, most = (peak, FADE * amplitude) if kind == FINDLEY else (amplitude * peak, math.inf)
    if criterion.fitted:
        row = _highest_row_reached(levels, amplitude, y, most)
    else:
        row = _bisected_row(levels, min(amplitude + levels[0, 1] * y, most))
    kappa = levels[row, 1]
    parameter = min(amplitude + kappa * y, most)
    over = parameter - levels[row, 2]
    if over < 0.0 or parameter == 0.0:
        return 0.0, 0.0, 0.0
    short = levels[row + 1, 2] - min(amplitude + levels[row + 1, 1] * y, most)
    rise = levels[row + 1, 0] - levels[row, 0]
    equivalent = levels[row, 0] + rise * over / (over + short)
    by_parameter = rise / (over + short) / equivalent
    if parameter == most:
        return equivalent, by_parameter * FADE, 0.0
    if kind == FINDLEY:
        return equivalent, by_parameter, by_parameter * kappa
    return equivalent, by_parameter * (1.0 + kappa * peak), by_parameter * kappa * amplitude


@leaf_kernel
def _highest_row_reached(levels: FloatArray, amplitude: float, y: float, most: float) -> int:
    """From the top: where k varies, several lives may fit, and the shortest holds."""
    row = len(levels) - 2
    for stride in (16, 1):
        while row >= stride:
            below = row - stride + 1
            if min(amplitude + levels[below, 1] * y, most) >= levels[below, 2]:
                break
            row -= stride
    return row


@leaf_kernel
def _bisected_row(levels: FloatArray, parameter: float) -> int:
    row, rows = 0, len(levels) - 1
    while rows > 1:
        half = rows // 2
        row, rows = row + half * (levels[np.uintp(row + half), 2] <= parameter), rows - half
    return row


def amplitude_levels(axial: SNCurve) -> FloatArray:
    """Amplitudes from zero to beyond failure in one reversal, close enough to interpolate between."""
    low, high = axial.amplitude([FITTED_LIVES[1], 0.5]) * (0.5, 2.0)
    spans = np.geomspace(1e-3 * low, low, 160), np.geomspace(low, high, 384)
    return np.unique(np.concatenate([[0.0], *spans, np.array(axial.pieces)[:, 0]]))


def fitted(
    name: str,
    curves: tuple[SNCurve, SNCurve],
    amplitudes: FloatArray,
    highest_ratio: float,
    kappa: Callable[[FloatArray, FloatArray], FloatArray],
) -> FloatArray:
    """κ at the life of each axial amplitude. `kappa` takes such an amplitude and torsion's ratio to it."""
    axial, torsion = curves
    for life in TRUSTED_LIVES:
        ratio = float(torsion.amplitude(life) / axial.amplitude(life))
        if not 0.5 - 1e-9 <= ratio <= highest_ratio:
            raise InputError(
                f"{name} can fit k only where sn_torsion is between 0.5 and {highest_ratio} times sn, but at "
                f"{life:,.0f} cycles it is {ratio:.3g} times sn. Give {name} = {{ k = … }} in [fatigue], "
                "or choose another hypothesis"
            )
    lives = np.clip(axial.cycles(amplitudes * (1 - 1e-12)), *FITTED_LIVES)  # a fatigue limit lasts for ever
    strengths = axial.amplitude(lives)
    return kappa(strengths, np.clip(torsion.amplitude(lives) / strengths, 0.5, highest_ratio))
