"""A file's channels, each with its time axis."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from feafat.arrays import FloatArray
from feafat.errors import InputError, suggestion
from feafat.files.signals.names import is_time, plain, seconds_in, split_unit


@dataclass(frozen=True)
class Options:
    """What a file may leave open. These are keys of the deck."""

    sheet: str | int | None = None
    decimal: str | None = None
    encoding: str | None = None
    first_row: int | None = None
    time: str | int | None = None
    rate: float | None = None


def _numbered_row(row: int) -> str:
    return f"row {row + 1}"


@dataclass(frozen=True, eq=False)
class Column:
    """What a format's reader gives. NaN stands for each cell that is not a number."""

    name: str  # empty if the file gives none
    unit: str
    values: FloatArray
    time: FloatArray | None = None  # where the format stores it with the values
    place: Callable[[int], str] = _numbered_row  # where a row is in the file
    cause: str = ""  # what is wrong with the first NaN
    blank_tail: int = 0  # empty cells at the end
    clock: bool = False  # the values were dates or times of day, and are seconds now


@dataclass(frozen=True, eq=False)
class Table:
    columns: Sequence[Column]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Channel:
    name: str
    unit: str
    values: FloatArray
    time: FloatArray | None = None  # seconds, increasing
    number: int = 1  # of the file's column, from 1, time columns included
    fault: str = ""  # why the channel cannot be used, with the place
    named: bool = True  # False: the name is made from the number


@dataclass(frozen=True, eq=False)
class Signals:
    """Some of `channels` may have a fault. `channel` and `checked` never give one that has."""

    path: Path
    channels: tuple[Channel, ...]
    warnings: tuple[str, ...] = ()

    def channel(self, column: str | int | None = None) -> Channel:
        """By name, with or without its unit, or by the number of the file's column; None for the only one."""
        names = [channel.name for channel in self.channels]
        if column is None:
            if len(names) > 1:
                raise InputError(
                    f"{self.path}: has {len(names)} channels, so give `column`. {self._offer('')}"
                )
            return self.checked(self.channels[0])
        found = _matching(self.channels, column, [channel.number for channel in self.channels])
        if len(found) == 1:
            return self.checked(self.channels[found[0]])
        if found:
            numbers = " and ".join(str(self.channels[index].number) for index in found)
            raise InputError(
                f"{self.path}: columns {numbers} are named '{column}'; give `column` as a number"
            )
        if isinstance(column, int):
            known = ", ".join(f"{one.number} ({one.name})" for one in self.channels[:20])
            raise InputError(
                f"{self.path}: column {column} is not a channel. The channels are columns {known}."
            )
        raise InputError(f"{self.path}: there is no channel '{column}'. {self._offer(column)}")

    def checked(self, channel: Channel) -> Channel:
        if channel.fault:
            raise InputError(f"{self.path}: {channel.fault}")
        return channel

    def _offer(self, word: str) -> str:
        if not any(channel.named for channel in self.channels):
            return "The file has no header: give `column` as a number from 1, and `time = 1` if the first is time."
        offer = suggestion(word, [channel.name for channel in self.channels])
        return offer if word.isascii() else f"{offer} If accents look wrong, give the file's `encoding`."


def assemble(path: Path, table: Table, options: Options) -> Signals:
    """Each column takes the nearest time column to its left, or else the first."""
    columns = table.columns
    timing = _time_columns(columns, options.time)
    axes = {index: _axis(columns[index]) for index in timing}
    for index in list(axes):
        if index - 1 in axes:  # a timestamp beside the elapsed time
            del axes[
                index if axes[index][1] or (columns[index].clock and not axes[index - 1][1]) else index - 1
            ]
    channels, warnings = [], list(table.warnings)
    for index, column in enumerate(columns):
        if index in timing or column.clock:
            continue
        values, time, fault = column.values, column.time, ""
        if time is not None:
            time, fault = _axis(Column("time", "s", time))
        elif axes:
            time, fault = axes[max((axis for axis in axes if axis < index), default=min(axes))]
            if len(values) - column.blank_tail <= len(time):
                values = values[: len(time)]
            if len(values) != len(time) and not fault:
                fault = f"'{column.name}' has {len(values)} samples, but its time axis has {len(time)}; give `rate`"
        if options.rate is not None:
            if time is not None and not fault and len(time) > 1:
                own = (len(time) - 1) / (time[-1] - time[0])
                if abs(own / options.rate - 1) > 0.01:
                    warnings.append(
                        f"rate = {options.rate:g} replaces the file's {own:.6g} samples per second"
                    )
            time, fault = np.arange(len(values)) / options.rate, ""
        name = column.name or f"column {index + 1}"
        fault = _gap(column, values, name) or fault
        channels.append(Channel(name, column.unit, values, time, index + 1, fault, bool(column.name)))
    if not any(len(channel.values) for channel in channels):
        raise InputError("holds no channel of numbers" + (" besides time" if axes else ""))
    return Signals(path, tuple(channels), tuple(f"{path}: {text}" for text in dict.fromkeys(warnings)))


def _matching(
    columns: Sequence[Channel] | Sequence[Column], key: str | int, numbers: Sequence[int]
) -> list[int]:
    """The closest kind of match wins: `F` and `f` may be two columns."""
    if isinstance(key, int):
        return [index for index, number in enumerate(numbers) if number == key]
    name, unit = split_unit(plain(key))
    for fold in (str, str.casefold):
        for wanted in ((plain(key), None), (name, unit)):
            found = [
                index
                for index, column in enumerate(columns)
                if fold(plain(column.name)) == fold(wanted[0]) and wanted[1] in (None, plain(column.unit))
            ]
            if found:
                return found
    return []


def _time_columns(columns: Sequence[Column], key: str | int | None) -> list[int]:
    if key is None:
        named = [
            i for i, column in enumerate(columns) if column.time is None and is_time(column.name, column.unit)
        ]
        return named or [i for i, column in enumerate(columns) if column.clock][:1]
    found = _matching(columns, key, range(1, len(columns) + 1))
    if not found:
        offer = suggestion(str(key), [column.name or str(n) for n, column in enumerate(columns, 1)])
        raise InputError(f"time = {key!r} names no column. {offer}")
    return found


def _axis(column: Column) -> tuple[FloatArray, str]:
    """Seconds, and what is wrong with them."""
    name, cure = column.name or "time", "; correct it, or give `rate` to space the samples evenly"
    values = column.values[: len(column.values) - column.blank_tail]
    factor = 1.0 if column.clock else seconds_in(column.name, column.unit)
    if gap := _gap(column, values, name):
        return values, gap + cure
    if factor is None:
        return values, f"the unit of '{name}', '{column.unit}', is none of s, ms, µs, min and h{cure}"
    if not (rising := values[1:] > values[:-1]).all():
        row = int(np.argmin(rising)) + 1
        step = f"{values[row]:.15g} follows {values[row - 1]:.15g}"
        return values, f"{column.place(row)}: '{name}' does not increase ({step}){cure}"
    if column.clock and len(values):
        return np.round(values - values[0], 6), ""
    return (values if factor == 1 else values * factor), ""


def _gap(column: Column, values: FloatArray, name: str) -> str:
    if (finite := np.isfinite(values)).all():
        return ""
    row, count = int(np.argmin(finite)), int(np.sum(~finite))
    cause = "is infinite" if np.isinf(values[row]) else column.cause or "is NaN"
    more = f" ({count} rows have no number)" if count > 1 else ""
    return f"{column.place(row)}: '{name}' {cause}{more}"
