"""CSV, TSV and columns of text. Clean blocks of lines go through NumPy's parser, others cell by cell."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from feafat.arrays import FloatArray
from feafat.errors import InputError
from feafat.files.signals.cells import is_value
from feafat.files.signals.channels import Options, Table
from feafat.files.signals.layout import HEAD, Row, find_layout
from feafat.files.signals.rows import Gatherer, notations
from feafat.files.signals.splitting import (
    BLANKS,
    COMMENT,
    SINGLE,
    Line,
    comma_doubt,
    find_delimiter,
    head_rows,
    to_rows,
)
from feafat.text import decode, read_bytes

BLOCK = 1 << 16  # characters
LONGEST_LINE = 1 << 20

_OPEN_QUOTE = re.compile(r'(^|[,;\t])"[^"]*$')


def read(path: Path, options: Options) -> Table:
    text = decode(read_bytes(path), options.encoding)
    head = _head(text)
    delimiter = find_delimiter([line for line in head if not COMMENT.match(line[1])], options)
    rows, comments = head_rows(head, delimiter)
    layout = find_layout(rows, comments, options.first_row)
    width, offset = len(layout.names), 0
    for _ in range(layout.start - 1):
        offset = text.index("\n", offset) + 1
    sample = [row for row in rows if row[0] >= layout.start][: max(20, 400 // width)]
    later = to_rows(_marked_lines(text, offset), delimiter)
    notation = notations(sample + later, width, options.decimal, "," if delimiter == ";" else ".")
    gatherer = Gatherer(layout, notation, sample, "line")
    shared = {one.mark for one in notation}
    mark = shared.pop() if len(shared) == 1 and not gatherer.clocks else None
    for first, block in _blocks(text, offset, layout.start):
        count = block.count("\n") + 1
        numbers = _clean(block, delimiter, mark) if mark else None
        if numbers is not None and numbers.shape == (count, width):
            gatherer.add_numbers(range(first, first + count), numbers)
            continue
        rows = to_rows(list(enumerate(block.split("\n"), first)), delimiter)
        if delimiter == BLANKS:
            _check_widths(rows, width)
        gatherer.add_rows(rows)
    del text  # before the columns are joined, which doubles them for a moment
    table = gatherer.table()
    if delimiter == SINGLE and not options.decimal:
        return replace(table, warnings=(*table.warnings, *comma_doubt(sample + later, table.columns[0].unit)))
    return table


def _blocks(text: str, offset: int, number: int) -> Iterator[Line]:
    """Whole lines, a block at a time, with the number of the first."""
    stop = len(text) - text.endswith("\n")
    while offset < stop:
        end = text.find("\n", offset + BLOCK, stop)
        block = text[offset : stop if end < 0 else end]
        if len(block) > BLOCK + LONGEST_LINE:
            raise InputError(f"has a line of over {LONGEST_LINE} characters: each channel must be a column")
        yield number, block
        offset, number = offset + len(block) + 1, number + block.count("\n") + 1


def _head(text: str) -> list[Line]:
    """The first lines that are not blank, not counting comments. A quoted name may span two lines."""
    head: list[Line] = []
    count = 0
    for first, block in _blocks(text, 0, 1):
        for number, line in enumerate(block.split("\n"), first):
            if '"' in line and head and head[-1][1].count('"') % 2 and _OPEN_QUOTE.search(head[-1][1]):
                head[-1] = (head[-1][0], f"{head[-1][1]} {line}")
            elif line.strip():
                head.append((number, line))
                count += not COMMENT.match(line)
            if count == HEAD:
                return head
    return head


def _marked_lines(text: str, offset: int) -> list[Line]:
    """Lines that may show the decimal mark of a file that begins with whole numbers."""
    places = [text.find(mark, start) for mark in ".," for start in (offset, (offset + len(text)) // 2)]
    starts = [text.rfind("\n", 0, place) + 1 for place in places if place >= 0]
    return [(0, line) for start in starts for line in text[start : start + 1000].split("\n")[:-1]]


def _check_widths(rows: list[Row], width: int) -> None:
    for number, cells in rows:
        if len(cells) < width and is_value(cells[0]):
            raise InputError(
                f"line {number} has a gap: {len(cells)} of {width} values, and blanks do not show which"
            )


def _clean(block: str, delimiter: str, mark: str) -> FloatArray | None:
    """The block's numbers, if it holds nothing but finite numbers."""
    if mark == ",":
        if "." in block or delimiter == ",":
            return None
        block = block.replace(",", ".")
    if "D" in block or "d" in block:
        block = block.replace("D", "e").replace("d", "e")
    if delimiter != BLANKS and block.endswith(delimiter):
        block = block[:-1].replace(delimiter + "\n", "\n")
    if not block.strip():
        return None
    between = None if delimiter == BLANKS else delimiter
    try:
        numbers = np.loadtxt(block.split("\n"), delimiter=between, comments=None, quotechar='"', ndmin=2)
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() else None
