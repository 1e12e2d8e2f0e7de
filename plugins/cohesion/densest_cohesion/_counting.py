"""The triangles or 4-cycles through each edge, in memory that is linear in the edges.

After Chiba and Nishizeki, Arboricity and Subgraph Listing Algorithms. Vertices are renumbered by degree, and each cycle
is met only from its highest vertex. So a hub's neighbours never walk through it, and an edge costs the lesser of its
ends' degrees.
"""

from __future__ import annotations

import numpy as np

from densest import Graph
from densest.jit import Array, compiled, cores, frozen, in_parallel, kernel
from densest.kernels import NO_WEIGHTS, Adjacency, Edges, adjacency
from densest.plugin import interruptible

_HEAVY_EDGES = 2_000
_MOST_THREADS = 4  # Each has a count for every edge.


def cycles_through(graph: Graph, degree: Array, length: int) -> Array:
    rank = np.empty(graph.n, np.int32)
    rank[np.argsort(degree, kind="stable")] = np.arange(graph.n)
    one, other = rank[graph.tails], rank[graph.heads]
    low, high = np.minimum(one, other), np.maximum(one, other)
    count = _count_triangles if length == 3 else _count_squares
    threads = min(cores(), _MOST_THREADS) if graph.m > _HEAVY_EDGES else 1

    def run(stop: Array) -> Array:
        with compiled(graph.m > _HEAVY_EDGES):
            lists = _in_order(adjacency(Edges(graph.n, frozen(low), frozen(high), NO_WEIGHTS)))
            first, *others = in_parallel(lambda thread: count(lists, thread, threads, stop), list(range(threads)))
        return sum(others, first)

    return interruptible(run)


@kernel
def _in_order(lists: Adjacency) -> Adjacency:
    """Listing each arc from its other end, with those ends in order, sorts every list."""
    start, neighbour, edge = lists
    free, sorted_neighbour, sorted_edge = start.copy(), np.empty_like(neighbour), np.empty_like(edge)
    for vertex in range(len(start) - 1):
        for arc in range(start[vertex], start[vertex + 1]):
            place = free[neighbour[arc]]
            sorted_neighbour[place], sorted_edge[place], free[neighbour[arc]] = vertex, edge[arc], place + 1
    return Adjacency(start, sorted_neighbour, sorted_edge)


@kernel
def _count_triangles(lists: Adjacency, first: int, stride: int, stop: Array) -> Array:
    start, neighbour, edge = lists
    counts, edge_to = np.zeros(len(edge) // 2, np.int64), np.full(len(start), -1, np.int32)
    for top in range(first, len(start) - 1, stride):
        arc = start[top]
        while arc < start[top + 1] and neighbour[arc] < top and not stop[0]:
            middle = neighbour[arc]
            for onward in range(start[middle], start[middle + 1]):
                bottom = np.uint32(neighbour[onward])
                if bottom > middle:
                    break
                if edge_to[bottom] >= 0:
                    counts[edge[arc]] += 1
                    counts[edge[onward]] += 1
                    counts[edge_to[bottom]] += 1
            edge_to[middle] = edge[arc]
            arc += 1
        for marked in range(start[top], arc):
            edge_to[neighbour[marked]] = -1
    return counts


@kernel
def _count_squares(lists: Adjacency, first: int, stride: int, stop: Array) -> Array:
    """Any two paths of two edges from the top to one far vertex make a 4-cycle."""
    start, neighbour, edge = lists
    counts, paths = np.zeros(len(edge) // 2, np.int64), np.zeros(len(start), np.int32)
    latest = np.full(len(start), -1, np.int32)  # The top that `paths` was counted from.
    for top in range(first, len(start) - 1, stride):
        for is_counted in (False, True):
            for arc in range(start[top], start[top + 1]):
                middle = neighbour[arc]
                if middle > top or stop[0]:
                    break
                for onward in range(start[middle], start[middle + 1]):
                    far = neighbour[onward]
                    if far >= top:
                        break
                    if is_counted:
                        counts[edge[arc]] += paths[far] - 1
                        counts[edge[onward]] += paths[far] - 1
                    else:
                        paths[far], latest[far] = paths[far] + 1 if latest[far] == top else 1, top
    return counts
