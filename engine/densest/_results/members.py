"""The members of an answer as a table."""

from __future__ import annotations

import re
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from densest._base.extras import import_extra
from densest._inputs.base import Columns, Input
from densest._results.answer_graph import answer_edges, beside
from densest._results.parts import Group
from densest.jit import Array
from densest.kernels import degrees

if TYPE_CHECKING:
    from densest._results.result import Result

_PLAIN_NUMBER = r"-?(0|[1-9][0-9]{0,17})(\.[0-9]+)?([eE][+-]?[0-9]+)?"


def _parts(result: Result) -> list[Group | Result]:
    return [*result.groups] or [result]


def _labels(result: Result) -> list[Hashable]:
    """A vertex comes once for each group that holds it."""
    return [label for part in _parts(result) for label in part.vertices]


def _numbers(result: Result) -> Array:
    return np.concatenate([np.arange(0), *(part.indices for part in _parts(result) if part.indices is not None)])


def _membership(result: Result) -> Columns:
    columns: Columns = []
    if result.groups:
        columns.append(("group", [number for number, group in enumerate(result.groups, 1) for _ in group.vertices]))
    if side := result.side_of():
        columns.append(("side", [side[label] for label in _labels(result)]))
    return columns


def name_of(result: Result) -> dict[Hashable, str]:
    """By label, for all groups. Empty without names."""
    return {
        label: name for part in _parts(result) for label, name in zip(part.vertices, part.names or (), strict=False)
    }


def listed(result: Result) -> Columns:
    if result.edges is not None:
        ends = [(title, [edge[end] for edge in result.edges]) for end, title in enumerate(("source", "target"))]
        names = name_of(result)
        return ends + [(f"{title}_name", [names[label] for label in labels]) for title, labels in ends if names]
    data, labels = result.input, _labels(result)
    rows = data.columns_of(_numbers(result)) if data and data.own_graph() is None else []
    if not rows:
        names = name_of(result)
        rows = [("vertex", labels), *([("name", [names.get(label) for label in labels])] if names else [])]
    return _membership(result) + rows


def as_frame(result: Result, data: Input) -> Any:
    pandas = import_extra("pandas", "pandas", "to_pandas()")
    numbers, added = _numbers(result), _membership(result)
    if (graph := data.own_graph()) is not None:
        inside = []
        for part in _parts(result):
            edges, _ = answer_edges(result, graph.subgraph(np.arange(0) if part.indices is None else part.indices))
            inside += [float(each * graph.unit) if graph.weighted else each for each in degrees(edges).tolist()]
        added.insert(0, ("weight_inside", inside))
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
