"""Removes vertices of low degree: all below a threshold, or always the least."""

from __future__ import annotations

import numpy as np

from densest.jit import Array, kernel
from densest.kernels._edges import Adjacency, Edges, adjacency, degrees, places
from densest.kernels._integers import as_words, is_wide, set_sum, shift_to_fit
from densest.kernels._wide import Integers, Wide


def core(edges: Edges, least: int) -> Array:
    """The largest set in which every weighted degree is at least `least`, ascending."""
    return np.flatnonzero(core_mask(edges, adjacency(edges), least)).astype(np.int32)


def core_mask(edges: Edges, arcs: Adjacency, least: int) -> Array:
    """The `core` as a mask, for a caller that has the arcs."""
    degree, alive = degrees(edges), np.ones(edges.n, np.bool_)
    doomed = np.flatnonzero(degree < least)
    alive[doomed] = False
    if 0 < len(doomed) < edges.n:  # So `least` lies among the degrees, and fits their type.
        if is_wide(degree):
            weights, surplus = (as_words(each, edges.total()) for each in (edges.weights, degree - least))
            _prune_words(arcs, weights, surplus, alive, np.resize(doomed, edges.n), len(doomed))
        else:
            prune(arcs, edges.weights, degree, least, alive, doomed, np.empty(edges.n, np.int64))
    return alive


@kernel
def _prune_words(arcs: Adjacency, weights: Array, surplus: Array, alive: Array, gone: Array, waiting: int) -> None:
    start, neighbour, edge_of = arcs
    while waiting:
        waiting -= 1
        vertex = gone[waiting]
        for arc in range(start[vertex], start[vertex + 1]):
            other = neighbour[arc]
            if alive[other]:
                set_sum(surplus, other, surplus, other, -1, weights, edge_of[arc])
                if surplus[other, -1] < 0:
                    alive[other], gone[waiting] = False, other
                    waiting += 1


@kernel
def prune(arcs: Adjacency, weights: Array, degree: Array, least: int, alive: Array, doomed: Array, gone: Array) -> int:
    """Remove the `doomed` vertices, distinct and alive, and then each whose weighted degree falls below `least`.

    This updates `alive` and the `degree` of the living. Return how many went: they stand at the front of `gone`.
    """
    start, neighbour, edge_of = arcs
    front = end = 0
    for vertex in doomed:
        alive[vertex], gone[end] = False, vertex
        end += 1
    while front < end:
        vertex = gone[front]
        front += 1
        for arc in range(start[vertex], start[vertex + 1]):
            other = neighbour[arc]
            if alive[other]:
                degree[other] -= weights[edge_of[arc]] if len(weights) else 1
                if degree[other] < least:
                    alive[other], gone[end] = False, other
                    end += 1
    return end


def peeling_order(edges: Edges, arcs: Adjacency, head_start: Integers = None) -> tuple[Array, Integers]:
    """Remove a vertex of least degree plus `head_start` until none is left.

    Return the vertices in that order, and by vertex the weighted degree that each had when it went. `Wide` weights
    are ordered by their top 60 bits, and their degrees are still exact.
    """
    if isinstance(edges.weights, Wide):
        return _peel_wide(edges, arcs, Wide.of(np.zeros(edges.n, np.int64) if head_start is None else head_start))
    degree = degrees(edges)
    key = degree.copy() if head_start is None else degree + head_start
    if len(edges.weights) or not edges.n or key.max() - key.min() > 4 * (edges.n + len(edges.tails)):
        order = _peel_by_heap(edges, arcs, key, np.argsort(key, kind="stable").astype(np.int32))
    else:
        floor = int((key - degree).min())
        key -= floor
        order = _peel_by_buckets(arcs, key, int(key.max()))
        key += floor
    return order, key if head_start is None else key - head_start


def _peel_wide(edges: Edges, arcs: Adjacency, head_start: Wide) -> tuple[Array, Wide]:
    shift = shift_to_fit(edges.total() + head_start.sum(), 2**60)
    rounded = edges._replace(weights=edges.weights.rounded(shift, up=True))
    order = peeling_order(rounded, arcs, head_start.rounded(shift))[0]
    place = places(order)
    first = np.where(place.take(edges.tails) < place.take(edges.heads), edges.tails, edges.heads)
    return order, edges.weights.sums_by(first, edges.n)


@kernel
def _peel_by_buckets(arcs: Adjacency, key: Array, largest: int) -> Array:
    """Vertices stay sorted by key in `order`; `first[k]` is where key k begins, unless that is already peeled."""
    start, neighbour, _ = arcs
    n = len(key)
    first = np.zeros(largest + 3, np.int32)
    for vertex in range(n):
        first[key[vertex] + 2] += 1
    for value in range(largest + 1):
        first[value + 2] += first[value + 1]
    order, place = np.empty(n, np.int32), np.empty(n, np.int32)
    for vertex in range(n):
        place[vertex] = first[key[vertex] + 1]
        order[place[vertex]] = vertex
        first[key[vertex] + 1] += 1
    for step in range(n):
        vertex = order[step]
        for arc in range(start[vertex], start[vertex + 1]):
            other = neighbour[arc]
            here = place[other]
            if here > step:
                front = max(first[key[other]], step + 1)
                displaced = order[front]
                order[front], order[here] = other, displaced
                place[displaced], place[other] = here, front
                first[key[other]] = front + 1
                key[other] -= 1
    return order


@kernel
def _peel_by_heap(edges: Edges, arcs: Adjacency, key: Array, heap: Array) -> Array:
    start, neighbour, edge_of = arcs
    weights, n = edges.weights, len(key)
    order, place = np.empty(n, np.int32), np.empty(n, np.int32)
    for slot in range(n):
        place[heap[slot]] = slot
    for size in range(n - 1, -1, -1):
        vertex, sinking, slot = heap[0], heap[size], 0
        while 2 * slot + 1 < size:
            child = 2 * slot + 1
            if child + 1 < size and key[heap[child + 1]] < key[heap[child]]:
                child += 1
            if key[heap[child]] >= key[sinking]:
                break
            place[heap[child]], heap[slot] = slot, heap[child]
            slot = child
        heap[slot], place[sinking] = sinking, slot
        order[n - 1 - size], place[vertex] = vertex, -1
        for arc in range(start[vertex], start[vertex + 1]):
            rising = neighbour[arc]
            slot = place[rising]
            if slot >= 0:
                key[rising] -= weights[edge_of[arc]] if len(weights) else 1
                while slot and key[heap[(slot - 1) // 2]] > key[rising]:
                    above = heap[(slot - 1) // 2]
                    heap[slot], place[above] = above, slot
                    slot = (slot - 1) // 2
                heap[slot], place[rising] = rising, slot
    return order
