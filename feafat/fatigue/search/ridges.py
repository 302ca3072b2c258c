"""The search of a measured sine: many cycles of almost one size, with noise or sampled out of step.

Which samples lie farthest is then chance, so a reduced history favours some planes by more than the planes
differ. And where a ridge of planes nearly ties, the noise puts ripples on it, each a maximum of its own.
"""

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.damage import NONE
from feafat.fatigue.search.ascent import Maxima, ascend
from feafat.fatigue.search.miner import START, STOP, Work
from feafat.fatigue.search.problem import Problem, marked
from feafat.fatigue.search.reduction import ranked
from feafat.fatigue.search.selection import Effort, select

BRIEF = 1000  # samples; a shorter history has so many starts that it needs none of this
LONG = 30_000  # samples; in a longer one the ripples average out
_KURTOSIS = 2.4  # a sine has 1.5, two of them 2.25, and Gaussian noise 3
_STRETCHES, _LENGTH = 8, 1000
_STEPS = (0.15, 0.05, 0.015)  # from a maximum to the ripples beside it


def holds_a_sine(rows: FloatArray) -> bool:
    """Whether a channel stays near its extremes, as a sine does."""
    each = (np.square(row - row.mean()) for row in rows if np.ptp(row))
    return any(len(squares) * np.square(squares).sum() < _KURTOSIS * squares.sum() ** 2 for squares in each)


def has_like_cycles(radii: FloatArray) -> bool:
    """Whether a twentieth of the samples lie nearly as far out as the farthest. `radii` are squares."""
    return ranked(radii, len(radii) // 20) > 0.55 * ranked(radii, len(radii) // 400)


def stretches(problem: Problem) -> Problem:
    """The problem on whole stretches of each pass, which favour no plane."""
    if problem.rows.shape[1] <= _STRETCHES * _LENGTH:
        return problem
    marks = np.zeros(problem.rows.shape[1], bool)
    for start, stop in problem.passes[:, [START, STOP]].astype(int):
        for first in np.linspace(start, max(start, stop - _LENGTH), _STRETCHES).astype(int):
            marks[first : min(first + _LENGTH, stop)] = True
    return problem.on(*marked(problem.rows, problem.passes, marks))


def highest_ripple(
    problem: Problem, shape: FloatArray, found: Maxima, axes: FloatArray, effort: Effort, work: Work
) -> Maxima:
    """What ascents from ever closer beside the maxima `found` add to them."""
    if problem.rows.shape[1] > LONG:
        return found
    ends, damages, slope = found
    for step in _STEPS:
        beside = ends[:2, None] + step * np.concatenate([axes, -axes])
        starts = np.concatenate([ends, *beside])
        ends, damages, slope = ascend(
            problem, shape, starts, Effort(effort.tolerance, 3, 0.998, step / 4), work
        )
    ends, damages = np.concatenate([ends, found[0]]), np.concatenate([damages, found[1]])
    return *select(ends, damages, effort, problem.law.correction == NONE), slope
