"""Checks connectivity by Menger's theorem, with plain augmenting paths.

Take the vertices in any order. A graph is k-edge-connected if each vertex can send k to those before it. It is
k-vertex-connected if k disjoint paths join each two of the first k, and lead from each later vertex to k earlier
ones (Even, An Algorithm for Determining Whether the Connectivity of a Graph is at Least k). In a random order the
earlier vertices soon lie all round, so most searches are short.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from densest import Graph
from densest.jit import Array, compiled, kernel
from densest.kernels import Adjacency, as_words, is_less, set_sum

_HEAVY = 5_000
_NOTHING, _WANTED, _MISSING, _AMOUNT = range(4)


def is_vertex_connected(graph: Graph, k: int) -> bool:
    if graph.n <= k:
        return False
    with compiled(k * graph.m > _HEAVY):
        return _has_fans(graph.adjacency, np.random.default_rng(0).permutation(graph.n), k)


def is_edge_connected(graph: Graph, k: Fraction) -> bool:
    least = math.ceil(k / graph.unit)
    if graph.n < 2 or least > graph.exact_edges.total():
        return False
    weights, largest = (
        np.ones(graph.m, np.int64) if graph.integers is None else graph.integers,
        2 * graph.exact_edges.total(),
    )
    capacity, amounts = as_words(weights, largest), as_words(np.array([0, least, 0, 0], object), largest)
    spare, order = np.repeat(capacity, 2, axis=0), np.random.default_rng(0).permutation(graph.n)
    with compiled(10 * graph.m > _HEAVY):
        return _has_flows(graph.adjacency, order, capacity, spare, amounts)


@kernel
def _has_fans(arcs: Adjacency, order: Array, k: int) -> bool:
    start, neighbour, _ = arcs
    n = len(order)
    is_end, work = np.zeros(n, np.bool_), np.zeros((7, n), np.int64)
    for place in range(k):
        around = neighbour[start[order[place]] : start[order[place] + 1]]
        is_end[around] = True
        for earlier in order[:place]:
            if not is_end[earlier] and _fan(arcs, earlier, is_end, k, work) < k:
                return False
        is_end[around] = False
    for place in range(n):
        if place >= k and _fan(arcs, order[place], is_end, k, work) < k:
            return False
        is_end[order[place]] = True
    return True


@kernel
def _fan(arcs: Adjacency, source: int, is_end: Array, k: int, work: Array) -> int:
    """Count up to k paths from the source to different ends that share no other vertex."""
    start, neighbour, _ = arcs
    before, used_in, seen_in, left_from, entered, queue = work[0], work[1], work[2], work[3], work[4], work[5]
    work[6, 0] += k + 1
    fan, paths = work[6, 0], 0  # Stamps spare clearing: a vertex is on a path if `used_in` holds this fan's.
    for end in neighbour[start[source] : start[source + 1]]:
        if is_end[end]:
            before[end], used_in[end] = source, fan
            paths += 1
    while paths < k:
        search, front, back, end = fan + paths, 0, 1, -1
        queue[0], seen_in[source], here = source, search, source
        while front < back and end < 0:
            here, front = queue[front], front + 1
            for arc in range(start[here], start[here + 1] + int(used_in[here] == fan)):
                # Entering a vertex that a path uses means backing up that path. A used vertex may also back up itself.
                into = neighbour[arc] if arc < start[here + 1] else here
                onward = before[into] if used_in[into] == fan else into
                if is_end[into] and used_in[into] != fan:
                    end = into
                    break
                if seen_in[onward] != search:
                    seen_in[onward], left_from[onward], entered[onward], queue[back] = search, here, into, onward
                    back += 1
        if end < 0:
            break
        before[end], used_in[end] = here, fan
        while here != source:
            into, here = entered[here], left_from[here]
            before[into], used_in[into] = here, fan if into != here else 0
        paths += 1
    return paths


@kernel
def _has_flows(arcs: Adjacency, order: Array, capacity: Array, spare: Array, amounts: Array) -> bool:
    """All amounts are rows of words. Edge e can still send `spare[2 * e]` upwards, and the next row downwards."""
    (start, neighbour, edge_of), n = arcs, len(order)
    flow_of, is_end = np.zeros(len(capacity), np.int64), np.zeros(n, np.bool_)
    seen_in, queue, before, by_way = (
        np.zeros(n, np.int64),
        np.zeros(n, np.int64),
        np.zeros(n, np.int64),
        np.zeros(n, np.int64),
    )
    search = 0
    for place in range(1, n):
        is_end[order[place - 1]], source = True, order[place]
        set_sum(amounts, _MISSING, amounts, _WANTED, 0, amounts, _NOTHING)
        while is_less(amounts, _NOTHING, amounts, _MISSING):
            search, front, back, end = search + 1, 0, 1, -1
            queue[0], seen_in[source] = source, search
            while front < back and end < 0:
                here, front = queue[front], front + 1
                for arc in range(start[here], start[here + 1]):
                    other, edge = neighbour[arc], int(edge_of[arc])
                    if seen_in[other] == search:
                        continue
                    if flow_of[edge] != place:
                        flow_of[edge] = place
                        for word in range(capacity.shape[1]):
                            spare[2 * edge, word] = spare[2 * edge + 1, word] = capacity[edge, word]
                    way = 2 * edge + int(other < here)
                    if is_less(amounts, _NOTHING, spare, way):
                        seen_in[other], before[other], by_way[other] = search, here, way
                        queue[back], back = other, back + 1
                        if is_end[other]:
                            end = other
                            break
            if end < 0:
                return False
            set_sum(amounts, _AMOUNT, amounts, _MISSING, 0, amounts, _NOTHING)
            here = end
            while here != source:
                if is_less(spare, by_way[here], amounts, _AMOUNT):
                    set_sum(amounts, _AMOUNT, spare, by_way[here], 0, amounts, _NOTHING)
                here = before[here]
            set_sum(amounts, _MISSING, amounts, _MISSING, -1, amounts, _AMOUNT)
            while end != source:
                way, end = by_way[end], before[end]
                set_sum(spare, way, spare, way, -1, amounts, _AMOUNT)
                set_sum(spare, way ^ 1, spare, way ^ 1, 1, amounts, _AMOUNT)
    return True
