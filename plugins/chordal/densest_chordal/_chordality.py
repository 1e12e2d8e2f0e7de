"""Tarjan and Yannakakis's linear-time test of chordality, and the chordless cycle of their addendum."""

from __future__ import annotations

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Adjacency, places


@kernel
def maximum_cardinality_order(arcs: Adjacency) -> Array:
    """Always visit a vertex with the most visited neighbours."""
    start, neighbour, _ = arcs
    n = len(start) - 1
    # Unvisited vertices stay sorted by falling count; those with a count of c or more stand before `end[c]`.
    order, place = np.empty(n, np.int32), np.empty(n, np.int32)
    count, end = np.zeros(n, np.int32), np.zeros(n + 1, np.int32)
    for vertex in range(n):
        order[vertex] = place[vertex] = vertex
    for step in range(n):
        vertex = order[step]
        for arc in range(start[vertex], start[vertex + 1]):
            other = neighbour[arc]
            here = place[other]
            if here > step:
                count[other] += 1
                front = max(end[count[other]], step + 1)
                displaced = order[front]
                order[front], order[here] = other, displaced
                place[displaced], place[other] = here, front
                end[count[other]] = front + 1
    return order


def chordless_cycle(arcs: Adjacency, visits: Array) -> Array:
    """A cycle of four or more vertices without a chord, or an empty array if the graph is chordal."""
    vertex, one, other = _first_violation(arcs, visits, places(visits))
    return np.empty(0, np.int32) if vertex < 0 else _close_cycle(arcs, vertex, one, other)


@kernel
def _first_violation(arcs: Adjacency, visits: Array, place: Array) -> tuple[int, int, int]:
    """The first vertex with two earlier neighbours that are not adjacent, and those two. Otherwise -1."""
    start, neighbour, _ = arcs
    n = len(visits)
    parent, marked = np.empty(n, np.int32), np.empty(n, np.int32)
    for vertex in range(n):
        parent[vertex] = marked[vertex] = -1
    first, one, other = n, -1, -1
    for step in range(n - 1, -1, -1):  # A vertex's parent is the last of its earlier neighbours.
        vertex = visits[step]
        marked[vertex] = step
        for arc in range(start[vertex], start[vertex + 1]):
            later = neighbour[arc]
            if place[later] > step:
                marked[later] = step
                if parent[later] < 0:
                    parent[later] = vertex
        for arc in range(start[vertex], start[vertex + 1]):
            later = neighbour[arc]
            if step < place[later] < first and marked[parent[later]] != step:
                first, one, other = place[later], parent[later], vertex
    return (visits[first] if first < n else -1), one, other


@kernel
def _close_cycle(arcs: Adjacency, vertex: int, one: int, other: int) -> Array:
    """Join two neighbours of `vertex` by a shortest path that avoids the rest of its neighbourhood."""
    start, neighbour, _ = arcs
    n = len(start) - 1
    seen, parent, queue = np.zeros(n, np.bool_), np.empty(n, np.int32), np.empty(n, np.int32)
    for arc in range(start[vertex], start[vertex + 1]):
        seen[neighbour[arc]] = True
    seen[vertex], seen[other], parent[one], queue[0] = True, False, vertex, one
    head, tail = 0, 1
    while not seen[other]:
        if head == tail:
            raise AssertionError("the first violation of a maximum cardinality order lies on a chordless cycle")
        for arc in range(start[queue[head]], start[queue[head] + 1]):
            reached = neighbour[arc]
            if not seen[reached]:
                seen[reached], parent[reached], queue[tail] = True, queue[head], reached
                tail += 1
        head += 1
    queue[0], length = other, 1
    while queue[length - 1] != vertex:
        queue[length] = parent[queue[length - 1]]
        length += 1
    return queue[:length].copy()
