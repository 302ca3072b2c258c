"""The global search of one node for a linear equivalent stress, under any damage law."""

from functools import cache

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.damage import NONE, DamageLaw
from feafat.fatigue.search.admitted import admitted
from feafat.fatigue.search.ascent import climb, wander
from feafat.fatigue.search.miner import Work
from feafat.fatigue.search.problem import Problem, survey
from feafat.fatigue.search.reduction import SHORT, mark_cycles, thin, widest

Maxima = tuple[FloatArray, FloatArray, FloatArray]
"""As `climb` gives them: w best first, their damages, and the gradient at the best."""

# Columns: steps, tolerance, keep, share, apart.
SCREEN = np.array([[1, 1e-2, 10, 0.3, 0.1], [8, 1e-3, 5, 0.85, 0.1]])
FAR_SAMPLES = 12
LOSS = 0.03
PEAKS = 400


@cache
def polish(samples: int, tolerance: float) -> FloatArray:
    """The last rounds, on the full history. A short one is followed much closer than `tolerance`."""
    tolerance = min(tolerance, (samples / 1e6) ** 3)
    return np.array([[1, 1e-3, 3, 0.97, 0.05], [40, tolerance, 2, 0.99, 0.1]])


def search(problem: Problem, shape: FloatArray, tolerance: float, work: Work) -> Maxima:
    """Climb from many starts on a reduced history, and from the best of their ends on the full one."""
    law, samples = problem.law, problem.rows.shape[1]
    guided = problem._replace(law=continued(law, 1.0)) if has_limit(law) else problem
    marks = np.empty(samples)
    axes = widest(problem.matrix, problem.rows, len(problem.matrix), True, marks, work)
    probes = np.concatenate([axes, _steepest(problem)])
    if law.correction != NONE:
        probes = np.concatenate([probes, -probes])
    probes = admitted(shape, probes)
    reduced = guided
    if samples > SHORT:
        mark_cycles(guided, probes, LOSS, marks, work)
        reduced = thinned(guided, marks, PEAKS)
    far = widest(reduced.matrix, reduced.rows, FAR_SAMPLES, False, marks, work)
    one_sided = law.correction == NONE and not (len(shape) and shape.sum() > 1e-9)
    starts = np.concatenate([probes, far] if one_sided else [probes, far, -far])
    candidates, _, _ = climb(reduced, shape, starts, SCREEN, work)
    maxima = climb(guided, shape, candidates, polish(samples, tolerance), work)
    if has_limit(law):
        return _over_the_limit(problem, shape, maxima, np.concatenate([candidates, starts]), axes, work)
    return maxima


def thinned(problem: Problem, marks: FloatArray, peaks: int) -> Problem:
    """The problem on the marked samples, on so many `peaks` of the radius, and on a few at even steps."""
    marks[:: max(1, 4 * len(marks) // peaks)] = np.inf
    rows, passes = thin(problem.rows, problem.passes, marks, peaks)
    return problem._replace(rows=rows, passes=passes)


def _steepest(problem: Problem) -> FloatArray:
    return np.empty((0, len(problem.matrix)))


def has_limit(law: DamageLaw) -> bool:
    return bool(law.pieces[-1, 0] > 0)


def continued(law: DamageLaw, share: float, steepness: float = 3.0) -> DamageLaw:
    """The law with a steep piece below its fatigue limit, which starts at a `share` of the damage there."""
    limit, reference, m = law.pieces[-1]
    slope = steepness * max(m, 8.0)
    below = (0.0, limit * (reference / limit) ** (m / slope) / share ** (1 / slope), slope)
    return law._replace(pieces=np.vstack([law.pieces, below]))


@cache
def moves(count: int, dimensions: int, longest: float, shortest: float) -> FloatArray:
    """Fixed pseudo-random moves that shrink steadily, each followed by its opposite."""
    directions = np.random.default_rng(dimensions).normal(size=(count // 2, dimensions))
    lengths = np.geomspace(longest, shortest, count // 2) / np.linalg.norm(directions, axis=1)
    return (directions[:, None] * lengths[:, None, None] * [[1.0], [-1.0]]).reshape(-1, dimensions)


def _over_the_limit(
    problem: Problem, shape: FloatArray, smooth: Maxima, starts: FloatArray, axes: FloatArray, work: Work
) -> Maxima:
    """Damage jumps as each cycle passes a fatigue limit, which no gradient shows: search on by trial."""
    found, guide, slope = smooth
    limit, reference, m = problem.law.pieces[-1]
    if guide[0] < (limit / reference) ** m:  # no cycle reaches the limit
        return found[:1], survey(problem, found[:1], work), slope
    stepped = problem._replace(law=continued(problem.law, 1e-4, 10.0))
    if problem.rows.shape[1] > SHORT:
        marks = np.empty(problem.rows.shape[1])
        widest(problem.matrix, problem.rows, 1, True, marks, work)
        mark_cycles(problem._replace(law=continued(problem.law, 1.0)), starts[:5], 0.01, marks, work)
        stepped = thinned(stepped, marks, PEAKS)
    candidates, _, _ = climb(stepped, shape, np.concatenate([found, starts]), _WIDE, work)
    candidates = np.concatenate([found, candidates])
    for count, keep, longest, shortest in ((40, 3, 0.4, 0.05), (60, 1, 0.2, 0.01), (60, 1, 0.1, 0.001)):
        trials = moves(count * len(axes) // 2, len(axes), longest, shortest) @ axes
        candidates, damages = wander(stepped, shape, candidates, trials, work)
        candidates = candidates[np.argsort(-damages, kind="stable")[:keep]]
    candidates, _, _ = climb(
        problem._replace(law=stepped.law), shape, np.concatenate([candidates, found]), _LAST, work
    )
    return candidates, survey(problem, candidates, work), slope


_WIDE = np.array([[6, 1e-3, 6, 0.0, 0.1]])
_LAST = np.array([[20, 1e-6, 1, 0.0, 0.1]])
