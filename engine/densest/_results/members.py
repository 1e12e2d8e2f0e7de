"""The members of an answer as a table."""

from __future__ import annotations

import re
from collections.abc import Hashable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from densest._base.extras import import_extra
from densest._base.notes import Note
from densest._inputs.base import Columns, Input
from densest._inputs.graph import Graph
from densest._results.answer_graph import beside, edges_within, parts_of
from densest.jit import Array
from densest.kernels import degrees

if TYPE_CHECKING:
    from densest._results.result import Result

_PLAIN_NUMBER = r"-?(0|[1-9][0-9]{0,17})(\.[0-9]+)?([eE][+-]?[0-9]+)?"


def _labels(result: Result) -> list[Hashable]:
    """A vertex comes once for each group that holds it."""
    return [label for part in parts_of(result) for label in part.vertices]


def _numbers(result: Result) -> Array:
    return np.concatenate([np.arange(0), *(part.indices for part in parts_of(result) if part.indices is not None)])


def _membership(result: Result) -> Columns:
    columns: Columns = []
    if result.groups:
        columns.append(("group", [number for number, group in enumerate(result.groups, 1) for _ in group.vertices]))
    if result.sides:
        sides = (replace(result, groups=[], sides=part.sides).side_of() for part in parts_of(result))
        columns.append(
            (
                "side",
                [side[label] for part, side in zip(parts_of(result), sides, strict=True) for label in part.vertices],
            )
        )
    return columns


def _weights(result: Result, graph: Graph) -> Columns:
    """For each member: the weight of its edges that count towards its group, and of all its other edges."""
    inside, outside, whole = [], [], None
    for part, (own, vertices, edges) in zip(parts_of(result), edges_within(result, graph), strict=True):
        if whole is None or part.scope:
            whole = degrees(own.arcs() if own.directed and result.is_squared else own.exact_edges)
        for total, each in zip(whole[vertices].tolist(), degrees(edges).tolist(), strict=True):
            inside.append(float(each * own.unit) if own.weighted else each)
            outside.append(float((total - each) * own.unit) if own.weighted else total - each)
    return [("weight_inside", inside), ("weight_outside", outside)]


def name_of(result: Result) -> dict[Hashable, str]:
    """By label, for all groups. Empty without names."""
    return {
        label: name for part in parts_of(result) for label, name in zip(part.vertices, part.names or (), strict=False)
    }


def listed(result: Result) -> Columns:
    if result.edges is not None:
        edges = [(number, *edge) for number, part in enumerate(parts_of(result), 1) for edge in part.edges or ()]
        group, *ends = (
            (title, [edge[place] for edge in edges]) for place, title in enumerate(("group", "source", "target"))
        )
        names = name_of(result)
        named = [(f"{title}_name", [names[label] for label in labels]) for title, labels in ends if names]
        return [*([group] if result.groups else []), *ends, *named]
    data, labels = result.input, _labels(result)
    rows = data.columns_of(_numbers(result)) if data and data.own_graph() is None else []
    if not rows:
        names = name_of(result)
        rows = [("vertex", labels), *([("name", [names.get(label) for label in labels])] if names else [])]
    graph = data.own_graph() if data else None
    columns = _membership(result) + rows + (_weights(result, graph) if graph else [])
    if graph and "nodes" in map(Note.code_of, graph.reading):  # They come last, so that the others keep their places.
        further = [each for each in graph.columns_of(_numbers(result)) if each not in rows]
        return columns + beside(further, columns)[: len(further)]
    return columns


def as_frame(result: Result, data: Input) -> Any:
    pandas = import_extra("pandas", "pandas", "to_pandas()")
    numbers, added = _numbers(result), _membership(result)
    if (graph := data.own_graph()) is not None:
        inside, outside = _weights(result, graph)
        added = [inside, *added, outside]
    if (frame := data.frame_of(numbers)) is not None:
        taken = {name: f"input_{name}" for name, _ in added}
        return frame.rename(columns=taken).assign(**dict(added))
    columns = [(name, _typed(cells)) for name, cells in data.columns_of(numbers)]
    own = [column for column in data.own_columns(numbers) if not columns or column[0] == "geometry"]
    columns = beside(columns, own + added)
    index = pandas.Index(_labels(result), name="row" if data.labels_are_rows else data.noun, tupleize_cols=False)
    frame = pandas.DataFrame(dict(enumerate(cells for _, cells in columns)), index=index)
    return frame.set_axis([name for name, _ in columns], axis="columns")


def _typed(cells: list[Any]) -> list[Any]:
    """A text file has no types. A column of plain numbers becomes numbers; a code such as 007 stays text."""
    filled = [cell for cell in cells if cell not in (None, "")] if set(map(type, cells)) <= {str, type(None)} else []
    if not filled or not all(map(re.compile(_PLAIN_NUMBER).fullmatch, filled)):
        return cells
    kind = int if all(cell.lstrip("-").isdecimal() for cell in filled) else float
    return [kind(cell) if cell else None for cell in cells]
