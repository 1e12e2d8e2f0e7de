"""A first split for graphs that grew a few edges at a time, on which levelling converges slowly."""

from __future__ import annotations

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Adjacency, Edges, adjacency, degrees

_LEAST_FRINGE = 1 / 8  # A lattice peels too, but from its corners only, and does better with halved edges.


def orientation(edges: Edges, most: int) -> Array | None:
    """Which edges go to their heads, so that no vertex gets more than `most`. None unless peeling readily finds it."""
    degree = degrees(edges)
    if np.count_nonzero(degree <= most) < _LEAST_FRINGE * edges.n:
        return None
    place = np.empty(edges.n, np.int32)
    if not _peel(adjacency(edges), degree, most, place):
        return None
    return np.asarray(place.take(edges.heads) < place.take(edges.tails))


@kernel
def _peel(arcs: Adjacency, degree: Array, most: int, place: Array) -> bool:
    """Remove vertices of degree up to `most`, noting the `place` of each in that order. Return whether all went."""
    start, neighbour = arcs.start.view(np.uint32), arcs.neighbour.view(np.uint32)
    n = len(degree)
    order, count = np.empty(n + 1, np.uint32), 0
    for vertex in range(n):
        order[count] = vertex
        count += int(degree[vertex] <= most)
    for step in range(n):
        if step == count:
            return False
        vertex = order[step]
        place[vertex] = step
        for arc in range(np.uint64(start[vertex]), np.uint64(start[vertex + 1])):
            degree[neighbour[arc]] -= 1
            order[count] = neighbour[arc]
            count += int(degree[neighbour[arc]] == most)
    return True


@kernel
def rescale_moves(to_head: Array, old_scale: int, scale: int, old_surplus: int, surplus: int, share: Array) -> None:
    """Multiply what each edge has moved against its direction by `surplus / old_surplus`, and change the scale."""
    for edge in range(len(share)):
        moved = old_scale - share[edge] if to_head[edge] else share[edge]
        if moved:
            moved = min(moved * surplus // old_surplus, scale)
        share[edge] = scale - moved if to_head[edge] else moved
