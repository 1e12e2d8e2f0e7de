"""The t-truss is the largest set of edges in which each lies in at least t triangles."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, frozen, kernel
from densest.kernels import Adjacency, Edges, adjacency, peeling_order
from densest.plugin import Certificate

_PRESENT, _WAITING, _GONE = 0, 1, 2


class Trusses(NamedTuple):
    levels: Array
    """For each edge, the highest t whose truss holds it."""
    degeneracy: Array
    """For each t, a degree that some vertex of every subgraph of the t-truss does not exceed."""
    certificate: Certificate

    def least_degree(self, size: int, heaviest: int) -> int:
        """Every set of this size has a vertex of at most this degree in it.

        If each of its vertices has c neighbours in it, each of its edges is in 2c - size of its triangles.
        """
        count = np.arange(size)
        return int(np.minimum(self.degeneracy[np.maximum(2 * count - size, 0)], count * heaviest).max())

    def most_edges(self, k: int) -> int:
        """What the certificate proves where there are no weights."""
        most = 0
        for size in range(2, k + 1):
            most = min(most + self.least_degree(size, 1), most * size // (size - 2) if size > 2 else 1)
        return most


def arcs_of(edges: Edges) -> Adjacency:
    return Adjacency(*map(frozen, adjacency(edges)))


def find_trusses(edges: Edges, arcs: Adjacency, stop: Array) -> Trusses | None:
    """Neighbours must ascend. None if it was stopped."""
    levels, peeled = np.zeros((2, len(edges.tails)), np.int64)
    if not _peel(edges, arcs, levels, np.zeros(len(levels), np.int8), peeled, stop):
        return None
    degeneracy, first, orders = np.zeros(edges.n + 1, np.int64), 0, [np.empty(0, np.int32)]
    for level in np.flatnonzero(np.bincount(levels)).tolist():
        if stop[0]:
            return None
        truss = edges.only(levels >= level)
        order, taken = peeling_order(truss, truss_arcs := arcs_of(truss))
        orders.append(order[np.diff(truss_arcs.start)[order] > 0])
        degeneracy[first : level + 1], first = taken.max(), level + 1
    return Trusses(levels, degeneracy, Certificate("trusses", {"edges": peeled, "vertices": np.concatenate(orders)}))


@kernel
def _peel(edges: Edges, arcs: Adjacency, support: Array, status: Array, queue: Array, stop: Array) -> bool:
    sides = np.empty(2 * edges.n, np.int64)
    for edge in range(len(support)):
        if stop[0]:
            return False
        support[edge] = _triangles(edges, arcs, edge, status, sides)
    front = end = 0
    while front < len(support):
        level = edges.n
        for edge in range(len(support)):
            if status[edge] == _PRESENT:
                level = min(level, support[edge])
        for edge in range(len(support)):
            if status[edge] == _PRESENT and support[edge] == level:
                status[edge], queue[end] = _WAITING, edge
                end += 1
        while front < end:
            if stop[0]:
                return False
            for place in range(2 * _triangles(edges, arcs, queue[front], status, sides)):
                side = sides[place]
                if status[side] == _PRESENT:
                    support[side] -= 1
                    if support[side] == level:
                        status[side], queue[end] = _WAITING, side
                        end += 1
            status[queue[front]] = _GONE
            front += 1
    return True


@kernel
def _triangles(edges: Edges, arcs: Adjacency, edge: int, status: Array, sides: Array) -> int:
    """Count the triangles that are left on an edge, and list their other edges in `sides`."""
    (start, neighbour, edge_of), tail, head, count = arcs, edges.tails[edge], edges.heads[edge], 0
    left, left_end, right, right_end = start[tail], start[tail + 1], start[head], start[head + 1]
    while left < left_end and right < right_end:
        one, other = neighbour[left], neighbour[right]
        if one == other and status[edge_of[left]] != _GONE and status[edge_of[right]] != _GONE:
            sides[2 * count], sides[2 * count + 1] = edge_of[left], edge_of[right]
            count += 1
        left += one <= other
        right += other <= one
    return count
