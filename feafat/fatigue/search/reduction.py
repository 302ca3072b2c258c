"""A node's history cut down to the samples that matter, and the directions in which it swings widest.

Leaving samples out never adds a cycle, so a reduced history only ranks candidates: the full one has the
last word.
"""

import math

import numpy as np
from numpy import uintp

from feafat.arrays import BoolArray, FloatArray
from feafat.fatigue.compiled import kernel, leaf_kernel
from feafat.fatigue.lanes import from_bits, fused, sum_below, use_widest_vectors
from feafat.fatigue.search.miner import START, STOP, TERM, WEIGHT, Work
from feafat.fatigue.search.problem import Problem, Rows, channel_factors, evaluate, marked
from feafat.fatigue.search.projection import dot
from feafat.fatigue.vectors import WIDTH, doubled, lesser, load, places_above, store, times_plus

SHORT = 2000  # samples; reducing a shorter history saves nothing
_FARTHEST = 1200  # samples that are kept for the directions which no probe has seen
_OF_EVENTS = 300  # and so many of the repeated events
_LOSS = 0.02
_OCTAVE = 1 << 52  # between the bits of a float and those of its double
_ENOUGH = 1e-10  # of the largest square: less than this is rounding, or in a sketch less than its root


@kernel
def _top_bits(values: FloatArray, size: int) -> int:
    """Those of the largest of values that are not negative. They sort as their bits do, whose maxima vectorise."""
    use_widest_vectors()
    bits, top = values.view(np.int64), 0
    for t in range(size):
        top = max(top, bits[t])
    return top


@kernel
def largest(values: FloatArray, size: int) -> int:
    """The first place within rounding of the largest of values that are not negative."""
    use_widest_vectors()
    top = _top_bits(values, size) - (1 << 22)
    place, level = 0, from_bits(top - 1) if top > 0 else -1.0
    while place + WIDTH < size and not load(values, place) > level:
        place += WIDTH
    while place + 1 < size and not values[place] > level:
        place += 1
    return place


@kernel
def squared_radii(matrix: FloatArray, rows: FloatArray) -> FloatArray:
    """`|x(t) − mean|²`, for up to six coordinates and six rows."""
    use_widest_vectors()
    radii, f, last = np.empty(rows.shape[1]), np.empty((6, 6)), len(rows) - 1
    for k in range(6):
        for j in range(6):
            f[k, j] = matrix[k, j] if k < len(matrix) and j <= last else 0.0
    for t in range(len(radii)):
        total = 0.0
        for k in range(6):
            x = 0.0
            for j in range(6):
                x = fused(f[k, j], rows[uintp(min(j, last)), t], x)
            total = fused(x, x, total)
        radii[t] = total
    return radii


@kernel
def about_its_mean(matrix: FloatArray, rows: Rows, start: int, stop: int) -> tuple[FloatArray, FloatArray]:
    """The mean of the rows over these samples, and their `squared_radii` from there."""
    size = stop - start
    level, centred = np.empty(len(rows)), np.empty((len(rows), size))
    for j in range(len(rows)):
        row = rows[j, start:]
        for t in range(size):
            centred[j, t] = row[t]
        level[j] = mean = sum_below(centred[j], size, math.inf) / max(size, 1)
        for t in range(size):
            centred[j, t] -= mean
    return level, squared_radii(matrix, centred)


@kernel
def widest(
    matrix: FloatArray, rows: FloatArray, radii: FloatArray, count: int, orthogonal: bool
) -> FloatArray:
    """Up to `count` unit vectors, each towards the sample that the earlier ones explain least.

    They are made `orthogonal`, or else point straight at their samples.
    """
    use_widest_vectors()
    dimensions, (channels, size) = len(matrix), rows.shape
    rest, found, top = radii.copy(), np.empty((count, dimensions)), 0.0
    enough = _ENOUGH if rows.itemsize == 8 else math.sqrt(_ENOUGH)
    for i in range(count):
        sample, u = largest(rest, size), found[i]
        top = max(top, rest[sample])
        if i and not rest[sample] > enough * top:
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
        if i + 1 < count:
            _explain(rows, factors, rest if orthogonal else radii, rest)
    return found


@leaf_kernel
def _explain(rows: Rows, factors: FloatArray, squares: FloatArray, rest: FloatArray) -> None:
    """Lower `rest` to what is left of `squares` without the part along `factors @ rows`."""
    use_widest_vectors()
    count, size = rows.shape
    whole = size - size % WIDTH
    for t in range(0, whole, WIDTH):
        along = factors[0] * load(rows, t)
        for j in range(1, count):
            along = times_plus(factors[j], load(rows, j * size + t), along)
        store(rest, t, lesser(load(rest, t), abs(load(squares, t) - doubled(along) * doubled(along))))
    for t in range(whole, size):
        one = 0.0
        for j in range(count):
            one = fused(factors[j], rows[j, t], one)
        rest[t] = min(rest[t], abs(squares[t] - one * one))


