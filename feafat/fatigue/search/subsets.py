"""A node's farthest samples as histories for hmh, each twice as long as the last, and how far each holds.

hmh can jump at any large sample, turning point or not, so all of those are kept. What the others add is
measured with full counts on a few planes, the probes.
"""

import math

import numpy as np

from feafat.arrays import BoolArray, FloatArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.lanes import sum_below
from feafat.fatigue.search.miner import TERM, Work
from feafat.fatigue.search.problem import Problem, evaluate, marked
from feafat.fatigue.search.reduction import farthest

COARSE, FINE, FULL = range(3)
MOST_EFFORT = 8.0

_SHORTEST = 450
_LOSSES = (0.5, 0.24)  # the shares of damage that the COARSE and FINE histories may lose, at unit effort
_UNEVEN = 0.04  # a FINE history whose gains differ by more between the worse probes ranks planes badly,
_SHORT = 1000  # and is doubled if it is shorter than this


class Subsets:
    """`histories` are the COARSE, FINE and FULL ones. `effort` scales the search; `factor` raises it."""

    def __init__(self, problem: Problem, radii: FloatArray, factor: float, work: Work) -> None:
        self._problem, self._radii, self._factor, self._work = problem, radii, factor, work
        self._probes, self._damages, self._worst = np.empty((0, 3)), np.empty(0), 0.0
        self._gains: FloatArray | None = None
        self._by_count: dict[int, Problem] = {}
        self.histories, self.effort = [problem] * 3, MOST_EFFORT

    def probe(self, normals: FloatArray) -> None:
        """Count in full on these planes too, and choose the shortest histories that keep enough damage.

        The worst probe sets the effort: the fewer cycles share its damage, the more each jump matters.
        """
        problem, samples = self._problem, len(self._radii)
        damages, self._worst, concentration = _counted(problem, normals, self._worst, self._work)
        if concentration:
            self.effort = min(
                MOST_EFFORT, self._factor * max(0.9, (50 * concentration) ** 0.5, 4000 / samples)
            )
        self._damages = np.concatenate([self._damages, damages])
        self._probes = np.concatenate([self._probes, normals])
        count, scale = _SHORTEST, self._worst / max(self.effort, 1.0)
        self.histories, self._gains, worse = [], None, self._worse()
        while 2 * count < samples and len(self.histories) < FULL:
            if count not in self._by_count:
                self._by_count[count] = problem.on(*_farthest(problem, self._radii, count))
            lost, gains, spread = _losses(
                self._by_count[count], self._probes, self._damages, worse, self._work
            )
            uneven = count < _SHORT and spread > _UNEVEN
            for loss in _LOSSES[len(self.histories) : FINE if uneven else FULL]:
                if lost <= loss * scale:
                    self.histories.append(self._by_count[count])
            if len(self.histories) == FULL:
                self._gains = gains
            count *= 2
        self.histories += [problem] * (FULL + 1 - len(self.histories))

    def gains(self) -> tuple[FloatArray, FloatArray]:
        """The worse probes, and their full damage over that of the FINE history."""
        worse = self._worse()
        return self._probes[worse], np.ones(worse.sum()) if self._gains is None else self._gains[worse]

    def _worse(self) -> BoolArray:
        return self._damages >= 0.7 * self._worst


@kernel
def _counted(
    problem: Problem, normals: FloatArray, worst: float, work: Work
) -> tuple[FloatArray, float, float]:
    """Each plane's damage, the `worst` so far and, if that is among them, the sum of its cycles' squared shares."""
    damages, concentration = np.empty(len(normals)), 0.0
    for i in range(len(normals)):
        damages[i], cycles = evaluate(problem, normals[i], work)
        if damages[i] > worst * (1 + 1e-9):
            shares = work.table[TERM]
            for cycle in range(cycles):
                shares[cycle] = (shares[cycle] / damages[i]) ** 2
            concentration = sum_below(shares, cycles, math.inf)
        worst = max(worst, damages[i])
    return damages, worst, concentration


@kernel
def _farthest(problem: Problem, radii: FloatArray, count: int) -> tuple[FloatArray, FloatArray]:
    return marked(problem.rows, problem.passes, farthest(radii, count))


@kernel
def _losses(
    short: Problem, probes: FloatArray, damages: FloatArray, worse: BoolArray, work: Work
) -> tuple[float, FloatArray, float]:
    """The most that the `short` history loses of the probes' full `damages`, and the gains: those over what it keeps.

    Last comes the spread of the gains among the `worse` probes.
    """
    lost, gains, low, high = -math.inf, np.empty(len(probes)), math.inf, 0.0
    for i in range(len(probes)):
        kept, _ = evaluate(short, probes[i], work)
        lost, gains[i] = max(lost, damages[i] - kept), damages[i] / kept if kept > 0.0 else 1.0
        if worse[i]:
            low, high = min(low, gains[i]), max(high, gains[i])
    return lost, gains, high - low
