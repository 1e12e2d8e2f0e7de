"""A matrix with one kind of thing down its side and another along its top, such as people and events."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from densest import Graph, InputError
from densest.jit import Array
from densest.plugin import InputOptions, Note
from densest_formats._graphs.numbered_edges import REAL, ZERO, wants_weights
from densest_formats._graphs.typed_matrix import UNUSED_VALUES
from densest_formats._tables.evidence import Sample, look_like_counts
from densest_formats._tables.table import FIRST_ROWS, Table, is_gap
from densest_formats._text.column_names import noun


def is_evident(table: Table) -> bool:
    """Different names down the first column, beside zeros and ones. Under an empty corner, any counts will do."""
    if not table.names or table.width < 4 or table.height < 2 or not _is_bit_or_count(table.sample(1, slice(1))[0]):
        return False
    side = Sample(table, 0)
    if side.is_numeric or side.is_measure() or len(side.values) < len(side.cells) or not look_like_counts(table):
        return False
    cells = {str(cell).removesuffix(".0") for column in range(1, table.width) for cell in table.sample(column)}
    return 0 not in table.data_columns() or cells <= {"", "0", "1"}


def _is_bit_or_count(cell: object) -> bool:
    return is_gap(cell) or str(cell).removesuffix(".0").isdecimal()


def graph_of_table(table: Table, options: InputOptions) -> Graph:
    """With a header, the first column names the rows."""
    first = 1 if table.names else 0
    rows, columns, values = [], [], []
    for column in range(first, table.width):
        for row, cell in enumerate(table.objects(column)):
            text = str(int(cell) if isinstance(cell, bool) else cell).replace(",", "." if table.decimal_comma else ",")
            if not is_gap(cell) and not ZERO.fullmatch(text):
                if not REAL.fullmatch(text):
                    raise InputError(
                        f"{table.locate(row)}: {cell!r:.40} is not a number. For no edge, write 0 or nothing."
                    )
                rows.append(row)
                columns.append(column - first)
                values.append(text)
    side = table.objects(0) if table.names else range(1, table.height + 1)
    top = table.names[1:] if table.names else range(1, table.width + 1)
    name = noun(table.names[0]) if table.names and 0 in table.data_columns() else ""
    entries = np.array(rows, np.int64), np.array(columns, np.int64), np.array(values, object)
    graph = graph_of(table.origin, entries, side, top, options, lambda entry: table.locate(rows[entry]), name or "row")
    graph.reading = (*table.described(), *graph.reading)
    warning = Note(
        "read-as-matrix", "Read the table as a two-mode matrix. If it lists edges, pass --source and --target."
    )
    return graph.with_warnings(*(each for each in table.warnings if Note.code_of(each) != "header-in-doubt"), warning)


def graph_of(
    origin: str,
    entries: tuple[Array, Array, Array],
    side: Sequence[Hashable],
    top: Sequence[Hashable],
    options: InputOptions,
    locate: Callable[[int], str],
    name: str = "row",
) -> Graph:
    """`entries` are the rows, the columns and the values of the cells that are not 0."""
    if options.take("two_sided") is False:
        raise InputError(f"{origin} has other things along its top than down its side. Leave out --two-sided no.")
    (rows, columns, values), sides = entries, (name, "column")
    if len(set(side)) < len(side) or len(set(top)) < len(top):
        raise InputError(f"{origin}: several rows or several columns have one name. Give each its own.")
    labels: list[Any] = [*side, *top]
    if len(set(labels)) < len(labels):
        labels = [f"{kind}:{label}" for kind, part in zip(sides, (side, top), strict=True) for label in part]
    weighted = wants_weights(origin, options)
    graph = Graph(
        len(labels),
        rows,
        columns + len(side),
        values if weighted else None,
        labels=labels,
        locate=locate,
        options=options,
    )
    graph = graph.with_sides(np.arange(len(labels)) >= len(side), sides).with_reading(
        Note("matrix", "a two-mode matrix"),
        Note("weights", "weights: its entries" if weighted else "no weights"),
        first_rows=graph.spelled(FIRST_ROWS),
    )
    is_unused = not weighted and any(float(value) != 1 for value in set(values.tolist()))
    return graph.with_warnings(UNUSED_VALUES) if is_unused else graph
