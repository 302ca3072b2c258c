"""Where a table's numbers begin among its first rows, and what the rows above them say."""

from collections import Counter
from dataclasses import dataclass

from feafat.errors import InputError
from feafat.files.signals.cells import is_missing, is_value
from feafat.files.signals.names import is_time, is_unit, split_unit

HEAD = 1000  # rows in which the header must end
MOST_COLUMNS = 16384

Row = tuple[int, list[str]]
"""A row's number in the file, and its cells."""


@dataclass(frozen=True)
class Layout:
    start: int  # the number of the first row of data
    names: list[str]
    units: list[str]
    warnings: tuple[str, ...] = ()


def filled(cells: list[str]) -> int:
    """The number of cells up to the last that is not empty."""
    count = len(cells)
    while count and not cells[count - 1].strip():
        count -= 1
    return count


def find_layout(rows: list[Row], comments: list[Row], first_row: int | None) -> Layout:
    """Names come from a row above the data or, failing that, from a comment with a word for each column."""
    valued = [
        (number, cells) for number, cells in rows if number >= (first_row or 0) and any(map(is_value, cells))
    ]
    if not valued:
        raise InputError(
            f"holds no numbers in its first {HEAD} rows" if len(rows) >= HEAD else "holds no numbers"
        )
    typical = [cells for _, cells in valued[len(valued) // 2 :][-40:]]
    if max(map(len, typical)) > MOST_COLUMNS:
        raise InputError(f"has more than {MOST_COLUMNS} columns: each channel must be a column, not a row")
    counts = Counter(index for cells in typical for index, cell in enumerate(cells) if is_value(cell))
    numeric = sorted(index for index, count in counts.items() if 2 * count >= max(counts.values()))
    width = Counter(map(filled, typical[::-1])).most_common(1)[0][0]
    start = first_row or _first_data(rows, numeric)
    above = [row for row in rows if row[0] < start]
    heading = _heading(above, numeric) or _heading(
        [row for row in comments if row[0] < start and filled(row[1]) == width], numeric
    )
    if heading is None:
        # What stands right above the numbers and is partly numbers itself is a damaged row, not a title.
        while (
            not first_row and above and filled(above[-1][1]) == width and is_value(above[-1][1][numeric[0]])
        ):
            start = above.pop()[0]
        width = max(width, *(filled(cells) for cells in typical[:1]))
        return Layout(start, [""] * width, [""] * width)
    (number, headings), units = heading
    if not first_row:
        start = next((n for n, cells in above if n > number and any(map(is_value, cells))), start)
    width = max(width, filled(headings))
    named = [split_unit(cell) for cell in (headings + [""] * width)[:width]]
    units = [unit.strip().strip("[](){}").strip() for unit in (units + [""] * width)[:width]]
    return Layout(
        start, [name for name, _ in named], [own or u for (_, own), u in zip(named, units, strict=True)]
    )


def _first_data(rows: list[Row], numeric: list[int]) -> int:
    """The first row with a value or a gap in every column of numbers, and no names below it."""
    start = None
    for position, (number, cells) in enumerate(rows):
        own = [cells[index] if index < len(cells) else "" for index in numeric]
        if any(is_time(*split_unit(cell)) for cell in own) and position < len(rows) - 1:
            if (
                start is None
                or not _has_heading(rows[:position], numeric)
                and _few_values(rows[:position], numeric)
            ):
                start = None
                continue
        if start is None and all(is_value(cell) or is_missing(cell) for cell in own):
            if any(is_value(cell) or cell.strip().lower() == "nan" for cell in own):
                start = number
    return start or next(number for number, cells in rows if any(map(is_value, cells)))


def _has_heading(rows: list[Row], numeric: list[int]) -> bool:
    return any(is_time(*split_unit(cell)) for _, cells in rows for cell in cells[: numeric[-1] + 1])


def _few_values(rows: list[Row], numeric: list[int]) -> bool:
    """No row is complete, so these are counts or settings above the header."""
    return not any(all(i < len(cells) and is_value(cells[i]) for i in numeric) for _, cells in rows)


def _heading(rows: list[Row], numeric: list[int]) -> tuple[Row, list[str]] | None:
    """The row of names and the cells of units: the last row that names time, or else the last row of words."""

    def covers(cells: list[str]) -> bool:
        return filled(cells) > numeric[-1]

    def words(cells: list[str]) -> bool:
        own = [cells[index] for index in numeric if cells[index].strip()]
        return 2 * len(own) >= len(numeric) and not any(map(is_value, own))

    def units(cells: list[str]) -> bool:
        own = [cell for cell in cells if cell.strip()]
        return 2 * sum(map(is_unit, own)) >= len(own) and not any(map(is_value, own))

    full = [index for index, (_, cells) in enumerate(rows) if covers(cells)]
    worded = [index for index in full if words(rows[index][1])]
    timed = [
        index
        for index in full
        if any(is_time(*split_unit(cell)) and not is_unit(cell) for cell in rows[index][1])
        and (index in worded or index >= max(worded, default=0))
    ]
    if len(worded) > 1 and worded[-2] == worded[-1] - 1 and units(rows[worded[-1]][1]):
        worded.pop()
    if not (timed or worded):
        return None
    chosen = (timed or worded)[-1]
    below = [cells for _, cells in rows[chosen + 1 :] if not any(map(is_value, cells))]
    return rows[chosen], next((cells for cells in below if units(cells)), below[0] if timed and below else [])
