"""Whether a table lists edges, disks or intervals, or is an adjacency matrix."""

from __future__ import annotations

import sys

import numpy as np

from densest import InputError
from densest.plugin import Input, InputOptions, Source
from densest_formats import _adjacency, _disks, _edges, _intervals
from densest_formats._delimited import read_table
from densest_formats._layout import NUMBER
from densest_formats._selection import rows_where
from densest_formats._table import Table


def read_text(source: Source, options: InputOptions) -> Input:
    return releasing_memory(input_of(read_table(source, options, known_names(options)), options))


def releasing_memory(data: Input) -> Input:
    """Arrow would keep a freed table's memory for itself while the solver runs."""
    if pool := getattr(sys.modules.get("pyarrow"), "default_memory_pool", None):
        pool().release_unused()
    return data


def known_names(options: InputOptions) -> set[str]:
    return _edges.known_names(options) | _disks.known_names(options) | _intervals.known_names(options)


def input_of(table: Table, options: InputOptions) -> Input:
    """The flags decide, then the names of edge columns, then those of coordinates, then those of intervals."""
    if "where" in options:
        table = rows_where(table, options.take("where"))
    for_edges = [name for name in ("source", "target", "weight") if name in options]
    for_disks = [name for name in ("x", "y", "radius", "crs") if name in options]
    if for_edges and for_disks:
        raise InputError(f"--{for_edges[0]} is for edges and --{for_disks[0]} is for disks. Leave one out.")
    if for_intervals := [name for name in ("start", "end", "group", "date_order") if name in options]:
        if others := for_edges + for_disks:
            flag = for_intervals[0].replace("_", "-")
            raise InputError(f"--{flag} is for intervals and --{others[0]} is not. Leave one out.")
        return _intervals.intervals_of(table, options)
    if for_disks:
        return _disks.disks_of(table, options)
    centres = _disks.usual_centres(table)
    if "source" not in options and "target" not in options:
        has_usual_names = bool(centres or _edges.usual_ends(table) or _intervals.usual_ends(table))
        if matrix := _adjacency.evident_matrix(table, has_usual_names):
            return _adjacency.graph_of(matrix, options)
    if centres is None and not for_edges and not _edges.usual_ends(table):
        ends = _intervals.usual_ends(table)
        if ends and not _intervals.holds_names(table, ends):
            return _intervals.intervals_of(table, options)
    if centres is None or "source" in options or "target" in options or _holds_words(table, centres):
        return _edges.graph_of(table, options)
    if _edges.usual_ends(table):
        return _edges.graph_of(table, options).with_warnings(
            "Read the rows as edges, though they have coordinates too. For disks, pass --radius."
        )
    if for_edges:
        raise InputError(
            f"{table.origin} lists points, and disks have no weights. Solve without weights, "
            "or name the edges' ends with --source and --target."
        )
    return _disks.disks_of(table, options)


def _holds_words(table: Table, columns: tuple[int, int]) -> bool:
    """Two columns called x and y may well name vertices."""
    if table.width != 2 or not table.height:
        return False
    first_row = table.rows(np.arange(1))
    return not any(NUMBER.fullmatch(str(first_row[column][1][0])) for column in columns)
