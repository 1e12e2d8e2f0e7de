"""Rules out vertices by growing moats, the dual solution of Goemans and Williamson for prize-collecting trees.

A cluster is a component of the edges that gain, and its prize is the gain of its maximum spanning tree. Clusters
spend their prizes on moats, and merge once moats have paid for the loss of an edge between them. A tree's prizes are
at most the moats that it meets, and it pays for each moat that it crosses. So it gains at most the moats around
all of it, and hence at most the moats around any one of its vertices.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Adjacency, Integers, components, sums_by
from densest_trees._forests import leader_of, spanning_forest
from densest_trees._state import Part


def clusters(part: Part, gains: Integers) -> tuple[Array, Integers]:
    """Each vertex's cluster, and each cluster's prize."""
    heavy = spanning_forest(part._replace(edges=part.edges._replace(weights=gains)).only(gains >= 0))
    count, cluster = components(heavy.edges)
    return cluster, sums_by(heavy.edges.weights, cluster[heavy.edges.tails], count)


def promising(part: Part, density: Fraction, stop: Array) -> Part:
    """A part that holds every tree denser than `density`."""
    gains, needed = part.rounded_gains(density)
    cluster, prize = clusters(part, gains)
    first = np.unique(cluster, return_index=True)[1]
    budget = np.zeros(part.edges.n, prize.dtype)
    budget[first] = prize
    # The richest grow last, so that the others pay for the edges to them.
    turns = first[np.argsort(prize, kind="stable")]
    moats = _grow(part.arcs, gains, first[cluster], budget, turns, stop)
    return part if stop[0] else part.among(moats > needed)


@kernel
def _grow(arcs: Adjacency, gain: Array, leader: Array, budget: Array, turns: Array, stop: Array) -> Array:
    n = len(leader)
    moats, following = np.zeros(n, gain.dtype), np.zeros(n, np.int64)  # `following` links each cluster in a ring.
    for vertex in range(n):
        following[vertex] = vertex
    for vertex in range(n):
        following[vertex], following[leader[vertex]] = following[leader[vertex]], following[vertex]
    for root in turns:
        while leader[root] == root and budget[root] > 0 and not stop[0]:
            width, reached, member = budget[root], -1, root
            while True:
                for arc in range(arcs.start[member], arcs.start[member + 1]):
                    other = arcs.neighbour[arc]
                    unpaid = -gain[arcs.edge[arc]] - moats[member] - moats[other]
                    if unpaid < width and leader_of(leader, other) != root:
                        width, reached = unpaid, leader_of(leader, other)
                member = following[member]
                if member == root:
                    break
            while True:
                moats[member] += width
                member = following[member]
                if member == root:
                    break
            budget[root] -= width
            if reached >= 0:
                following[root], following[reached] = following[reached], following[root]
                if budget[reached] > 0:  # Its turn is still to come.
                    leader[root] = reached
                    budget[reached] += budget[root]
                else:
                    leader[reached] = root
    return moats
