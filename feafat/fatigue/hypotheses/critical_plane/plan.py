"""Where a search starts and how hard it tries, to suit the history."""

from functools import cache

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue import tensors
from feafat.fatigue.hypotheses.critical_plane.search import Effort

PROBES, SCOUTS = 12, 16
LONGEST_UNSKETCHED = 150  # samples
LONGEST_THOROUGH = 600


# The columns are those that `search` names: frames, apart, worth, steps, size, gain.
THOROUGH = np.array(
    [
        [12, 0.35, 0.1, 0, 0.0, 1e-2],
        [8, 0.2, 0.35, 60, 0.3, 1e-2],
        [8, 0.1, 0.6, 30, 0.13, 1e-2],
        [5, 0.05, 0.75, 16, 0.06, 1e-2],
        [3, 0.02, 0.9, 12, 0.03, 1e-2],
        [2, 0.01, 0.95, 8, 0.015, 1e-3],
        [1, 0.01, 0.0, 4, 0.005, 0.0],
    ]
)
SCOUTED = np.array(
    [
        [10, 0.35, 0.15, 0, 0.0, 5e-2],
        [5, 0.2, 0.5, 3, 0.25, 2e-2],
        [4, 0.1, 0.75, 3, 0.12, 2e-2],
        [3, 0.04, 0.88, 3, 0.05, 1e-2],
        [2, 0.01, 0.95, 3, 0.02, 1e-2],
        [1, 0.01, 0.0, 0, 0.0, 1e-5],
    ]
)
ON_THE_CIRCLE = np.array(
    [
        [2, 0.2, 0.2, 0, 0.0, 1e-7],
        [1, 0.01, 0.0, 8, 0.15, 1e-7],
        [1, 0.01, 0.0, 8, 0.04, 1e-7],
        [1, 0.01, 0.0, 0, 0.0, 1e-7],
    ]
)
ALONG_THE_CIRCLE = np.outer([-1.0, -0.75, -0.5, -0.25, 0.25, 0.5, 0.75, 1.0], [1.0, 0.0, 0.0])


def proportional_plan(shear: bool, samples: int) -> tuple[FloatArray, Effort]:
    """With fixed principal axes and ratios, the worst plane lies on the largest Mohr circle.

    A fatigue limit makes the damage of few cycles jump along it, so a short history takes trial steps.
    """
    short = shear and samples <= LONGEST_THOROUGH
    angle = np.radians(np.linspace(5.0, 85.0, 11 if short else 4) if shear else [0.0, 90.0])
    cos, sin, zero = np.cos(angle), np.sin(angle), np.zeros_like(angle)
    frames = np.stack([np.column_stack([cos, zero, sin]), np.column_stack([-sin, zero, cos])], axis=1)
    return frames, Effort(0, 0, ON_THE_CIRCLE if short else ON_THE_CIRCLE[:1], ALONG_THE_CIRCLE)


def general_plan(shear: bool, samples: int) -> tuple[FloatArray, Effort]:
    """A short history's damage jumps most, and is cheapest to count: it takes every trial step in full."""
    probes = PROBES if samples > LONGEST_UNSKETCHED else 0
    scouts, stages = (0, THOROUGH) if samples <= LONGEST_THOROUGH else (SCOUTS, SCOUTED)
    effort = Effort(probes, scouts, stages, _steps(shear))
    return _grid(shear)[PROBES - probes :], effort


def in_planes(normals: FloatArray, angles: FloatArray) -> FloatArray:
    """Frames, (normals, angles, 2, 3), whose directions lie at `angles` (a row for all, or one each)."""
    first, second = (vector[:, None] for vector in tensors.tangents(normals))
    directions = np.cos(angles)[..., None] * first + np.sin(angles)[..., None] * second
    return np.stack(np.broadcast_arrays(normals[:, None], directions), axis=2)


@cache
def _grid(shear: bool) -> FloatArray:
    """The probes, then the frames to screen. Directions are staggered from plane to plane."""
    parts = []
    for planes, directions in ((PROBES // 2, 2), (70, 6)) if shear else ((PROBES, 1), (120, 1)):
        angles = np.pi * (np.arange(directions) + 0.618 * np.arange(planes)[:, None]) / directions
        parts.append(in_planes(tensors.hemisphere(planes), angles).reshape(-1, 2, 3))
    return np.concatenate(parts)


@cache
def _steps(shear: bool) -> FloatArray:
    """Steps in opposite pairs, of which any few in a row spread evenly over the unit ball, or disc."""
    u, v, w = (np.arange(1, 257)[:, None] * 1.22074408 ** -np.arange(1.0, 4.0) % 1).T
    spin = v * shear
    tilt, radius = np.sqrt(1 - spin**2), 0.4 + 0.6 * w
    half = radius[:, None] * np.column_stack(
        [tilt * np.cos(2 * np.pi * u), tilt * np.sin(2 * np.pi * u), spin]
    )
    return np.stack([half, -half], axis=1).reshape(-1, 3)
