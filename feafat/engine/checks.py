"""Holds the severities that a thinned history gave against those of the whole one, which replace them."""

from collections.abc import Callable

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.engine.screening import Level

RIVALS = 0.95  # of the worst: these rows get the whole history
_CHECKED = 24  # rows besides
_CLOSE, _ROUGH = 0.01, 0.3  # shares by which a thinned history may be off: to stand, and to screen
_MARGIN = 1.15  # at least, by which a row must stay below the level to be left as it is

Assess = Callable[[IntArray], FloatArray]


def holds(found: FloatArray, level: Level, assess: Assess) -> bool:
    """Whether the worst rows and a sample of the others are so close that the rest may stand."""
    return _shift(found, level, assess, _sample(found, level)) <= _CLOSE


def settles(found: FloatArray, level: Level, assess: Assess) -> bool:
    """Assesses every row that could matter. It gives up where the thinned history misled the screening."""
    left, todo, shift = ~np.isnan(found), _sample(found, level), 0.0
    while len(todo):
        shift, left[todo] = max(shift, _shift(found, level, assess, todo)), False
        if shift > _ROUGH:
            return False
        todo = np.flatnonzero(left & (found > level.of(found) * (1 - shift) ** 2 / _MARGIN))
    return True


def _sample(found: FloatArray, level: Level) -> IntArray:
    """The worst rows, and others spread down to half the level."""
    ranked = np.argsort(-np.nan_to_num(found, nan=-1.0), kind="stable")
    near = max(int(np.sum(found > level.of(found) / 2)), _CHECKED)
    spread = ranked[np.linspace(0, near - 1, _CHECKED).astype(int)]
    return np.union1d(spread[~np.isnan(found[spread])], np.flatnonzero(found > RIVALS * found[ranked[0]]))


def _shift(found: FloatArray, level: Level, assess: Assess, places: IntArray) -> float:
    """The largest change at `places`, as a share of their severity, or of the level if that is more."""
    before, floor = found[places], level.of(found)
    found[places] = assess(places)
    return float(np.max(np.abs(found[places] - before) / found[places].clip(min=floor + 1e-300), initial=0.0))
