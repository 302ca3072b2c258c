"""Where a search starts and how hard it tries, to suit the history."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue import tensors
from feafat.fatigue.hypotheses.critical_plane.search import BATCHES, FRAMES, GAIN, TRIALS, WORTH, Effort

PROBES, SKETCHED = 12, 24
LONGEST_UNSKETCHED = 90  # samples
LONGEST_UNPROBED = 150
SHORTEST_THOROUGH, LONGEST_THOROUGH = 13, 600
SHORTEST_SPARING = 1000
LONGEST_UNTHINNED = 20_000

# The columns are those that `search` names: frames, apart, worth, batches, trials, size, gain, hope.
# A plan lies between these two, row by row.
THOROUGH = np.array(
    [
        [24, 0.25, 0.05, 0, 0, 0.0, 1e-2, 0.0],
        [20, 0.2, 0.2, 6, 20, 0.25, 1e-2, 0.01],
        [16, 0.1, 0.3, 6, 20, 0.15, 1e-2, 1.0],
        [14, 0.07, 0.45, 5, 20, 0.1, 1e-2, 1.0],
        [12, 0.04, 0.6, 5, 20, 0.06, 1e-2, 0.7],
        [8, 0.02, 0.7, 4, 20, 0.04, 1e-2, 0.4],
        [6, 0.01, 0.85, 3, 20, 0.02, 1e-2, 0.15],
        [3, 0.01, 0.95, 3, 10, 0.012, 1e-3, 0.0],
        [1, 0.01, 0.97, 2, 10, 0.004, 0.0, 0.0],
        [1, 0.01, 0.0, 0, 0, 0.0, 0.0, 0.0],
    ]
)
SPARING = np.array(
    [
        [12, 0.35, 0.1, 0, 0, 0.0, 3e-2, 0.0],
        [10, 0.2, 0.35, 3, 22, 0.3, 2e-2, 0.01],
        [8, 0.1, 0.6, 3, 22, 0.15, 2e-2, 0.3],
        [0, 0.07, 0.7, 2, 22, 0.1, 1e-2, 0.3],
        [4, 0.05, 0.8, 2, 32, 0.07, 1e-2, 0.2],
        [0, 0.02, 0.85, 2, 22, 0.04, 1e-2, 0.1],
        [3, 0.02, 0.9, 2, 22, 0.03, 1e-2, 0.1],
        [2, 0.01, 0.96, 2, 16, 0.012, 1e-2, 0.0],
        [1, 0.01, 0.98, 1, 20, 0.004, 1e-3, 0.0],
        [1, 0.01, 0.0, 0, 0, 0.0, 1e-5, 0.0],
    ]
)
ON_THE_CIRCLE = np.array(
    [
        [2, 0.2, 0.2, 0, 0, 0.0, 1e-7, 0.0],
        [1, 0.01, 0.0, 4, 4, 0.15, 1e-7, 0.0],
        [1, 0.01, 0.0, 4, 4, 0.04, 1e-7, 0.0],
        [1, 0.01, 0.0, 0, 0, 0.0, 1e-7, 0.0],
    ]
)
ON_ENVELOPES = np.array(
    [
        [8, 0.35, 0.0, 0, 0, 0.0, 3e-2, 0.0],
        [5, 0.1, 0.0, 2, 16, 0.15, 1e-2, 0.0],
        [4, 0.03, 0.0, 2, 16, 0.05, 1e-2, 0.0],
        [3, 0.03, 0.0, 0, 0, 0.0, 1e-3, 0.0],
    ]
)
ALONG_THE_CIRCLE = np.outer(np.cos(np.arange(64) ** 2), [1.0, 0.0, 0.0, 0.0, 0.0])
NO_FRAMES = np.empty((0, 2, 3))


class Plan(NamedTuple):
    """Frames are in a node's own axes."""

    grid: FloatArray
    effort: Effort
    on_envelopes: Effort  # under a fatigue limit
    thinning: FloatArray = NO_FRAMES  # the probes that thin the history


def proportional_plan(shear: bool, samples: int, limit: bool) -> Plan:
    """With fixed principal axes and ratios, the worst plane lies on the largest Mohr circle.

    A fatigue `limit` makes the damage jump along it, and then the search takes trial steps.
    """
    fine = shear and (limit or samples <= LONGEST_UNPROBED)
    angle = np.radians(np.linspace(5.0, 85.0, 11 if fine else 4) if shear else [0.0, 90.0])
    cos, sin, zero = np.cos(angle), np.sin(angle), np.zeros_like(angle)
    frames = np.stack([np.column_stack([cos, zero, sin]), np.column_stack([-sin, zero, cos])], axis=1)
    climbing = Effort(0, 0, ON_THE_CIRCLE[:1], ALONG_THE_CIRCLE)
    return Plan(frames, climbing._replace(stages=ON_THE_CIRCLE) if shear and limit else climbing, climbing)


