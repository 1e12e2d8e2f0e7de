"""Excel workbooks. A sheet goes through the table layer as text, so it reads like the CSV that Excel would save."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Collection
from typing import Any

import openpyxl

from densest import InputError
from densest.plugin import InputOptions, Source
from densest_formats._tables.delimited import table_of_text
from densest_formats._tables.table import Table
from densest_formats._text.decoding import Text

_PADDED = re.compile(r"0{2,30}")
_MOST_ROWS = 1 << 20
_CELL_BYTES = 32

_Sheet = list[list[str]]


def xlsx_table(source: Source, options: InputOptions, known_names: Collection[str]) -> Table:
    asked = options.take("sheet")
    sheets = _sheets(source, asked)
    filled = [name for name, rows in sheets.items() if any(map(any, rows))]
    if asked is None and len(filled) > 1:
        raise InputError(f"{source.name}: choose a sheet with --sheet. It has: {', '.join(map(repr, filled))}.")
    if (name := asked or next(iter(filled or sheets), None)) not in sheets:
        raise InputError(f"{source.name} has no sheet {name!r}. Give --sheet one of: {', '.join(map(repr, sheets))}.")
    origin, text = f"{source.name}, sheet {name!r}", _as_csv(sheets[str(name)])
    return table_of_text(origin, lambda: text, ",", options.take("header"), known_names)


def _sheets(source: Source, asked: str | None) -> dict[str, _Sheet]:
    """Every sheet's name, with its cells if it may be the one to read."""
    stream = io.BytesIO(source.read_bytes())
    try:
        with zipfile.ZipFile(stream) as archive:
            source.limits.check_unpacked(source.name, sum(part.file_size for part in archive.infolist()))
            parts = (archive.open(part).read(part.file_size) for part in archive.infolist())
            if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parts):
                raise InputError(f"{source.name}: XML entities are not expanded. Save it again from a spreadsheet.")
        with warnings.catch_warnings(action="ignore"):  # They concern styles and extensions.
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            return {
                sheet.title: _rows(source, sheet)
                if sheet.title == asked or (not asked and sheet.sheet_state == "visible")
                else []
                for sheet in book.worksheets
            }
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged part.
        raise InputError(f"{source.name} is cut off, damaged or not xlsx ({error}). Get a fresh copy.") from None


def _rows(source: Source, sheet: Any) -> _Sheet:
    sheet.reset_dimensions()  # Some programs state too few rows, and the rest would be lost.
    rows: _Sheet = []
    width = 1
    for row in sheet.iter_rows():
        if len(rows) == _MOST_ROWS:
            raise InputError(f"{source.name} has a row beyond a sheet's last, {_MOST_ROWS:,}. Save the table as CSV.")
        # One far cell costs a few bytes in the file, and a whole rectangle here.
        width = max(width, len(row))
        source.limits.check_unpacked(source.name, (len(rows) + 1) * width * _CELL_BYTES)
        rows.append([_shown(cell) for cell in row])
    return rows


def _shown(cell: Any) -> str:
    value = cell.value
    if value is None or cell.data_type == "e":
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        value = int(value)
    if type(value) is int and _PADDED.fullmatch(cell.number_format):
        return str(value).zfill(len(cell.number_format))
    return str(value)


def _as_csv(rows: _Sheet) -> Text:
    """A line for each row, without the empty columns to the left and the right."""
    used = {place for row in rows for place, cell in enumerate(row) if cell} or {0}
    columns = range(min(used), max(used) + 1)
    stream = io.StringIO()
    csv.writer(stream).writerows([row[place] if place < len(row) else "" for place in columns] for row in rows)
    return Text(stream.getvalue().encode())
