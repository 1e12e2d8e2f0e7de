"""Text as a table. Arrow splits regular files; the rest go line by line, to the same result."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from densest import InputError
from densest.plugin import InputOptions, Source, counted
from densest_formats._arrow import Column, lengths, text_array
from densest_formats._decoding import Text, decode
from densest_formats._layout import NUMBER, SPACES, Layout, detect, is_comment, split
from densest_formats._numbers import SAMPLE_ROWS, evident_marks, unclear
from densest_formats._table import Table

_BATCH_ROWS = 20_000
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": SPACES, "pipe": "|"}
_TOTAL = re.compile(r"((grand )?totals?|sum):?", re.IGNORECASE)


def read_table(source: Source, options: InputOptions, known_names: Collection[str]) -> Table:
    """`known_names` are the folded column names that the caller looks for."""
    encoding = options.take("encoding")
    delimiter, header = _DELIMITERS.get(options.take("delimiter")), options.take("header")
    mark = {"point": ".", "comma": ","}.get(options.take("decimal"))
    return table_of_text(source.name, lambda: decode(source, encoding), delimiter, header, known_names, mark)


def table_of_text(
    origin: str,
    load: Callable[[], Text],
    delimiter: str | None,
    header: bool | None,
    known_names: Collection[str],
    mark: str | None = None,
) -> Table:
    """`load` is called again to locate a row, so that the text need not stay in memory."""
    text = load()
    layout = detect(text, delimiter, header, known_names)
    rows = _Rows(origin, layout)
    columns = _split_regular(text, layout) or rows.columns(text)

    def locate(row: int) -> str:
        line, _ = next(islice(_Rows(origin, layout).of(load()), row, None))
        return f"{origin}, line {line}"

    table = Table(
        origin,
        len(columns),
        len(columns[0]) if columns else 0,
        layout.names,
        columns.__getitem__,
        locate,
        from_text=True,
        decimal_comma=mark == "," if mark else layout.delimiter == ";",
        stated_mark=mark,
        preamble=layout.preamble,
        warnings=(*text.warnings, *layout.warnings, *rows.warnings()),
    )
    if (
        table.decimal_comma
        and not table.stated_mark
        and not evident_marks(top := [column[:SAMPLE_ROWS] for column in columns])
    ):
        doubts = [
            f"The points in {table.title(place)} count as decimal points. "
            "If they separate thousands, pass --decimal comma."
            for place, column in enumerate(top)
            if pc.any(unclear(column, ".")).as_py()
        ]
        table = replace(table, warnings=(*table.warnings, *doubts))
    return _without_totals(table, columns)


def _without_totals(table: Table, columns: list[Column]) -> Table:
    """Drop a last row that is called Total and holds only numbers, one of them the sum of its column."""
    if table.height < 3 or not _TOTAL.fullmatch(title := columns[0][-1].as_py()):
        return table
    filled = [place for place in range(1, table.width) if columns[place][-1].as_py()]
    try:
        amounts = [[float(cell or 0) for cell in table.numbers(place)] for place in filled]
    except (ValueError, InputError):
        return table
    if not any(math.isclose(sum(each[:-1]), each[-1], rel_tol=1e-3) for each in amounts):
        return table
    return replace(
        table,
        height=table.height - 1,
        cells=lambda column: columns[column][:-1],
        warnings=(
            *table.warnings,
            f"Skipped the last row, {title!r}, which sums the others. If it is data, move it up.",
        ),
    )


def _split_regular(text: Text, layout: Layout) -> list[Column] | None:
    """The columns, or None where the rows need a closer look."""
    content, offset, delimiter = text.content, layout.offset, layout.delimiter

    def holds(piece: bytes) -> bool:
        return content.find(piece, offset) >= 0

    if delimiter == SPACES:
        if any(map(holds, (b'"', b"#", b"%", b"{"))):
            return None
        if holds(b"\t") and holds(b" "):
            content = content.replace(b"\t", b" ")
        delimiter = "\t" if holds(b"\t") else " "
        width = next(text.lines(offset), "").replace("\t", delimiter).count(delimiter) + 1
    elif holds(b'"') and not _well_quoted(delimiter).fullmatch(content, offset):
        return None
    else:
        width = layout.width
    names = [str(place) for place in range(width)]
    try:
        columns: list[Column] = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(content).slice(offset)),
            pyarrow.csv.ReadOptions(column_names=names),
            pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=holds(b'"')),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        ).columns
    except pa.ArrowInvalid:
        return None
    if layout.delimiter == SPACES:
        columns = [column for column in columns if lengths(column).any()]
        regular = len(columns) == layout.width and all(lengths(column).all() for column in columns)
        return columns if regular else None
    if holds(b" ") or (delimiter != "\t" and holds(b"\t")):
        columns = [pc.ascii_trim(column, " \t") for column in columns]
    marked = (holds(b"#") or holds(b"%")) and pc.any(pc.match_substring_regex(columns[0], "^[#%]")).as_py()
    return columns if lengths(columns[0]).all() and not marked else None


def _well_quoted(delimiter: str) -> re.Pattern[bytes]:
    """Text whose quotation marks all enclose whole cells. Arrow lets a stray one swallow rows."""
    inside_cell = rf"[^{delimiter}\r\n]"
    return re.compile(rf'(?:[^"]++|(?<!{inside_cell})(?:"[^"]*+")++(?!{inside_cell}))*+'.encode())


class _Rows:
    """One pass over the lines, which passes over comments and empty rows."""

    def __init__(self, origin: str, layout: Layout) -> None:
        self._origin, self._layout = origin, layout
        self._line = layout.first_line - 1
        self._row_start = 0
        self._hidden_rows = sum(self._resembles_row(line) for _, line in layout.preamble)

    def of(self, text: Text) -> Iterator[tuple[int, list[str]]]:
        """Each row with the line that it starts on."""
        delimiter, lines = self._layout.delimiter, self._lines(text)
        if delimiter == SPACES:
            rows: Iterator[list[str]] = (split(line, SPACES) for line in lines)
        else:
            records = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
            rows = ([cell.strip(" \t") for cell in record] for record in records)
        try:
            for row in rows:
                start, self._row_start = self._row_start, 0
                if any(row):
                    yield start, row
        except csv.Error as error:
            raise InputError(
                f"{self._origin}, line {self._row_start}: this row cannot be split ({error}). "
                "Close its quotation marks, and double any that belong to a cell."
            ) from None

    def _lines(self, text: Text) -> Iterator[str]:
        layout = self._layout
        for line in text.lines(layout.offset):
            self._line += 1
            if not self._row_start and is_comment(line, layout.delimiter, layout.width, layout.hashtags):
                self._hidden_rows += self._resembles_row(line)
            else:
                self._row_start = self._row_start or self._line
                yield line

    def _resembles_row(self, line: str) -> bool:
        marked = line[0] in "#%" and line[1:2].isalnum()
        return marked and len(split(line, self._layout.delimiter)) == self._layout.width

    def warnings(self) -> list[str]:
        if not self._hidden_rows:
            return []
        return [f"Skipped {counted(self._hidden_rows, 'line')} of a row's shape as comments, for a leading # or %."]

    def columns(self, text: Text) -> list[Column]:
        chunks: list[list[Column]] = [[] for _ in range(self._layout.width)]
        rows, height = (self._fitting(line, row) for line, row in self.of(text)), 0
        while batch := list(islice(rows, _BATCH_ROWS)):
            while len(chunks) < max(map(len, batch)):
                chunks.append([text_array([""] * height)])
            for place, column in enumerate(chunks):
                column.append(text_array([row[place] if place < len(row) else "" for row in batch]))
            height += len(batch)
        return [pa.chunked_array(column, pa.string()) for column in chunks]

    def _fitting(self, line: int, row: list[str]) -> list[str]:
        layout = self._layout
        if not any(extra := row[layout.width :]):
            return row[: layout.width]
        # Edge lists often state a weight only where it is not the default.
        if layout.delimiter == SPACES and not layout.names and len(row) == 3 and NUMBER.fullmatch(extra[-1]):
            return row
        raise InputError(
            f"{self._origin}, line {line}: this row has {counted(len(row), 'cell')}, but the first has {layout.width}. "
            "Quote any cell that holds the delimiter, start a comment with #, or name the delimiter with --delimiter."
        )