def general_plan(shear: bool, samples: int, limit: bool, sine: bool, sparing: bool = False) -> Plan:
    """A very short history has few jumps. A long one is costly to count, and most of its jumps are small.

    They stay large at a fatigue `limit`, and under a `sine`, whose many like cycles pair up anew together.
    """
    probes, sketched = PROBES * (samples > LONGEST_UNPROBED), SKETCHED * (samples > LONGEST_UNSKETCHED)
    care = 0.0 if sparing else _care(samples, LONGEST_UNTHINNED if sine or limit else SHORTEST_SPARING)
    stages = SPARING + care * (THOROUGH - SPARING)
    trials = stages[:, BATCHES] * stages[:, TRIALS]
    stages[:, [FRAMES, BATCHES]] = stages[:, [FRAMES, BATCHES]].round()
    stages[:, TRIALS] = (trials / stages[:, BATCHES].clip(min=1)).round()
    if samples < SHORTEST_THOROUGH:
        stages[-2:, GAIN] = 0.0
    if not shear:  # a plane has one angle less than a frame
        stages[:, BATCHES] = np.ceil(stages[:, BATCHES] / 2)
        stages[:, FRAMES] = stages[:, FRAMES].clip(max=12)
    if limit:  # a frame just short of it does next to no damage, and may yet lie beside the worst
        stages[:3, WORTH] = 0.0
    thinning = _spread(shear) if samples > LONGEST_UNTHINNED else NO_FRAMES
    effort = Effort(probes, sketched, stages, _steps(shear))
    grid = _grid(shear, round(care, 1))[PROBES - probes :]
    return Plan(grid, effort, effort._replace(stages=ON_ENVELOPES), thinning)


def eased(plan: Plan) -> Plan:
    """For a random history of SHORTEST_SPARING samples or more, without a fatigue limit: its jumps are the smallest."""
    stages = plan.effort.stages.copy()
    stages[:, [FRAMES, TRIALS]] = np.ceil(stages[:, [FRAMES, TRIALS]] * (0.7, 0.75))
    return plan._replace(effort=plan.effort._replace(stages=stages))


def about_the_first_axis(plan: Plan) -> Plan:
    """With a grid of planes that spiral out from that axis to 20°."""
    tilt, turn = np.append(0.0, np.geomspace(0.003, 0.35, 63)), 2.4 * np.arange(64)
    normals = np.column_stack([np.cos(tilt), np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn)])
    return plan._replace(grid=np.ascontiguousarray(in_planes(normals, np.zeros(1))[:, 0]))


def _care(samples: int, end: int) -> float:
    """From 1 for the thorough plan to 0 for the sparing one at `end` samples, by the logarithm of the length."""
    if samples < SHORTEST_THOROUGH:
        return 0.0
    return max(0.0, min(1.0, math.log(end / samples, end / LONGEST_THOROUGH)))


def in_planes(normals: FloatArray, angles: FloatArray) -> FloatArray:
    """Frames, (normals, angles, 2, 3), whose directions lie at `angles` (a row for all, or one each)."""
    first, second = (vector[:, None] for vector in tensors.tangents(normals))
    directions = np.cos(angles)[..., None] * first + np.sin(angles)[..., None] * second
    return np.stack(np.broadcast_arrays(normals[:, None], directions), axis=2)


@cache
def _grid(shear: bool, care: float = 0.0) -> FloatArray:
    """The probes, then the frames to screen. Directions are staggered from plane to plane."""
    screened = (round(70 + 90 * care), round(6 + 3 * care)) if shear else (round(120 + 180 * care), 1)
    parts = []
    for planes, directions in ((PROBES // 2, 2) if shear else (PROBES, 1), screened):
        angles = np.pi * (np.arange(directions) + 0.618 * np.arange(planes)[:, None]) / directions
        parts.append(in_planes(tensors.hemisphere(planes), angles).reshape(-1, 2, 3))
    return np.concatenate(parts)


@cache
def _spread(shear: bool, count: int = 24) -> FloatArray:
    """Frames of the grid, each of which counts a history as unlike those before it as can be."""
    frames = _grid(shear)
    normals, directions = frames[:, 0], frames[:, 1]
    weights = normals[:, :, None] * (directions if shear else normals)[:, None]
    weights = (weights + weights.swapaxes(1, 2)).reshape(-1, 9)
    likeness, rows = (weights @ weights.T) ** 4, [0]
    while len(rows) < count:
        rows.append(int(likeness[rows].sum(axis=0).round(6).argmin()))
    return frames[rows]


@cache
def _steps(shear: bool) -> FloatArray:
    """Steps of which any few in a row, or every other one, spread evenly over the unit ball, or disc.

    Half of them name an edge, mostly one of the nearer jumps and beyond them.
    """
    u, v, w = (np.arange(1, 1025)[:, None] * 1.22074408 ** -np.arange(1.0, 4.0) % 1).T
    spin = (2 * v - 1) * shear
    tilt, radius = np.sqrt(1 - spin**2), 0.3 + 0.7 * w
    steps = np.column_stack([tilt * np.cos(2 * np.pi * u), tilt * np.sin(2 * np.pi * u), spin])
    steps = np.stack([radius[:, None] * steps, -radius[:, None] * steps], axis=1).reshape(-1, 3)
    picks = np.arange(1, len(steps) + 1)[:, None] * 1.16730398 ** -np.arange(1.0, 5.0) % 1
    edges = picks[:, :2] ** 1.5 * np.where(picks[:, 2:] < 0.7, 1.0, -1.0)
    return np.hstack([steps, edges * (np.arange(len(steps)) // 2 * 0.618 % 1 < 0.5)[:, None]])
