"""A tree decomposition by the min-fill rule, as a table program."""

from __future__ import annotations

import heapq
from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Edges
from densest_planar._program import Program

WIDEST = 26
_DONE, _TOO_WIDE, _OUT_OF_ROOM = 0, 1, 2


class _Filled(NamedTuple):
    """A graph that gains edges and loses vertices: linked lists of arcs, and a hash set of pairs."""

    first: Array
    following: Array
    neighbour: Array
    degree: Array
    """-1 once the vertex is eliminated."""
    pairs: Array


def min_fill_program(edges: Edges, stop: Array) -> Program | None:
    """A step for each vertex, which forgets it. None if the width would pass WIDEST, or once `stop[0]` is true."""
    n, room, outcome = edges.n, len(edges.tails) + edges.n, _OUT_OF_ROOM
    while outcome == _OUT_OF_ROOM:
        room = 2 * room + WIDEST**2
        arcs = np.empty(2 * room, np.int32), np.empty(2 * room, np.int32)
        pairs = np.zeros(2 << room.bit_length(), np.int64)
        filled = _Filled(np.full(n, -1, np.int32), *arcs, np.zeros(n, np.int32), pairs)
        start, bag = np.zeros(n + 2, np.int64), np.empty(room + n, np.int32)
        outcome = _eliminate(edges, filled, start, bag, stop)
    if outcome != _DONE:
        return None
    start[-1] = start[-2]
    bag, kept = bag[: start[-1]].copy(), np.maximum(np.diff(start) - 1, 0).astype(np.int32)
    step_of = np.empty(n, np.int64)
    step_of[bag[start[1:-1] - 1]] = np.arange(n)
    later = step_of[bag]
    later[start[1:-1] - 1] = n
    parent = np.r_[np.minimum.reduceat(later, start[:n]), -1].astype(np.int32)
    return Program(start, bag, kept, parent, np.minimum(step_of[edges.tails], step_of[edges.heads]))


@kernel
def _slot(pairs: Array, one: int, other: int) -> int:
    """Where the pair is in the hash set, or the empty place where it belongs."""
    low, high = int(min(one, other)), int(max(one, other))
    mixed = low * 0x9E3779B1 + high * 0x85EBCA6B
    slot = (mixed ^ (mixed >> 17)) & (len(pairs) - 1)
    while pairs[slot] and pairs[slot] != low << 32 | high:
        slot = (slot + 1) & (len(pairs) - 1)
    return slot


@kernel
def _join(filled: _Filled, one: int, other: int, arc: int) -> None:
    first, following, neighbour, degree, pairs = filled
    pairs[_slot(pairs, one, other)] = int(min(one, other)) << 32 | int(max(one, other))
    neighbour[arc], following[arc], first[one] = other, first[one], arc
    neighbour[arc + 1], following[arc + 1], first[other] = one, first[other], arc + 1
    degree[one] += 1
    degree[other] += 1


@kernel
def _list_neighbours(filled: _Filled, vertex: int, into: Array) -> int:
    """Also unlinks the arcs to eliminated vertices."""
    first, following, neighbour, degree, _ = filled
    count, arc, first[vertex] = 0, first[vertex], -1
    while arc >= 0:
        after = following[arc]
        if degree[neighbour[arc]] >= 0:
            into[count], following[arc], first[vertex] = neighbour[arc], first[vertex], arc
            count += 1
        arc = after
    return count


@kernel
def _score(filled: _Filled, vertex: int, around: Array) -> int:
    """Orders vertices by the edges that eliminating them adds, then by degree. -1 for one that is too wide."""
    if filled.degree[vertex] > WIDEST:
        return -1
    pairs, count, missing = filled.pairs, _list_neighbours(filled, vertex, around), 0
    for one in range(count):
        for other in range(one):
            missing += int(pairs[_slot(pairs, around[one], around[other])] == 0)
    return missing << 40 | count << 32 | int(vertex)


@kernel
def _eliminate(edges: Edges, filled: _Filled, start: Array, bag: Array, stop: Array) -> int:
    n, tails, heads, _ = edges
    degree, pairs = filled.degree, filled.pairs
    for edge in range(len(tails)):
        _join(filled, tails[edge], heads[edge], 2 * edge)
    arcs, around, score = 2 * len(tails), np.empty(n, np.int32), np.empty(n, np.int64)
    stale, stale_since, count = np.arange(n), np.full(n, -1, np.int64), n
    heap = [1 << 62]
    for step in range(n):
        for vertex in stale[:count]:
            score[vertex] = _score(filled, vertex, around)
            if score[vertex] >= 0:
                heapq.heappush(heap, int(score[vertex]))
        while len(heap) > 1 and score[heap[0] & 0xFFFFFFFF] != heap[0]:
            heapq.heappop(heap)
        if len(heap) == 1 or stop[0]:
            return _TOO_WIDE
        if arcs + WIDEST**2 > len(filled.neighbour):
            return _OUT_OF_ROOM
        vertex = heapq.heappop(heap) & 0xFFFFFFFF
        clique = bag[start[step] :]
        count = size = _list_neighbours(filled, vertex, clique)
        clique[size], start[step + 1], degree[vertex], score[vertex] = vertex, start[step] + size + 1, -1, -1
        for place in range(size):
            degree[clique[place]] -= 1
            stale[place], stale_since[clique[place]] = clique[place], step
        for place in range(size):
            for other in clique[:place]:
                one = clique[place]
                if pairs[_slot(pairs, one, other)]:
                    continue
                narrow, wide = (one, other) if degree[one] < degree[other] else (other, one)
                for shared in around[: _list_neighbours(filled, narrow, around)]:
                    if stale_since[shared] != step and pairs[_slot(pairs, shared, wide)]:
                        stale[count], stale_since[shared] = shared, step
                        count += 1
                _join(filled, one, other, arcs)
                arcs += 2
    return _DONE
