"""A graph or hypergraph, with the answer in colour and its neighbourhood in grey."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from densest import Graph, Hypergraph, Result, SetFunction
from densest.jit import Array
from densest.plugin import ties_of
from densest_plots._picture import NEGATIVE, Dots, Layer, Lines, Panel, Picture
from densest_plots._scenes import members
from densest_plots._scenes.layout import positions

_WHOLE = 200  # A graph of this size is drawn whole.
_MOST_CHOSEN, _MOST_NEIGHBOURS, _MOST_EDGES = 700, 300, 6_000
_FEWEST_NEIGHBOURS, _MOST_HUBS = 60, 10


def picture(result: Result, data: Graph | Hypergraph | SetFunction) -> Picture:
    graph, group = _as_graph(data, members.group_numbers(result, data.n))
    chosen = _chosen(result, graph, group)
    others, others_name = (np.arange(0), "") if result.scope else _surroundings(graph, group, chosen)
    shown = np.union1d(chosen, others)
    part, kept = graph.subgraph(shown), group[shown]
    edge_group = np.where(kept[part.tails] == kept[part.heads], kept[part.tails], -1)
    if members.are_shared(result) and isinstance(result.input, Graph):
        keys, edge_group = members.pair_keys(shown[part.tails], shown[part.heads]), np.full(part.m, -1)
        for number, ties in reversed(list(enumerate(ties_of(result, result.input)))):
            edge_group[np.isin(keys, members.pair_keys(ties.tails, ties.heads))] = number
    is_small = len(chosen) <= members.MOST_LABELS
    points = positions(part.n, part.tails, part.heads, _lengths(part, kept, edge_group), (kept >= 0) & is_small, kept)
    if result.edges is not None:
        pairs = np.sort(members.chosen_edges(result), axis=1)
        is_chosen = np.isin(shown[part.tails] * graph.n + shown[part.heads], pairs[:, 0] * graph.n + pairs[:, 1])
        edge_group = np.where(is_chosen, 0, -1)

    layers: list[Layer] = []
    for inside in (False, True):
        layers += _edges(part, points, edge_group, inside)
        among = (kept >= 0) == inside
        size = float(np.clip(70 / np.sqrt(part.n + 1), 4.5, 9.5)) * (1 if inside else 0.75)
        layers += _dots(points[among], shown[among], kept[among], data.n, size)
    is_vertex = shown < data.n
    is_close = len(chosen) > 2 and is_vertex.sum() > members.MOST_LABELS
    window = members.window_around(points[kept >= 0], 0.16) if is_close else members.window_around(points, 0.07)
    if is_close:  # The neighbours fill the rest of the sheet.
        width, height = np.ptp(window, axis=0)
        window[:, 0] += np.array([-0.5, 0.5]) * max(1.4 * height - width, 0)
    named = np.flatnonzero(is_vertex & ((kept >= 0) | (is_vertex.sum() <= members.MOST_LABELS)))
    if not is_small:
        links = np.bincount(np.concatenate([part.tails, part.heads])[np.tile(edge_group >= 0, 2)], minlength=part.n)
        named = named[np.argsort(-links[named], kind="stable")]
        turn = np.array([int((kept[named[:place]] == kept[each]).sum()) for place, each in enumerate(named)])
        named, most = named[np.argsort(turn, kind="stable")], _MOST_HUBS * min(max(len(result.groups), 1), 3)
        named = named[members.Room(window).claim(points[named], members.captions(data, shown[named]), most)]
    layers += members.above_or_below(points[named], members.captions(data, shown[named]), window)

    notes = ["Squares are hyperedges."] if isinstance(data, Hypergraph) else []
    if members.are_shared(result):
        notes.append("An edge has the colour of the group that it counts for, and a member that of its first group.")
    if not is_small:
        notes.append("Some of the best linked members are named.")
    if (visible := int((chosen < data.n).sum())) < (total := int((group[: data.n] >= 0).sum())):
        notes.append(f"Shows {visible:,} of the {total:,} chosen vertices.")
    if (drawn := sum(len(layer.paths) for layer in layers if isinstance(layer, Lines))) < part.m:
        notes.append(f"Shows a sample of {drawn:,} edges.")
    legend = members.legend(result, others_name if len(others) else None)
    if graph.signed:
        legend.append(("negative edges (dashed)", NEGATIVE))
    return Picture([Panel(layers, window, aspect=1)], legend, notes, size=(9, 7.5))


def _chosen(result: Result, graph: Graph, group: Array) -> Array:
    """The members to draw."""
    if result.edges:
        return _patch(Graph(graph.n, *members.chosen_edges(result).T), np.flatnonzero(group >= 0), _MOST_CHOSEN)
    count = int(group.max(initial=-1)) + 1
    room = max(_MOST_CHOSEN // max(count, 1), 1)
    patches = [_patch(graph, np.flatnonzero(group == number), room) for number in range(min(count, _MOST_CHOSEN))]
    return np.concatenate([np.arange(0), *patches])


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
        return np.flatnonzero(group < 0), "the other vertices"
    if not len(chosen):
        return _patch(graph, np.arange(graph.n), _WHOLE), "a part of the input"
    inside = np.zeros(graph.n, np.bool_)
    inside[chosen] = True
    ends = np.concatenate([graph.tails[inside[graph.heads]], graph.heads[inside[graph.tails]]])
    neighbours, links = np.unique(ends[group[ends] < 0], return_counts=True)
    most = min(_MOST_NEIGHBOURS, max(2 * len(chosen), _FEWEST_NEIGHBOURS))
    if len(neighbours) <= most:
        return neighbours, "its neighbours"
    closest = neighbours[np.argsort(-links, kind="stable")[:most]]
    return closest, f"the {most} most linked of {len(neighbours):,} neighbours"


def _lengths(part: Graph, group: Array, edge_group: Array) -> Array:
    """Equal lengths keep a sparse graph's shape. A dense answer needs room, and a gap around it."""
    inside = edge_group >= 0
    size = int((group >= 0).sum())
    if inside.sum() <= 3 * size:
        return np.ones(part.m)
    leaving = (group[part.tails] >= 0) | (group[part.heads] >= 0)
    if size <= members.MOST_LABELS:
        return np.where(inside, 2.6, np.where(leaving, 2.0, 0.9))
    return np.where(inside, 1.0, np.where(leaving, 1.7, 1.0))


