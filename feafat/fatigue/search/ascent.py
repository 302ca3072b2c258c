"""Local searches from given candidates: up the gradient, or by trial where damage jumps."""

import math
from typing import NamedTuple

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import kernel, leaf_kernel
from feafat.fatigue.damage import NONE
from feafat.fatigue.search.admitted import admit, dot
from feafat.fatigue.search.miner import Work
from feafat.fatigue.search.problem import Problem, evaluate, gradient

Maxima = tuple[FloatArray, FloatArray, FloatArray]
"""Rows of w, best first; their damages; and the gradient of log damage at the best."""

_INERTIA = 1e-3  # among equally good planes, stay on the present one
_STEPS = 40
_HOPE = 3.0  # a climb seldom gains more than so many times what its next step promises


class Effort(NamedTuple):
    tolerance: float  # a climb ends when its next step promises a smaller relative gain
    keep: int = 1  # maxima that are returned,
    share: float = 0.0  # if they have this share of the best damage
    apart: float = 0.1  # and lie so far from each other


@leaf_kernel
def _near(vectors: FloatArray, a: int, b: int, apart: float, mirrored: bool) -> bool:
    """Whether two rows lie closer than `apart`. If `mirrored`, −w is the same as w."""
    direct = opposite = 0.0
    for k in range(vectors.shape[1]):
        direct += (vectors[a, k] - vectors[b, k]) ** 2
        opposite += (vectors[a, k] + vectors[b, k]) ** 2
    return (min(direct, opposite) if mirrored else direct) < apart * apart


@kernel
def select(
    candidates: FloatArray, damages: FloatArray, effort: Effort, mirrored: bool
) -> tuple[FloatArray, FloatArray]:
    """The candidates that `effort` keeps, best first, and their damages."""
    left, chosen, theirs, count = damages.copy(), candidates.copy(), damages.copy(), 0
    while count < min(effort.keep, len(left)):
        best, most = 0, -1.0
        for i in range(len(left)):
            if left[i] > most:
                best, most = i, max(left[i] * (1.0 + 1e-12), -1.0)  # rounding must not decide a tie
        if count and most < effort.share * theirs[0]:
            break
        theirs[count], left[best], distinct = damages[best], -1.0, True
        for k in range(chosen.shape[1]):
            chosen[count, k] = candidates[best, k]
        for earlier in range(count):
            distinct &= not _near(chosen, earlier, count, effort.apart, mirrored)
        count += distinct
    return chosen[:count], theirs[:count]


@kernel
def climb(problem: Problem, shape: FloatArray, starts: FloatArray, effort: Effort, work: Work) -> Maxima:
    """The maxima that `starts` lead to. A climb is given up when it joins an earlier one or falls behind.

    Going to the best w for the gradient converges linearly, so the secant rule lengthens the stride.
    """
    ends, damages, size = starts.copy(), np.empty(len(starts)), starts.shape[1]
    trial, step, target = np.empty(size), np.empty(size), np.empty(size)
    slope, steepest, best, mirrored = np.empty(size), np.empty(size), -1.0, problem.law.correction == NONE
    for start in range(len(starts)):
        w, damage, stride = ends[start], -1.0, 0.0
        for k in range(size):
            step[k] = 0.0
        for _ in range(_STEPS):
            for k in range(size):
                trial[k] = w[k] + stride * step[k]
            admit(shape, trial)
            reached, cycles = evaluate(problem, trial, work)
            if not reached > damage:
                stride = 1.0 if stride > 1.5 else stride / 3
                if stride < 0.02 or not dot(slope, step) * stride > effort.tolerance:
                    break
                continue
            damage = reached
            gradient(problem, work, cycles, damage, min(30 * effort.tolerance, 0.02), slope)
            inertia, moved, slowed = _INERTIA * math.sqrt(dot(slope, slope)), 0.0, 0.0
            for k in range(size):
                target[k] = slope[k] + inertia * trial[k]
                steepest[k] = slope[k] if damage > best else steepest[k]
            admit(shape, target)
            for k in range(size):
                moved += (trial[k] - w[k]) ** 2
                slowed += (trial[k] - w[k]) * (step[k] - target[k] + trial[k])
                w[k], step[k] = trial[k], target[k] - trial[k]
            stride = 1.0 if stride == 0.0 else moved / slowed if 4.0 * slowed > moved else 4.0
            best, promise, joined = max(best, damage), dot(slope, step) * stride, False
            for other in range(start):
                joined |= damages[other] >= damage and _near(ends, other, start, effort.apart, mirrored)
            if (
                joined
                or not promise > effort.tolerance
                or damage * math.exp(_HOPE * promise) < effort.share * best
            ):
                break
        damages[start] = damage
    ends, damages = select(ends, damages, effort, mirrored)
    return ends, damages, steepest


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
