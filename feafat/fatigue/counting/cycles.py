"""Counted cycles, unbinned."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.response import Pass


@dataclass(frozen=True, eq=False)
class Cycles:
    """One row per cycle or half cycle."""

    ranges: FloatArray
    means: FloatArray
    counts: FloatArray  # 1 or ½, times the repeats
    starts: IntArray  # the samples at its two ends
    ends: IntArray

    def __len__(self) -> int:
        return len(self.ranges)


def over_passes(passes: Iterable[Pass], count: Callable[[Pass], Cycles]) -> Cycles:
    """The cycles of a duty cycle. `count` numbers the samples of a pass from that pass's start."""
    parts = [(one, count(one)) for one in passes]
    return Cycles(
        np.concatenate([cycles.ranges for _, cycles in parts]),
        np.concatenate([cycles.means for _, cycles in parts]),
        np.concatenate([cycles.counts * one.weight for one, cycles in parts]),
        np.concatenate([cycles.starts + one.start for one, cycles in parts]),
        np.concatenate([cycles.ends + one.start for one, cycles in parts]),
    )
