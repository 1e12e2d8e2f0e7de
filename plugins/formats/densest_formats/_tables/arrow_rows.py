"""Text to Arrow columns: by Arrow's own reader where the rows are regular, otherwise from split rows."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from densest_formats._tables.arrow_columns import Column, arrow_buffer, lengths, text_array
from densest_formats._text.cells import SPACES
from densest_formats._text.decoding import Text
from densest_formats._text.layout import Layout

_BATCH_ROWS = 20_000
_BLOCK_SIZES = [(1 << power) + step for power in (20, 23, 26) for step in range(8)]


def split_regular(text: Text, layout: Layout) -> list[Column] | None:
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
    if (block := _safe_block_size(content, offset)) is None:
        return None
    names = [str(place) for place in range(width)]
    try:
        columns: list[Column] = pyarrow.csv.read_csv(
            pa.BufferReader(arrow_buffer(memoryview(content)[offset:])),
            pyarrow.csv.ReadOptions(column_names=names, block_size=block),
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


def _safe_block_size(content: bytes, offset: int) -> int | None:
    """Arrow drops the LF of a CRLF that two blocks share, even inside a quoted cell. This size cuts none of those."""

    def cuts_a_cell(size: int) -> bool:
        quotes, start = 0, offset
        for cut in range(offset + size, len(content), size):
            if content[cut - 1 : cut + 1] == b"\r\n":
                quotes, start = quotes + content.count(b'"', start, cut), cut
                if quotes % 2:
                    return True
        return False

    return next((size for size in _BLOCK_SIZES if not cuts_a_cell(size)), None)


def _well_quoted(delimiter: str) -> re.Pattern[bytes]:
    """Text whose quotation marks all enclose whole cells. Arrow lets a stray one swallow rows."""
    inside_cell = rf"[^{delimiter}\r\n]"
    return re.compile(rf'(?:[^"]++|(?<!{inside_cell})(?:"[^"]*+")++(?!{inside_cell}))*+'.encode())


def columns_of(rows: Iterator[list[str]], width: int) -> list[Column]:
    """Short rows are filled with empty cells."""
    chunks: list[list[Column]] = [[] for _ in range(width)]
    height = 0
    while batch := list(islice(rows, _BATCH_ROWS)):
        while len(chunks) < max(map(len, batch)):
            chunks.append([text_array([""] * height)])
        for place, column in enumerate(chunks):
            column.append(text_array([row[place] if place < len(row) else "" for row in batch]))
        height += len(batch)
    return [pa.chunked_array(column, pa.string()) for column in chunks]
