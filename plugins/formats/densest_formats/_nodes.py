"""A table of vertices beside a file of edges, for their names and attributes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from densest import Graph, InputError, plugin
from densest.plugin import Input, InputOptions, Note, Source, counted, suggested
from densest_formats._declarations import TableReader
from densest_formats._formats import FORMATS
from densest_formats._graphs.edge_ends import tidied
from densest_formats._options import ROWS_ONLY
from densest_formats._tables.selection import condition_on, meeting
from densest_formats._tables.table import Table
from densest_formats._text.column_names import noun, words

_USUAL_NAMES = ("id", "node", "vertex", "name", "label")
_ID_WORDS = _USUAL_NAMES[:3]


class _Join(NamedTuple):
    column: int
    keys: list[str]
    """Each row's id, spelled as its vertex is."""
    found: int


def with_nodes(data: Input, given: str | list[list[Any]], id_column: object) -> Input:
    """`given` is a file's name, or pairs of a column's name and its cells."""
    if (graph := data.own_graph()) is None and data.joins_pairs:
        raise InputError(f"--nodes goes with a file of edges, not a {data.describe()}. Leave it out.")
    options = InputOptions(data.reading_options or {})
    table = _read(given, options.take("encoding"))
    labels = list(map(_text, data.labels_of(np.arange(data.n))))
    sides = data.side_names if graph and graph.sides is not None else ()
    searched = range(table.width) if id_column is None else [table.choose(id_column, "--nodes-id")]
    joins = _joins(table, searched, labels, sides, bool(options.take("lowercase_ids")))
    column, keys, found = _evident(table, joins)
    row_of: dict[str, int] = {}
    for row, key in enumerate(keys):
        if row_of.setdefault(key, row) != row and key:
            raise InputError(f"{table.locate(row)}: the vertex {key!r:.60} is listed twice. Keep one of its rows.")
    rows = [row_of.get(label, table.height) for label in labels]
    columns = dict(data.columns_of(np.arange(data.n)))
    for name, cells in table.rows(np.arange(table.height), (each for each in table.data_columns() if each != column)):
        columns[name] = [None if row == table.height else cells[row] for row in rows]
    warnings = [each for each in table.warnings if Note.code_of(each) != "header-in-doubt"]
    has_row = np.array(rows) < table.height
    # A table that is about one side says nothing of the other.
    is_covered = np.isin(graph.sides, graph.sides[has_row]) if graph and graph.sides is not None else np.True_
    if lacking := int((~has_row & is_covered).sum()):
        warnings.append(Note("nodes-missing", f"{table.origin} has no row for {counted(lacking, 'vertex')}."))
    if spare := table.height - found:
        warnings.append(Note("nodes-unused", f"Left out {counted(spare, 'row')} of {table.origin} that no edge names."))
    names = [name for name, _ in table.rows(np.arange(0), range(table.width))]
    linked = data.with_table(plugin.Table.of(table.origin, columns)) if columns else data
    met = [text for each in data.warnings if isinstance(each, Note) for text in each.facts.get("met", ())]
    if conditions := [condition_on(table, text) for text in options.take_all("where") if text not in met]:
        kept, doubts = meeting(table, conditions)
        takes_gaps = all(each.sign == ("=" if "" in each.wanted.split("|") else "!=") for each in conditions)
        linked = linked.subset(np.flatnonzero(np.where(has_row, np.isin(rows, kept), takes_gaps | ~is_covered)))
        sentence = f"--where kept {linked.n:,} of {counted(data.n, 'vertex')}."
        warnings += [*doubts, Note("vertices-selected", sentence, met=options.take_all("where"))]
    phrase = f"vertices by {table.called(column)} of {table.origin} ({found:,} of {data.n:,} found)"
    return linked.with_warnings(*warnings).with_reading(Note("nodes", phrase, columns=names))


