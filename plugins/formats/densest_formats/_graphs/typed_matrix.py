"""A data frame or a Parquet file of numbers as an adjacency matrix."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np

from densest import Graph
from densest.jit import Array
from densest.plugin import InputOptions, Note, counted
from densest_formats._graphs.numbered_edges import wants_weights
from densest_formats._tables.table import FIRST_ROWS, Table

UNUSED_VALUES = Note("unused-weights", "Left unused: the entries' values. To use them as weights, pass --weighted.")
_LAST_DIGIT = 8  # units in the last place


def is_symmetric(values: Array) -> bool:
    """Also if the halves differ in the last digit, as those of a matrix of correlations do."""
    if values.dtype.kind != "f":
        return bool((values == values.T).all())
    return bool(np.allclose(values, values.T, _LAST_DIGIT * np.finfo(values.dtype).eps, 0, equal_nan=True))


def evident_graph(table: Table, options: InputOptions) -> Graph | None:
    """The graph of a square of numbers that is symmetric, or has its columns' names in a first or last column."""
    n, names = table.height, list(table.names or ())
    if table.from_text or n < 2 or len(names) not in (n, n + 1):
        return None
    columns = list(range(n))
    if len(names) > n:
        for side in (0, n):
            places = {name: place for place, name in enumerate(names) if place != side}
            if set(rows := list(map(str, table.objects(side)))) == set(places) and len(places) == n:
                columns = [places[name] for name in rows]
                break
        else:
            return None
    if not all(isinstance(table.sample(column, slice(1))[0], int | float) for column in columns):
        return None
    values = np.array([table.numbers(column) for column in columns]).T
    if values.dtype.kind not in "biuf":
        return None
    if len(names) == n and not (is_symmetric(values) and (n > 3 or values.dtype.kind == "f")):
        return None
    return graph_of(table, values, [names[column] for column in columns], options)


def graph_of(table: Table, values: Array, labels: Sequence[Hashable], options: InputOptions) -> Graph:
    gaps = values != values
    filled = (values != 0) & ~gaps
    tails, heads = np.nonzero(np.triu(filled) if (two_way := is_symmetric(values)) else filled)
    entries = values[tails, heads] + 0
    weighted = wants_weights(table.origin, options)
    graph = Graph(
        len(labels),
        tails,
        heads,
        entries if weighted else None,
        labels=labels,
        options=options,
        locate=lambda edge: f"{table.locate(int(tails[edge]))}, column {labels[heads[edge]]!r:.40}",
        two_way=two_way,
    )
    warnings = []
    if gaps.any():
        warnings.append(Note("missing-entries", f"Took {counted(int(gaps.sum()), 'missing value')} as no edge."))
    if not graph.weighted and (entries != 1).any():
        warnings.append(UNUSED_VALUES)
    return described(graph, table).with_warnings(*warnings)


def described(graph: Graph, table: Table) -> Graph:
    weights = "weights: its entries" if graph.weighted else "no weights"
    return graph.with_reading(
        *table.described(),
        Note("matrix", "an adjacency matrix"),
        Note("weights", weights),
        first_rows=graph.spelled(FIRST_ROWS),
    )
