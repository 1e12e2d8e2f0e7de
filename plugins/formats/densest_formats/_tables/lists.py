"""Cells that hold lists: typed, as in `a; b`; bracketed, as in `['a', 'b']`; or real ones."""

from __future__ import annotations

import ast
import json
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from densest.jit import Array, in_parallel
from densest.plugin import Note, counted
from densest_formats._tables import arrow_columns
from densest_formats._tables.evidence import BRACKETED, SEPARATORS, record_name
from densest_formats._tables.frames import plain
from densest_formats._tables.table import Cells, Table, is_gap

_NAMED_SEPARATORS = {"space": " ", "tab": "\t", "comma": ",", "semicolon": ";", "pipe": "|", "newline": "\n"}


class Items(NamedTuple):
    cells: Cells
    rows: Array
    """The row that each came from, ascending."""
    how: str


def with_row_per_item(table: Table, column: int, separator: str | None) -> tuple[Table, Array]:
    """The new table, and the row of the old that each of its rows repeats."""
    items, warnings = items_of(table, column, separator), []
    if empty := table.height - int(np.count_nonzero(np.diff(items.rows, prepend=-1))):
        warnings.append(Note("empty-lists", f"Left out {counted(empty, 'row')} with no item in {table.title(column)}."))
    if not items.how:
        advice = "If something else separates its items, name that with --list-separator."
        warnings.append(Note("no-lists", f"No cell of {table.title(column)} holds a list. {advice}"))
    split = table.part(items.rows, *warnings).with_cells(column, items.cells)
    step = Note("split", f"{table.called(column)} split {items.how}".strip())
    return split.changed(
        steps=(*table.steps, step), preamble=(), split_columns=(*table.split_columns, column)
    ), items.rows


def items_of(table: Table, column: int, separator: str | None) -> Items:
    """The first separator that any cell has serves the whole column, so `Lee, A; Roy, B` is two names."""
    separator = _NAMED_SEPARATORS.get(separator or "", separator)
    cells: Any = table.cells(column)
    if isinstance(cells, list):
        cells = arrow_columns.packed(["" if is_gap(cell) else cell for cell in cells])
    cells = cells if isinstance(cells, list) else arrow_columns.as_arrow(cells)
    item_type = None if isinstance(cells, list) else getattr(cells.type, "value_type", None)
    if item_type is not None and not pa.types.is_nested(item_type):
        return _flattened(cells.chunks, "as lists")
    if (
        not isinstance(cells, list)
        and pa.types.is_string(cells.type)
        and not pc.any(pc.match_substring_regex(cells.slice(0, 1000), r"^[\[({].*[\])}]$")).as_py()
    ):
        separator = separator or next((each for each in SEPARATORS if _holds(cells, each)), None)
        chunks = in_parallel(lambda chunk: pc.split_pattern(chunk, separator or "\0"), cells.chunks)
        items = _flattened(chunks, f"at {separator!r}" if separator else "")
        whole = None if table.from_text or not len(items.rows) else arrow_columns.integers(items.cells, from_text=True)
        return items if whole is None else items._replace(cells=pa.chunked_array([arrow_columns.integer_array(whole)]))
    return _one_by_one(table.objects(column), separator)


def _holds(cells: arrow_columns.Column, separator: str) -> bool:
    """A search of the raw bytes is many times faster, and settles most columns."""
    chunks = (each for each in cells.chunks if len(each) and separator.encode() in bytes(each.buffers()[2] or b""))
    return any(pc.any(pc.match_substring(chunk, separator)).as_py() for chunk in chunks)


def _flattened(chunks: list[Any], how: str) -> Items:
    starts = np.cumsum([0, *map(len, chunks)])

    def flatten(place: int) -> tuple[Any, Array]:
        lists = chunks[place]
        sizes = pc.fill_null(pc.list_value_length(lists).cast(pa.int64()), arrow_columns.integer_array(np.zeros(1))[0])
        rows = np.repeat(np.arange(starts[place], starts[place + 1]), arrow_columns.to_numpy([sizes], np.int64))
        items = plain(pa.chunked_array([pc.list_flatten(lists)])).combine_chunks()
        is_filled = pc.is_valid(items)
        if pa.types.is_string(items.type):
            items = pc.ascii_trim_whitespace(items)
            is_filled = pc.and_kleene(is_filled, pc.binary_length(items).cast(pa.bool_()))
        if pc.all(is_filled).as_py():
            return items, rows
        return items.filter(is_filled), rows[
            arrow_columns.to_numpy([is_filled.cast(pa.int8())], np.int8).view(np.bool_)
        ]

    if not (parts := in_parallel(flatten, list(range(len(chunks))))):
        return Items([], np.arange(0), how)
    return Items(pa.chunked_array([items for items, _ in parts]), np.concatenate([rows for _, rows in parts]), how)


def _one_by_one(cells: list[Any], separator: str | None) -> Items:
    typed = {cell for cell in cells if isinstance(cell, str) and not BRACKETED.fullmatch(cell)}
    separator = separator or next((each for each in SEPARATORS if any(each in cell for cell in typed)), None)
    parsed = {cell: _parsed(cell, separator) for cell in {cell for cell in cells if isinstance(cell, str)}}
    lists = [parsed[cell] if isinstance(cell, str) else _listed(cell) for cell in cells]
    rows = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    return Items(arrow_columns.packed([item for items in lists for item in items]), rows, "as lists")


def _listed(cell: Any) -> list[Any]:
    items: Any = [] if isinstance(cell, dict) and not cell else cell
    items = items.tolist() if isinstance(cell, np.ndarray) else items
    items = sorted(items, key=str) if isinstance(items, set | frozenset) else items
    return [_named(item) for item in (items if isinstance(items, list | tuple) else [items]) if not is_gap(item)]


def _named(item: Any) -> Any:
    if isinstance(item, dict):
        return json.dumps(item, default=str) if (name := record_name(item)) is None else name
    return item.strip() if isinstance(item, str) else item


def _parsed(cell: str, separator: str | None) -> list[str]:
    if BRACKETED.fullmatch(cell):
        for parse in (json.loads, ast.literal_eval) if "," in cell or "{" in cell else ():
            try:
                return list(map(str, _listed(parse(cell))))
            except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                continue
        # NumPy prints no commas, and PostgreSQL no quotation marks.
        inside = cell[1:-1].replace("' '", "','")
        pieces = inside.split("," if "," in inside or not inside.replace(" ", "").isdecimal() else None)
        return [item for piece in pieces if (item := piece.strip().strip("'\""))]
    return [item for piece in (cell.split(separator) if separator else [cell]) if (item := piece.strip())]
