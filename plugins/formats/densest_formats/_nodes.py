"""A table of vertices beside a file of edges, for their names and attributes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from densest import InputError, plugin
from densest.jit import Array
from densest.plugin import Input, InputOptions, Note, Source, counted
from densest_formats._declarations import TableReader
from densest_formats._formats import FORMATS
from densest_formats._tables.table import Table
from densest_formats._text.column_names import noun

_USUAL_NAMES = ("id", "node", "vertex", "name", "label")


def with_nodes(data: Input, given: str | list[list[Any]]) -> Input:
    """`given` is a file's name, or pairs of a column's name and its cells."""
    if (graph := data.own_graph()) is None and data.joins_pairs:
        raise InputError(f"--nodes goes with a file of edges, not a {data.describe()}. Leave it out.")
    table = _read(given) if isinstance(given, str) else Table.adapted(plugin.Table.of("nodes", dict(map(tuple, given))))
    labels = list(map(_key, data.labels_of(np.arange(data.n))))
    sides = data.side_names if graph and graph.sides is not None else ()
    column, keys = _matching_column(table, set(labels), sides)
    row_of: dict[str, int] = {}
    for row, key in enumerate(keys):
        if row_of.setdefault(key, row) != row and key:
            raise InputError(f"{table.locate(row)}: the vertex {key!r:.60} is listed twice. Keep one of its rows.")
    rows = [row_of.get(label) for label in labels]
    columns = dict(data.columns_of(np.arange(data.n)))
    for name, cells in table.rows(np.arange(table.height), (each for each in table.data_columns() if each != column)):
        columns[name] = [None if row is None else cells[row] for row in rows]
    warnings = [each for each in table.warnings if Note.code_of(each) != "header-in-doubt"]
    missing = rows.count(None)
    if lacking := _lacking(np.array([row is not None for row in rows]), None if graph is None else graph.sides):
        warnings.append(Note("nodes-missing", f"{table.origin} has no row for {counted(lacking, 'vertex')}."))
    if spare := table.height - (len(rows) - missing):
        warnings.append(Note("nodes-unused", f"Left out {counted(spare, 'row')} of {table.origin} that no edge names."))
    names = [name for name, _ in table.rows(np.arange(0), range(table.width))]
    linked = data.with_table(plugin.Table.of(table.origin, columns)) if columns else data
    return linked.with_warnings(*warnings).with_reading(
        Note("nodes", f"vertices by {table.called(column)} of {table.origin}", columns=names)
    )


def _lacking(has_row: Array, sides: Array | None) -> int:
    """A table that is about one side lacks nothing of the other."""
    is_covered = True if sides is None else np.isin(sides, sides[has_row])
    return int((~has_row & is_covered).sum())


def _read(name: str) -> Table:
    source = Source(name)
    reader = max((each for each in FORMATS if isinstance(each, TableReader)), key=lambda each: each.recognise(source))
    table: Table = reader.table(source, InputOptions({}), [*_USUAL_NAMES, *_USUAL_NAMES])
    return table


def _key(cell: object) -> str:
    return "" if cell is None else str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def _matching_column(table: Table, labels: set[str], sides: Sequence[str]) -> tuple[int, list[str]]:
    """The column that names most vertices, with its cells as labels. In two-sided data these may lack their side."""
    best: tuple[int, int, list[str]] = 0, 0, []
    for column in sorted(range(table.width), key=lambda column: column != table.find(*_USUAL_NAMES)):
        cells = list(map(_key, table.objects(column)))
        own = [side for side in sides if table.names and noun(table.names[column]) == side]
        for keys in (cells, *([f"{side}:{cell}" for cell in cells] for side in own)):
            if (count := len(labels.intersection(keys))) > best[0]:
                best = count, column, keys
    if not best[0]:
        advice = (
            f"If it is about one side, give it a header that calls its column of ids {' or '.join(sides)}."
            if sides
            else "Add a column of ids."
        )
        raise InputError(
            f"{table.origin}: no column holds the vertices' ids, such as {min(labels, default='')!r:.40}. "
            f"{table.listing()} {advice}"
        )
    return best[1], best[2]
