"""Results as JSON and CSV."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterator, Sequence
from typing import BinaryIO

from densest import Graph, Group, Result
from densest.plugin import spreadsheet_text


def write_json(result: Result, stream: BinaryIO) -> None:
    stream.write(result.to_json().rstrip("\n").encode() + b"\n")


def write_csv(result: Result, stream: BinaryIO) -> None:
    """The chosen edges where the problem chooses edges, otherwise the chosen rows or vertices."""
    text = io.StringIO()
    rows = csv.writer(text)
    rows.writerows(map(_cell, row) for row in _table(result))
    content = text.getvalue()
    # Without a byte-order mark, Excel takes UTF-8 for the local code page.
    stream.write(content.encode("ascii" if content.isascii() else "utf-8-sig", "backslashreplace"))


def _table(result: Result) -> Iterator[Sequence[object]]:
    """The header, then the rows. First columns give any groups and sides."""
    if result.edges is not None:
        yield from [("source", "target"), *result.edges]
        return
    parts: list[Group | Result] = [*result.groups] or [result]
    for number, part in enumerate(parts, 1):
        data = None if isinstance(result.input, Graph) else result.input  # A node's attributes are no row.
        columns = [] if data is None or part.indices is None else list(data.columns_of(part.indices))
        columns = columns or [("vertex", list(part.vertices))]
        if part.sides:
            side = result.side_of()
            columns.insert(0, ("side", [side[label] for label in part.vertices]))
        if result.groups:
            columns.insert(0, ("group", [number] * part.size))
        if number == 1:
            yield [name for name, _ in columns]
        yield from zip(*(cells for _, cells in columns), strict=True)


def _cell(value: object) -> str:
    if isinstance(value, dict | list):
        return json.dumps(value, default=str)
    return "" if value is None else spreadsheet_text(value)
