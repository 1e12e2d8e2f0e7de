"""Find light cuts by sending k from each vertex in turn to all the vertices before it.

As in Hao and Orlin, "A faster algorithm for finding the minimum cut in a directed graph", the flow is kept: once its
source has joined the sinks it is a circulation. A long detour is thus found once and afterwards only mended locally.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Adjacency, Edges, adjacency, depth_first

_BATCH = 4096  # sources between two chances to stop


class _State(NamedTuple):
    part: Array
    is_sink: Array
    flow: Array  # by edge, from tail to head
    queue: Array
    previous: Array  # -1 outside a search
    through: Array  # the edge from `previous`


def sweep(edges: Edges, k: int, seed: int, stop: Array, *, lightest: bool) -> tuple[Array, int, int]:
    """Label each vertex with a vertex of its part. All parts of a component but one are sides of cuts below k.

    Also return the weight and label of the last such cut, or k and -1. With `lightest`, each cut found lowers k, so
    only the last label counts: a minimum cut of a connected graph. `stop[0]` voids the result.
    """
    arcs, n = adjacency(edges), edges.n
    order, root = _search_order(arcs, np.random.default_rng(seed).permutation(n))
    part = root.copy()
    queue, previous, through = (np.full(n, -1, np.int32) for _ in range(3))
    state = _State(
        part, np.zeros(n, np.bool_), np.zeros(len(edges.tails), edges.weights.dtype), queue, previous, through
    )
    weight, last = k, -1
    for first in range(0, n, _BATCH):
        if stop[0]:
            break
        sent, source = _absorb(edges, arcs, state, order[first : first + _BATCH], root, k, lightest)
        if source >= 0:
            weight, last = int(sent), int(source)
            k = weight if lightest else k
    return part, weight, last


def _search_order(arcs: Adjacency, starts: Array) -> tuple[Array, Array]:
    """The vertices depth first, and the root of each.

    Breadth first would alternate between two fronts on a ring, and turn the flow around the ring each time.
    """
    order, parent, _ = depth_first(arcs, starts)
    return order, _roots(order, parent)


@kernel
def _roots(preorder: Array, parent: Array) -> Array:
    root, latest = np.empty(len(preorder), np.int32), 0
    for vertex in preorder:
        if parent[vertex] < 0:
            latest = vertex
        root[vertex] = latest
    return root


@kernel
def _absorb(
    edges: Edges, arcs: Adjacency, state: _State, sources: Array, root: Array, k: int, lightest: bool
) -> tuple[int, int]:
    """Make each source a sink. Return the weight of the last light cut, and its source or -1."""
    part, is_sink, flow, queue, previous, through = state
    weight, last = k, -1
    for source in sources:
        if is_sink[source]:
            continue
        missing = 0 if source == root[source] else k
        while missing:
            reached, sink = _search(edges, arcs, state, source)
            if sink < 0:
                weight, last, missing = k - missing, source, 0
                k = weight if lightest else k
                for slot in range(reached):
                    part[queue[slot]] = source
                    is_sink[queue[slot]] = not lightest  # A lighter cut may yet divide this side.
            else:
                amount, vertex = missing, sink
                while vertex != source:
                    edge, vertex = through[vertex], previous[vertex]
                    along = flow[edge] if edges.tails[edge] == vertex else -flow[edge]
                    capacity = edges.weights[edge] if len(edges.weights) else 1
                    if capacity - amount < along:  # Written so, since twice a capacity may overflow.
                        amount = capacity - along
                vertex = sink
                while vertex != source:
                    edge, vertex = through[vertex], previous[vertex]
                    flow[edge] += amount if edges.tails[edge] == vertex else -amount
                missing -= amount
            for slot in range(reached):
                previous[queue[slot]] = -1
        is_sink[source] = True
    return weight, last


@kernel
def _search(edges: Edges, arcs: Adjacency, state: _State, source: int) -> tuple[int, int]:
    """Find a shortest path with room to a sink. Return how many vertices were queued, and the sink or -1."""
    (start, neighbour, edge_of), (_, is_sink, flow, queue, previous, through) = arcs, state
    _, tails, _, weights = edges
    queue[0], previous[source] = source, source
    front, end = 0, 1
    while front < end:
        vertex = queue[front]
        front += 1
        for arc in range(start[vertex], start[vertex + 1]):
            other, edge = neighbour[arc], edge_of[arc]
            if previous[other] >= 0:
                continue
            along = flow[edge] if tails[edge] == vertex else -flow[edge]
            if along < (weights[edge] if len(weights) else 1):
                previous[other], through[other], queue[end] = vertex, edge, other
                end += 1
                if is_sink[other]:
                    return end, int(other)
    return end, -1
