"""Excel workbooks, through openpyxl. A formula gives the value that was saved with it."""

import io
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import chain, islice
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

from feafat.errors import InputError, suggestion, within
from feafat.files.signals.cells import is_value
from feafat.files.signals.channels import Options, Table
from feafat.files.signals.foreign import check_unpacked, library_errors
from feafat.files.signals.layout import HEAD, Row, find_layout
from feafat.files.signals.rows import Gatherer, notations
from feafat.text import read_bytes

_BLOCK = 10_000  # rows
_LAST_ROW = 1 << 20  # Excel's


def read(path: Path, options: Options) -> Table:
    """The `sheet`, or else the first visible one with numbers."""
    with library_errors("workbook in .xlsx format"):
        file = io.BytesIO(read_bytes(path))
        with zipfile.ZipFile(file) as archive:
            check_unpacked(sum(member.file_size for member in archive.infolist()))
        book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
        chosen, *others = _sheets(book.worksheets, options.sheet)
        with within(f"sheet '{chosen.title}'"):
            table = _table(chosen, options)
    if not others:
        return table
    names = ", ".join(f"'{sheet.title}'" for sheet in others)
    return replace(
        table, warnings=(*table.warnings, f"sheet '{chosen.title}' is read; `sheet` can choose {names}")
    )


def _sheets(sheets: list[Any], key: str | int | None) -> list[Any]:
    if key is None:
        found = [
            sheet
            for sheet in sheets
            if sheet.sheet_state == "visible"
            and sum(any(map(is_value, cells)) for _, cells in islice(_rows(sheet), HEAD)) > 1
        ]
        if not found:
            raise InputError(
                "no sheet has rows of numbers; formulas have values only once a spreadsheet has saved them"
            )
        return found
    found = [
        sheet
        for n, sheet in enumerate(sheets, 1)
        if key == n or str(key).casefold() == sheet.title.casefold()
    ]
    if not found:
        raise InputError(
            f"there is no sheet {key!r}. {suggestion(str(key), [sheet.title for sheet in sheets])}"
        )
    return [sheets[key - 1]] if isinstance(key, int) and 0 < key <= len(sheets) else found[:1]


def _table(sheet: Any, options: Options) -> Table:
    rows = _rows(sheet)
    head = list(islice(rows, HEAD))
    layout = find_layout(head, [], options.first_row)
    sample = [row for row in head if row[0] >= layout.start]
    gatherer = Gatherer(
        layout, notations(sample[:50], len(layout.names), options.decimal, "."), sample, "row"
    )
    rows = chain(sample, rows)
    while block := list(islice(rows, _BLOCK)):
        gatherer.add_rows(block)
    return gatherer.table()


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs declare too few rows
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _LAST_ROW:
            raise InputError(f"has more than the {_LAST_ROW} rows that a sheet can hold")
        cells = [_text(value) for value in values]
        if "".join(cells).strip():
            yield number, cells


def _text(value: Any) -> str:
    """A number is written exactly and without a decimal mark, so it reads the same beside text in any notation."""
    if isinstance(value, timedelta):
        hours, seconds = divmod(value.total_seconds(), 3600)
        return f"{hours:.0f}:{seconds // 60:02.0f}:{seconds % 60:09.6f}"
    if isinstance(value, float) and "e" in (text := f"{value:.16e}"):
        digits, exponent = text.replace(".", "").split("e")
        return f"{digits}e{int(exponent) - 16}"
    if isinstance(value, datetime):
        return value.isoformat()
    return "" if value is None else str(value)
