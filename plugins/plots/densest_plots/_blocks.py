"""An answer with two sides: the adjacency matrix, reordered so that the answer is a block in its corner."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from densest import Graph, Result
from densest.jit import Array
from densest_plots import _canvas as canvas

_MOST_CHOSEN = 1_000  # on each side
_FEWEST_OTHERS = 40
_MOST_DOTS = 200_000


class Axis(NamedTuple):
    """The vertices along one side of the matrix, and their groups: the answer's first, then the most linked others."""

    vertices: Array
    groups: Array
    total: int
    """How many the whole input has on this side."""


class Blocks(NamedTuple):
    rows: Axis
    columns: Axis
    cells: Array
    """The row and column of each edge that is shown."""


def blocks_of(result: Result, graph: Graph) -> Blocks:
    arcs, number = graph.arcs(), dict(zip(graph.labels_of(np.arange(graph.n)), range(graph.n), strict=True))
    groups = np.full((2, graph.n), -1)
    for place, sides in reversed(list(enumerate([group.sides for group in result.groups] or [result.sides]))):
        for side, labels in enumerate(sides or ()):
            groups[side, [number[label] for label in labels]] = place
    rows = _axis(groups[0], arcs.tails, groups[1][arcs.heads] >= 0)
    columns = _axis(groups[1], arcs.heads, groups[0][arcs.tails] >= 0)
    places = np.full((2, graph.n), -1)
    for side, axis in enumerate((rows, columns)):
        places[side, axis.vertices] = np.arange(len(axis.vertices))
    cells = np.column_stack([places[0][arcs.tails], places[1][arcs.heads]])
    return Blocks(rows, columns, cells[(cells >= 0).all(axis=1)])


def _axis(group: Array, ends: Array, meets_answer: Array) -> Axis:
    degree, links = (np.bincount(each, minlength=len(group)) for each in (ends, ends[meets_answer]))
    chosen, others = np.flatnonzero(group >= 0), np.flatnonzero((group < 0) & (degree > 0))
    total, chosen = len(chosen) + len(others), canvas.sample(chosen, _MOST_CHOSEN)
    chosen = chosen[np.lexsort((-links[chosen], group[chosen]))]
    others = others[np.lexsort((-degree[others], -links[others]))[: max(2 * len(chosen), _FEWEST_OTHERS)]]
    vertices = np.concatenate([chosen, others])
    return Axis(vertices, group[vertices], total)


def draw(result: Result, graph: Graph) -> Figure:
    rows, columns, cells = blocks_of(result, graph)
    figure = canvas.page(result, 8, 7)
    axes, shown = figure.add_subplot(), canvas.sample(cells, _MOST_DOTS)
    group = np.where(rows.groups[shown[:, 0]] == columns.groups[shown[:, 1]], rows.groups[shown[:, 0]], -1)
    image = np.ones((max(len(rows.vertices), 1), max(len(columns.vertices), 1), 4))
    image[shown[:, 0], shown[:, 1]] = canvas.colours(group)
    axes.imshow(image, aspect="auto", interpolation="nearest" if max(image.shape) < 500 else "antialiased")
    for place in np.intersect1d(rows.groups[rows.groups >= 0], columns.groups).tolist():
        down, across = (np.flatnonzero(axis.groups == place) for axis in (rows, columns))
        corner = across[0] - 0.5, down[0] - 0.5
        axes.add_patch(Rectangle(corner, len(across), len(down), fill=False, color=canvas.INK, lw=1.2, clip_on=False))
    for axis, ruler, name in zip((rows, columns), (axes.yaxis, axes.xaxis), result.side_names or (), strict=False):
        text = f"{canvas.short(name)}: {len(axis.vertices):,} of {axis.total:,}; the answer, then the most linked"
        ruler.set_label_text(text, fontsize=9, parse_math=False)
        named = np.flatnonzero((axis.groups >= 0) & ((axis.groups >= 0).sum() <= canvas.MOST_LABELS))
        labels = map(canvas.short, graph.labels_of(axis.vertices[named]))
        ruler.set_ticks(named, list(labels), parse_math=False, rotation=90 * (ruler is axes.xaxis))
    axes.tick_params(labelsize=7, colors=canvas.INK)
    canvas.legend(figure, result, "other edges", "A sample of the edges." * (len(shown) < len(cells)))
    return figure
