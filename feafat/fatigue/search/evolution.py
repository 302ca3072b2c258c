"""Generations of trial planes for hmh, each about the best planes so far, on ever longer histories."""

from functools import cache
from typing import NamedTuple

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.search.jumps import trials
from feafat.fatigue.search.miner import Work
from feafat.fatigue.search.problem import Problem, evaluate
from feafat.fatigue.search.projection import dot
from feafat.fatigue.search.selection import Effort, select
from feafat.fatigue.search.subsets import COARSE, FINE, FULL

RAMP = FULL + 1  # the FINE history on a curve that falls steeply, but without a step, below a fatigue limit


class Generation(NamedTuple):
    """One with a `lead` is bred only where the best plane has that much more damage than the fifth best.

    A broad peak is soon crowded with equal trials. A lone best is a narrow peak, and there may be higher ones.
    """

    history: int
    parents: int  # at unit breadth
    children: int  # of each
    scatter: float
    lead: float = 0.0
    apart: float = 0.3  # the least distance between parents, in scatters


_FIRST = Generation(COARSE, 20, 5, 0.10)
_ELSEWHERE = (  # where a few cycles govern, a narrow peak can stand on low ground, far from the best so far
    Generation(COARSE, 8, 12, 0.1, apart=2.0),
    Generation(COARSE, 5, 12, 0.04, apart=5.0),
    Generation(COARSE, 3, 12, 0.015, apart=13.0),
)
_NEXT = (
    Generation(FINE, 16, 4, 0.06),
    Generation(FINE, 8, 5, 0.035),
    Generation(FINE, 14, 6, 0.06, 0.012),
    Generation(FINE, 10, 6, 0.03, 0.01),
    Generation(FINE, 4, 6, 0.012),
    Generation(FINE, 8, 8, 0.02, 0.012),
    Generation(FINE, 4, 10, 0.005, 0.008),
)
_CLOSER = (
    Generation(FINE, 11, 8, 0.06),
    Generation(FINE, 6, 8, 0.02),
    Generation(FINE, 4, 8, 0.005),
    Generation(FINE, 2, 8, 0.0015),
)
_IN_FULL = (Generation(FULL, 12, 4, 0.1), Generation(FULL, 6, 8, 0.05), Generation(FULL, 2, 8, 0.02))
_LAST = Generation(FULL, 4, 0, 0.08)
UNREDUCED = np.array(
    [Generation(COARSE, *row) for row in ((8, 8, 0.1), (6, 10, 0.04), (4, 12, 0.015), (2, 16, 0.005))]
)
_FERTILE, _FINALIST = 0.4, 0.9  # the least shares of the best damage


@cache
def schedule(closer: int, limited: bool, misleading: bool) -> FloatArray:
    """Rows of `Generation`, with so many `closer` rounds, and one on the FULL history if FINE is `misleading`."""
    first, ramp = (
        [_FIRST, *_ELSEWHERE * bool(closer)],
        [one._replace(history=RAMP) for one in _CLOSER * limited],
    )
    return np.array([*first, *ramp, *_NEXT, *_CLOSER * closer, *_IN_FULL * misleading, _LAST])


class Population(NamedTuple):
    normals: FloatArray  # the first generation,
    damages: FloatArray  # on the COARSE history
    elite: FloatArray  # planes that go on to the FINE history in any case
    jumping: FloatArray  # tensors beside whose jumps trials are put
    deviates: FloatArray
    probes: FloatArray
    gains: FloatArray  # the full damage at each probe over that of the FINE history


@kernel
def evolve(
    histories: tuple[Problem, Problem, Problem, Problem],
    generations: FloatArray,
    breadth: float,
    population: Population,
    work: Work,
) -> tuple[FloatArray, float]:
    """The best plane after the `generations` of a schedule, and its damage on their last history."""
    normals, damages, used, reached = population.normals, population.damages, 0, COARSE
    for g in range(len(generations)):
        level, keep = int(generations[g, 0]), round(generations[g, 1] * breadth)
        children, radius, lead = int(generations[g, 2]), generations[g, 3], generations[g, 4]
        apart = generations[g, 5] * radius
        if lead:
            _, best = select(normals, damages, Effort(0.0, 5, 0.0, 0.0), True)
            if best[0] < (1 + lead) * best[-1]:
                continue
        share = _FERTILE if children else _FINALIST
        parents, _ = select(normals, damages, Effort(0.0, keep, share, apart), True)
        offspring = trials(parents, children, radius, population.jumping, population.deviates[used:])
        used += len(offspring)
        known = damages if level == reached else damages[:0]
        normals = _stacked(normals if level == reached else parents, offspring)
        if level == FINE != reached:
            normals = _stacked(normals, population.elite)
        damages, reached = np.empty(len(normals)), level
        for i in range(len(normals)):
            if i < len(known):
                damages[i] = known[i]
                continue
            damages[i], _ = evaluate(histories[level], normals[i], work)
            if level == FINE:
                damages[i] *= population.gains[_nearest(population.probes, normals[i])]
    normals, damages = select(normals, damages, Effort(0.0, 1, 0.0, 0.1), True)
    return normals[0], damages[0]


@kernel
def _stacked(first: FloatArray, second: FloatArray) -> FloatArray:
    both = np.empty((len(first) + len(second), 3))
    for i in range(len(both)):
        for k in range(3):
            both[i, k] = first[i, k] if i < len(first) else second[i - len(first), k]
    return both


@kernel
def _nearest(normals: FloatArray, normal: FloatArray) -> int:
    nearest = 0
    for i in range(len(normals)):
        if abs(dot(normals[i], normal)) > abs(dot(normals[nearest], normal)):
            nearest = i
    return nearest
