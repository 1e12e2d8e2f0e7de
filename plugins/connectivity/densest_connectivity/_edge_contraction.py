"""Kernels that shrink a graph without losing a cut lighter than k. Parallel edges are allowed."""

from __future__ import annotations

import numpy as np

from densest.jit import Array, kernel, shape_kernel
from densest.kernels import Adjacency, Edges

_UNSEEN, _DONE = -1, -2


@kernel
def inseparable_groups(arcs: Adjacency, weights: Array, alive: Array, k: int) -> tuple[int, Array]:
    """Number groups of living vertices that no cut lighter than k divides; the others get -1.

    In a maximum-adjacency order, a vertex tied by k to those before it is k-connected to the last of them. It joins
    that group at once (Akiba, Iwata and Yoshida, "Linear-time enumeration of maximal k-edge-connected subgraphs in
    large networks by random contraction").
    """
    start, neighbour, edge_of = arcs
    n = len(alive)
    tie, group = np.zeros(n, weights.dtype), np.empty(n, np.int32)
    heap, place, joining = np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n, np.int32)
    for vertex in range(n):
        group[vertex], place[vertex] = -1, _UNSEEN if alive[vertex] else _DONE
    count = 0
    for root in range(n):
        if group[root] >= 0 or not alive[root]:
            continue
        heap[0], size = root, 1
        while size:
            first = heap[0]
            size -= 1
            _sink(heap, place, tie, size)
            if group[first] >= 0:  # It joined a group while it waited.
                continue
            group[first], joining[0], waiting = count, first, 1
            while waiting:
                waiting -= 1
                vertex = joining[waiting]
                for arc in range(start[vertex], start[vertex + 1]):
                    other = neighbour[arc]
                    if group[other] >= 0 or place[other] == _DONE:
                        continue
                    raised = tie[other] + (weights[edge_of[arc]] if len(weights) else 1)
                    if raised >= k:
                        group[other], joining[waiting] = count, other
                        waiting += 1
                        continue
                    tie[other], slot = raised, int(place[other])
                    if slot == _UNSEEN:
                        slot = size
                        size += 1
                    while slot and tie[heap[(slot - 1) // 2]] < raised:
                        above = heap[(slot - 1) // 2]
                        heap[slot], place[above] = above, slot
                        slot = (slot - 1) // 2
                    heap[slot], place[other] = other, slot
            count += 1
    return count, group


@kernel
def _sink(heap: Array, place: Array, tie: Array, size: int) -> None:
    """Replace the top of the heap with the vertex just past its end."""
    top, sinking, slot = heap[0], heap[size], 0
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size and tie[heap[child + 1]] > tie[heap[child]]:
            child += 1
        if tie[heap[child]] <= tie[sinking]:
            break
        place[heap[child]], heap[slot] = slot, heap[child]
        slot = child
    heap[slot], place[sinking] = sinking, slot
    place[top] = _DONE


@shape_kernel
def quotient(edges: Edges, group: Array) -> tuple[Array, Array, Array]:
    """The tails, heads and old numbers of the edges between different groups."""
    size, end = len(edges.tails), 0
    tails, heads, source = np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size, np.int32)
    for edge in range(size):
        tail, head = group[edges.tails[edge]], group[edges.heads[edge]]
        if tail != head and tail >= 0 and head >= 0:
            tails[end], heads[end], source[end] = tail, head, edge
            end += 1
    return tails[:end], heads[:end], source[:end]
