"""An answer with two sides: the adjacency matrix, reordered so that the answer is a block in its corner."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest import Graph, Result
from densest.jit import Array
from densest_plots._picture import INK, NEGATIVE, PALETTE, Cells, Lines, Panel, Picture, Ruler
from densest_plots._scenes import members
from densest_plots._wording import short

_MOST_CHOSEN = 1_000  # on each side
_FEWEST_OTHERS = 40
_MOST_DOTS = 200_000
_COLOURS = (*PALETTE, "#8d939b", NEGATIVE)  # The usual grey would vanish in cells this small.
_OTHER, _BELOW_ZERO = len(PALETTE), len(PALETTE) + 1


class Axis(NamedTuple):
    """The vertices along one side of the matrix, and their groups: the answer's first, then the most linked others."""

    vertices: Array
    groups: Array
    chosen: int
    """How many the whole answer has on this side."""
    others: int


def picture(result: Result, graph: Graph, detail: float) -> Picture:
    arcs, groups = graph.arcs(), _side_groups(result, graph)
    most = _MOST_CHOSEN * detail**0.5
    rows = _axis(groups[0], arcs.tails, groups[1][arcs.heads] >= 0, most)
    columns = _axis(groups[1], arcs.heads, groups[0][arcs.tails] >= 0, most)
    places = np.full((2, graph.n), -1)
    for side, axis in enumerate((rows, columns)):
        places[side, axis.vertices] = np.arange(len(axis.vertices))
    inside = np.flatnonzero((places[0][arcs.tails] >= 0) & (places[1][arcs.heads] >= 0))
    shown = members.sample(inside, _MOST_DOTS * detail**0.5)
    tails, heads = arcs.tails[shown], arcs.heads[shown]
    group = np.where(groups[0][tails] == groups[1][heads], groups[0][tails], -1)
    shades = np.where(group < 0, _OTHER, group % len(PALETTE))
    legend = [*members.legend(result, None), ("other edges", _COLOURS[_OTHER])]
    if graph.signed:
        shades[arcs.weights[shown] < 0] = _BELOW_ZERO
        legend.append(("negative edges", NEGATIVE))

    names = [members.captions(graph, axis.vertices) for axis in (rows, columns)]
    cells = Cells(np.column_stack([places[0][tails], places[1][heads]]), shades, _COLOURS, *names)
    down, across = (short(name) for name in result.side_names or ("row", "column"))
    window = np.array([[0, len(rows.vertices)], [len(columns.vertices), 0]]) - 0.5
    rulers = _ruler(columns, across, names[1]), _ruler(rows, down, names[0])
    notes = [f"Each mark is an edge, from its row ({down}) to its column ({across}). The answer is boxed."]
    if len(shown) < len(inside):
        notes.append("The marks are a sample of the edges.")
    return Picture(
        [Panel([cells, Lines(_boxes(rows, columns), INK, 1.2)], window, *rulers)], legend, notes, size=(8, 7.5)
    )


def _side_groups(result: Result, graph: Graph) -> Array:
    """By side and vertex, the first group that has it there; -1 for none."""
    number = dict(zip(graph.labels_of(np.arange(graph.n)), range(graph.n), strict=True))
    groups = np.full((2, graph.n), -1)
    for place, sides in reversed(list(enumerate([group.sides for group in result.groups] or [result.sides]))):
        for side, labels in enumerate(sides or ()):
            groups[side, [number[label] for label in labels]] = place
    return groups


def _axis(group: Array, ends: Array, meets_answer: Array, most: float) -> Axis:
    degree, links = (np.bincount(each, minlength=len(group)) for each in (ends, ends[meets_answer]))
    chosen, others = np.flatnonzero(group >= 0), np.flatnonzero((group < 0) & (degree > 0))
    counts, chosen = (len(chosen), len(others)), members.sample(chosen, most)
    chosen = chosen[np.lexsort((-links[chosen], group[chosen]))]
    others = others[np.lexsort((-degree[others], -links[others]))[: max(2 * len(chosen), _FEWEST_OTHERS)]]
    vertices = np.concatenate([chosen, others])
    return Axis(vertices, group[vertices], *counts)


def _boxes(rows: Axis, columns: Axis) -> list[Array]:
    boxes = []
    for place in np.intersect1d(rows.groups[rows.groups >= 0], columns.groups).tolist():
        y, x = (np.flatnonzero(axis.groups == place)[[0, -1]] + np.array([-0.5, 0.5]) for axis in (rows, columns))
        boxes.append(np.column_stack([x[[0, 1, 1, 0, 0]], y[[0, 0, 1, 1, 0]]]))
    return boxes


def _ruler(axis: Axis, side: str, names: list[str]) -> Ruler:
    chosen = int((axis.groups >= 0).sum())
    others = len(axis.vertices) - chosen
    text = f"{side}: {f'{chosen:,} of ' * (chosen < axis.chosen)}the answer's {axis.chosen:,}"
    if others:
        text += f", then the {f'{others:,} most linked of ' * (others < axis.others)}{axis.others:,} others"
    return Ruler(text, "whole", names[:chosen] if chosen <= members.MOST_LABELS else None)
