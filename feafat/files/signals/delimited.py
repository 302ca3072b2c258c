"""CSV, TSV and columns of text. Clean blocks of lines go through NumPy's parser, others cell by cell."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from feafat.arrays import FloatArray
from feafat.errors import InputError
from feafat.files.signals.cells import is_value, marks
from feafat.files.signals.channels import Options, Table
from feafat.files.signals.layout import HEAD, MOST_COLUMNS, Row, find_layout
from feafat.files.signals.names import is_time, is_unit, split_unit
from feafat.files.signals.rows import Gatherer, notations
from feafat.text import decode, read_bytes

BLOCK = 1 << 18  # characters
LONGEST_LINE = 64 * MOST_COLUMNS
_DELIMITERS = (";", "\t", "|", " ", ",")  # the first wins a tie; a space stands for any run of blanks
_NONE = "\x1f"  # the delimiter of a single column
_COMMENT = re.compile(r"\s*(#(?!N/A|DIV/0|VALUE!|NUM!|REF!|NAME\?|NULL!|\s*[,;\t])|%(?![,;\t])|!|//)+")
_WORD = re.compile(r""""([^"]*)"|((?:[^\s\[(]|\[[^\]]*\]|\([^)]*\)|[\[(])+)""")

Line = tuple[int, str]


