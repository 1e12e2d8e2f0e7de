"""Corneil, Kim, Natarajan, Olariu and Sprague, Simple Linear Time Recognition of Unit Interval Graphs."""

from __future__ import annotations

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Adjacency, places


def proper_order(arcs: Adjacency) -> Array | None:
    """An order in which every closed neighbourhood is consecutive, if there is one."""
    everyone = np.arange(len(arcs.start) - 1, dtype=np.int32)
    _, _, anchors = _levels(arcs, everyone)
    level, lean, _ = _levels(arcs, anchors)
    order = _sorted_by(level, _sorted_by(lean + len(everyone), everyone))
    first, last = neighbourhoods(arcs, order)
    return order if np.array_equal(last - first, np.diff(arcs.start)[order]) else None


def neighbourhoods(arcs: Adjacency, order: Array) -> tuple[Array, Array]:
    """For each place in the order, the first and last place of that vertex's closed neighbourhood."""
    return _extremes(arcs, places(order))


@kernel
def _extremes(arcs: Adjacency, place: Array) -> tuple[Array, Array]:
    start, neighbour, _ = arcs
    first, last = np.empty(len(place), np.int32), np.empty(len(place), np.int32)
    for vertex in range(len(place)):
        low = high = place[vertex]
        for arc in range(start[vertex], start[vertex + 1]):
            low, high = min(low, place[neighbour[arc]]), max(high, place[neighbour[arc]])
        first[place[vertex]], last[place[vertex]] = low, high
    return first, last


@kernel
def _levels(arcs: Adjacency, roots: Array) -> tuple[Array, Array, Array]:
    """Search breadth first from each unseen root, numbering the levels from 1 across all components.

    Return each vertex's level, its neighbours in the next level less those in the one before, and for each component
    a vertex of least degree in its last level. A proper order can begin there.
    """
    start, neighbour, _ = arcs
    n = len(start) - 1
    level, lean = np.zeros(n, np.int32), np.zeros(n, np.int32)
    queue, anchors = np.empty(n, np.int32), np.empty(n, np.int32)
    head = tail = count = deepest = 0
    for root in roots:
        if level[root]:
            continue
        level[root], queue[tail], least = deepest + 1, root, n
        tail += 1
        while head < tail:
            vertex = queue[head]
            head += 1
            degree = start[vertex + 1] - start[vertex]
            if level[vertex] > deepest or degree < least:
                anchors[count], deepest, least = vertex, level[vertex], degree
            for arc in range(start[vertex], start[vertex + 1]):
                other = neighbour[arc]
                if not level[other]:
                    level[other], queue[tail] = deepest + 1, other
                    tail += 1
                lean[vertex] += level[other] - deepest
        count += 1
    return level, lean, anchors[:count]


@kernel
def _sorted_by(key: Array, order: Array) -> Array:
    """A stable counting sort, for keys from 0 to 2n."""
    first = np.zeros(2 * len(order) + 2, np.int32)
    for vertex in order:
        first[key[vertex] + 1] += 1
    for value in range(1, len(first)):
        first[value] += first[value - 1]
    result = np.empty(len(order), np.int32)
    for vertex in order:
        result[first[key[vertex]]] = vertex
        first[key[vertex]] += 1
    return result
