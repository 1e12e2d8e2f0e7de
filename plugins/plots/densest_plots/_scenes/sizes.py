"""Density against size: for each size, the best set that a quick search finds, and a bound on all sets."""

from __future__ import annotations

import numpy as np

from densest import Graph, InputError, Result, as_graph, decompose
from densest.jit import Array
from densest.kernels import peeling_order
from densest_plots._picture import GREY, INK, PALETTE, Areas, Curve, Layer, Panel, Picture, Ruler
from densest_plots._wording import is_unrestricted, plural

_CURVE = PALETTE[1]
_EVERY_SIZE_UP_TO, _MORE_SIZES = 200, 300
_POOL, _SEEDS = 1_500, 64


def picture(result: Result) -> Picture:
    data = result.input
    if data is None or result.measure or not data.joins_pairs:
        raise InputError("Density against size is known only for edge weight per vertex in a graph. Plot the answer.")
    layers: list[Layer] = []
    notes = []
    if "optimum_by_size" in result.details:
        weight = np.array(result.details["optimum_by_size"], np.float64)[1:]
        size = np.arange(1, len(weight) + 1)
        layers.append(Curve(np.column_stack([size, weight / size]), _CURVE, "the optimum for each size"))
    elif data.n:
        size, found, bound = by_size(result, data.own_graph() or as_graph(data, weight=data.weighted))
        low, high = np.column_stack([size, found / size]), np.column_stack([size, bound / size])
        layers += [
            Areas([[np.vstack([low, high[::-1], low[:1]])]], GREY, 0.3),
            Curve(high, INK, "upper bound: no set of this size is denser", "dashes"),
            Curve(low, _CURVE, "found: the densest set of this size in a quick search"),
            Curve(low[np.isclose(found, bound, rtol=1e-12, atol=0)], _CURVE, "found meets the bound", "dots"),
        ]
        notes.append("The optimum for each size lies in the grey band.")
    if result.density is not None and result.size:
        layers.append(Curve(np.array([[result.size, result.density]]), PALETTE[0], "the answer", "spot"))
    points = np.vstack([[1, 0], *(layer.points for layer in layers if isinstance(layer, Curve))])
    (right, top), bottom = points.max(axis=0), points[:, 1].min()
    is_long = right > _EVERY_SIZE_UP_TO
    window = np.array([[1 if is_long else 0, bottom], [1.03 * right + 0.2, 1.08 * top or 1]])
    rulers = Ruler(f"size, in {plural(data.noun)}", "log" if is_long else "whole"), Ruler("density")
    return Picture([Panel(layers, window, *rulers)], notes=notes, size=(8, 5.5))


def by_size(result: Result, graph: Graph) -> tuple[Array, Array, Array]:
    """Some sizes; for each the weight of a set that was found, and a weight that no set of that size exceeds."""
    gains = graph.positive_part() if graph.signed else graph
    order = peeling_order(gains.exact_edges, gains.adjacency)[0][::-1]
    rank = np.argsort(order)
    numbered = gains.with_labels(range(graph.n))
    layers = decompose(numbered, weight=numbered.weighted)
    layer = layers.layers[np.argsort(np.array(layers.vertices))]
    counts = np.bincount(layer)[1:]
    corners, corner_weights = np.cumsum(counts), np.cumsum(counts * np.array(layers.densities, np.float64))
    answer = np.arange(0) if result.indices is None else result.indices
    spread = np.geomspace(1, graph.n, _MORE_SIZES).round()
    every = np.arange(1, min(graph.n, _EVERY_SIZE_UP_TO) + 1)
    size = np.unique(np.concatenate([every, spread, corners[:_MORE_SIZES], [len(answer) or 1]])).astype(np.int64)

    orders = [order, np.lexsort((rank, layer)), np.lexsort((rank, ~np.isin(np.arange(graph.n), answer)))]
    found = np.max([_prefix_weights(graph, each) for each in orders], axis=0)
    grown = _grown(graph, orders[2], len(answer))
    found[: len(grown)] = np.maximum(found[: len(grown)], grown)

    # The first layers together are optimal for their size. Between two such sizes, no weight exceeds the chord.
    bound = np.minimum(np.interp(size, [0, *corners], [0, *corner_weights]), _counting_bounds(gains, rank, size))
    if not graph.signed:
        bound = np.minimum(bound, _bounds_from(result, size))
    return size, found[size - 1], bound if graph.weighted else np.floor(bound * (1 + 1e-12))


