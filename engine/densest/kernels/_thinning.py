"""Dense sets and bounds from a few passes over the edges, for when there is no time for more."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from densest.jit import Array
from densest.kernels._edges import Edges, degrees, induced

_FEW_EDGES = 20_000  # From here on a round costs so little that it may drop fewer vertices.


def thinning(edges: Edges, least: int) -> Iterator[tuple[Array, Edges]]:
    """Ever smaller ascending sets with their edges, from all vertices down to `least`. Low degrees go first."""
    vertices = np.arange(edges.n)
    yield vertices, edges
    while edges.n > least:
        size = max(least, edges.n // 2 if len(edges.tails) > _FEW_EDGES else edges.n * 2 // 3)
        keep = np.zeros(edges.n, np.bool_)
        keep[np.argpartition(-degrees(edges), size - 1)[:size]] = True
        vertices, edges = vertices[keep], induced(edges, keep)[0]
        yield vertices, edges


def uphill_loads(edges: Edges) -> Array:
    """What each vertex holds when every edge goes to its end of lower degree. No set outweighs its members' loads.

    Ties go to the tail, so where tails are below heads no cycle arises.
    """
    degree = degrees(edges)
    holder = np.where(degree[edges.tails] <= degree[edges.heads], edges.tails, edges.heads)
    load: Array = np.zeros_like(degree)
    np.add.at(load, holder, edges.weights if len(edges.weights) else 1)
    return load
