"""An answer with two sides: the adjacency matrix, reordered so that each group is a block on its diagonal."""

from __future__ import annotations

from typing import NamedTuple, cast

import numpy as np
from scipy.sparse import csr_array

from densest import Graph, Result
from densest.jit import Array
from densest.plugin import ties_of
from densest_plots._picture import INK, NEGATIVE, PALETTE, Cells, Lines, Panel, Picture, Ruler
from densest_plots._scenes import members
from densest_plots._wording import side_nouns

_MOST_CHOSEN = 1_000  # on each side
_FEWEST_OTHERS = 10
_MOST_DOTS = 200_000
_COLOURS = (*PALETTE, "#aab0b7", NEGATIVE)  # The usual grey would vanish in cells this small.
_OTHER, _BELOW_ZERO = len(PALETTE), len(PALETTE) + 1


class Axis(NamedTuple):
    """The vertices along one side of the matrix: each group's in turn, then the most linked others."""

    vertices: Array
    groups: Array
    is_sample: bool


def picture(result: Result, graph: Graph, detail: float) -> Picture:
    arcs, sides = graph.arcs(), _sides(result, graph)
    is_source, is_target = (graph.mask_of(np.concatenate(each)) for each in sides)
    most = _MOST_CHOSEN * detail**0.5
    rows = _axis(sides[0], arcs.tails, is_target[arcs.heads], graph.n, most)
    columns = _axis(sides[1], arcs.heads, is_source[arcs.tails], graph.n, most)
    numbers = csr_array((np.arange(1, len(arcs.tails) + 1), (arcs.tails, arcs.heads)), shape=(graph.n, graph.n))
    filled = numbers[rows.vertices][:, columns.vertices].tocoo()
    shown = members.sample(np.arange(filled.nnz), _MOST_DOTS * detail**0.5)
    row, column, arc = filled.row[shown], filled.col[shown], filled.data[shown] - 1
    group = np.where(rows.groups[row] == columns.groups[column], rows.groups[row], -1)
    notes = []
    if members.are_shared(result):
        notes.append("A member of several groups has a row or column in each. An edge is coloured where it counts.")
        keys = members.pair_keys(arcs.tails[arc], arcs.heads[arc])
        for number, ties in enumerate(ties_of(result, cast("Graph", result.input))):
            group[(group == number) & ~np.isin(keys, members.pair_keys(ties.tails, ties.heads))] = -1
    shades = np.where(group < 0, _OTHER, group % len(PALETTE))
    legend = [*members.legend(result, None), ("other edges", _COLOURS[_OTHER])]
    if graph.signed:
        shades[arcs.weights[arc] < 0] = _BELOW_ZERO
        legend.append(("negative edges", NEGATIVE))

    names = [members.captions(graph, axis.vertices) for axis in (rows, columns)]
    cells = Cells(np.column_stack([row, column]), shades, _COLOURS, names[0], names[1], rows.vertices)
    (_, down), (_, across) = side_nouns(result)
    notes.insert(0, f"Rows are {down}, columns are {across}, and each mark is an edge.")
    if (rows.groups < 0).any() or (columns.groups < 0).any():
        notes.append("After the boxes come the outsiders with the most edges into them.")
    if len(shown) < filled.nnz or rows.is_sample or columns.is_sample:
        notes.append("Only a sample is shown.")
    views = [_view(rows.groups == number, columns.groups == number) for number in range(len(sides[0]))]
    boxes = [np.column_stack([view[[0, 1, 1, 0, 0], 0], view[[0, 0, 1, 1, 0], 1]]) for view in views]
    window = np.array([[0, len(rows.vertices)], [len(columns.vertices), 0]]) - 0.5
    rulers = _ruler(columns, across, names[1]), _ruler(rows, down, names[0])
    return Picture([Panel([cells, Lines(boxes, INK, 1.2)], window, *rulers, views=views)], legend, notes, size=(8, 7.5))


def _sides(result: Result, graph: Graph) -> list[list[Array]]:
    """By side and group, the vertices."""
    number = dict(zip(graph.labels_of(np.arange(graph.n)), range(graph.n), strict=True))
    every = [group.sides or ((), ()) for group in result.groups] or [result.sides or ((), ())]
    return [[np.array([number[label] for label in sides[side]], np.int64) for sides in every] for side in (0, 1)]


def _axis(groups: list[Array], ends: Array, meets_answer: Array, n: int, most: float) -> Axis:
    degree, links = (np.bincount(each, minlength=n) for each in (ends, ends[meets_answer]))
    share = min(1.0, most / max(sum(map(len, groups)), 1))
    parts = [members.sample(each, max(share * len(each), 1)) for each in groups]
    parts = [each[np.argsort(-links[each], kind="stable")] for each in parts]
    others = np.setdiff1d(np.flatnonzero(degree), np.concatenate(groups))
    room = max(sum(map(len, parts)) // 4, _FEWEST_OTHERS)
    parts.append(others[np.lexsort((-degree[others], -links[others]))[:room]])
    return Axis(np.concatenate(parts), np.repeat([*range(len(groups)), -1], list(map(len, parts))), share < 1)


def _view(rows: Array, columns: Array) -> Array:
    """The window on the rows and columns of two masks."""
    (top, bottom), (left, right) = (each.argmax() + np.array([0, each.sum()]) - 0.5 for each in (rows, columns))
    return np.array([[left, bottom], [right, top]])


def _ruler(axis: Axis, name: str, names: list[str]) -> Ruler:
    chosen = int((axis.groups >= 0).sum())
    return Ruler(name, "whole", names[:chosen] if chosen <= members.MOST_LABELS else [] if axis.is_sample else None)
