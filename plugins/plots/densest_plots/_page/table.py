"""The members, as the page's script lists and searches them."""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from densest import Result
from densest.jit import Array
from densest.plugin import Input, counted
from densest_plots._wording import names_in, short

_Columns = list[tuple[str, list[Any]]]
_WEIGHTS = {"weight_inside": "{} in the group", "weight_outside": "{} outside"}
_MOST_COLUMNS, _LONGEST_CELL = 40, 200


def table_of(result: Result, most_bytes: int) -> tuple[dict[str, Any], list[str]]:
    """The columns, the rows and each row's vertex, name and group; and notes on what is left out."""
    columns, vertices = result.to_columns(), []
    if result.edges is None and result.input is not None:
        parts = [part for part in [group.indices for group in result.groups] or [result.indices] if part is not None]
        numbers = np.concatenate([np.arange(0), *parts])
        columns, vertices = _enriched(columns, result.input, numbers), numbers.tolist()
    notes = [f"Shows {_MOST_COLUMNS} of the {len(columns):,} columns."] if len(columns) > _MOST_COLUMNS else []
    columns, rows = columns[:_MOST_COLUMNS], list[list[str]]()
    names = [short(name, 60) for name in names_in(result.input, np.array(vertices, np.int64))] if result.input else []
    for place, cells in enumerate(zip(*(cells for _, cells in columns), strict=True)):
        row = [_text(cell) for cell in cells]
        if (most_bytes := most_bytes - len(as_json(row + names[place : place + 1])) - 16) < 0:
            total = counted(len(columns[0][1]), "row")
            notes.append(
                f"To keep it small, the page has only the first {len(rows):,} of {total}. Save as .csv for all."
            )
            break
        rows.append(row)
    sizes = [len(group.edges) if group.edges is not None else group.size for group in result.groups]
    table = {"columns": [short(name, 60) for name, _ in columns], "rows": rows, "vertices": vertices[: len(rows)]}
    groups = np.repeat(np.arange(len(sizes)), sizes)[: len(rows)].tolist() if sizes else [0] * len(rows)
    return table | {"groups": groups, "names": names[: len(rows)]}, notes


def as_json(content: object) -> str:
    """JSON that is safe inside a script element, which only a less-than sign could end."""
    return json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _enriched(columns: _Columns, data: Input, numbers: Array) -> _Columns:
    """A CSV file's columns, led by the names and labels that the picture uses, and with what else the input knows."""
    original, labels, names = data.columns_of(numbers), data.labels_of(numbers), data.names_of(numbers)
    if data.own_graph() is None and original:
        is_listed = any(list(map(str, cells)) == list(map(str, labels)) for _, cells in original)
        if data.labels_are_rows or not is_listed:
            columns = [("vertex", labels), *columns]
    else:
        extra = original or data.own_columns(numbers)
        columns = columns + [each for each in extra if each[1] not in (labels, names) and each not in columns]
    title = "row" if data.labels_are_rows else data.noun
    columns = [(title if name == "vertex" else name, cells) for name, cells in columns]
    ordered = sorted(columns, key=lambda column: (column[1] != names, column[0] in _WEIGHTS))
    return [
        (
            _WEIGHTS[name].format("weight" if data.weighted else "edges") if name in _WEIGHTS else name,
            _tidy(name, cells),
        )
        for name, cells in ordered
    ]


def _tidy(name: str, cells: list[Any]) -> list[Any]:
    return [f"{cell:.10g}" for cell in cells] if name in _WEIGHTS else cells


def _text(cell: object) -> str:
    return "" if cell is None else short(cell, _LONGEST_CELL)
