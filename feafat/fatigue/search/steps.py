"""The search at a fatigue limit, where damage steps up as each cycle passes it, which no gradient shows.

The worst planes may be a sliver on which one more cycle is just over the limit. Random trials seldom hit that, so
they are also led there by ramps: curves that fall ever more steeply below the limit.
"""

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.search.ascent import ascend
from feafat.fatigue.search.below_limit import continued, faint_share
from feafat.fatigue.search.miner import Work
from feafat.fatigue.search.pattern_search import pattern_search
from feafat.fatigue.search.problem import Problem, evaluate_each
from feafat.fatigue.search.reduction import damaging
from feafat.fatigue.search.sampling import pattern
from feafat.fatigue.search.selection import Effort, select

_TRIALS = ((20, 3, 0.4, 0.05), (30, 1, 0.2, 0.01), (30, 1, 0.1, 0.001))
"""Rounds of trials: moves per dimension, candidates kept, and the longest and shortest move."""
_RAMPS = (
    (0.8, 4.0, (20, 8, 0.3, 0.02)),
    (0.7, 12.0, (20, 5, 0.15, 0.005)),
    (0.6, 40.0, (30, 3, 0.05, 0.002)),
)
"""The share and steepness of each `continued` curve, and the round of trials on it."""
_FEW = 400  # samples; where more of them end a damaging cycle, the steps are slight


def highest_step(
    problem: Problem,
    short: Problem,
    shape: FloatArray,
    maxima: FloatArray,
    starts: FloatArray,
    axes: FloatArray,
    effort: int,
    work: Work,
) -> FloatArray:
    """The best w that `starts` and the `maxima` of the continued curve lead to, by moves along the `axes`."""
    stepped = continued(problem.law, share=faint_share(problem.passes), steepness=10.0)
    steps = short._replace(law=stepped)

    def tried(on: Problem, candidates: FloatArray, trials: tuple[int, int, float, float]) -> FloatArray:
        count, keep, longest, shortest = trials
        moves = pattern(effort * count * len(axes), len(axes), longest, shortest) @ axes
        ends, damages = pattern_search(on, shape, candidates, moves, work)
        return select(ends, damages, Effort(0.0, keep * effort, apart=shortest), False)[0]

    ends = ascend(steps, shape, np.concatenate([maxima, starts]), Effort(1e-3, keep=6 * effort), work)[0]
    best = np.concatenate([maxima[:2], ends])
    for trials in _TRIALS:
        best = tried(steps, best, trials)
    candidates = np.concatenate([best, maxima, ends])
    few = damaging(short, candidates, work)
    if few.rows.shape[1] <= _FEW:
        for share, steepness, trials in _RAMPS:
            candidates = tried(few._replace(law=continued(problem.law, share, steepness)), candidates, trials)
            best = np.concatenate([best, candidates])
        best = select(best, evaluate_each(steps, best, work), Effort(0.0, effort, apart=0.0), False)[0]
        best = tried(few._replace(law=stepped), best, _TRIALS[-1])
    return ascend(
        problem._replace(law=stepped), shape, np.concatenate([best, maxima[:1]]), Effort(1e-6), work
    )[0]
