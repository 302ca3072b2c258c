"""Histories that are given sample by sample, in a file or in the deck."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from feafat.deck.signal import History, Point, SignalFile
from feafat.errors import InputError
from feafat.files.signals import Channel, Signals, read_signals
from feafat.files.signals.names import split_unit
from feafat.sources.loading.measured import flaws
from feafat.sources.loading.mistaken import table_of_blocks
from feafat.sources.loading.timebase import time_warnings

Opened = dict[tuple[object, ...], Signals]
"""Files already read, by their path and options."""

_OPTIONS = ("sheet", "decimal", "encoding", "first_row", "time", "rate")


def signals(spec: SignalFile, opened: Opened | None = None) -> Signals:
    """The file as it is: `scale` is not applied."""
    if isinstance(spec, Point) and spec.values is not None:
        columns = (_given(name, values, spec.rate) for name, values in spec.values.items())
        return Signals(Path("values"), tuple(columns))
    if spec.file is None:
        raise InputError("`file` is missing")
    options = {key: getattr(spec, key, None) for key in _OPTIONS}
    key, opened = (spec.file, *options.values()), {} if opened is None else opened
    if key not in opened:
        opened[key] = read_signals(spec.file, **options)
    return opened[key]


def channel(spec: History, opened: Opened | None = None) -> Channel:
    """With scale, offset and rate applied, but not `power`."""
    if spec.values is None:
        raw = signals(spec, opened).channel(spec.column)
        if len(raw.values) < 2:
            raise InputError(f"{spec.file}: has one sample; each channel must be a column of two or more")
    else:
        raw = _given("values", spec.values, spec.rate)
    if spec.scale == 1 and spec.offset == 0:
        return raw
    with np.errstate(over="ignore"):
        values = spec.scale * raw.values + spec.offset
    if not np.isfinite(values).all():
        raise InputError("`scale` makes the values overflow")
    return replace(raw, values=values)


def _given(heading: str, values: tuple[float, ...], rate: float | None) -> Channel:
    time = None if rate is None else np.arange(len(values)) / rate
    return Channel(*split_unit(heading), np.array(values), time)


def record_doubts(file: Signals, chosen: Channel) -> list[str]:
    if blocks := table_of_blocks(file, chosen):
        return [*blocks]
    doubts = [
        *time_warnings(chosen.time),
        *flaws(next(one for one in file.channels if one.number == chosen.number)),
    ]
    first = file.channels[0]
    if chosen.time is None and any(other.time is not None for other in file.channels):
        return [f"no time in the file is as long as '{chosen.name}', so it has no time axis; see `rate`"]
    if (
        chosen.time is None
        and len(file.channels) > 1
        and not first.fault
        and np.all(np.diff(first.values) > 0)
    ):
        if chosen.number == first.number:
            doubts.append(f"'{first.name}' only rises, as time does; is `column` right?")
        elif not first.named or np.any(np.diff(first.values) != 1):
            doubts.append(
                f"there is no time axis, so life is in repeats; if '{first.name}' is time, give time = 1"
            )
    return doubts
