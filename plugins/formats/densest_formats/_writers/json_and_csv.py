"""Results as JSON and CSV."""

from __future__ import annotations

import csv
import io
import json
from typing import BinaryIO

from densest import Result
from densest.plugin import spreadsheet_text


def write_json(result: Result, stream: BinaryIO) -> None:
    stream.write(result.to_json().rstrip("\n").encode() + b"\n")


def write_csv(result: Result, stream: BinaryIO) -> None:
    """The chosen edges where the problem chooses edges, otherwise the chosen rows or vertices."""
    text = io.StringIO()
    rows = csv.writer(text)
    names, cells = zip(*result.to_columns(), strict=True)
    rows.writerows(map(_cell, row) for row in (names, *zip(*cells, strict=True)))
    content = text.getvalue()
    # Without a byte-order mark, Excel takes UTF-8 for the local code page.
    stream.write(content.encode("ascii" if content.isascii() else "utf-8-sig", "backslashreplace"))


def _cell(value: object) -> str:
    if isinstance(value, dict | list):
        return json.dumps(value, default=str)
    return "" if value is None else spreadsheet_text(value)
