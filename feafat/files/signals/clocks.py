"""Times of day, with or without a date, as seconds."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from feafat.arrays import FloatArray

DAY = 86400.0
LONGEST_CLOCK = 48  # characters
DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?[- ][A-Za-z]{3}[- ]\d{4}")
STOPWATCH = re.compile(r"(\d+):([0-5]\d[.,]\d+)")  # the fraction shows that these are minutes and seconds
CLOCK = re.compile(
    rf"(?:({DATE.pattern}|\d+ days?)[ T]+)?"
    r"(\d+):(\d\d)(?::(\d\d(?:[.,]\d+|:\d{3})?)|(?(1)|(?!)))"  # only after a date may the seconds be absent
    r"(?: ?([AaPp])[Mm])?(?: ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?))?"
)


def clock_seconds(cell: str, first: str) -> float:
    """From the midnight before the `first` cell."""
    if lap := STOPWATCH.fullmatch(cell.strip()):
        return 60 * float(lap[1]) + float(lap[2].replace(",", "."))
    match = CLOCK.fullmatch(cell.strip())
    start = match if STOPWATCH.fullmatch(first.strip()) else CLOCK.fullmatch(first.strip())
    if not match or not start:
        raise ValueError(f"is '{cell.strip()[:40]}', which is not a time" if cell.strip() else "has a gap")
    date, hours, minutes, seconds, half, zone = match.groups("")
    hour = float(hours) % 12 + 12 * (half.lower() == "p") if half else float(hours)
    origin = start[1] or "", start[6] or ""
    days = 0.0 if (date, zone) == origin else _between(origin, (date, zone))
    return days + 3600 * hour + 60 * float(minutes) + float(re.sub("[,:]", ".", seconds) or 0)


def aligned_seconds(cells: NDArray[np.bytes_], first: str) -> FloatArray:
    """`clock_seconds` of many cells that are laid out alike. Raises ValueError if they are not."""
    letters = np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), -1)
    text = cells[0].decode("latin-1")
    if not (match := CLOCK.search(text)) or letters[:, len(text) :].any() or len(text) >= LONGEST_CLOCK:
        raise ValueError("the cells differ in length")
    letters = letters[:, : len(text)]
    (minutes, _), (seconds, end) = match.span(3), match.span(4)
    places = [minutes, minutes + 1, *(place for place in range(seconds, end) if place != seconds + 2)]
    digits = letters[:, places] - np.uint8(ord("0"))
    if digits.max() > 9:
        raise ValueError("a cell is no time")
    within = digits @ np.r_[600.0, 60, 10, 1, 10.0 ** -np.arange(1, len(places) - 3)][: len(places)]
    rest = np.delete(letters, places, axis=1)
    starts = np.r_[0, 1 + np.flatnonzero((rest[1:] != rest[:-1]).any(axis=1))]
    hours = [round(clock_seconds(cells[row].decode("latin-1"), first) - within[row]) for row in starts]
    return within + np.repeat(hours, np.diff(starts, append=len(cells)))


def stored_seconds(values: NDArray[Any]) -> FloatArray:
    """Of dates or durations in NumPy's types, or of times as texts or objects. NaN stands for what is no time."""
    if values.dtype.kind in "mM":
        return np.asarray((values - values[0]) / np.timedelta64(1, "s"), np.float64)
    seconds, first = np.full(len(values), np.nan), str(values[0])
    for row, value in enumerate(values):
        with suppress(ValueError):
            seconds[row] = clock_seconds(str(value), first)
    return seconds


def past_midnight(seconds: FloatArray) -> FloatArray:
    """A clock without a date that falls back by over half a day has passed midnight."""
    if not (seconds[1:] < seconds[:-1]).any() or seconds.min() < 0 or seconds.max() >= DAY:
        return seconds
    return seconds + DAY * np.cumsum(np.diff(seconds, prepend=seconds[0]) < -DAY / 2)


def _between(origin: tuple[str, str], later: tuple[str, str]) -> float:
    """Seconds between two midnights. Where day and month could change places, they are refused."""
    if "day" in origin[0] and "day" in later[0]:  # as pandas writes a duration
        return DAY * (int(later[0].split()[0]) - int(origin[0].split()[0]))
    if len(re.split("[-/.]", origin[0])[0]) == 4:
        orders = ["%Y-%m-%d"]
    elif origin[0][-6:-5].isalpha():  # 14-Mar-2024, as MATLAB writes it
        orders = ["%d-%b-%Y"]
    else:
        forms = ("%d-%m-",) if "." in origin[0] else ("%d-%m-", "%m-%d-")
        orders = [form + year for form in forms for year in ("%Y", "%y")]
    spans = set()
    for order in orders:
        with suppress(ValueError):
            spans.add((_midnight(*later, order) - _midnight(*origin, order)).total_seconds())
    if len(spans) != 1:
        raise ValueError(f"has the date '{later[0]}', which is not written as year-month-day")
    return spans.pop()


def _midnight(date: str, zone: str, order: str) -> datetime:
    zone = "Z" if zone.isalpha() else zone + "00" * (len(zone) == 3)
    moment = datetime.strptime(re.sub("[/. ]", "-", date) + zone, order + "%z" * bool(zone))
    return moment if zone else moment.replace(tzinfo=UTC)
