"""Excel workbooks. A sheet goes through the table layer as text, so it reads like the CSV that Excel would save."""

from __future__ import annotations

import csv
import datetime
import io
import re
import zipfile
from collections.abc import Collection, Iterable
from itertools import zip_longest
from typing import Any

from densest import InputError
from densest.plugin import InputOptions, Source, without_warnings_from
from densest_formats._tables.delimited import table_of_text
from densest_formats._tables.table import Table
from densest_formats._text.decoding import Text

_PADDED = re.compile(r"0{2,30}")
_PADDED_STYLE = re.compile(rb"""formatCode\s*=\s*["']00+["']""")
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']([0-9]{1,30})""")
_LONG_INTEGER = re.compile(rb"<v>-?[0-9]{16}")
_UNUSUAL_CELL = re.compile(rb'<c(?! r="[A-Z]{1,3}[0-9]{1,7}")[\s>/]')
_FAR_COLUMN = re.compile(rb'<c r="([A-Z]{2,3})')
_FAR_ROW = re.compile(rb'<c r="[A-Z]{1,3}([0-9]{7})')
_ROW = re.compile(rb'<c r="[A-Z]{1,3}([0-9]+)')
_MOST_ROWS = 1 << 20
_CELL_BYTES = 32

_Sheet = list[list[Any]]
"""Rows of typed cells, with an empty string for a gap."""


def xlsx_table(source: Source, options: InputOptions, known_names: Collection[str]) -> Table:
    asked = options.take("sheet")
    sheets = _sheets(source, asked)
    filled = [name for name, rows in sheets.items() if any(cell != "" for row in rows for cell in row)]
    if asked is None and len(filled) > 1:
        raise InputError(f"{source.name}: choose a sheet with --sheet. It has: {', '.join(map(repr, filled))}.")
    if (name := asked or next(iter(filled or sheets), None)) not in sheets:
        raise InputError(f"{source.name} has no sheet {name!r}. Give --sheet one of: {', '.join(map(repr, sheets))}.")
    fractions: set[str] = set()
    origin, text = f"{source.name}, sheet {name!r}", _as_csv(sheets.pop(str(name)), fractions)
    mark = {"point": ".", "comma": ","}.get(options.take("decimal"))
    table = table_of_text(
        origin,
        lambda: text,
        ",",
        options.take("header"),
        known_names,
        mark,
        "Excel sheet",
        options.take("comments", True),
    )
    return table.changed(typed_numbers=fractions)


def _sheets(source: Source, asked: str | None) -> dict[str, _Sheet]:
    """Every sheet's name, with its cells if it may be the one to read."""
    stream = io.BytesIO(source.read_bytes())
    try:
        with zipfile.ZipFile(stream) as archive:
            source.limits.check_unpacked(source.name, sum(part.file_size for part in archive.infolist()))
            is_ordinary = True
            for member in archive.infolist():
                part = archive.open(member).read(member.file_size)
                if b"<!ENTITY" in part.replace(b"\0", b""):
                    raise InputError(f"{source.name}: XML entities are not expanded. Save it again from a spreadsheet.")
                is_ordinary = is_ordinary and _is_ordinary(source, part)
        if is_ordinary and (sheets := _quickly_read(stream, asked)) is not None:
            return sheets
        import openpyxl

        with without_warnings_from("openpyxl"):  # They concern styles and extensions.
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


def _is_ordinary(source: Source, part: bytes) -> bool:
    """Whether calamine may read this part.

    It knows no formats such as 000, rounds long integers, and allocates whatever rectangle or count a file states.
    """
    if b"sheetData" not in part:
        return not _PADDED_STYLE.search(part) and all(int(each) <= len(part) for each in _STRING_COUNT.findall(part))
    if b":sheetData" in part or b"<sst" in part or _UNUSUAL_CELL.search(part) or _LONG_INTEGER.search(part):
        return False
    last = max(set(_FAR_COLUMN.findall(part)), key=lambda letters: (len(letters), letters), default=b"Z")
    width = sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(last)))
    most_rows = min(_MOST_ROWS, source.limits.max_unpacked_bytes // (width * _CELL_BYTES))
    rows = (_FAR_ROW if most_rows == _MOST_ROWS else _ROW).findall(part)
    return max(map(int, set(rows)), default=0) <= most_rows


def _quickly_read(stream: io.BytesIO, asked: str | None) -> dict[str, _Sheet] | None:
    """None leaves the workbook to openpyxl, which explains damage."""
    import python_calamine as calamine

    stream.seek(0)
    try:
        book = calamine.CalamineWorkbook.from_filelike(stream)
        return {
            sheet.name: book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            if sheet.name == asked or (not asked and sheet.visible == calamine.SheetVisibleEnum.Visible)
            else []
            for sheet in book.sheets_metadata
            if sheet.typ == calamine.SheetTypeEnum.WorkSheet
        }
    except calamine.CalamineError:
        return None


def _rows(source: Source, sheet: Any) -> _Sheet:
    sheet.reset_dimensions()  # Some programs state too few rows, and the rest would be lost.
    rows: _Sheet = []
    width = 1
    for row in sheet.iter_rows():
        if len(rows) == _MOST_ROWS:
            raise InputError(f"{source.name} has a row beyond a sheet's last, {_MOST_ROWS:,}. Save the table as CSV.")
        cells = [_value(cell) for cell in row]
        while cells and cells[-1] == "":  # They hold only a style.
            cells.pop()
        # One far cell costs a few bytes in the file, and a whole rectangle here.
        width = max(width, len(cells))
        source.limits.check_unpacked(source.name, (len(rows) + 1) * width * _CELL_BYTES)
        rows.append(cells)
    return rows


def _value(cell: Any) -> Any:
    value = cell.value
    if value is None or cell.data_type == "e":
        return ""
    is_whole = type(value) is int or (type(value) is float and value.is_integer() and abs(value) < 2**53)
    return (
        str(int(value)).zfill(len(cell.number_format)) if is_whole and _PADDED.fullmatch(cell.number_format) else value
    )


def _as_csv(rows: _Sheet, fractions: set[str]) -> Text:
    """A line for each row, without the empty columns to the left and the right. Adds the numbers with a point."""

    def shown(value: Any) -> str:
        if type(value) is float:
            if value.is_integer() and abs(value) < 2**53:
                return str(int(value))
            fractions.add(text := str(value))
            return text
        return f"{value} 00:00:00" if type(value) is datetime.date else str(value)

    def texts(column: tuple[Any, ...]) -> Iterable[str]:
        if set(map(type, column)) == {str}:
            return column
        known = {value: shown(value) for value in {value for value in column if type(value) is float}}
        return [known[value] if type(value) is float else shown(value) for value in column]

    columns = list(zip_longest(*rows, fillvalue=""))
    used = [place for place, column in enumerate(columns) if any(cell != "" for cell in column)] or [0]
    stream = io.StringIO()
    csv.writer(stream).writerows(zip(*map(texts, columns[used[0] : used[-1] + 1]), strict=True))
    return Text(stream.getvalue().encode())
