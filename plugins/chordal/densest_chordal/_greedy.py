"""The largest cliques of a chordal graph first.

docs/internals/k-subgraph-solvers.md proves the bound.
"""

from __future__ import annotations

from fractions import Fraction
from math import comb
from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Adjacency, places
from densest.plugin import Answer, Task


class Greedy(NamedTuple):
    vertices: Array
    edges: int
    bound: int
    largest_clique: int


def bounded(vertices: Array, most_edges: int) -> Answer:
    """An answer, with the promise that no set of its size has more than `most_edges`."""
    k = len(vertices)
    return Answer(vertices, Fraction(min(most_edges, comb(k, 2)), k))


def largest_cliques_first(task: Task) -> Greedy:
    """Take whole cliques while they fit, and part of the next. Worked out once a request."""
    return task.remember("largest cliques first", lambda: _greedy(task))


def _greedy(task: Task) -> Greedy:
    graph, k = task.graph, task.options["k"]
    place = places(task.finding("chordal").witness)
    # Every maximal clique is some vertex with its later neighbours.
    earlier_end = np.where(place[graph.tails] < place[graph.heads], graph.tails, graph.heads)
    size = 1 + np.bincount(earlier_end, minlength=graph.n)
    vertices, whole, last = _take(graph.adjacency, place, np.argsort(-size, kind="stable"), k)
    largest = int(size.max())
    bound = min(
        int(graph.weight_of(vertices[:whole])) + _most_edges(k, int(size[last])), _most_edges(k, largest), graph.m
    )
    return Greedy(vertices, int(graph.weight_of(vertices)), bound, largest)


def _most_edges(k: int, clique: int) -> int:
    """The most edges on k vertices of which each has fewer than `clique` later neighbours."""
    clique = min(clique, k)
    return k * (clique - 1) - comb(clique, 2)


@kernel
def _take(arcs: Adjacency, place: Array, owners: Array, k: int) -> tuple[Array, int, int]:
    """The first k vertices of the owners' cliques, how many came before the last clique, and its owner."""
    start, neighbour, _ = arcs
    taken, vertices = np.zeros(len(place), np.bool_), np.empty(k, np.int32)
    count = whole = turn = 0
    while count < k:
        owner, whole = owners[turn], count
        turn += 1
        for arc in range(start[owner], start[owner + 1] + 1):
            member = neighbour[arc] if arc < start[owner + 1] else owner
            if count < k and place[member] >= place[owner] and not taken[member]:
                taken[member], vertices[count] = True, member
                count += 1
    return vertices, whole, owners[turn - 1]
