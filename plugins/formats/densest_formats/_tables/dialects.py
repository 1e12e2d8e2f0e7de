"""Tables that some programs write in a way of their own, made plain."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import numpy as np

from densest import InputError
from densest.plugin import InputOptions, Note, counted
from densest_formats._patterns import pattern
from densest_formats._tables.roles import named_ends
from densest_formats._tables.table import Table
from densest_formats._text import column_names
from densest_formats._text.layout import folded

_NEO4J_TYPE = pattern(r"(?<=.):(int|long|float|double|short|byte|string|boolean)$")
_NEO4J_NODE = pattern(r"[^:]*:ID(\(.*\))?|_labels")
_NUMPY_SCALAR = pattern(r"\b(?:np|numpy)\.\w+\(([^()]*)\)")


def made_plain(table: Table, options: InputOptions, asked_names: Collection[str]) -> Table:
    if table.names:
        return _from_neo4j(table, list(table.names), options)
    if table.from_text and table.width == 3 and table.height:
        first = table.sample(2, slice(1))[0]
        if first == "{}" or (first.startswith("{'") and first.endswith("}")):
            return _from_networkx(table, options)
    return table if "header" in options else _with_remark_as_header(table, asked_names)


def _with_remark_as_header(table: Table, asked_names: Collection[str]) -> Table:
    """A comment just above the rows is their header if it names the columns that are wanted."""
    if not table.remark:
        return table
    kept = (each for each in table.warnings if Note.code_of(each) != "header-in-doubt" and not _is_one_comment(each))
    named = table.changed(names=table.remark, warnings=tuple(kept), form=f"{table.form} with a header behind #")
    is_asked = any(folded(name) in asked_names for name in table.remark)
    return named if is_asked or named_ends(named) or column_names.coordinates(table.remark) else table


def _is_one_comment(warning: str) -> bool:
    return isinstance(warning, Note) and warning.code == "rows-as-comments" and warning.facts["count"] == 1


def _from_neo4j(table: Table, names: list[str], options: InputOptions) -> Table:
    if not (ends := column_names.neo4j_ends(names)):
        is_asked = any(name in options for name in ("source", "x", "radius", "start"))
        if any(map(_NEO4J_NODE.fullmatch, names)) and not is_asked and not column_names.coordinates(names):
            raise InputError(f"{table.origin} lists Neo4j's nodes. Give the file of relationships.")
        return table
    table = table.changed(names=[_NEO4J_TYPE.sub("", name) for name in names], form=f"Neo4j {table.form}")
    if "_labels" not in map(str.lower, names):
        return table
    rows = np.flatnonzero([tail not in ("", None) or head not in ("", None) for tail, head in _pairs(table, ends)])
    if len(rows) == table.height:
        return table
    skipped = counted(table.height - len(rows), "row")
    return table.part(
        rows, Note("skipped-nodes", f"Skipped {skipped} of nodes, so a node without relationships is not a vertex.")
    )


def _pairs(table: Table, columns: tuple[int, int]) -> zip[tuple[Any, Any]]:
    return zip(table.objects(columns[0]), table.objects(columns[1]), strict=True)


def _from_networkx(table: Table, options: InputOptions) -> Table:
    """`write_edgelist` ends each row with a dictionary. Its keys become columns."""
    is_needed = options.take("weight", False) is not False or "where" in options
    written = table.objects(2) if is_needed else table.sample(2)
    parsed: dict[str, dict[str, Any]] = {}
    for row, cell in enumerate(written):
        if cell not in parsed:
            parsed[cell] = _attributes(table, row, cell) if is_needed else _keys(cell)
    keys = list(dict.fromkeys(key for attributes in parsed.values() for key in attributes))
    weight = options.take("weight", False)
    weight = ("weight" if "weight" in keys else next(iter(keys), None)) if weight is True else weight
    warnings = [each for each in table.warnings if Note.code_of(each) != "header-in-doubt"]
    if weight in keys and (bare := sum(weight not in parsed[cell] for cell in written)):
        warnings.append(
            Note("assumed-weights", f"Gave the weight 1 to {counted(bare, 'edge')} without {weight!r:.40}.")
        )

    def cells(column: int) -> Any:
        if column < 2:
            return table.cells(column)
        key = keys[column - 2]
        return [parsed.get(cell, {}).get(key, 1 if key == weight else None) for cell in table.objects(2)]

    names = ["source", "target", *keys]
    return table.changed(
        width=len(names), names=names, cells=cells, warnings=tuple(warnings), form="NetworkX edge list"
    )


def _keys(cell: str) -> dict[str, Any]:
    """Enough to say what is left unused."""
    return dict.fromkeys(pattern(r"(?:^\{|, )'([^']*)': ").findall(cell))


def _attributes(table: Table, row: int, cell: str) -> dict[str, Any]:
    import ast

    try:
        return {str(key): value for key, value in ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", cell or "{}")).items()}
    except (ValueError, SyntaxError, TypeError, AttributeError, RecursionError, MemoryError):
        raise InputError(
            f"{table.locate(row)}: {cell!r:.60} is not a dictionary of plain values. "
            "Save the graph with write_weighted_edgelist."
        ) from None
