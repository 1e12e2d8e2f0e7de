"""A graph or hypergraph, with the answer in colour and its neighbourhood in grey."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from densest import Graph, Hypergraph, Result, SetFunction
from densest.jit import Array
from densest_plots import _canvas as canvas
from densest_plots._layout import positions

_WHOLE = 200  # A graph of this size is drawn whole.
_MOST_CHOSEN, _MOST_NEIGHBOURS, _MOST_EDGES = 700, 300, 6_000


def draw(result: Result, data: Graph | Hypergraph | SetFunction) -> Figure:
    graph, group = _as_graph(data, canvas.group_numbers(result, data.n))
    if result.edges:
        chosen = _patch(Graph(graph.n, *canvas.chosen_edges(result).T), np.flatnonzero(group >= 0), _MOST_CHOSEN)
    else:
        count = int(group.max(initial=-1)) + 1
        room = max(_MOST_CHOSEN // max(count, 1), 1)
        patches = [_patch(graph, np.flatnonzero(group == number), room) for number in range(min(count, _MOST_CHOSEN))]
        chosen = np.concatenate([np.arange(0), *patches])
    others, others_name = _surroundings(graph, group, chosen)
    shown = np.union1d(chosen, others)
    part, kept = graph.subgraph(shown), group[shown]
    edge_group = np.where(kept[part.tails] == kept[part.heads], kept[part.tails], -1)
    labelled = (kept >= 0) & (len(chosen) <= canvas.MOST_LABELS)
    points = positions(part.n, part.tails, part.heads, _lengths(part, kept, edge_group), labelled)
    if result.edges is not None:
        pairs = np.sort(canvas.chosen_edges(result), axis=1)
        is_chosen = np.isin(shown[part.tails] * graph.n + shown[part.heads], pairs[:, 0] * graph.n + pairs[:, 1])
        edge_group = np.where(is_chosen, 0, -1)

    figure = canvas.page(result)
    axes = figure.add_subplot()
    drawn = sum(_draw_edges(axes, part, points, edge_group, inside) for inside in (False, True))
    is_vertex = shown < data.n
    area = float(np.clip(5_000 / max(part.n, 1), 14, 90))
    for marker, among, scale in (("o", is_vertex, 1.0), ("s", ~is_vertex, 0.3)):
        for layer, size, order in ((among & (kept < 0), 0.55, 2), (among & (kept >= 0), 1.0, 4)):
            colour = canvas.colours(kept[layer])
            x, y = points[layer].T
            axes.scatter(x, y, area * scale * size, colour, marker=marker, ec="white", lw=0.5, zorder=order)
    named = is_vertex & ((kept >= 0) | (is_vertex.sum() <= canvas.MOST_LABELS))
    canvas.name_points(axes, data, shown[named], points[named])
    axes.set_aspect("equal", "datalim")
    axes.set_axis_off()

    notes = ["Squares are hyperedges."] if isinstance(data, Hypergraph) else []
    if (visible := int((chosen < data.n).sum())) < (total := int((group[: data.n] >= 0).sum())):
        notes.append(f"Shows {visible:,} of the {total:,} chosen vertices.")
    if drawn < part.m:
        notes.append(f"Shows a sample of {drawn:,} edges.")
    canvas.legend(figure, result, others_name if len(others) else None, " ".join(notes))
    return figure


def _as_graph(data: Graph | Hypergraph | SetFunction, group: Array) -> tuple[Graph, Array]:
    """A hyperedge becomes one more vertex, joined to its members, and in their group if they share one."""
    if isinstance(data, Graph):
        return data, group
    if isinstance(data, SetFunction) or not data.m:
        return Graph(data.n, np.arange(0), np.arange(0)), group
    low, high = (each.reduceat(group[data.members], data.start[:-1]) for each in (np.minimum, np.maximum))
    hubs = data.n + np.repeat(np.arange(data.m), np.diff(data.start))
    return Graph(data.n + data.m, data.members, hubs), np.concatenate([group, np.where(low == high, low, -1)])


def _patch(graph: Graph, vertices: Array, most: int) -> Array:
    """The vertices, or if they are too many, those nearest to the best connected of them."""
    if len(vertices) <= most:
        return vertices
    part = graph.subgraph(vertices)
    degree = np.bincount(part.tails, minlength=part.n) + np.bincount(part.heads, minlength=part.n)
    matrix = coo_array((np.ones(part.m), (part.tails, part.heads)), shape=(part.n, part.n)).tocsr()
    distance = dijkstra(matrix, directed=False, indices=int(degree.argmax()))
    return vertices[np.lexsort((-degree, distance))[:most]]


def _surroundings(graph: Graph, group: Array, chosen: Array) -> tuple[Array, str]:
    """The vertices to draw in grey, and their name in the legend."""
    if graph.n <= _WHOLE:
        return np.flatnonzero(group < 0), "the rest"
    if not len(chosen):
        return _patch(graph, np.arange(graph.n), _WHOLE), "a part of the input"
    inside = np.zeros(graph.n, np.bool_)
    inside[chosen] = True
    ends = np.concatenate([graph.tails[inside[graph.heads]], graph.heads[inside[graph.tails]]])
    neighbours, links = np.unique(ends[group[ends] < 0], return_counts=True)
    if len(neighbours) <= _MOST_NEIGHBOURS:
        return neighbours, "neighbours"
    closest = neighbours[np.argsort(-links, kind="stable")[:_MOST_NEIGHBOURS]]
    return closest, f"the {_MOST_NEIGHBOURS} most linked of {len(neighbours):,} neighbours"


def _lengths(part: Graph, group: Array, edge_group: Array) -> Array:
    """Equal lengths keep a sparse graph's shape. A dense answer needs room, and a gap around it."""
    inside = edge_group >= 0
    size = int((group >= 0).sum())
    if inside.sum() <= 3 * size:
        return np.ones(part.m)
    leaving = (group[part.tails] >= 0) | (group[part.heads] >= 0)
    if size <= canvas.MOST_LABELS:
        return np.where(inside, 2.6, np.where(leaving, 2.0, 0.9))
    return np.where(inside, 1.0, np.where(leaving, 1.7, 1.0))


def _draw_edges(axes: Axes, part: Graph, points: Array, edge_group: Array, inside: bool) -> int:
    edges = canvas.sample(np.flatnonzero((edge_group >= 0) == inside), _MOST_EDGES if inside else _MOST_EDGES // 3)
    boldness = float(np.clip(14 / np.sqrt(len(edges) + 1), 0.15, 0.8))
    width = np.full(len(edges), boldness * (2.2 if inside else 1.1))
    if part.weights is not None and (heaviest := abs(part.weights).max(initial=0)):
        width *= 0.3 + 1.7 * np.sqrt((abs(part.weights[edges]) / heaviest).astype(float))
    segments = np.stack([points[part.tails[edges]], points[part.heads[edges]]], axis=1)
    colour = canvas.colours(edge_group[edges], boldness if inside else max(boldness, 0.35))
    axes.add_collection(LineCollection(list(segments), colors=colour, linewidths=width, zorder=3 if inside else 1))
    return len(edges)
