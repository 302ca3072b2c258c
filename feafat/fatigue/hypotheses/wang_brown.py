"""Wang–Brown: each reversal is half a cycle of its von Mises range, about the mean of its trace.

Under uniaxial stress this is rainflow counting, and torsion τ counts as √3 τ. It has no plane, and it sees
no alternating hydrostatic stress.

In an event that is written out many times, each reversal starts where the last ended, and the count soon
swings between the ends of a chord, wherever it began. So an event's repeats start at its longest chord.
"""

import numpy as np

from feafat.arrays import Fields, FloatArray, IntArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.counting.cycles import Cycles, over_passes
from feafat.fatigue.counting.wang_brown import UNSEEN, as_cycles, count_path
from feafat.fatigue.counting.wang_brown_path import MEAN, RANGE, chord_end, largest_point, path_of, reversals
from feafat.fatigue.damage import DamageLaw, cycle_damage, damage_law, damages, reversed_amplitudes
from feafat.fatigue.hypotheses.duty import Duty, duty_of, stresses
from feafat.fatigue.material import Material
from feafat.fatigue.method import Hypothesis, Trace
from feafat.fatigue.search.problem import moments
from feafat.fatigue.settings import Settings
from feafat.response import Histories, Pass


def wang_brown(histories: Histories, material: Material, settings: Settings) -> Hypothesis:
    return WangBrown(histories, damage_law(material, settings, "wang_brown"), settings)


class WangBrown:
    """`mean`, `std` and the trace's history are those of the von Mises stress, which has no sign."""

    def __init__(self, histories: Histories, law: DamageLaw, settings: Settings) -> None:
        self._duty = duty_of(histories, settings.residue)
        self._passes = histories.timeline.passes(settings.residue)
        self._law, self._mode = law, settings.wang_brown_mode
        self._start = settings.wang_brown_start

    def assess(self, basis: FloatArray) -> Fields:
        firsts = np.full((len(basis), len(self._passes)), -1, np.int64)
        skipped = int(self._start != "chord")
        if skipped < len(self._passes):  # apart, so that other runs need not compile it
            _chord_ends(basis, self._duty, skipped, firsts)
        damage, mean, std = _assess(self._law, basis, self._duty, firsts, UNSEEN[self._mode])
        return {"damage": damage, "mean": mean, "std": std}

    def trace(self, basis: FloatArray) -> Trace:
        path, law = path_of(stresses(np.array(basis, np.float64, order="C"), self._duty.values)), self._law

        def count(one: Pass) -> Cycles:
            start = self._start if one is self._passes[0] else "chord"
            return as_cycles(count_path(path[one.start : one.stop], self._mode, start, one.closed))

        cycles = over_passes(self._passes, count)
        amplitudes = reversed_amplitudes(law, cycles.ranges, cycles.means)
        terms = damages(law, cycles.ranges, cycles.means, cycles.counts)
        return Trace(_von_mises(path), cycles, amplitudes, terms, law.pieces.copy())


@kernel
def _chord_ends(basis: FloatArray, duty: Duty, skipped: int, firsts: IntArray) -> None:
    for i in range(len(basis)):
        path = path_of(stresses(basis[i], duty.values))
        for p in range(skipped, len(duty.passes)):
            firsts[i, p] = chord_end(path[duty.passes[p, 0] : duty.passes[p, 1]])


@kernel
def _assess(law: DamageLaw, basis: FloatArray, duty: Duty, firsts: IntArray, unseen: float) -> FloatArray:
    """Damage, mean and deviation, (3, nodes). A negative entry of `firsts` stands for the largest point."""
    results = np.zeros((3, len(basis)))
    for i in range(len(basis)):
        path = path_of(stresses(basis[i], duty.values))
        for p in range(len(duty.passes)):
            part = path[duty.passes[p, 0] : duty.passes[p, 1]]
            first = firsts[i, p] if firsts[i, p] >= 0 else largest_point(part)
            rows = reversals(part, first, duty.passes[p, 2] == 1, unseen)
            for k in range(len(rows)):
                results[0, i] += (
                    0.5 * duty.repeats[p] * cycle_damage(law, 0.5 * rows[k, RANGE], rows[k, MEAN])
                )
        results[1, i], results[2, i] = moments(_von_mises(path), duty.shares)
    return results


@kernel
def _von_mises(path: FloatArray) -> FloatArray:
    sizes = np.zeros(len(path))
    for t in range(len(path)):
        for c in range(5):
            sizes[t] += path[t, c] ** 2
        sizes[t] **= 0.5
    return sizes
