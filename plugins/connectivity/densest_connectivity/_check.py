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
from densest.kernels import Adjacency, Edges

_HEAVY = 5_000


def is_vertex_connected(graph: Graph, k: int) -> bool:
    if graph.n <= k:
        return False
    with compiled(k * graph.m > _HEAVY):
        return _has_fans(graph.adjacency, np.random.default_rng(0).permutation(graph.n), k)


def is_edge_connected(graph: Graph, k: Fraction) -> bool:
    least = math.ceil(k / graph.unit)
    if graph.n < 2 or least > graph.edges.total():
        return False
    with compiled(10 * graph.m > _HEAVY):
        return _has_flows(graph.edges, graph.adjacency, np.random.default_rng(0).permutation(graph.n), least)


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
def _has_flows(edges: Edges, arcs: Adjacency, order: Array, k: int) -> bool:
    (n, tails, heads, weights), (start, neighbour, edge_of) = edges, arcs
    flow, flow_of = np.zeros(len(tails), weights.dtype), np.zeros(len(tails), np.int64)
    is_end, seen_in, queue = np.zeros(n, np.bool_), np.zeros(n, np.int64), np.empty(n, np.int64)
    by_edge, room, search = np.empty(n, np.int64), np.zeros(n, weights.dtype), 0
    for place in range(1, n):
        is_end[order[place - 1]], source, missing = True, order[place], k
        while missing > 0:
            search, front, back, end = search + 1, 0, 1, -1
            queue[0], seen_in[source], room[source] = source, search, missing
            while front < back and end < 0:
                here, front = queue[front], front + 1
                for arc in range(start[here], start[here + 1]):
                    other, edge = neighbour[arc], edge_of[arc]
                    if flow_of[edge] != place:
                        flow[edge], flow_of[edge] = 0, place
                    spare = (weights[edge] if len(weights) else 1) - (flow[edge] if here < other else -flow[edge])
                    if spare > 0 and seen_in[other] != search:
                        seen_in[other], by_edge[other], room[other] = search, edge, min(room[here], spare)
                        queue[back], back = other, back + 1
                        if is_end[other]:
                            end = other
                            break
            if end < 0:
                return False
            amount = room[end]
            missing -= amount
            while end != source:
                edge = by_edge[end]
                flow[edge] += amount if end == heads[edge] else -amount
                end = tails[edge] if end == heads[edge] else heads[edge]
    return True
