"""The worst of the planes that are tied in the damage of shear alone.

Symmetric loads have many: a cone of them under uniaxial stress, and a circle where the principal axes turn.
Here w is the shear tensor of a plane n and a direction d in it.
"""

from collections.abc import Callable

import numpy as np

from feafat.arrays import BoolArray, FloatArray
from feafat.fatigue import tensors
from feafat.fatigue.search.ascent import ascend
from feafat.fatigue.search.excerpts import has_constant_amplitude
from feafat.fatigue.search.miner import workspace
from feafat.fatigue.search.problem import Problem, evaluate_each
from feafat.fatigue.search.projection import MANDEL, projected
from feafat.fatigue.search.reduction import reduced, squared_radii, widest
from feafat.fatigue.search.routes import TIE
from feafat.fatigue.search.selection import Effort, select
from feafat.fatigue.search.starts import oblique

_AXES = np.array([[1, 0, 0], [0, 0, 1], [0, 1, 0], [1, 0, 1], [1, 0, -1]]) / np.sqrt(
    [[1], [1], [1], [2], [2]]
)
"""In w's principal axes: the two that a cone can have, the third, n and d."""
_CONES = _AXES[:2]
_STEP = np.pi / 12
_HALF_TURN: FloatArray = _STEP * np.arange(1.0, 12.0)
_NEARLY = 0.3  # of the most damage: from less, no ascent starts
_HOPEFUL = 0.9  # of the most damage on a reduced history: from less, no ascent goes on to the full one
_REFINED = 3  # of the worst ties


def on_a_cone(gradient: FloatArray) -> BoolArray:
    """Whether two principal values coincide, as under uniaxial stress: a cone of planes is then tied."""
    values = tensors.principal_values(gradient)
    return -np.diff(values).max(axis=1) < 1e-4 * (values[:, 0] - values[:, 2])


def worst_tie(
    shear: Problem, shape: FloatArray, known: FloatArray, damage: Callable[[FloatArray], FloatArray]
) -> FloatArray:
    """Of the maxima of `shear` that are tied with the first of the `known` ones, that of most `damage`."""
    work = workspace(shear.passes)
    most = evaluate_each(shear, known[:1], work)[0]
    radii = squared_radii(shear.matrix, shear.rows)
    swings = widest(shear.matrix, shear.rows, radii, 12, False)
    short = shear
    if not has_constant_amplitude(radii):
        short = reduced(shear, np.concatenate([known, projected(shape, swings[:6])]), radii, work)
    finest = 1e-7 if shear.is_sketch else 1e-14
    near = _NEARLY * evaluate_each(short, known[:1], work)[0]

    def tied(ties: FloatArray, starts: FloatArray, apart: float) -> FloatArray:
        if short is not shear and len(starts):
            starts = ascend(short, shape, starts, Effort(1e-6, len(starts), _HOPEFUL, apart), work)[0]
        starts = np.concatenate([ties, starts])
        return ascend(shear, shape, starts, Effort(finest, len(starts), 1 - TIE, apart), work)[0]

    def with_ties(ties: FloatArray, starts: FloatArray, apart: float) -> FloatArray:
        return tied(ties, starts[evaluate_each(short, starts, work) > near], apart)

    ties = tied(known, np.concatenate([swings, oblique(shape, swings[:3], 8)]), 1e-3)
    ties = with_ties(ties, _turned(known[:1], _AXES, _HALF_TURN), 1e-3)
    if len(ties) > len(known):
        across = evaluate_each(shear, _turned(ties, _CONES, np.array([np.pi / 2])), work).reshape(
            len(ties), -1
        )
        cones = ties[across.max(axis=1) > (1 - TIE) * most]
        ties = with_ties(ties, _turned(cones[:12], _CONES, _HALF_TURN), 1e-3)
    damages = damage(ties)
    if len(ties) <= len(known) or np.ptp(damages) <= (TIE if shear.is_sketch else 1e-7) * damages.max():
        return ties[damages.argmax()]
    for halvings in range(1, 8):
        step, keep = _STEP / 2**halvings, _REFINED if halvings < 3 else 1
        ties, _ = select(ties, damages, Effort(0.0, keep, apart=step), True)
        ties = with_ties(ties, _turned(ties, _AXES, np.array([-step, step])), 0.1 * step)
        damages = damage(ties)
    return ties[damages.argmax()]


def _turned(w: FloatArray, axes: FloatArray, angles: FloatArray) -> FloatArray:
    """Each row of w turned about each of `axes` by each angle, by Rodrigues's formula."""
    cross, angles = np.cross(axes[:, None], np.eye(3))[:, None], angles[:, None, None]
    turns = np.eye(3) + np.sin(angles) * cross + (1 - np.cos(angles)) * (cross @ cross)
    frames = turns.reshape(-1, 3, 3) @ tensors.principal_axes(w / MANDEL)[1][:, None]
    turned = tensors.normal_weights(frames[..., 0, :]) - tensors.normal_weights(frames[..., 2, :])
    return np.ascontiguousarray(turned.reshape(-1, 6) / (np.sqrt(2) * MANDEL))
