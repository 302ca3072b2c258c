"""Bannantine–Socie counting: rainflow of one history, each cycle carrying the peak of a second.

A cycle lasts from its first turning point, through its second, until the counted history regains the first's
level; the cycles inside it are part of it. If on the way back the history turns by over 80% of the range,
the cycle ends at that turn: else every cycle of a ring-down would last until the next large load.
The largest cycle of a repeating history has no first turning point, so it lasts for the whole period.
Both histories are straight between samples, so the peak may lie where the cycle closes.
"""

import math

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.fatigue.compiled import kernel

START, END, RISE, COUNT, PEAK, PEAK_AT = range(6)
"""The columns of a counted cycle. RISE is the range with its sign; PEAK_AT may lie between two samples."""

INTERRUPTING = 0.8 + 1e-9  # of a cycle's range; rounding must not decide a turn by exactly that share
NOT_YET = -1.0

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
    turns = np.empty(size + 1, np.int64)  # the stack of turning points whose cycles are open
    onward = np.empty((size + 1, 2))  # the peak from each to the next
    ended = np.empty((size + 1, 2))  # the peak of each one's cycle, if that has ended without closing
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
            turns[depth] = tip
            _turn(counted, turns, depth, sweep, onward, ended)
            depth, sweep, sense = depth + 1, tail, math.copysign(1.0, value - level)
        sweep = _higher(sweep, tail)
        while depth >= 2 and sense * (value - counted[turns[depth - 2]]) >= -noise:
            k, whole = depth - 2, closed or depth > 2
            part = max(0.0, min(1.0, (counted[turns[k]] - counted[before]) / (value - counted[before])))
            sweep = _higher(sweep, ((1.0 - part) * carried[before] + part * carried[i], before + part))
            loop = _higher(sweep, _row(onward, k))
            peak = loop if ended[k, 1] == NOT_YET or (closed and k == 0) else _row(ended, k)
            _write(cycles, found, counted, turns[k], turns[k + 1], 1.0 if whole else 0.5, peak)
            found, depth = found + 1, k if whole else 1
            if not whole:
                turns[0] = turns[1]
            elif depth:
                sweep = _higher(loop, _row(onward, depth - 1))
            ended[max(depth - 1, 0), 1] = NOT_YET
        tip, level, sweep, tail = i, value, _higher(sweep, here), here
    turns[depth], rest = tip, tail
    _turn(counted, turns, depth, sweep, onward, ended)
    for k in range(depth - 1, -1, -1):
        rest = _higher(rest, _row(onward, k))
        peak = rest if ended[k, 1] == NOT_YET else _row(ended, k)
        _write(cycles, found + k, counted, turns[k], turns[k + 1], 0.5, peak)
    if closed and found:
        _extend_largest(cycles, found, noise)
    return found + depth


@kernel
def _extend_largest(cycles: FloatArray, found: int, noise: float) -> None:
    """Let the largest cycle, wherever it recurs, carry the peak of all that closed since it last did."""
    span = 0.0
    for k in range(found):
        span = max(span, abs(cycles[k, RISE]))
    first, peak = -1, (-math.inf, 0.0)
    for k in range(found):
        peak = _higher(peak, (cycles[k, PEAK], cycles[k, PEAK_AT]))
        if abs(cycles[k, RISE]) >= span - noise:
            cycles[k, PEAK], cycles[k, PEAK_AT] = peak
            first, peak = k if first < 0 else first, (-math.inf, 0.0)
    if peak[0] > cycles[first, PEAK]:
        cycles[first, PEAK], cycles[first, PEAK_AT] = peak


@kernel
def _turn(
    counted: FloatArray, turns: IntArray, top: int, sweep: Peak, onward: FloatArray, ended: FloatArray
) -> None:
    """Note the sweep to the new turning point `turns[top]`, and end the cycle that it interrupts."""
    ended[top, 1] = NOT_YET
    if top >= 1:
        onward[top - 1, 0], onward[top - 1, 1] = sweep
    if top >= 3 and ended[top - 3, 1] == NOT_YET:
        back = abs(counted[turns[top]] - counted[turns[top - 1]])
        if back > INTERRUPTING * abs(counted[turns[top - 2]] - counted[turns[top - 3]]):
            ended[top - 3, 0], ended[top - 3, 1] = _higher(_row(onward, top - 3), _row(onward, top - 2))


@kernel
def _row(peaks: FloatArray, k: int) -> Peak:
    return peaks[k, 0], peaks[k, 1]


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
