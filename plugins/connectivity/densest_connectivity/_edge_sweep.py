"""Find light cuts by sending k from each vertex in turn to all the vertices before it.

As in Hao and Orlin, "A faster algorithm for finding the minimum cut in a directed graph", the flow is kept: once its
source has joined the sinks it is a circulation. A long detour is thus found once and afterwards only mended locally.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel, shape_kernel
from densest.kernels import Adjacency, Edges, adjacency, as_words, depth_first, from_words, is_less, set_sum

_BATCH = 4096  # sources between two chances to stop
_NOTHING, _WANTED, _LAST_CUT, _MISSING, _AMOUNT = range(5)


class _State(NamedTuple):
    part: Array
    is_sink: Array
    spare: Array  # as words: row 2e is what edge e can still send to its head, and the next is for its tail
    is_open: Array  # whether that is anything
    amounts: Array
    queue: Array
    previous: Array  # -1 outside a search
    through: Array  # the row of `spare` from `previous`


def sweep(edges: Edges, k: int, seed: int, stop: Array, *, lightest: bool) -> tuple[Array, int, int]:
    """Label each vertex with a vertex of its part. All parts of a component but one are sides of cuts below k.

    Also return the weight and label of the last such cut, or k and -1. With `lightest`, each cut found lowers k, so
    only the last label counts: a minimum cut of a connected graph. `stop[0]` voids the result.
    """
    arcs, n = adjacency(edges), edges.n
    order, root = _search_order(arcs, np.random.default_rng(seed).permutation(n))
    part = root.copy()
    queue, previous, through = (np.full(n, -1, np.int32) for _ in range(3))
    weights = edges.weights if len(edges.weights) else np.ones(len(edges.tails), np.int64)
    largest = max(2 * edges.total(), k)
    spare, amounts = (
        np.repeat(as_words(weights, largest), 2, axis=0),
        as_words(np.array([0, k, k, 0, 0], object), largest),
    )
    state = _State(part, np.zeros(n, np.bool_), spare, np.repeat(weights > 0, 2), amounts, queue, previous, through)
    last = -1
    for first in range(0, n, _BATCH):
        if not stop[0] and (source := _absorb(edges, arcs, state, order[first : first + _BATCH], root, lightest)) >= 0:
            last = int(source)
    return part, from_words(amounts[_LAST_CUT]), last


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


@shape_kernel
def _absorb(edges: Edges, arcs: Adjacency, state: _State, sources: Array, root: Array, lightest: bool) -> int:
    """Make each source a sink. Return the source of the last light cut, or -1."""
    part, is_sink, spare, is_open, amounts, queue, previous, through = state
    last = -1
    for source in sources:
        if is_sink[source]:
            continue
        set_sum(amounts, _MISSING, amounts, _NOTHING, int(source != root[source]), amounts, _WANTED)
        while is_less(amounts, _NOTHING, amounts, _MISSING):
            reached, sink = _search(edges, arcs, state, source)
            if sink < 0:
                last = source
                set_sum(amounts, _LAST_CUT, amounts, _WANTED, -1, amounts, _MISSING)
                set_sum(amounts, _WANTED, amounts, _WANTED, -int(lightest), amounts, _MISSING)
                set_sum(amounts, _MISSING, amounts, _NOTHING, 0, amounts, _NOTHING)
                for slot in range(reached):
                    part[queue[slot]] = source
                    is_sink[queue[slot]] = not lightest  # A lighter cut may yet divide this side.
            else:
                set_sum(amounts, _AMOUNT, amounts, _MISSING, 0, amounts, _NOTHING)
                vertex = sink
                while vertex != source:
                    way, vertex = int(through[vertex]), previous[vertex]
                    if is_less(spare, way, amounts, _AMOUNT):
                        set_sum(amounts, _AMOUNT, spare, way, 0, spare, way)
                vertex = sink
                while vertex != source:
                    way, vertex = int(through[vertex]), previous[vertex]
                    is_open[way], is_open[way ^ 1] = is_less(amounts, _AMOUNT, spare, way), True
                    set_sum(spare, way, spare, way, -1, amounts, _AMOUNT)
                    set_sum(spare, way ^ 1, spare, way ^ 1, 1, amounts, _AMOUNT)
                set_sum(amounts, _MISSING, amounts, _MISSING, -1, amounts, _AMOUNT)
            for slot in range(reached):
                previous[queue[slot]] = -1
        is_sink[source] = True
    return last


@kernel
def _search(edges: Edges, arcs: Adjacency, state: _State, source: int) -> tuple[int, int]:
    """Find a shortest path with room to a sink. Return how many vertices were queued, and the sink or -1."""
    (start, neighbour, edge_of), (_, is_sink, _, is_open, _, queue, previous, through) = arcs, state
    queue[0], previous[source] = source, source
    front, end = 0, 1
    while front < end:
        vertex = queue[front]
        front += 1
        for arc in range(start[vertex], start[vertex + 1]):
            other, edge = neighbour[arc], edge_of[arc]
            if previous[other] >= 0:
                continue
            way = 2 * edge + int(edges.tails[edge] != vertex)
            if is_open[way]:
                previous[other], through[other], queue[end] = vertex, way, other
                end += 1
                if is_sink[other]:
                    return end, int(other)
    return end, -1
