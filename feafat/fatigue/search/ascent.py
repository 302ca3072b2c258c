"""Local searches from given candidates: up the gradient, or by trial where damage jumps."""

import math

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.damage import NONE
from feafat.fatigue.search.admitted import admit, dot
from feafat.fatigue.search.miner import Work
from feafat.fatigue.search.problem import Problem, evaluate, gradient

STEPS, TOLERANCE, KEEP, SHARE, APART = range(5)
"""The columns of a schedule, which has a row per round.

Each candidate takes up to STEPS, while they promise a relative gain above TOLERANCE. The best KEEP go on,
if they have this SHARE of the best damage and lie so far APART.
"""

_INERTIA = 1e-3  # among equally good planes, stay on the present one


@kernel
def _ascend(
    problem: Problem, shape: FloatArray, w: FloatArray, slope: FloatArray, stage: FloatArray, work: Work
) -> float:
    """Move w uphill and return its damage. `slope` becomes the gradient there.

    Going to the best w for the gradient converges linearly, so the secant rule lengthens the stride.
    """
    size = len(w)
    trial, step, target = w.copy(), w.copy(), w.copy()
    damage, stride = -1.0, 1.0
    for left in range(int(stage[STEPS]), -1, -1):
        reached, cycles = evaluate(problem, trial, work)
        if reached > damage:
            first, damage = damage < 0.0, reached
            gradient(problem, work, cycles, damage, slope)
            inertia = _INERTIA * math.sqrt(dot(slope, slope))
            for i in range(size):
                target[i] = slope[i] + inertia * trial[i]
            admit(shape, target)
            moved = slowed = 0.0
            for i in range(size):
                moved += (trial[i] - w[i]) ** 2
                slowed += (trial[i] - w[i]) * (step[i] - target[i] + trial[i])
                w[i], step[i] = trial[i], target[i] - trial[i]
            stride = 1.0 if first else moved / slowed if 6.0 * slowed > moved else 6.0
        else:
            stride = 1.0 if stride > 1.5 else stride / 3
        if left == 0 or not dot(slope, step) * stride > stage[TOLERANCE] or stride < 0.02:
            break
        for i in range(size):
            trial[i] = w[i] + stride * step[i]
        admit(shape, trial)
    return damage


@kernel
def select(candidates: FloatArray, damages: FloatArray, stage: FloatArray, mirrored: bool) -> FloatArray:
    """The candidates that go on, best first. Their damages move to the front. If `mirrored`, −w is w."""
    left, chosen, count = damages.copy(), candidates.copy(), 0
    while count < min(stage[KEEP], len(left)):
        best = 0
        for i in range(len(left)):
            if left[i] > left[best] * (1.0 + 1e-12):  # rounding must not decide a tie
                best = i
        if count and (left[best] < 0.0 or left[best] < stage[SHARE] * damages[0]):
            break
        w, damages[count], left[best] = candidates[best], left[best], -1.0
        for i in range(len(w)):
            chosen[count, i] = w[i]
        count += 1
        for i in range(len(left)):
            along = dot(w, candidates[i])
            if 2.0 * (dot(w, w) - (abs(along) if mirrored else along)) < stage[APART] ** 2:
                left[i] = -1.0
    return chosen[:count]


@kernel
def climb(
    problem: Problem, shape: FloatArray, starts: FloatArray, schedule: FloatArray, work: Work
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The maxima that `starts` lead to, best first; their damages; and the gradient at the best."""
    candidates, damages = starts.copy(), np.empty(len(starts))
    slope, steepest = starts[0].copy(), starts[0].copy()
    for stage in range(len(schedule)):
        best = -1.0
        for i in range(len(candidates)):
            admit(shape, candidates[i])
            damages[i] = _ascend(problem, shape, candidates[i], slope, schedule[stage], work)
            if damages[i] > best:
                best, slope, steepest = damages[i], steepest, slope
        mirrored = problem.law.correction == NONE
        candidates = select(candidates, damages[: len(candidates)], schedule[stage], mirrored)
    return candidates, damages[: len(candidates)], steepest


@kernel
def wander(
    problem: Problem, shape: FloatArray, starts: FloatArray, moves: FloatArray, work: Work
) -> tuple[FloatArray, FloatArray]:
    """From each start, try the `moves` in turn and keep those that raise the damage."""
    candidates, damages, trial = starts.copy(), np.empty(len(starts)), starts[0].copy()
    for i in range(len(starts)):
        w, best = candidates[i], -1.0
        for move in range(-1, len(moves)):
            for _ in range(4):  # a move that gains is made again
                for k in range(len(w)):
                    trial[k] = w[k] + (moves[move, k] if move >= 0 else 0.0)
                admit(shape, trial)
                damage, _ = evaluate(problem, trial, work)
                if not damage > best * (1.0 + 1e-12):
                    break
                best = damage
                for k in range(len(w)):
                    w[k] = trial[k]
                if move < 0:
                    break
        damages[i] = best
    return candidates, damages
