"""Vertex orders, and a numbering in which neighbours lie close together in memory."""

from __future__ import annotations

import numpy as np

from densest.jit import Array, frozen, kernel
from densest.kernels import Adjacency


def breadth_first_copy(arcs: Adjacency) -> tuple[Adjacency, Array]:
    """The graph renumbered breadth first, without edge numbers or sorted neighbours, and each vertex's old number.

    Searches of a large graph that is numbered at random mostly wait for memory. With this copy only one does.
    """
    start, neighbour = np.zeros_like(arcs.start), np.empty_like(arcs.neighbour)
    old = _renumber(arcs, start, neighbour)
    return Adjacency(frozen(start), frozen(neighbour), arcs.edge[:0]), old


@kernel
def _renumber(arcs: Adjacency, start: Array, neighbour: Array) -> Array:
    n = len(start) - 1
    old, new, source = np.empty(n, np.int32), np.zeros(n, np.int32), np.empty(n, np.int32)  # `new` counts from 1.
    head = tail = 0
    for root in range(n):
        if not new[root]:
            old[tail], new[root] = root, tail + 1
            tail += 1
        while head < tail:  # A level at a time, in short loops whose reads do not wait for each other.
            end = tail
            for vertex in range(head, end):
                source[vertex] = arcs.start[old[vertex]]
                start[vertex + 1] = start[vertex] + arcs.start[old[vertex] + 1] - source[vertex]
            for vertex in range(head, end):
                degree = start[vertex + 1] - start[vertex]
                if degree:  # Reading both ends of each list fetches it.
                    neighbour[start[vertex]] = arcs.neighbour[source[vertex]]
                    neighbour[start[vertex + 1] - 1] = arcs.neighbour[source[vertex] + degree - 1]
            for vertex in range(head, end):
                for step in range(1, start[vertex + 1] - start[vertex] - 1):
                    neighbour[start[vertex] + step] = arcs.neighbour[source[vertex] + step]
            for arc in range(start[head], start[end]):
                other = neighbour[arc]
                if not new[other]:
                    old[tail], new[other] = other, tail + 1
                    tail += 1
                neighbour[arc] = new[other] - 1
            head = end
    return old
