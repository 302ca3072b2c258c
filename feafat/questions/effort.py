"""How much effort each node gets. With `nodes = "hot"`, only those whose result matters get all of it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np

from feafat.arrays import Fields, FloatArray, IntArray
from feafat.engine.blocks import Maker, gather
from feafat.engine.checks import RIVALS, holds, settles
from feafat.engine.screening import Level, Ranking, estimates, screened
from feafat.engine.sweep import Sweep
from feafat.fatigue.screening.measures import Measures
from feafat.fatigue.screening.thinning import LONG, Thinning, thinned
from feafat.questions.ranking import ranking, reach
from feafat.response import Histories

DAMAGE_SHARE, USAGE_SHARE = 0.01, 0.5  # of the worst, above which a node matters
FEW = 200  # rows that are assessed in full whatever is asked

_THINNED_FOR = 0.45  # of the largest stress, where 0.59 is a hundredth of the damage at the usual slope
_MOST_THINNED_FOR = 20_000  # rows
_LOSS = 3e-3  # of the damage, in the cycles that thinning need not keep
_SCREENING_LOSS = 0.03  # the same, where the thinned history only finds the rows that matter
_NONE: IntArray = np.empty(0, np.int64)

Makers = Callable[[int], Maker]


@dataclass(frozen=True, eq=False)
class _Short:
    thinning: Thinning
    sweep: Sweep  # over the thinned history


class _Tally:
    """A method's fields so far. A row is `exact` once it has had the whole history."""

    def __init__(self, sweep: Sweep, rows: IntArray, makers: Makers, severity: str) -> None:
        self._sweep, self._rows, self._makers, self._severity = sweep, rows, makers, severity
        self.fields, self.exact = Fields(), np.zeros(len(rows), bool)

    def assess(self, label: str, short: _Short | None, places: IntArray) -> FloatArray:
        """The severity at `places` among the rows: on the thinned history, at those whose cycles it has kept."""
        whole = places[~self.exact[places]]
        if short is not None:
            served = short.thinning.serves(self._sweep.source.response.basis[self._rows[whole]])
            self._add(label, short.sweep, self._rows[whole[served]])
            whole = whole[~served]
        self._add(label, self._sweep, self._rows[whole])
        self.exact[whole] = True
        return np.nan_to_num(self.fields[self._severity][self._rows[places]], nan=np.finfo(float).max)

    def _add(self, label: str, sweep: Sweep, rows: IntArray) -> None:
        if len(rows):
            found = sweep.fields(label, self._makers, rows)
            gather(self.fields, len(sweep.source.node), rows, {name: x[rows] for name, x in found.items()})


@dataclass(frozen=True, eq=False)
class Effort:
    """Carries methods over `rows`. `slope` is the least power of the stress with which their damage grows."""

    sweep: Sweep
    rows: IntArray
    hot: bool
    slope: float

    def fields(
        self,
        label: str,
        makers: Makers,
        severity: str,
        level: Level,
        smooth: bool = True,
        sure: IntArray = _NONE,
    ) -> Fields:
        """As `Sweep.fields`. If `hot`, rows that are marked in `estimated` have an estimate of `severity` alone.

        A `smooth` method changes little with its history, and may be left with a thinned one where it matters.
        The `sure` rows are assessed even if they do not.
        """
        if not self.hot:
            return self.sweep.fields(label, makers, self.rows)
        count = len(self.sweep.source.node)
        if len(self.rows) <= FEW:
            return self.sweep.fields(label, makers, self.rows) | {"estimated": np.zeros(count, bool)}
        for short in self._attempts(smooth):
            tally = _Tally(self.sweep, self.rows, makers, severity)
            found = screened(self._ranking, level, partial(tally.assess, label, short))
            whole = partial(tally.assess, f"{label}, whole history", None)
            if short is None or (holds if smooth else settles)(found, level, whole):
                break
        unknown = np.isnan(found)
        guess = np.where(unknown, estimates(self._ranking, level, found), found)
        tally.assess(label, None, np.flatnonzero(np.isin(self.rows, sure)))
        rough = ~tally.exact & (unknown | (not smooth))
        for values in tally.fields.values():
            values[self.rows[rough]] = 0
        tally.fields[severity][self.rows[rough]] = guess[rough]
        return tally.fields | {"estimated": np.isin(np.arange(count), self.rows[rough])}

    def on(self, sweep: Sweep) -> "Effort":
        return self if sweep is self.sweep else replace(self, sweep=sweep)

    def damages(self, label: str, makers: Makers, smooth: bool, sure: IntArray = _NONE) -> Fields:
        return self.fields(label, makers, "damage", Level(DAMAGE_SHARE, self.slope), smooth, sure)

    @cached_property
    def _measures(self) -> FloatArray:
        return self.sweep.fields("screening", lambda _: partial(Measures, self.slope), self.rows)["measures"][
            self.rows
        ]

    @cached_property
    def _reach(self) -> FloatArray:
        return reach(self._measures, self.sweep.source.material[self.rows])

    @cached_property
    def _ranking(self) -> Ranking:
        return ranking(self._measures, self.sweep.source.material[self.rows])

    def _attempts(self, smooth: bool) -> Iterator[_Short | None]:
        """The last is the whole history. Beside a large mean, damage grows with half the power of the amplitude."""
        for slope in (self.slope, self.slope / 2):
            if (short := self._shorts(slope, smooth)) is None:
                break
            yield short
        yield None

    @cached_property
    def _shorts(self) -> Callable[[float, bool], _Short | None]:
        return cache(self._thin)

    def _thin(self, slope: float, smooth: bool) -> _Short | None:
        """None for a short history, and for a part so evenly loaded that most rows would be assessed twice."""
        source, served = self.sweep.source, np.flatnonzero(self._reach >= _THINNED_FOR)
        loading = source.response.loading
        if not isinstance(loading, Histories) or loading.timeline.samples < LONG or len(served) < FEW:
            return None
        again, among = (RIVALS**2, served) if smooth else (DAMAGE_SHARE, slice(None))
        if np.mean(self._reach[among] ** self.slope > again) > 0.5:
            return None
        served = served[np.argsort(-self._reach[served], kind="stable")][
            :: 1 + len(served) // _MOST_THINNED_FOR
        ]
        loss = _LOSS if smooth else _SCREENING_LOSS
        thinning = thinned(loading, source.response.basis[self.rows[served]], slope, loss)
        if thinning is None:
            return None
        response = replace(source.response, loading=thinning.histories)
        return _Short(thinning, replace(self.sweep, source=replace(source, response=response)))
