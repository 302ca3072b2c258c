"""From a file's columns to channels: which columns are time, and whose time each is."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from feafat.arrays import FloatArray
from feafat.doubt import Doubt, placed
from feafat.errors import InputError, suggestion
from feafat.files.signals.cells import is_words
from feafat.files.signals.channels import Channel, Column, Options, Signals, Table, matching
from feafat.files.signals.clocks import DATE, past_midnight
from feafat.files.signals.names import SECONDS, is_time, seconds_in, unit_of
from feafat.files.signals.serials import SPREADSHEET, is_usual_rate, like_days

Axis = tuple[FloatArray | None, str]
"""Seconds, and what is wrong with them."""

_EPOCHS = (
    (1.2e17, 1.45e17, 1e-7),
    (6.2e17, 6.5e17, 1e-7),
    (1e11, 1e13, 1e-3),
    (1e14, 1e16, 1e-6),
    (1e17, 1e19, 1e-9),
)
"""Where a count of our times lies, and its unit in seconds: Windows's ticks, .NET's, and ms, µs or ns since 1970."""
_CURE = "; correct it, or give `rate` for even steps"


def assemble(path: Path, table: Table, options: Options) -> Signals:
    columns = table.columns
    axes = {index: _axis(columns[index]) for index in _time_columns(columns, options.time)}
    channels, warnings = [], list(table.warnings)
    for index, column in enumerate(columns):
        if index in axes or column.clock or not (column.name or np.isfinite(column.values).any()):
            continue
        if options.time is None and column.time is not None:
            time, fault = _axis(Column("time", "s", column.time))
        else:
            time, fault = (_beside if column.group is None else _alike)(columns, index, axes)
        values, name = column.values, column.name or f"column {index + 1}"
        if time is not None and len(values) - column.blank_tail <= len(time):
            values = values[: len(time)]
        if time is not None and len(values) != len(time) and not fault:
            fault = (
                f"{column.place(min(len(time), len(values) - 1))}: '{name}' has a value but no time{_CURE}"
            )
        if options.rate is not None:
            if time is not None and not fault and len(time) > 1:
                own = (len(time) - 1) / (time[-1] - time[0])
                if abs(own / options.rate - 1) > 0.01:
                    warnings.append(f"rate = {options.rate:g} replaces its {own:.6g} samples per second")
            time, fault = np.arange(len(values)) / options.rate, ""
        fault = _gap(column, values, name) or fault or ("" if len(values) else f"'{name}' is empty")
        text = bool(fault) and _is_text(column)
        channels.append(Channel(name, column.unit, values, time, index + 1, fault, bool(column.name), text))
    warnings += [*_days_apart(columns, axes), *_in_days(columns, axes)] if options.rate is None else []
    if not channels:
        raise InputError("holds no column of numbers" + (" besides time" if axes else ""))
    doubts = tuple(placed(path, text) for text in dict.fromkeys(warnings))
    return Signals(path, tuple(channels), doubts, table.unread, table.ordered)


def _days_apart(columns: Sequence[Column], axes: dict[int, Axis]) -> list[str]:
    """A clock alone cannot tell a pause of some hours from one of days."""
    dates = [one.name for one in columns if one.words and one.name.lower() in ("date", "datum")]
    return [
        f"'{columns[index].name}' is read without '{dates[0]}', so a pause of over a day is shortened, and with it a "
        "life in seconds. Join the two in one column, or give `rate`"
        for index, (time, fault) in axes.items()
        if dates and columns[index].clock and not fault and time is not None and np.any(np.diff(time) >= 3600)
    ]


def _in_days(columns: Sequence[Column], axes: dict[int, Axis]) -> list[str]:
    bare = [(columns[index], time) for index, (time, fault) in axes.items() if not fault]
    return [
        Doubt(
            "units",
            f"'{(name := one.name or 'time')}' is read as seconds, but runs like a spreadsheet's days ({time[0]:.15g}, "
            f"{time[1]:.15g}), which would make a life in seconds 86,400 times too short. Name the column "
            f"'{name} [d]' or '{name} [s]', or give `rate`",
        )
        for one, time in bare
        if time is not None and len(time) > 1 and time[0] == one.values[0] and not one.clock
        if not unit_of(one.name, one.unit) and one.name.lower() not in SECONDS and like_days(time)
    ]


def _is_text(column: Column) -> bool:
    """Remarks or dates. Other words that each hold a digit, such as `F=1`, may be the channel that is meant."""
    words = [word for word in column.words.values() if word.strip()]
    if words and all(DATE.fullmatch(word.strip()) for word in words):
        return bool(np.isnan(column.values).all())
    plain = any(not any(map(str.isdigit, word)) for word in words)
    return plain and is_words(words) and bool(np.isnan(column.values).all())


def _beside(columns: Sequence[Column], index: int, axes: dict[int, Axis]) -> Axis:
    """In a table, the nearest time to the left, or else the first. Elapsed time goes before a clock next to it."""
    if not axes:
        return None, ""
    nearest = max((axis for axis in axes if axis < index), default=min(axes))
    neighbours = [axis for axis in (nearest, nearest - 1, nearest + 1) if axis in axes]
    return axes[min(neighbours, key=lambda axis: (bool(axes[axis][1]), columns[axis].clock))]


def _alike(columns: Sequence[Column], index: int, axes: dict[int, Axis]) -> Axis:
    """Among variables, the time of the same length: from the same struct, or else from one around it."""
    column = columns[index]
    fitting = [
        axis
        for axis in axes
        if len(columns[axis].values) == len(column.values)
        and (len(axes) == 1 or (column.group or "").startswith(columns[axis].group or ""))
    ]
    if not fitting:
        return None, ""
    innermost = max(columns[axis].group or "" for axis in fitting)
    first, *others = (axis for axis in fitting if columns[axis].group == innermost)
    for other in others:
        if not np.array_equal(columns[other].values, columns[first].values):
            names = f"'{columns[first].name}' or '{columns[other].name}'"
            return None, f"the time of '{column.name}' may be {names}: give `time`"
    return axes[first]


def _time_columns(columns: Sequence[Column], key: str | int | None) -> list[int]:
    if key is None:
        named = [i for i, one in enumerate(columns) if one.time is None and is_time(_own_name(one), one.unit)]
        return named or [i for i, one in enumerate(columns) if one.clock][:1]
    found = matching(columns, key, range(1, len(columns) + 1))
    if not found:
        offer = suggestion(str(key), [column.name or str(n) for n, column in enumerate(columns, 1)])
        raise InputError(f"time = {key!r} names no column. {offer}")
    return found


def _own_name(column: Column) -> str:
    return column.name.removeprefix(column.group or "")


def _axis(column: Column) -> Axis:
    name = column.name or "time"
    values = column.values[: len(column.values) - column.blank_tail]
    factor = 1.0 if column.clock else seconds_in(_own_name(column), column.unit)
    if gap := _gap(column, values, name):
        return values, gap + _CURE
    if factor is None:
        return values, f"'{name}' is not in s, ms, µs, min or h{_CURE}"
    if column.clock:
        values = past_midnight(values)
    elif len(values) and not unit_of(column.name, column.unit):
        for seconds in [seconds for least, most, seconds in _EPOCHS if least < values[0] < most][:1]:
            values, factor = values - values[0], seconds
    if not (rising := values[1:] > values[:-1]).all():
        row = int(np.argmin(rising)) + 1
        step = f"{values[row]:.15g} follows {values[row - 1]:.15g}"
        return values, f"{column.place(row)}: '{name}' does not increase ({step}){_CURE}"
    if len(values) > 1 and not column.clock and factor == 1 and _may_be_dates(column, values):
        unit = f"'{name} [d]', [ms] or [s]"
        return (
            values,
            f"{column.place(0)}: {values[0]:.15g} may be a date: name the column {unit}, or give `rate`",
        )
    if column.clock and len(values):
        elapsed = values - values[0]
        return elapsed.round(9 if values[0] < 1e6 else 6, out=elapsed), ""
    return (values if factor == 1 else values * factor), ""


def _may_be_dates(column: Column, times: FloatArray) -> bool:
    """Spreadsheets count days since 1900, and a larger count has an origin of its own."""
    first, second = times[:2]
    stamp = "stamp" in column.name.lower() or "date" in column.name.lower()
    days = SPREADSHEET[0] < first < SPREADSHEET[1] and (
        stamp or second - first < 1e-3 and not is_usual_rate(times)
    )
    return not unit_of(column.name, column.unit) and bool(days or first > 1e11)


def _gap(column: Column, values: FloatArray, name: str) -> str:
    if (finite := np.isfinite(values)).all():
        return ""
    row, count = int(np.argmin(finite)), int(np.sum(~finite))
    cause = "is infinite" if np.isinf(values[row]) else column.cause or "is NaN"
    more = f" ({count} rows have no number)" if count > 1 else ""
    return f"{column.place(row)}: '{name}' {cause}{more}"