def _read(given: str | list[list[Any]], encoding: str | None) -> Table:
    if not isinstance(given, str):
        return Table.adapted(plugin.Table.of("nodes", dict(map(tuple, given))))
    options = InputOptions({ROWS_ONLY: True} | ({"encoding": encoding} if encoding else {}))
    if (table := plugin.part_reader(options)(given).table) is None:
        raise InputError(f"{given} is not a table. Give --nodes a file with a row for each vertex.")
    return Table.adapted(table)


def bare_rows(table: plugin.Table) -> Input:
    """A reader must return an input, so this one carries the table."""
    return Graph(table.height, np.arange(0), np.arange(0)).with_table(table)


def read_as_table(source: Source, options: InputOptions) -> Input:
    """The encoding may have been named for the edges alone, so it does not override evident UTF-8."""
    if "encoding" in options and b"\0" not in (content := source.read_bytes()) and b"\x1b" not in content:
        options = InputOptions({}) if content.decode(errors="ignore").encode() == content else options
    reader = max((each for each in FORMATS if isinstance(each, TableReader)), key=lambda each: each.recognise(source))
    return bare_rows(reader.table(source, options, [*_USUAL_NAMES, *_USUAL_NAMES]))


def _text(cell: object) -> str:
    return "" if cell is None else str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def _joins(
    table: Table, columns: Sequence[int], labels: list[str], sides: Sequence[str], is_lower: bool
) -> list[_Join]:
    """The columns that name vertices. In two-sided data their cells may lack the side's name."""

    def plain(text: str) -> str:
        return str(tidied(text.lower() if is_lower or text.startswith("0x") else text))

    known, spelling, joins = set(labels), {plain(label): label for label in labels}, []
    for column in columns:
        cells = list(map(_text, table.objects(column)))
        own = [f"{side}:" for side in sides if table.names and noun(table.names[column]) == side]
        for prefix in ("", *own):
            strangers = {cell for cell in cells if prefix + cell not in known}
            others = {cell: spelling.get(prefix + plain(cell), cell) for cell in strangers}
            keys = [others.get(cell, prefix + cell) for cell in cells]
            if found := len(known.intersection(keys)):
                joins.append(_Join(column, keys, found))
    if not joins:
        advice = (
            f"If it is about one side, give it a header that calls its column of ids {' or '.join(sides)}."
            if sides
            else "Add a column of ids."
        )
        raise InputError(
            f"{table.origin}: no column holds the vertices' ids, such as {min(labels, default='')!r:.40}. "
            f"{table.listing()} {advice}"
        )
    return joins


def _evident(table: Table, joins: list[_Join]) -> _Join:
    """Row numbers and small counts match numbered vertices by chance, so a column's name counts before its matches."""
    most, data_columns = max(join.found for join in joins), table.data_columns()

    def rank(join: _Join) -> int:
        if table.names and set(words(table.names[join.column])).intersection(_ID_WORDS):
            return 0 if join.column in (table.find(*_ID_WORDS), data_columns[0]) else 1
        return 2 if join.column in data_columns else 3

    def is_complete(join: _Join) -> bool:
        return len(set(join.keys) - {""}) == table.height

    def is_rival(join: _Join) -> bool:
        finds_far_more = 3 * join.found > 4 * best.found and rank(join) < 3
        return finds_far_more or (rank(join) <= rank(best) + 1 and join.found >= best.found and join.keys != best.keys)

    # Beside a column that finds more, one with gaps or repeats refers to other rows, as manager_id does.
    least_rank = 1 if any(join.found == most and rank(join) < 3 and is_complete(join) for join in joins) else 2
    fitting = (
        join
        for join in joins
        if join.found == most or (2 * join.found >= most and (rank(join) < least_rank or is_complete(join)))
    )
    best, *rest = sorted(fitting, key=lambda join: (rank(join), -join.found))
    rivals = list(filter(is_rival, rest))
    if not rivals:
        return best
    lines = [f"{table.origin}: it is not clear which column holds the vertices' ids. Choose one with --nodes-id:"]
    lines += [f"  {suggested(('nodes_id', table.key(join.column)))}" for join in (best, *rivals)]
    raise InputError(Note("ids-unclear", "\n".join(lines)))
