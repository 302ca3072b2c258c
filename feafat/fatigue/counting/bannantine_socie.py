"""Bannantine–Socie counting: rainflow of one history, each cycle carrying the peak of a second.

A cycle lasts from its first turning point until the counted history regains that level, the cycles inside
it included. Both histories are straight between samples, so the peak may lie where the cycle closes. A half
cycle that never closes lasts until the end of the next one.
"""

import math

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import kernel

START, END, RISE, COUNT, PEAK, PEAK_AT = range(6)
"""The columns of a counted cycle. RISE is the range with its sign; PEAK_AT may lie between two samples."""

Peak = tuple[float, float]  # a value, and where it is


@kernel
def count_with_peaks(
    counted: FloatArray, carried: FloatArray, closed: bool, noise: float, cycles: FloatArray
) -> int:
    """Count into the rows of `cycles`, which has one more than there are samples, and return their number.

    A `closed` history repeats. Values of `counted` that differ by no more than `noise` are equal.
    """
    size = len(counted)
    i = _first_at_top(counted, noise) if closed else 0
    turns, peaks = np.empty(size + 1, np.int64), np.empty((size + 1, 2))  # peaks[k]: from turn k to the next
    depth, found, sense = 0, 0, 0.0
    tip, level = i, counted[i]  # how far the present sweep has come
    sweep = tail = (carried[i], float(i))  # the peaks from the last turn to the tip, and since the tip
    for _ in range(size - 1 + closed):
        before, i = i, i + 1 if i + 1 < size else 0
        value, here = counted[i], (carried[i], float(i))
        if abs(value - level) <= noise:
            tail = _higher(tail, here)
            continue
        if sense * (value - level) <= 0.0:
            if depth:
                peaks[depth - 1, 0], peaks[depth - 1, 1] = sweep
            turns[depth], sweep, sense = tip, tail, math.copysign(1.0, value - level)
            depth += 1
        sweep = _higher(sweep, tail)
        while depth >= 2 and sense * (value - counted[turns[depth - 2]]) >= -noise:
            start, end = turns[depth - 2], turns[depth - 1]
            part = max(0.0, min(1.0, (counted[start] - counted[before]) / (value - counted[before])))
            sweep = _higher(sweep, ((1.0 - part) * carried[before] + part * carried[i], before + part))
            peak = _higher(sweep, (peaks[depth - 2, 0], peaks[depth - 2, 1]))
            whole = closed or depth > 2
            _write(cycles, found, counted, start, end, 1.0 if whole else 0.5, peak)
            found += 1
            if whole:
                depth -= 2
                sweep = _higher(peak, (peaks[depth - 1, 0], peaks[depth - 1, 1])) if depth else peak
            else:
                turns[0], depth = end, 1
        tip, level, sweep, tail = i, value, _higher(sweep, here), here
    turns[depth], peak = tip, _higher(sweep, tail)
    for k in range(depth - 1, -1, -1):
        own = peak if k == depth - 1 else (peaks[k, 0], peaks[k, 1])
        _write(cycles, found, counted, turns[k], turns[k + 1], 0.5, _higher(own, peak))
        found, peak = found + 1, own
    return found


@kernel
def _first_at_top(values: FloatArray, noise: float) -> int:
    """The sample at which a repeating history arrives at its maximum."""
    top = values[0]
    for value in values:
        top = max(top, value)
    for i in range(len(values)):
        if values[i] >= top - noise > values[i - 1]:
            return i
    return 0


@kernel
def _higher(one: Peak, other: Peak) -> Peak:
    wins = other[0] > one[0]
    return other[0] if wins else one[0], other[1] if wins else one[1]


@kernel
def _write(
    cycles: FloatArray, row: int, counted: FloatArray, start: int, end: int, count: float, peak: Peak
) -> None:
    cycles[row, START], cycles[row, END] = start, end
    cycles[row, RISE], cycles[row, COUNT] = counted[end] - counted[start], count
    cycles[row, PEAK], cycles[row, PEAK_AT] = peak