@kernel
def _threshold(terms: FloatArray, size: int, spare: float) -> float:
    """A level such that the terms below it sum to no more than `spare`."""
    use_widest_vectors()
    low, high = spare / (size + 1), spare
    for _ in range(5):
        level = math.sqrt(low) * math.sqrt(high)
        low, high = (level, high) if sum_below(terms, size, level) <= spare else (low, level)
    return low


@kernel
def _mark_cycles(problem: Problem, probes: FloatArray, marks: BoolArray, work: Work) -> None:
    """Mark the ends of the cycles at each probe, but for those that do a small share of the worst damage."""
    worst, terms, cycles = 0.0, work.table[TERM], np.empty(len(work.starts), np.int64)
    for p in range(len(probes)):
        damage, size = evaluate(problem, probes[p], work)
        worst = max(worst, damage)
        for i in range(places_above(terms, size, _threshold(terms, size, _LOSS * worst), cycles)):
            marks[uintp(work.starts[uintp(cycles[i])])] = marks[uintp(work.ends[uintp(cycles[i])])] = True


@kernel
def ranked(values: FloatArray, rank: int) -> float:
    """The value at this rank from the top, of values that are not negative. Bisection outruns a partition."""
    use_widest_vectors()
    bits, size, top = values.view(np.int64), len(values), _top_bits(values, len(values)) + 1
    low, high = 0, top
    while high - low > 1:  # down from the top in doubling strides at first, since the rank is usually high
        level, reach = high - min((high - low) // 2, max(_OCTAVE, top - high)), 0
        for t in range(size):
            reach += bits[t] >= level
        low, high = (level, high) if reach >= min(rank, size) else (low, level)
        if reach == rank or rank < reach < size // 2:
            rest, least = np.empty(reach + WIDTH, np.int64), top
            size = places_above(bits.view(np.float64), size, from_bits(level - 1), rest)
            for t in range(size):
                rest[t] = bits[uintp(rest[t])]
                least = min(least, rest[t])
            if size == rank:
                return from_bits(least)
            bits = rest
    return from_bits(low)


@kernel
def farthest(radii: FloatArray, count: int) -> BoolArray:
    """Marks for the `count` largest radii, and for those that tie with them within rounding."""
    use_widest_vectors()
    marks, least = np.empty(len(radii), np.bool_), ranked(radii, count) * (1 - 1e-9)
    for t in range(len(radii)):
        marks[t] = radii[t] >= least
    return marks


@kernel
def _mark_repeated(problem: Problem, marks: BoolArray) -> None:
    """Mark the farthest samples of the passes after the first: a few of each, and more of those that do most damage.

    An event that is small and often repeated may govern, yet has none of the node's farthest samples.
    """
    passes, m = problem.passes[1:], problem.law.pieces[0, 2]
    severities, each = np.zeros(len(marks)), _OF_EVENTS // len(passes)
    for p in range(len(passes)):
        start, weight = int(passes[p, START]), passes[p, WEIGHT] ** (2 / m)
        _, radii = about_its_mean(problem.matrix, problem.rows, start, int(passes[p, STOP]))
        least = ranked(radii, each) if each and len(radii) else math.inf
        for t in range(len(radii)):
            marks[start + t] |= radii[t] > least * (1 + 1e-9)
            severities[start + t] = max(severities[start + t], weight * radii[t])
    least = ranked(severities, _OF_EVENTS)
    for t in range(len(marks)):
        marks[t] |= severities[t] > least * (1 + 1e-9)


@kernel
def _reduced(
    problem: Problem, probes: FloatArray, radii: FloatArray, work: Work
) -> tuple[FloatArray, FloatArray]:
    marks = farthest(radii, min(_FARTHEST, len(radii)))
    for t in range(0, len(marks), len(marks) // 50):
        marks[t] = True
    if len(problem.passes) > 1:
        _mark_repeated(problem, marks)
    _mark_cycles(problem, probes, marks, work)
    return marked(problem.rows, problem.passes, marks)


def reduced(problem: Problem, probes: FloatArray, radii: FloatArray, work: Work) -> Problem:
    """The problem on the cycles that matter at the `probes`, on the farthest samples and on a few others."""
    return problem if len(radii) <= SHORT else problem.on(*_reduced(problem, probes, radii, work))


def damaging(problem: Problem, probes: FloatArray, work: Work) -> Problem:
    """The problem on the cycles that matter at the `probes`, and on nothing else."""
    marks = np.zeros(problem.rows.shape[1], bool)
    _mark_cycles(problem, probes, marks, work)
    return problem.on(*marked(problem.rows, problem.passes, marks))