def read(path: Path, options: Options) -> Table:
    text = decode(read_bytes(path), options.encoding)
    head = _head(text)
    lines = [(number, line) for number, line in head if not _COMMENT.match(line)]
    delimiter = _delimiter(lines, options)
    comments = [
        (number, _cells(_COMMENT.sub("", line, 1), delimiter))
        for number, line in head
        if _COMMENT.match(line)
    ]
    rows = _rows(lines, delimiter)
    if delimiter == " ":
        rows, comments = (_with_headings(part, dict(head), rows) for part in (rows, comments))
    layout = find_layout(rows, comments, options.first_row)
    width, offset = len(layout.names), 0
    for _ in range(layout.start - 1):
        offset = text.index("\n", offset) + 1
    sample = [row for row in rows if row[0] >= layout.start][: max(20, 400 // width)]
    later = _rows(_marked_lines(text, offset), delimiter)
    notation = notations(sample + later, width, options.decimal, "," if delimiter == ";" else ".")
    gatherer = Gatherer(layout, notation, sample, "line")
    shared = {one.mark for one in notation}
    mark = shared.pop() if len(shared) == 1 and not gatherer.clocks else None
    for first, block in _blocks(text, offset, layout.start):
        count = block.count("\n") + 1
        numbers = _clean(block, delimiter, mark, (count, width)) if mark else None
        if numbers is not None:
            gatherer.add_numbers(range(first, first + count), numbers)
            continue
        rows = _rows(list(enumerate(block.split("\n"), first)), delimiter)
        if delimiter == " ":
            _check_widths(rows, width)
        gatherer.add_rows(rows)
    return gatherer.table()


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
    """The first lines that are not blank. Comments do not count towards their number."""
    head: list[Line] = []
    count = 0
    for first, block in _blocks(text, 0, 1):
        for number, line in enumerate(block.split("\n"), first):
            if line.strip():
                head.append((number, line))
                count += not _COMMENT.match(line)
            if count == HEAD:
                return head
    return head


def _marked_lines(text: str, offset: int) -> list[Line]:
    """Lines that may show the decimal mark of a file that begins with whole numbers."""
    places = [text.find(mark, start) for mark in ".," for start in (offset, (offset + len(text)) // 2)]
    starts = [text.rfind("\n", 0, place) + 1 for place in places if place >= 0]
    return [(0, line) for start in starts for line in text[start : start + 1000].split("\n")[:-1]]


def _delimiter(lines: list[Line], options: Options) -> str:
    """The delimiter that leaves most digits in cells that are numbers."""
    digits = [line for number, line in lines if number >= (options.first_row or 0) and re.search(r"\d", line)]
    typical = digits[len(digits) // 2 :][-20:]

    def score(delimiter: str) -> int:
        if not any(delimiter in (line.strip() if delimiter == " " else line) for line in typical):
            return -1
        cells = (cell for line in typical for cell in _cells(line, delimiter)[:200])
        return sum(len(re.findall(r"\d", cell)) for cell in cells if is_value(cell))

    scores = {delimiter: score(delimiter) for delimiter in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    if best == "\t" and any("\t" not in line.strip() and " " in line.strip() for line in typical):
        return " "
    if best in ", " and all(is_value(line.strip('" ')) for line in digits[len(digits) // 2 :]):
        return _one_or_two(lines, best, options.decimal) if scores[best] > 0 else _NONE
    return best if scores[best] >= 0 else _NONE


def _one_or_two(lines: list[Line], delimiter: str, decimal: str | None) -> str:
    """`1,5` is one number or two, and so is `1 500`: the header tells."""
    values = [(number, line) for number, line in lines if is_value(line.strip('" '))]
    above = [line for number, line in lines if number < values[0][0]]
    if any(
        len(_cells(line, delimiter)) > 1 and not is_value(line) and all(map(marks, _cells(line, delimiter)))
        for _, line in lines
    ):
        return delimiter
    if (delimiter == "," and decimal == ",") or 2 * sum(
        delimiter in line.strip() for _, line in values
    ) < len(values):
        return _NONE
    heading = _headings(above[-1]) if above and delimiter == " " else _cells(above[-1], ",") if above else []
    if len(heading) == 1 or any(re.search(rf"{delimiter}0\d", line) for _, line in values) and not heading:
        return _NONE
    named = len(heading) > 1 and (
        is_time(*split_unit(heading[0]))
        or not is_unit(heading[1])
        or len(above) > 1
        or not heading[1].startswith(" ")
    )
    if named or decimal or delimiter == " " or any(":" in line for _, line in values):
        return delimiter
    number, line = next(one for one in values if "," in one[1])
    raise InputError(
        f"line {number}: '{line.strip()}' is one number with a decimal comma, or two numbers: "
        'give decimal = "," for one or decimal = "." for two'
    )


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return (
            [quoted or word for quoted, word in _WORD.findall(line)]
            if '"' in line
            else re.split(r"[ \t]+", line.strip())
        )
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return line.split(delimiter)


def _rows(lines: list[Line], delimiter: str) -> list[Row]:
    """Without blank rows and comments."""
    rows = []
    for number, line in lines:
        if "#" in line or "%" in line or "!" in line or "//" in line:
            if _COMMENT.match(line):
                continue
            line = re.sub(r"(?<=\d)\s+(#|!|//)\s.*", "", line)
        cells = _cells(line, delimiter)
        if "".join(cells).strip() or line == '""':  # how pandas writes a gap in a single column
            rows.append((number, cells))
    return rows


def _headings(line: str) -> list[str]:
    """Words, each with the bracketed unit that follows it."""
    headings: list[str] = []
    for quoted, word in _WORD.findall(line):
        if headings and word[:1] in ("[", "(") and headings[-1][-1:] not in "])":
            headings[-1] += f" {word}"
        else:
            headings.append(quoted or word)
    return headings


def _with_headings(rows: list[Row], lines: dict[int, str], table: list[Row]) -> list[Row]:
    """Between blanks, a name may hold blanks too: take the split that gives as many cells as the data have."""
    widths = [len(cells) for _, cells in table[len(table) // 2 :] if any(map(is_value, cells[:2]))]
    width = max(set(widths), key=widths.count, default=0)
    result = []
    for number, cells in rows:
        if (
            not any(map(is_value, cells[:1]))
            and len(cells) != width
            or any(cell[:1] in "[(" for cell in cells)
        ):
            line = _COMMENT.sub("", lines[number], 1) if _COMMENT.match(lines[number]) else lines[number]
            splits = (_headings(line), re.split(r"\s{2,}|\t", line.strip()), cells)
            cells = next((split for split in splits if len(split) == width), [line] if width > 1 else cells)
        result.append((number, cells))
    return result


def _check_widths(rows: list[Row], width: int) -> None:
    for number, cells in rows:
        if len(cells) < width and any(map(is_value, cells)):
            raise InputError(
                f"line {number} has a gap: {len(cells)} of {width} values, and blanks do not show which is missing"
            )


def _clean(block: str, delimiter: str, mark: str, shape: tuple[int, int]) -> FloatArray | None:
    """The block's numbers if it is nothing but finite numbers in every column."""
    if mark == ",":
        if "." in block or delimiter == ",":
            return None
        block = block.replace(",", ".")
    if "D" in block or "d" in block:
        block = block.replace("D", "e").replace("d", "e")
    if delimiter != " " and block.endswith(delimiter):
        block = block[:-1].replace(delimiter + "\n", "\n")
    if not block.strip():
        return None
    try:
        numbers = np.loadtxt(
            block.split("\n"), delimiter=delimiter.strip(" ") or None, comments=None, quotechar='"', ndmin=2
        )
    except ValueError:
        return None
    return numbers if numbers.shape == shape and np.isfinite(numbers).all() else None
