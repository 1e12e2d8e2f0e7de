"""Whether a table lists edges, disks or intervals, or is an adjacency matrix."""

from __future__ import annotations

import sys
from collections.abc import Callable

import numpy as np

from densest import InputError, plugin
from densest.plugin import Input, InputOptions, Note, Source
from densest_formats._graphs import adjacency_matrix, edge_table, two_mode, typed_matrix
from densest_formats._intervals import interval_table
from densest_formats._maps import disk_table
from densest_formats._options import FOR_DISKS, FOR_EDGES, FOR_INTERVALS, flags_given
from densest_formats._tables.dialects import made_plain
from densest_formats._tables.roles import named_ends, usual_ends
from densest_formats._tables.selection import column_named_in, selected_rows
from densest_formats._tables.table import Table
from densest_formats._text.layout import NUMBER, folded

_ORDER_UNUSED = Note("unused-option", "--date-order was not used. Add --window or --together, such as --window 7d.")


def read_rows(read: Callable[[Source, InputOptions, list[str]], Table], source: Source, options: InputOptions) -> Input:
    data = plugin.read_table(read(source, options, _known_names(options)), options)
    if pool := getattr(sys.modules.get("pyarrow"), "default_memory_pool", None):
        pool().release_unused()  # Arrow would keep the freed table's memory for itself while the solver runs.
    return data


def _known_names(options: InputOptions) -> list[str]:
    """A name that the user gave for a list or a condition shows a header by itself, so it is listed twice."""
    usual = edge_table.known_names(options) | disk_table.known_names(options) | interval_table.known_names(options)
    return [*usual, *(2 * list(_asked_names(options, "members", "split", "where")))]


def _asked_names(options: InputOptions, *names: str) -> set[str]:
    keys = [(name, key) for name in names if name in options for key in options.take_all(name)]
    keys += options.later_columns
    words = (column_named_in(key) if name == "where" else key for name, key in keys if isinstance(key, str))
    return {folded(word) for word in words if not word.isdecimal()}


def has_usual_names(table: Table) -> bool:
    return bool(disk_table.usual_centres(table) or usual_ends(table) or interval_table.usual_ends(table))


def selected(given: plugin.Table, options: InputOptions) -> Table:
    asked = _asked_names(options, "source", "target", "weight", "x", "y", "start", "end", "members", "split", "where")
    table = made_plain(Table.adapted(given), options, asked)
    may_be_intervals = "start" in options or "end" in options or interval_table.usual_ends(table)
    has_other_use = "where" in options or "two_sided" in options or options.later_columns
    if "date_order" in options and (has_other_use or not may_be_intervals):
        unused = () if "where" in options else (_ORDER_UNUSED,)  # Whatever reads the times takes this back.
        table = table.changed(date_order=options.take("date_order"), warnings=(*table.warnings, *unused))
    return selected_rows(table, options)


def input_of(given: plugin.Table, options: InputOptions) -> Input:
    """The flags decide, then the names of edge columns, then those of coordinates, then those of intervals."""
    table = Table.adapted(given)
    if table.geometries is not None:
        from densest_formats._maps.features import input_of_layer

        return input_of_layer(table.geometries, table.crs, table, options)
    if table.known_ends:
        return edge_table.graph_of(table, options)
    for_edges = flags_given(options, FOR_EDGES, "two_sided", "sides", "weight")
    for_disks = flags_given(options, FOR_DISKS)
    if for_edges and for_disks:
        raise InputError(f"{for_edges[0]} is for edges and {for_disks[0]} is for disks. Leave one out.")
    if for_intervals := flags_given(
        options, (each for each in FOR_INTERVALS if each.name != "date_order" or not table.date_order)
    ):
        if others := for_edges + for_disks:
            raise InputError(f"{for_intervals[0]} is for intervals and {others[0]} is not. Leave one out.")
        return interval_table.intervals_of(table, options)
    if for_disks:
        return disk_table.disks_of(table, options)
    centres = disk_table.usual_centres(table)
    if "members" in options:
        return edge_table.graph_of(table, options)
    if "source" not in options and "target" not in options:
        is_named = has_usual_names(table)
        if matrix := adjacency_matrix.evident_matrix(table, is_named):
            return adjacency_matrix.graph_of(matrix, options)
        if not is_named and (graph := typed_matrix.evident_graph(table, options)):
            return graph
        if not is_named and two_mode.is_evident(table):
            return two_mode.graph_of_table(table, options)
        if not is_named and not for_edges and not named_ends(table):
            centres = disk_table.prefixed_centres(table)
    if centres is None and not for_edges and not usual_ends(table):
        ends = interval_table.usual_ends(table)
        if ends and not interval_table.holds_names(table, ends):
            return interval_table.intervals_of(table, options)
    if centres is None or "source" in options or "target" in options or _holds_words(table, centres):
        return edge_table.graph_of(table, options)
    if usual_ends(table):
        return edge_table.graph_of(table, options).with_warnings(
            Note("read-as-edges", "Read the rows as edges, though they have coordinates too. For disks, pass --radius.")
        )
    if for_edges:
        raise InputError(
            f"{table.origin} lists points, and {for_edges[0]} is for edges. Leave it out, "
            "or name the edges' ends with --source and --target."
        )
    return disk_table.disks_of(table, options)


def _holds_words(table: Table, columns: tuple[int, int]) -> bool:
    """Two columns called x and y may well name vertices."""
    if table.width != 2 or not table.height:
        return False
    first_row = table.rows(np.arange(1))
    return not any(NUMBER.fullmatch(str(first_row[column][1][0])) for column in columns)
