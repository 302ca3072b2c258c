"""Where a table's numbers begin among its first rows, and what the rows above them say."""

import re
from collections import Counter
from dataclasses import dataclass
from statistics import median_low

from feafat.errors import InputError
from feafat.files.signals.cells import is_clock, is_missing, is_value
from feafat.files.signals.names import is_time, is_unit, split_unit

HEAD = 1000  # rows within which the header must end
MOST_COLUMNS = 16384
_UNIT_LINE = re.compile(
    r"\W*(?:\w+[ _-])?(?:units?|einheit|unité)[\s:=,;]+[\[(]?([^\s\[\]]+?)[\])]?", re.IGNORECASE
)

Row = tuple[int, list[str]]
"""A row's number in the file, and its cells."""


@dataclass(frozen=True)
class Layout:
    start: int  # the number of the first row of data
    names: list[str]
    units: list[str]
    doubt: Row | None = None  # a row above the data that may be a damaged part of them


def filled(cells: list[str]) -> int:
    """The number of cells up to the last that is not empty."""
    count = len(cells)
    while count and not cells[count - 1].strip():
        count -= 1
    return count


def find_layout(rows: list[Row], comments: list[Row], first_row: int | None) -> Layout:
    """Names come from a row above the data or, failing that, from a comment with a word for each column."""
    valued = [row for row in rows if row[0] >= (first_row or 0) and any(map(is_value, row[1]))]
    if not valued:
        raise _no_numbers(rows, first_row)
    typical = [cells for _, cells in valued[len(valued) // 2 :][-40:]]
    counts = Counter(index for cells in typical for index, cell in enumerate(cells) if is_value(cell))
    most = max(counts.values())
    numeric = sorted(index for index, count in counts.items() if 2 * count > most)
    plain = [index for index in numeric if not any(is_clock(_at(cells, [index])[0]) for cells in typical)]
    dated = {n for n, cells in rows[:100] if plain and all(map(is_clock, _at(cells, plain)))}  # when it began
    start = first_row or next(
        (n for n, cells in valued if n not in dated and all(map(is_value, _at(cells, numeric)))), valued[0][0]
    )
    above = [row for row in rows if row[0] < start and row[0] not in dated]
    width = median_low(map(filled, typical))
    heading = _heading(above, numeric)
    if heading is None:
        _check_short_heading(above, numeric)
        heading = _heading([row for row in comments if row[0] < start and filled(row[1]) == width], numeric)
    (line, names), units = heading or ((0, []), [])
    below = [row for row in above if row[0] > line]
    if first_row is None and heading:
        start = next((number for number, cells in below if _is_data(cells, numeric)), start)
    while first_row is None and not heading and below and _continues(below[-1][1], numeric):
        start = below.pop()[0]
    width = filled(names) or max(width, filled(next(cells for n, cells in valued if n >= start)))
    named = [split_unit(cell) for cell in _at(names, range(width))]
    units = [unit.strip(" [](){}") for unit in _at(units, range(width))]
    units = [own or unit for (_, own), unit in zip(named, units, strict=True)]
    loads = [index for index in plain if index < width and not is_time(named[index][0], units[index])]
    if len(loads) == 1 and not units[loads[0]]:
        units[loads[0]] = _set_unit([cells for number, cells in (*above, *comments) if number < start])
    return Layout(
        start,
        [name for name, _ in named],
        units,
        None if first_row else _doubt([row for row in above if row[0] < start], line, numeric),
    )


def _set_unit(rows: list[list[str]]) -> str:
    """The unit of a lone channel, where one line above the table gives it, as in `Unit: kN`."""
    found = [match[1] for cells in rows if (match := _UNIT_LINE.fullmatch(" ".join(cells)[:100].strip()))]
    return found[0] if len(found) == 1 and is_unit(found[0]) and not is_time("t", found[0]) else ""


def _no_numbers(rows: list[Row], first_row: int | None) -> InputError:
    where = f" in its first {HEAD} rows" if len(rows) >= HEAD else ""
    where += f" from first_row = {first_row} on" if first_row else ""
    last = [cell.split() for _, cells in rows[-1:] for cell in cells]
    for number, unit in (words for words in last if len(words) == 2):
        if is_value(number) and is_unit(unit):
            where += f", only cells such as '{number} {unit}': a unit belongs in its column's heading"
            break
    return InputError(f"holds no numbers{where}")


def _at(cells: list[str], columns: list[int] | range) -> list[str]:
    return [cells[index] if index < len(cells) else "" for index in columns]


def _is_data(cells: list[str], numeric: list[int]) -> bool:
    """Some number, or only marks for missing ones. A row of dashes is a rule, or gives units."""
    own = _at(cells, numeric)
    gaps = all(map(is_missing, own)) and not any(
        cell.strip().startswith("-") and not cell.strip("- ") for cell in own
    )
    return gaps and (len(cells) == 1 or any(map(str.strip, own))) or any(map(is_value, own))


def _continues(cells: list[str], numeric: list[int]) -> bool:
    """Without a header, a row with gaps belongs to the data, and one with words to the title."""
    own = _at(cells, numeric)
    return (
        len(cells) > numeric[-1]
        and _is_data(cells, numeric)
        and all(is_value(c) or is_missing(c) for c in own)
    )


def _heading(rows: list[Row], numeric: list[int]) -> tuple[Row, list[str]] | None:
    """The row of names, and the units: the last row that names time, or else the last row of words."""

    def words(cells: list[str]) -> bool:
        own = [cell for cell in _at(cells, numeric) if not is_missing(cell)]
        return (
            2 * len(own) >= len(numeric)
            and not any(map(is_value, own))
            and any(map(str.isalnum, "".join(own)))
        )

    def units(cells: list[str]) -> bool:
        own = [cell for cell in cells if cell.strip()]
        return 2 * sum(map(is_unit, own)) >= len(own) and not _is_data(cells, numeric)

    full = [index for index, (_, cells) in enumerate(rows) if filled(cells) > numeric[-1]]
    worded = [index for index in full if words(rows[index][1])]
    last = max(worded, default=0)
    timed = [index for index in full if _names_time(rows[index][1]) and (index in worded or index >= last)]
    for index in worded:  # `Time` over `Sec`, or `Time 1 - default sample rate` over `s`
        names, under = rows[index][1], rows[index + 1][1] if index + 1 in worded else []
        if under and units(under) and max(timed, default=0) <= index + 1:
            pairs = zip(names, under, strict=False)
            timed = [index] if any(unit.strip() and is_time(name, unit) for name, unit in pairs) else timed
    if worded[-2:] == [last - 1, last] and units(rows[last][1]):
        worded.pop()
    if not (timed or worded):
        return None
    chosen = (timed or worded)[-1]
    below = [cells for _, cells in rows[chosen + 1 :] if not _is_data(cells, numeric)]
    below = [cells for cells in below if any(map(str.isalnum, "".join(cells)))]
    unknown = [cells for cells in below if filled(cells) > numeric[-1]]
    return rows[chosen], next(filter(units, below), unknown[0] if unknown else [])


def _names_time(cells: list[str]) -> bool:
    return any(is_time(*split_unit(cell)) and not is_unit(cell) for cell in cells)


def _check_short_heading(rows: list[Row], numeric: list[int]) -> None:
    for number, cells in rows[-2:]:
        if _names_time(cells) and not any(map(is_value, cells)):
            raise InputError(
                f"row {number} names {filled(cells)} columns, but the rows below have {numeric[-1] + 1} cells: name "
                "every column, and save decimal commas with semicolons between the cells"
            )


def _doubt(above: list[Row], heading: int, numeric: list[int]) -> Row | None:
    """The last row above the data, if it is no plain title, header or row of units."""
    if not above:
        return None
    number, cells = above[-1]
    if number == heading:
        doubtful = len(numeric) == 1 and len(above) > 1 and any(map(is_value, cells[numeric[0]].split()))
    else:
        doubtful = not heading and filled(cells) > 1
    return above[-1] if doubtful else None
