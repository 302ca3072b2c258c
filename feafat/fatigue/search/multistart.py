"""The global search of one node for a linear equivalent stress, under any damage law."""

from functools import cache

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.damage import NONE, DamageLaw
from feafat.fatigue.search.admitted import admitted
from feafat.fatigue.search.ascent import Effort, Maxima, climb, wander
from feafat.fatigue.search.miner import Work
from feafat.fatigue.search.problem import Problem, survey
from feafat.fatigue.search.reduction import reduced, squared_radii, widest


def polish(samples: int, tolerance: float) -> Effort:
    """The last climb, on the full history. A short one is followed much closer than `tolerance`."""
    return Effort(min(tolerance, (samples / 1e5) ** 4 + 1e-13), 2, 0.99, 0.05)


P = dict(far=10, tol=2e-3, k2=4, sh2=0.9, ap=0.1, loss=0.05, most=4, n0=20000)


def search(problem: Problem, shape: FloatArray, tolerance: float, work: Work) -> Maxima:
    """Climb from many starts on a reduced history, and from the best of their ends on the full one."""
    law, matrix, samples = problem.law, problem.matrix, problem.rows.shape[1]
    guided = problem._replace(law=continued(law, 1.0)) if has_limit(law) else problem
    radii = squared_radii(matrix, problem.rows)
    axes = widest(matrix, problem.rows, radii, min(len(matrix), len(problem.rows)), True)
    probes = admitted(shape, axes if law.correction == NONE else np.concatenate([axes, -axes]))
    short = reduced(guided, probes, radii, P["loss"], work)
    effort = min(P["most"], max(1, (P["n0"] / samples) ** 0.5)) * (2 if len(shape) == 0 and len(axes) > 3 else 1)
    far = widest(matrix, short.rows, squared_radii(matrix, short.rows), int(P["far"] * effort), False)
    one_sided = law.correction == NONE and not (len(shape) and shape.sum() > 1e-9)
    starts = np.concatenate([probes, far] if one_sided else [probes, far, -far])
    screen = Effort(P["tol"] / effort**2, P["k2"], P["sh2"], P["ap"])
    candidates, _, _ = climb(short, shape, starts, screen, work)
    maxima = climb(guided, shape, candidates, polish(samples, tolerance), work)
    if has_limit(law):
        return _over_the_limit(problem, shape, maxima, np.concatenate([candidates, starts]), axes, work)
    return maxima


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
    radii = squared_radii(problem.matrix, problem.rows)
    guided = problem._replace(law=continued(problem.law, 1.0))
    stepped = reduced(guided, starts[:5], radii, 0.01, work)._replace(law=stepped.law)
    candidates, _, _ = climb(stepped, shape, np.concatenate([found, starts]), Effort(1e-3, 6), work)
    candidates = np.concatenate([found, candidates])
    for count, keep, longest, shortest in ((40, 3, 0.4, 0.05), (60, 1, 0.2, 0.01), (60, 1, 0.1, 0.001)):
        trials = moves(count * len(axes) // 2, len(axes), longest, shortest) @ axes
        candidates, damages = wander(stepped, shape, candidates, trials, work)
        candidates = candidates[np.argsort(-damages, kind="stable")[:keep]]
    candidates, _, _ = climb(
        problem._replace(law=stepped.law), shape, np.concatenate([candidates, found]), Effort(1e-6), work
    )
    return candidates, survey(problem, candidates, work), slope


