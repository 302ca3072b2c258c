"""Rainflow counting (ASTM E1049), unbinned.

Turning points are kept as heights: a peak's value, or a valley's negated. A range is then at least the one
before it if its end is as high as the point two places back, which needs no subtraction and so no rounding.

The usual stack mispredicts a branch at almost every point. So sweeps without branches first take out the
cycles that lie between two larger ranges, and the stack sees only what they leave.
"""

from typing import get_args

import numpy as np
from numpy import uintp  # an unsigned index spares numba its test for a negative one
from numpy.typing import ArrayLike

from feafat.arrays import FloatArray, IntArray
from feafat.errors import InputError, suggestion
from feafat.fatigue.compiled import kernel
from feafat.fatigue.counting.cycles import Cycles
from feafat.response import Residue

CHUNK = 4096  # samples that are swept together, within the processor's first cache


def rainflow(history: ArrayLike, residue: Residue = "repeat") -> Cycles:
    """The cycles of a history, in no particular order.

    With `residue="repeat"` the history repeats, so that every cycle closes. With `"half"` the ranges that
    stay open are half cycles, as in ASTM E1049.
    """
    if residue not in get_args(Residue):
        raise InputError(f"unknown residue '{residue}'. {suggestion(str(residue), get_args(Residue))}")
    values = _checked(history)
    starts, ends = np.empty(len(values), np.int64), np.empty(len(values), np.int64)
    counts = np.empty(len(values))
    found = count_into(values, residue == "repeat", starts, ends, counts)
    for array in (starts, ends, counts):
        array.resize(found, refcheck=False)
    ranges, means = np.empty(found), np.empty(found)
    _measure(values, starts, ends, ranges, means)
    return Cycles(ranges, means, counts, starts, ends)


def _checked(history: ArrayLike) -> FloatArray:
    if np.ma.is_masked(history):
        raise InputError("a history to count must have no masked samples")
    try:
        if np.iscomplexobj(history):
            raise TypeError("it is complex")
        values = np.require(history, np.float64, ["C", "W", "A", "E"])
    except (TypeError, ValueError) as error:
        raise InputError(f"a history to count must be a sequence of real numbers: {error}") from error
    if values.ndim != 1:
        raise InputError(f"a history to count must have one dimension, but has the shape {values.shape}")
    if not (finite := np.isfinite(values)).all():
        first = int(finite.argmin())
        raise InputError(f"a history to count must be finite, but holds {values[first]} at index {first}")
    return values


@kernel
def _measure(
    values: FloatArray, starts: IntArray, ends: IntArray, ranges: FloatArray, means: FloatArray
) -> None:
    for i in range(len(starts)):
        first, second = values[uintp(starts[i])], values[uintp(ends[i])]
        ranges[i] = abs(second - first)
        means[i] = 0.5 * (first + second)


@kernel
def count_into(values: FloatArray, closed: bool, starts: IntArray, ends: IntArray, counts: FloatArray) -> int:
    """Count finite `values` and return the number of cycles. A `closed` history repeats.

    Each cycle gets the samples at its two ends and a count of 1 or ½, in arrays at least as long as
    `values`. A plateau is known by its last sample. In a closed history a cycle may end before it starts.
    """
    size, first = len(values), 1
    while first < size and values[first] == values[0]:
        first += 1
    if first >= size:
        return 0
    samples, heights = np.empty(size + 1, np.int64), np.empty(size + 1)
    rising = values[first] > values[0]
    sign = -1.0 if rising else 1.0  # of the first point, and so of every point at an even place
    samples[0], heights[0] = first - 1, sign * values[0]
    points, found = 1, 0
    for chunk in range(first, size, CHUNK):
        old = points
        for i in range(chunk, min(chunk + CHUNK, size - 1)):
            here, ahead = values[uintp(i)], values[uintp(i + 1)]
            rises = (ahead > here) | (rising & (ahead >= here))
            samples[uintp(points)] = i
            points += rises != rising
            rising = rises
        if chunk + CHUNK >= size:
            samples[points] = size - 1
            points += 1
        side = -sign if old % 2 else sign
        for i in range(old, points):
            heights[uintp(i)] = side * values[uintp(samples[uintp(i)])]
            side = -side
        while points - old > 8:
            before = points
            points, found = _sweep(samples, heights, old, points, starts, ends, found)
            if 8 * (before - points) < before - old:
                break
    for i in range(found):
        counts[i] = 1.0
    return _stack(samples[:points], heights[:points], closed, starts, ends, counts, found)


@kernel
def _sweep(
    samples: IntArray, heights: FloatArray, low: int, high: int, starts: IntArray, ends: IntArray, found: int
) -> tuple[int, int]:
    """Count and remove the enclosed cycles among the points `low:high`. Gives the new `high` and `found`."""
    kept, opened = low, False
    back, here, ahead = heights[low - 1], heights[low], heights[low + 1]
    for i in range(low, high - 2):
        beyond, sample = heights[uintp(i + 2)], samples[uintp(i)]
        opens = (back > ahead) & (beyond >= here)
        starts[uintp(found)], ends[uintp(found)] = sample, samples[uintp(i + 1)]
        found += opens
        samples[uintp(kept)], heights[uintp(kept)] = sample, here
        kept += not (opens | opened)
        back, here, ahead, opened = here, ahead, beyond, opens
    for i in range(high - 2 + opened, high):
        samples[kept], heights[kept] = samples[i], heights[i]
        kept += 1
    return kept, found


@kernel
def _stack(
    samples: IntArray,
    heights: FloatArray,
    closed: bool,
    starts: IntArray,
    ends: IntArray,
    counts: FloatArray,
    found: int,
) -> int:
    """The three-point count. A closed history is joined end to start, and runs from its extreme back to it."""
    low, high = 0, len(samples)
    if closed and high % 2:  # two peaks or two valleys meet, and the lesser is no turning point
        low, high = (1, high) if heights[high - 1] > heights[0] else (0, high - 1)
    elif closed and heights[0] + heights[high - 1] <= 0.0:  # the history runs straight through the joint
        low, high = 1, high - 1
    point = low
    if closed:
        for i in range(low, high):
            if heights[i] > heights[point]:
                point = i
    stack, top = np.empty(high + 1, np.int64), 0
    for _ in range(high - low + closed):
        while top >= 2 and heights[point] >= heights[stack[top - 2]]:
            starts[found], ends[found] = samples[stack[top - 2]], samples[stack[top - 1]]
            if top == 2 and not closed:
                counts[found], stack[0], top = 0.5, stack[1], 1
            else:
                counts[found], top = 1.0, top - 2
            found += 1
        stack[top] = point
        top += 1
        point = point + 1 if point + 1 < high else low
    for i in range(top - 1):
        starts[found], ends[found], counts[found] = samples[stack[i]], samples[stack[i + 1]], 0.5
        found += 1
    return found