def _edges(part: Graph, points: Array, edge_group: Array, inside: bool) -> Iterator[Lines]:
    edges = members.sample(np.flatnonzero((edge_group >= 0) == inside), _MOST_EDGES if inside else _MOST_EDGES // 3)
    boldness = float(np.clip(12 / np.sqrt(len(edges) + 1), 0.12, 0.8))
    width, is_negative = np.full(len(edges), boldness * (2.2 if inside else 1.1)), np.zeros(len(edges), np.bool_)
    if part.weights is not None and (heaviest := abs(part.weights).max(initial=0)):
        width *= 0.3 + 1.7 * np.sqrt((abs(part.weights[edges]) / heaviest).astype(float))
        is_negative = part.weights[edges] < 0
    segments = np.stack([points[part.tails[edges]], points[part.heads[edges]]], axis=1)
    opacity = max(boldness * (0.6 if len(edges) > 2_000 else 1), 0 if inside else 0.35)
    for colour, among in members.by_colour(edge_group[edges]):
        yield Lines(list(segments[among & ~is_negative]), colour, width[among & ~is_negative], opacity)
    if is_negative.any():
        yield Lines(list(segments[is_negative]), NEGATIVE, width[is_negative], 0.9 if inside else 0.3, dashed=True)


def _dots(points: Array, vertices: Array, group: Array, first_hyperedge: int, size: float) -> Iterator[Dots]:
    for colour, among in members.by_colour(group):
        real, hubs = among & (vertices < first_hyperedge), among & (vertices >= first_hyperedge)
        yield Dots(points[real], colour, size, vertices[real], rimmed=True)
        if hubs.any():
            yield Dots(points[hubs], colour, 0.55 * size, marker="square", rimmed=True)
