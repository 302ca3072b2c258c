"""Where a search starts and how hard it tries, to suit the history."""

from functools import cache

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue import tensors
from feafat.fatigue.hypotheses.critical_plane.search import Effort

PROBES = 12
LONGEST_UNSKETCHED = 150  # samples


def proportional_plan(shear: bool) -> tuple[FloatArray, Effort]:
    """With fixed principal axes and ratios, the worst plane lies on the largest Mohr circle."""
    angle = np.radians([10.0, 35.0, 55.0, 80.0] if shear else [0.0, 90.0])
    cos, sin, zero = np.cos(angle), np.sin(angle), np.zeros_like(angle)
    frames = np.stack([np.column_stack([cos, zero, sin]), np.column_stack([-sin, zero, cos])], axis=1)
    return frames, Effort(0, 2, 1, np.array([[1.0, 0, 0], [-1.0, 0, 0]]), 0.01, 0.01)


def general_plan(shear: bool, samples: int) -> tuple[FloatArray, Effort]:
    """A short history's damage jumps most, and is cheapest to count: it gets more trial steps."""
    frames = _grid(shear)
    probes = PROBES if samples > LONGEST_UNSKETCHED else 0
    steps = 24 if samples <= 2000 else 6
    effort = Effort(probes, 10, 3 if samples <= 2000 else 1, _trials(shear, steps), 0.2, 0.01)
    return frames if probes else frames[PROBES:], effort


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
def _trials(shear: bool, count: int) -> FloatArray:
    """Steps in opposite pairs, spread over all ways to turn that matter."""
    if shear:
        half = np.eye(3) if count == 6 else tensors.hemisphere(count // 2)
    else:
        angle = np.linspace(0.0, np.pi, count // 3, endpoint=False)
        half = np.column_stack([np.cos(angle), np.sin(angle), np.zeros_like(angle)])
    return np.stack([half, -half], axis=1).reshape(-1, 3)
