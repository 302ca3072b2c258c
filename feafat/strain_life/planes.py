"""The plane, and the direction of shear in it, on which a parameter finds the most damage.

A frame is a normal and a direction in the plane. The search is that of the stress criteria on the same counting. Its
grid is laid along the principal axes of the largest strain range, so the result does not depend on the model's axes.
"""

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.hypotheses.critical_plane.node import Node
from feafat.fatigue.hypotheses.critical_plane.plan import general_plan
from feafat.fatigue.hypotheses.critical_plane.scoring import Scoring
from feafat.fatigue.hypotheses.critical_plane.search import Effort, best_frames
from feafat.fatigue.search.ridges import holds_a_sine
from feafat.fatigue.tensors import normal_weights, principal_axes, shear_weights
from feafat.strain_life.local import Local
from feafat.strain_life.loops import in_shear, problem_of
from feafat.strain_life.parameters import BROWN_MILLER, Law

PRINCIPAL = np.stack([np.eye(3), np.roll(np.eye(3), 1, axis=1)], axis=1)
OF_MOST_SHEAR = np.array([[[1, 0, 1], [1, 0, -1]], [[1, 0, -1], [1, 0, 1]]]) / np.sqrt(2)
"""The frames of a proportional load, in its axes."""


def strain_axes(local: Local) -> FloatArray:
    """The principal axes of the strain that lies farthest from the mean. The first has its largest value by size."""
    centred = local.strain - local.strain.mean(axis=0)
    values, axes = principal_axes(centred[np.argmax(np.square(centred) @ [1, 1, 1, 2, 2, 2])])
    return axes if values[0] >= -values[2] else axes[::-1]


def critical_frame(law: Law, local: Local, one_load: bool) -> FloatArray:
    """The normal and the direction, (2, 3). If only `one_load` varies, the loops pair up alike on all planes."""
    sine = not one_load and holds_a_sine(local.strain.T)
    plan, axes = general_plan(in_shear(law), len(local.strain), False, sine, one_load), strain_axes(local)
    seeds = OF_MOST_SHEAR if in_shear(law) else PRINCIPAL
    return _search(*problem_of(law, local), plan.grid @ axes, seeds @ axes, plan.effort)[0]


def histories_on(law: Law, stress: FloatArray, strain: FloatArray, frame: FloatArray) -> FloatArray:
    """The counted strain, what accompanies it, and the stress that works on it, (3, steps)."""
    normal = normal_weights(frame[0])
    counted = shear_weights(frame[0], frame[1]) if in_shear(law) else normal
    other = (strain if law.kind == BROWN_MILLER else stress) @ normal
    return np.array([strain @ counted * (2 if in_shear(law) else 1), other, stress @ counted])


@kernel
def _search(scoring: Scoring, node: Node, grid: FloatArray, seeds: FloatArray, effort: Effort) -> FloatArray:
    return best_frames(scoring, node, grid, seeds, effort)
