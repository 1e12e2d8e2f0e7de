"""Cheap answers and bounds for the densest subgraph, with or without a size, and for cliques."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from densest import Graph, Hypergraph
from densest.jit import Array, kernel
from densest.kernels import degrees, peeling_order, sums_by, thinning, uphill_loads
from densest.plugin import VERTEX_OPTIONS, Answer, Task

_ROOM = 2**58
_LARGEST_CROWD = 1_000
_MOST_CLIQUES = 300_000  # Checking an answer counts its cliques, which must be quick.
_SMALL_CLIQUE = 5
_LARGEST_BOUND = 10**300  # A result shows it as a float.


def dense_set(task: Task) -> Answer:
    data, options = task.data, task.options
    least = options.get("k") or options["min_size"] or 1
    most = min(options.get("k") or options["max_size"] or data.n, data.n)
    if isinstance(data, Hypergraph):
        return Answer(np.arange(most), _by_vertex_values(task, _hypergraph_bound(data)))
    if (graph := data.own_graph()) is not None:
        task.offer(Answer(np.arange(most)))
        graph = graph.rounded_up(_ROOM)
        bound = _by_vertex_values(task, _graph_bound(graph, least, most))
        task.offer(Answer(np.arange(most), bound))
        return Answer(_best_while_thinning(graph, least, most), bound)
    if not task.has_graph:
        return Answer(np.arange(most))
    by_pairs = None if data.weighted else _by_vertex_values(task, Fraction(most - 1, 2))
    task.offer(Answer(np.arange(least), by_pairs))
    size = least if least == most else min(1 + 4 * task.edge_count // data.n, _LARGEST_CROWD)
    return Answer(task.crowd(min(max(size, least, 2), most)), by_pairs)


def rich_in_cliques(task: Task) -> Answer:
    k, n, graph = task.options["k"], task.data.n, task.data.own_graph()
    task.offer(Answer(np.arange(1)))
    bound = Fraction(_choices(n - 1, k - 1), k)
    if graph is not None:  # In each clique, one member holds its edges to all the others.
        bound = min(bound, Fraction(_choices(int(uphill_loads(graph.edges).max()), k - 1)))
    limit = _by_vertex_values(task, bound) if bound * k < _LARGEST_BOUND else None
    task.offer(Answer(np.arange(1), limit))
    size = min(k, _LARGEST_CROWD)
    while size < min(n, _LARGEST_CROWD) and math.comb(size + 1, k) <= _MOST_CLIQUES:
        size += 1
    crowd = task.crowd(size)
    task.offer(Answer(crowd, limit))
    return Answer(crowd if graph is None else _crowd_or_clique(task, graph, crowd), limit)


def _crowd_or_clique(task: Task, graph: Graph, crowd: Array) -> Array:
    """High degrees need not mean cliques, and for a large k the crowd is small."""
    k = task.options["k"]
    has_clique = len(_large_clique(task, graph.subgraph(crowd))) > 0
    if has_clique and k <= _SMALL_CLIQUE:
        return crowd
    clique = _large_clique(task, graph)
    while math.comb(len(clique), k) > _LARGEST_BOUND:
        clique = clique[:-1]
    return clique if len(clique) > (len(crowd) if has_clique else 0) else crowd


def _large_clique(task: Task, graph: Graph) -> Array:
    """One of k or more vertices, or else nothing."""
    order = peeling_order(graph.edges, graph.adjacency)[0]
    rank = np.argsort(order)
    ranked = Graph(graph.n, rank[graph.tails], rank[graph.heads])
    first = np.searchsorted(ranked.tails, np.arange(graph.n + 1))
    return np.sort(order[_grow_cliques(first, ranked.heads, task.options["k"], task.stop)])


@kernel
def _grow_cliques(first: Array, later: Array, least: int, stop: Array) -> Array:
    """The largest that a root makes by taking each higher neighbour that fits, from the highest down."""
    taken_by = np.full(len(first), -1)
    best = np.zeros(0, np.int64)
    for root in range(len(first) - 2, -1, -1):
        around = later[first[root] : first[root + 1]]
        if len(around) + 1 < least or stop[0]:
            continue
        clique = [root]
        for vertex in around[::-1]:
            joined = 1
            for other in later[first[vertex] : first[vertex + 1]]:
                joined += int(taken_by[other] == root)
            if joined == len(clique):
                taken_by[vertex] = root
                clique.append(int(vertex))
        if len(clique) >= least:
            best = np.array(clique)
            least = len(clique) + 1
    return best


def _choices(n: int, k: int) -> int:
    """n choose k, or else a number too large to serve as a bound."""
    return math.comb(n, k) if min(k, n - k) < 1_000 else _LARGEST_BOUND


def _best_while_thinning(graph: Graph, least: int, most: int) -> Array:
    *_, (top, edges) = thinning(graph.edges, most)
    scored = ((Fraction(inner.total(), inner.n), kept) for kept, inner in thinning(edges, least))
    return np.asarray(top[max(scored, key=lambda pair: pair[0])[1]])


def _graph_bound(graph: Graph, least: int, most: int) -> Fraction:
    """A set weighs at most its members' loads, and at most half of what their degrees can be within it."""
    heaviest = 1 if graph.weights is None else int(graph.weights.max(initial=0))
    inner_degrees = np.minimum(degrees(graph.edges), min((most - 1) * heaviest, _ROOM))
    return min(_mean_of_top(uphill_loads(graph.edges), least), _mean_of_top(inner_degrees, least) / 2) * graph.unit


def _mean_of_top(values: Array, count: int) -> Fraction:
    return Fraction(int(np.partition(values, -count)[-count:].sum()), count)


def _hypergraph_bound(data: Hypergraph) -> Fraction:
    sizes = np.diff(data.start)
    weights = np.ones(data.m, np.int64) if data.integers is None else data.integers
    degree = sums_by(weights[np.repeat(np.arange(data.m), sizes)], data.members, data.n)
    return Fraction(int(degree.max()), int(sizes.min(initial=data.n))) * data.unit


def _by_vertex_values(task: Task, per_vertex: Fraction) -> Fraction:
    """From a bound on weight per vertex to one on the density that the user asked for."""
    if all(task.options.get(option.name) is None for option in VERTEX_OPTIONS):
        return per_vertex
    bonuses, costs = task.measure
    return (per_vertex + int(bonuses.integers.max()) * bonuses.unit) / (int(costs.integers.min()) * costs.unit)
