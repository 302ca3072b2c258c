"""The first point of a path that lies beyond a given distance, without visiting every point on the way.

A decaying or repeating history asks this of its whole remainder once per reversal, which would cost the
square of its length. So runs of 16, 32, 64, … points remember spheres that hold them: one about their
middle, and two about the points from which they were last seen whole. The next reversals start near those.
"""

import math

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.chord import squared_distance
from feafat.fatigue.compiled import kernel

LEAF_BITS = 4
RADIUS, VISITS = 5, 6  # the columns after a sphere's centre
MIDDLE = 2  # a run's third sphere


@kernel
def no_spheres(points: int) -> FloatArray:
    """Room for the spheres of every run, (runs, 3, 7). Run k of level l has the row `(2k + 1) 2^l`."""
    spheres = np.zeros((2 * (points >> LEAF_BITS) + 1, 3, 7))
    for run in range(len(spheres)):
        for k in range(3):
            spheres[run, k, RADIUS] = math.inf
    return spheres


@kernel
def first_beyond(
    path: FloatArray, spheres: FloatArray, origin: int, low: int, high: int, reach: float
) -> int:
    """The first of the points `low:high` that is farther than `reach` from point `origin`, or else `high`."""
    i, limit = low, reach * reach
    while i < high:
        level, room = -1, min(high - i, i - low)  # runs grow with the way gone, and so does their margin
        while (2 << LEAF_BITS + level) <= room and i & ((2 << LEAF_BITS + level) - 1) == 0:
            level += 1
        if level < 0:
            run, stop = 0, min(high, (i | (1 << LEAF_BITS) - 1) + 1)
        else:
            run, stop = 2 * (i >> LEAF_BITS) + (1 << level), i + (1 << LEAF_BITS + level)
        if run == 0 or not _within(path, spheres, run, origin, reach):
            farthest = 0.0
            for j in range(i, stop):
                squared = squared_distance(path, j, origin)
                if squared > limit:
                    return j
                farthest = max(farthest, squared)
            if run:
                _remember(path, spheres, run, origin, math.sqrt(farthest))
                if spheres[run, 0, VISITS] == 4:
                    _enclose(path, spheres, run, i, stop)
        i = stop
    return high


@kernel
def _within(path: FloatArray, spheres: FloatArray, run: int, origin: int, reach: float) -> bool:
    for k in range(3):
        margin = reach - spheres[run, k, RADIUS]
        if margin >= 0.0 and _from_centre(path, origin, spheres, run, k) <= margin * margin:
            return True
    return False


@kernel
def _from_centre(path: FloatArray, i: int, spheres: FloatArray, run: int, k: int) -> float:
    """A squared distance."""
    total = 0.0
    for c in range(5):
        total += (path[i, c] - spheres[run, k, c]) ** 2
    return total


@kernel
def _remember(path: FloatArray, spheres: FloatArray, run: int, origin: int, radius: float) -> None:
    k = int(spheres[run, 0, VISITS]) % 2
    for c in range(5):
        spheres[run, k, c] = path[origin, c]
    spheres[run, k, RADIUS] = radius
    spheres[run, 0, VISITS] += 1


@kernel
def _enclose(path: FloatArray, spheres: FloatArray, run: int, start: int, stop: int) -> None:
    """The sphere about the middle of the run's bounding box."""
    for c in range(5):
        lowest = highest = path[start, c]
        for j in range(start, stop):
            lowest, highest = min(lowest, path[j, c]), max(highest, path[j, c])
        spheres[run, MIDDLE, c] = 0.5 * (lowest + highest)
    farthest = 0.0
    for j in range(start, stop):
        farthest = max(farthest, _from_centre(path, j, spheres, run, MIDDLE))
    spheres[run, MIDDLE, RADIUS] = math.sqrt(farthest)
