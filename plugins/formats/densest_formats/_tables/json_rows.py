"""JSON Lines, or an array of records, as a table. A record inside a record gives columns such as `user.id`."""

from __future__ import annotations

import json
from collections.abc import Collection
from functools import cache
from typing import Any

from densest import InputError
from densest.plugin import InputOptions, Note, Source
from densest_formats._tables.arrow_columns import packed
from densest_formats._tables.table import Table
from densest_formats._text.decoding import Text, decode, parse_json

_MOST_FIELDS = 100


def json_table(source: Source, options: InputOptions, known_names: Collection[str]) -> Table:
    origin, text = source.name, decode(source, options.take("encoding"))
    records, form, warnings = _records(origin, text)
    for row, record in enumerate(records):
        if not isinstance(record, dict):
            raise InputError(f"{origin}, record {row + 1}: {record!r:.40} has no named fields. Give one object a row.")
    columns = _columns(records)
    cells = list(columns.values())
    return Table(
        origin,
        len(columns),
        len(records),
        list(columns),
        cache(lambda column: packed(cells[column])),
        lambda row: f"{origin}, record {row + 1}",
        form,
        (*text.warnings, *warnings),
    )


def _records(origin: str, text: Text) -> tuple[list[Any], str, list[str]]:
    lines = [(number, line) for number, line in enumerate(text.content.splitlines(), 1) if line.strip()]
    if len(lines) > 1 and lines[0][1].strip().startswith(b"{") and lines[0][1].strip().endswith(b"}"):
        try:
            return json.loads(b"[%b]" % b",".join(line for _, line in lines)), "JSON Lines", []
        except ValueError:
            return [parse_json(f"{origin}, line {number}", Text(line)) for number, line in lines], "JSON Lines", []
    document = parse_json(origin, text) if lines else []
    if not isinstance(document, dict):
        return document if isinstance(document, list) else [document], "JSON records", []
    # A web service puts its records under a key, beside facts about the request.
    keys = [key for key, value in document.items() if isinstance(value, list) and value and isinstance(value[0], dict)]
    if not keys:
        return [document], "JSON Lines", []
    key = max(keys, key=lambda each: len(document[each]))
    others = Note("unused-records", f"Read the records under {key!r:.40}, the longest of {len(keys)} lists.")
    return document[key], f"JSON records under {key!r:.40}", [others] if len(keys) > 1 else []


def _columns(records: list[dict[str, Any]]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    waiting: list[tuple[str, list[Any]]] = [("", records)]
    while waiting:
        name, cells = waiting.pop()
        if not any(isinstance(cell, dict) for cell in cells) or not all(
            isinstance(cell, dict | None) for cell in cells
        ):
            columns[name] = cells
            continue
        keys = dict.fromkeys(key for cell in cells if cell for key in cell)
        if name and len(keys) > _MOST_FIELDS:  # Its keys are data, and a column for each would fill the memory.
            columns[name] = cells
            continue
        inner = [
            (f"{name}.{key}" if name else key, [cell.get(key) if cell else None for cell in cells]) for key in keys
        ]
        waiting += reversed(inner)
    return columns if records else {}
