"""From a file's own node or element numbers to rows."""

import numpy as np

from feafat.arrays import IntArray
from feafat.errors import InputError

MOST_IN_RANGES = 100_000_000  # nodes or elements that all the ranges of one file may cover
_SPARSEST_TABLE = 16  # numbers per entry, up to which a direct table replaces the search


class Numbering:
    """Distinct numbers in any order, with any gaps. `noun` names them in messages."""

    def __init__(self, ids: IntArray, noun: str = "node") -> None:
        self.ids, self.noun = ids, noun
        self._order = np.argsort(ids, kind="stable")
        self._sorted = ids[self._order]
        if (twice := np.flatnonzero(self._sorted[1:] == self._sorted[:-1])).size:
            raise InputError(f"{noun} {self._sorted[twice[0]]} is defined more than once")
        self._covered = 0
        self._table = None
        if len(ids) and self._sorted[0] >= 0 and self._sorted[-1] // _SPARSEST_TABLE < len(ids):
            self._table = np.full(self._sorted[-1] + 2, -1)
            self._table[ids] = np.arange(len(ids))

    def find(self, ids: IntArray) -> IntArray:
        """The row of each number, or -1."""
        if self._table is not None:
            return self._table[np.clip(ids, -1, len(self._table) - 1)]
        if not len(self.ids):
            return np.full(ids.shape, -1)
        place = np.searchsorted(self._sorted, ids).clip(max=len(self.ids) - 1)
        return np.where(self._sorted[place] == ids, self._order[place], -1)

    def rows(self, ids: IntArray, user: str) -> IntArray:
        """The row of each number that `user` (a set, a card) names."""
        rows = self.find(ids)
        if (rows < 0).any():
            raise InputError(f"{user} names {self.noun} {ids[rows < 0][0]}, which the file does not define")
        return rows

    def between(self, first: int, last: int, step: int = 1) -> IntArray:
        """Rows of the numbers that exist in a range. The cost does not depend on the range's length."""
        span = slice(np.searchsorted(self._sorted, first), np.searchsorted(self._sorted, last, "right"))
        self._covered += len(self._order[span])
        if self._covered > MOST_IN_RANGES:
            raise InputError(
                f"the file's ranges cover more than {MOST_IN_RANGES} {self.noun}s, which is the limit"
            )
        return self._order[span][(self._sorted[span] - first) % step == 0]
