"""Results as JSON and CSV."""

from __future__ import annotations

import csv
import io
import json
import re
from typing import BinaryIO

from densest import Result
from densest.plugin import Writer

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]*[.,]?[0-9]+([eE][+-]?[0-9]+)?")


class JsonWriter(Writer):
    name = "json"
    extensions = (".json",)

    def write(self, result: Result, stream: BinaryIO) -> None:
        stream.write(result.to_json().rstrip("\n").encode() + b"\n")


class CsvWriter(Writer):
    """The chosen edges where the problem chooses edges, otherwise the chosen rows or vertices."""

    name = "csv"
    extensions = (".csv",)

    def write(self, result: Result, stream: BinaryIO) -> None:
        text = io.StringIO()
        rows = csv.writer(text)
        data, chosen = result.input, result.indices
        if result.edges is None and data is not None and chosen is not None and (columns := data.columns_of(chosen)):
            rows.writerow(_inert(name) for name, _ in columns)
            rows.writerows(map(_cell, row) for row in zip(*(cells for _, cells in columns), strict=True))
        elif result.edges is None:
            rows.writerow(["vertex"])
            rows.writerows([_inert(vertex)] for vertex in result.vertices)
        else:
            rows.writerow(["source", "target"])
            rows.writerows(map(_inert, edge) for edge in result.edges)
        content = text.getvalue()
        # Without a byte-order mark, Excel takes UTF-8 for the local code page.
        stream.write(content.encode("ascii" if content.isascii() else "utf-8-sig", "backslashreplace"))


class GeoJsonWriter(Writer):
    name = "geojson"
    extensions = (".geojson",)

    def write(self, result: Result, stream: BinaryIO) -> None:
        from densest_formats._geojson import write_geojson

        write_geojson(result, stream)


def _cell(value: object) -> str:
    if isinstance(value, dict | list):
        return json.dumps(value, default=str)
    return "" if value is None else _inert(value)


def _inert(label: object) -> str:
    """The label, behind an apostrophe if a spreadsheet would run it as a formula."""
    text = str(label)
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text