def _weights(graph: Graph) -> Array:
    if graph.weights is None:
        return np.ones(graph.m)
    if graph.weights.dtype.hasobject:  # These whole numbers may be past the range of floats.
        return np.array([float(weight * graph.unit) for weight in graph.weights.tolist()])
    return np.asarray(graph.weights * float(graph.unit))


def _prefix_weights(graph: Graph, order: Array) -> Array:
    """The weight among the first vertex of an order, the first two, and so on."""
    rank = np.argsort(order)
    return np.cumsum(
        np.bincount(np.maximum(rank[graph.tails], rank[graph.heads]), _weights(graph), graph.n), dtype=float
    )


def _grown(graph: Graph, order: Array, answer_size: int) -> Array:
    """The best weights, by size from 1, of sets that grow greedily among the first vertices of an order.

    One set starts with the answer, with which the order begins. The others start from single vertices.
    """
    pool = np.sort(order[:_POOL])
    part = graph.subgraph(pool)
    matrix = np.zeros((part.n, part.n))
    matrix[part.tails, part.heads] = matrix[part.heads, part.tails] = _weights(part)
    start = np.searchsorted(pool, order[:_POOL])
    seeds = [start[0], matrix.max(axis=1).argmax(), *start[np.linspace(0, part.n - 1, _SEEDS).astype(int)]]
    runs, added = np.arange(len(seeds)), np.array(seeds)
    gain, weight, best = np.zeros((len(seeds), part.n)), np.zeros(len(seeds)), np.zeros(part.n)
    for count in range(part.n):
        if count < answer_size:
            added[0] = start[count]
        weight += gain[runs, added]
        best[count] = weight.max()
        gain += matrix[added]
        gain[runs, added] = -np.inf
        added = gain.argmax(axis=1)
    return best


def _counting_bounds(graph: Graph, rank: Array, sizes: Array) -> Array:
    """The least of three bounds: by the heaviest edges, by degrees, and by each vertex's edges to earlier ones."""
    weights = _weights(graph)
    heaviest, most = np.pad(np.cumsum(np.sort(weights)[::-1]), (1, 0)), weights.max(initial=0)
    degree = np.bincount(graph.tails, weights, graph.n) + np.bincount(graph.heads, weights, graph.n)
    backward = np.bincount(np.maximum(rank[graph.tails], rank[graph.heads]), weights, graph.n)
    degree, backward = np.sort(degree)[::-1], np.sort(backward)[::-1]
    return np.array(
        [
            min(
                heaviest[min(size * (size - 1) // 2, graph.m)],
                np.minimum(degree[:size], (size - 1) * most).sum() / 2,
                np.minimum(backward[:size], np.arange(size)[::-1] * most).sum(),
            )
            for size in sizes.tolist()
        ]
    )


def _bounds_from(result: Result, sizes: Array) -> Array | float:
    """A bound for k vertices holds for fewer. For more, the best weight per pair of vertices cannot rise."""
    k, bound = result.size, result.upper_bound
    is_proven = bound is not None and result.bound_kind != "probabilistic"
    if result.problem != "k-subgraph" or k < 2 or not is_proven or not is_unrestricted(result):
        return np.inf
    return np.asarray(k * (bound or 0) * np.maximum(sizes * (sizes - 1.0) / (k * (k - 1)), 1))
