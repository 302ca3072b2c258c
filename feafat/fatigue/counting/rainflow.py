"""Rainflow counting (ASTM E1049), unbinned.

Turning points are kept as heights: a peak's value, or a valley's negated. A range is then at least the one
before it if its end is as high as the point two places back, which needs no subtraction and so no rounding.

The usual stack mispredicts a branch at almost every point. So sweeps without branches, eight points at a
time, first take out the cycles that lie between two larger ranges. The stack sees only what they leave.
"""

from typing import get_args

import numpy as np
from numpy import uintp  # an unsigned index spares numba its test for a negative one
from numpy.typing import ArrayLike

from feafat.arrays import FloatArray, IntArray
from feafat.errors import InputError, suggestion
from feafat.fatigue.compiled import kernel, leaf_kernel
from feafat.fatigue.counting.cycles import Cycles
from feafat.fatigue.lanes import ALL, LANES, above, pack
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
    samples, heights = np.empty(size + LANES, np.int64), np.empty(size + LANES)
    rising = int(values[first] > values[0])
    valleys = 1 - rising  # the parity of the valleys' places
    samples[0], heights[0] = first - 1, -values[0] if rising else values[0]
    points, found, i = 1, 0, first
    while i < size:
        old, stop = points, min(i + CHUNK, size - LANES)
        while i < stop:
            # A direction lasts through a plateau as a carry runs through a sum.
            up, not_down = above(values, i + 1, i), above(values, i, i + 1) ^ ALL
            rose = (up + not_down + rising) ^ up ^ not_down
            turns = rose ^ (rose >> 1)
            pack(samples, points, None, i, turns)
            points = pack(heights, points, values, i, turns)
            rising, i = rose >> LANES, i + LANES
        while size - LANES <= i < size:
            turn = i == size - 1 or (values[i + 1] < values[i] if rising else values[i + 1] > values[i])
            samples[points], heights[points] = i, values[i]
            points, rising, i = points + turn, rising ^ turn, i + 1
        new = heights[old:points]
        for j in range(len(new)):
            new[j] = -new[j] if (old + j) & 1 == valleys else new[j]
        low = max(1, old - 2 * LANES)
        while points - low > 2 * LANES:
            before = points
            points, found = _sweep(samples, heights, low, points, starts, ends, found)
            if 16 * (before - points) < before - low:
                break
    for j in range(found):
        counts[j] = 1.0
    return _stack(samples[:points], heights[:points], closed, starts, ends, counts, found)


@leaf_kernel
def _sweep(
    samples: IntArray, heights: FloatArray, low: int, high: int, starts: IntArray, ends: IntArray, found: int
) -> tuple[int, int]:
    """Count and remove the enclosed cycles among the points `low:high`. Gives the new `high` and `found`."""
    kept, i, opened = low, low, 0
    shrank = int(heights[low - 1] > heights[low + 1])
    while i + LANES + 2 <= high:
        shrinks = above(heights, i, i + 2)
        opens = (shrinks << 1 | shrank) & ~shrinks & ALL
        stays = ~(opens | opens << 1 | opened)
        pack(starts, found, samples, i, opens)
        found = pack(ends, found, samples, i + 1, opens)
        pack(samples, kept, samples, i, stays)
        kept = pack(heights, kept, heights, i, stays)
        shrank, opened, i = shrinks >> (LANES - 1), opens >> (LANES - 1), i + LANES
    for j in range(i + opened, high):
        samples[kept], heights[kept] = samples[j], heights[j]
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
    """The three-point count. A closed history is joined end to start, and runs from extreme to extreme."""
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
