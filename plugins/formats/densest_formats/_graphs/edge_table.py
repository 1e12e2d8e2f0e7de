"""A table as a graph: which rows are edges, and how they were read."""

from __future__ import annotations

from itertools import islice
from typing import Any

import numpy as np

from densest import Graph, InputError
from densest.jit import Array, in_parallel, spans
from densest.plugin import InputOptions, Note, counted
from densest_formats._graphs.edge_ends import Ends, ends_of, kept_apart
from densest_formats._options import FOR_EDGES
from densest_formats._patterns import pattern
from densest_formats._tables.roles import END_NAMES, WEIGHT_NAMES, Roles, konect_kind, roles_of
from densest_formats._tables.table import FIRST_ROWS, Table
from densest_formats._text.layout import COUNTS, folded

_BLOCK_ROWS = 1 << 16
_DECLARED_EDGES = pattern(r"#\s*Nodes:\s*[0-9]+\s+Edges:\s*([0-9]{1,18})\s*")
_KONECT_SIZES = pattern(r"%\s*([0-9]{1,18})\s+[0-9]+\s+[0-9]+\s*")


def known_names(options: InputOptions) -> set[str]:
    """The column names that mark a first row as a header."""
    asked = (key for name in ("source", "target", "weight") if name in options for key in options.take_all(name))
    named = {folded(key) for key in asked if isinstance(key, str) and not key.isdecimal()}
    return {*named, *WEIGHT_NAMES, *(name for pair in END_NAMES for name in pair)}


def graph_of(table: Table, options: InputOptions, ends: tuple[int, int] | None = None) -> Graph:
    """`ends` are columns that the caller knows to hold the ends."""
    duplicates = options.take("duplicates")
    _check_declared_size(table)
    if not table.height:
        for name in ("weight", *(option.name for option in FOR_EDGES)):  # It has no columns, and is no misuse of these.
            options.take(name)
        graph = Graph.from_edges([]).with_reading(*table.described())
        return graph.with_warnings(*table.warnings, Note("no-edges", f"There are no edges in {table.origin}."))
    if "header" not in options:
        table = _without_counts(table)
    if "members" in options or len(options.take_all("target")) > 1:
        from densest_formats._graphs import many_ends

        read = many_ends.teams if "members" in options else many_ends.several_targets
        table, roles, found, called = read(table, options)
    else:
        roles = roles_of(table, options, ends or table.known_ends)
        found, called = _plain_ends(table, roles), table.called(*roles.ends[:: -1 if roles.are_turned else 1])
    graph = _build(table, roles, found, options).with_warnings(*table.warnings, *roles.warnings)
    weights = "no weights" if roles.weights is None else f"weights: {table.called(roles.weights)}"
    return graph.with_reading(
        *table.described(),
        Note("ends", f"ends: {called}", columns=roles.ends, are_named=bool(table.names)),
        Note("weights", "weights: rows counted" if duplicates == "count" else weights),
        *([Note("sides", "two sides: {} and {}".format(*roles.sides))] if roles.sides else []),
    )


def _plain_ends(table: Table, roles: Roles) -> Ends:
    ends = ends_of(table, roles.ends)
    if roles.sides and (konect_kind(table) == "bip" or np.isin(ends.tails, ends.heads).any()):
        sentence = "Each side has its own ids, so labels start with {}: or {}:. ".format(*roles.sides)
        warning = Note("labels-prefixed", sentence + "If an id means the same on both, pass --two-sided no.")
        ends = kept_apart(ends, roles.sides)._replace(warnings=(*ends.warnings, warning))
    return ends._replace(tails=ends.heads, heads=ends.tails) if roles.are_turned else ends


def _build(table: Table, roles: Roles, ends: Ends, options: InputOptions) -> Graph:
    weights: Any = None if roles.weights is None else table.numbers(roles.weights)
    warnings = ends.warnings
    rows = list(map("{} -- {}".format, ends.named(ends.tails[:FIRST_ROWS]), ends.named(ends.heads[:FIRST_ROWS])))
    if weights is not None:
        rows = list(map("{}, weight {!s}".format, rows, islice(weights, FIRST_ROWS)))
    table = table.changed(used=roles.ends if roles.weights is None else (*roles.ends, roles.weights))
    if (labels := ends.labels) is None:
        pairs = _side_by_side(ends.tails, ends.heads)
        heads = pairs[:, 1]
        graph = Graph.from_edges(pairs, weights, locate=table.locate, table=table, options=options)
    else:
        heads = ends.heads
        graph = Graph(
            len(labels),
            ends.tails,
            heads,
            weights,
            labels=labels,
            two_way=ends.two_way,
            locate=table.locate,
            table=table,
            options=options,
        )
    if roles.sides:
        graph = graph.with_sides(
            np.isin(np.asarray(graph.labels if labels is None else range(graph.n)), heads), roles.sides
        )
    return graph.with_warnings(*warnings).with_reading(first_rows=rows)


def _side_by_side(tails: Array, heads: Array) -> Array:
    """An (m, 2) array whose columns are contiguous, of 32 bits where that is enough."""
    columns = np.empty((2, len(tails)), np.int32)

    def narrow(span: slice) -> bool:
        for start in range(span.start, span.stop, _BLOCK_ROWS):
            rows = slice(start, min(start + _BLOCK_ROWS, span.stop))
            for narrowed, column in zip(columns[:, rows], (tails[rows], heads[rows]), strict=True):
                if column.min() < -(2**31) or column.max() >= 2**31:
                    return False
                narrowed[:] = column
        return True

    return (columns if all(in_parallel(narrow, spans(len(tails)))) else np.stack([tails, heads])).T


def _check_declared_size(table: Table) -> None:
    for number, line in table.preamble:
        stated = _DECLARED_EDGES.fullmatch(line) or COUNTS.fullmatch(line)
        stated = stated or (_KONECT_SIZES.fullmatch(line) if konect_kind(table) else None)
        if stated and table.height < (declared := int(stated.groups()[-1])):
            raise InputError(
                f"{table.origin}, line {number}: this declares {counted(declared, 'edge')}, but the file has "
                f"{table.height:,}. If it is cut off, get a fresh copy; otherwise delete this line."
            )


def _without_counts(table: Table) -> Table:
    """Drop a first row `n m` that looks like an edge, if both numbers describe the rows below it."""
    if not table.from_text or table.names not in (None, table.remark) or table.width != 2 or table.height < 2:
        return table
    n, m = (table.sample(column, slice(1))[0] for column in (0, 1))
    if m != str(table.height - 1) or not COUNTS.fullmatch(f"{n} {m}"):
        return table
    rest = table.part(
        slice(1, None),
        Note(
            "header-in-doubt",
            f"Read the first row, '{n} {m}', as the numbers of vertices and edges. If it is an edge, pass --header no.",
            header=True,
        ),
    )
    tails, heads = rest.integers(0), rest.integers(1)
    if tails is None or heads is None:
        named = rest.numbered((0, 1))
        return rest if named and len(named[1]) <= int(n) else table
    ids = np.concatenate([tails, heads])
    if (top := int(ids.max())) <= int(n) and top - int(ids.min()) < int(n):
        return rest
    ids.sort()
    distinct = 1 + np.count_nonzero(np.diff(ids))
    return rest if distinct == int(n) or (distinct < int(n) and top <= int(n)) else table
