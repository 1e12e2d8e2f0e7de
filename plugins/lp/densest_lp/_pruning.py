"""The verifier's own pruning, which no solver uses."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from densest import Graph
from densest.jit import Array, kernel


def core_of(graph: Graph, weights: Array, density: Fraction) -> Array:
    """The largest set in which every vertex has a weighted degree of at least `density`."""
    least = math.ceil(density / graph.unit)
    degree = np.zeros(graph.n, weights.dtype)
    np.add.at(degree, graph.tails, weights)
    np.add.at(degree, graph.heads, weights)
    if least > int(degree.max(initial=0)):
        return np.zeros(0, np.int64)
    surplus = degree - least
    _cascade(*graph.adjacency, weights, surplus)
    return np.flatnonzero(surplus >= 0)


@kernel
def _cascade(start: Array, neighbour: Array, edge: Array, weights: Array, surplus: Array) -> None:
    """Remove each vertex whose surplus is or becomes negative, taking its edges from its neighbours."""
    waiting = [vertex for vertex in range(len(surplus)) if surplus[vertex] < 0]
    while waiting:
        vertex = waiting.pop()
        for arc in range(start[vertex], start[vertex + 1]):
            other = int(neighbour[arc])
            if surplus[other] >= 0:
                surplus[other] -= weights[edge[arc]]
                if surplus[other] < 0:
                    waiting.append(other)
