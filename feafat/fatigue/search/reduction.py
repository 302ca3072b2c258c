"""A node's history cut down to the samples that matter, and the directions in which it swings widest.

Leaving samples out never adds a cycle, so a reduced history only ranks candidates: the full one has the
last word.
"""

import math

import numpy as np
from numpy import uintp

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import kernel, vector_kernel
from feafat.fatigue.search.admitted import dot
from feafat.fatigue.search.miner import START, STOP, TERM, Work
from feafat.fatigue.search.problem import Problem, channel_factors, combine, evaluate

SHORT = 800  # samples; reducing a shorter history saves nothing

_ENOUGH = 1e-10  # of the largest square: less than this is rounding


@vector_kernel
def largest(values: FloatArray, size: int) -> int:
    """The first place within rounding of the largest of values that are not negative."""
    bits, top = values.view(np.int64), 0  # they sort as their bits do, and integer maxima vectorise
    for t in range(size):
        top = max(top, bits[t])
    place = size - 1
    for t in range(size):
        place = min(place, t if bits[t] >= top - (1 << 22) else size)
    return place


@vector_kernel
def widest(
    matrix: FloatArray, rows: FloatArray, count: int, orthogonal: bool, radii: FloatArray, work: Work
) -> FloatArray:
    """Up to `count` unit vectors, each towards the sample that the earlier ones explain least.

    They are made `orthogonal`, or else point straight at their samples. `radii` becomes |x − mean|².
    """
    (dimensions, _), (channels, size) = matrix.shape, rows.shape
    along, rest, found = work.table[0], work.table[1], np.empty((count, dimensions))
    for t in range(size):
        radii[t] = 0.0
    for k in range(dimensions):
        factors = matrix[k].copy()
        factors[channels] = 0.0
        combine(rows, factors, along)
        for t in range(size):
            radii[t] += along[t] * along[t]
    for t in range(size):
        rest[t] = radii[t]
    top = 0.0
    for i in range(count):
        sample, u = largest(rest, size), found[i]
        top = max(top, rest[sample])
        if i and not rest[sample] > _ENOUGH * top:
            return found[:i]
        for k in range(dimensions):
            u[k] = 0.0
            for j in range(channels):
                u[k] += matrix[k, j] * rows[j, sample]
        for earlier in range(i if orthogonal else 0):
            overlap = dot(u, found[earlier])
            for k in range(dimensions):
                u[k] -= overlap * found[earlier, k]
        length = math.sqrt(dot(u, u))
        for k in range(dimensions):
            u[k] = u[k] / length if length > 0.0 else 1.0 * (k == 0)
        factors = channel_factors(matrix, u)
        factors[channels] = 0.0
        combine(rows, factors, along)
        for t in range(size):
            rest[t] = min(rest[t], abs((rest[t] if orthogonal else radii[t]) - along[t] * along[t]))
    return found


@vector_kernel
def _threshold(terms: FloatArray, size: int, spare: float) -> float:
    """A level such that the terms below it sum to no more than `spare`."""
    low, high = spare / (size + 1), spare
    for _ in range(5):
        level, below = math.sqrt(low) * math.sqrt(high), 0.0
        for i in range(size):
            below += terms[i] if terms[i] < level else 0.0
        low, high = (level, high) if below <= spare else (low, level)
    return low


@kernel
def mark_cycles(
    problem: Problem, probes: FloatArray, loss: float, marks: FloatArray, work: Work
) -> FloatArray:
    """Mark the ends of the cycles at each probe, but for those that do the share `loss` of the worst damage.

    Returns the probes' damages.
    """
    damages, worst, terms = np.empty(len(probes)), 0.0, work.table[TERM]
    for p in range(len(probes)):
        damages[p], size = evaluate(problem, probes[p], work)
        worst = max(worst, damages[p])
        level = _threshold(terms, size, loss * worst)
        for i in range(size):
            if terms[i] > level:
                marks[uintp(work.starts[i])] = marks[uintp(work.ends[i])] = math.inf
    return damages


@vector_kernel
def thin(
    rows: FloatArray, passes: FloatArray, marks: FloatArray, extra: int
) -> tuple[FloatArray, FloatArray]:
    """The rows and passes at the samples marked infinite, and at about `extra` of the other marks' peaks."""
    channels, size = rows.shape
    peaks, count = np.empty(size), 0
    for t in range(1, size - 1):
        peaks[t] = (
            marks[t]
            if (marks[t] >= marks[t - 1]) & (marks[t] > marks[t + 1]) | (marks[t] == math.inf)
            else 0.0
        )
    peaks[0] = peaks[size - 1] = math.inf
    top = 0.0
    for t in range(0, size, 8):
        top = max(top, marks[t] if marks[t] < math.inf else 0.0)
    low, high = 0.0, top
    for _ in range(7):
        level, count = 0.5 * (low + high), 0
        for t in range(size):
            count += (peaks[t] > level) & (peaks[t] < math.inf)
        low, high = (level, high) if count > extra else (low, level)
    samples, count = np.empty(size + 1, np.uintp), 0
    for t in range(size):
        samples[uintp(count)] = t
        count += peaks[t] > high
    fewer, spans = np.empty((channels, count)), passes.copy()
    for j in range(channels):
        for i in range(count):
            fewer[j, i] = rows[j, samples[i]]
    for p in range(len(passes)):
        before = within = 0
        for i in range(count):
            before += samples[i] < passes[p, START]
            within += samples[i] < passes[p, STOP]
        spans[p, START], spans[p, STOP] = before, within
    return fewer, spans
