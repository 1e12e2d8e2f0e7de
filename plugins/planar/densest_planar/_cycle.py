"""The witness that a graph is no forest."""

from __future__ import annotations

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import DepthFirst, Edges


@kernel
def find_cycle(edges: Edges, forest: DepthFirst) -> Array:
    """The vertices of a cycle in order, or none if the graph is a forest."""
    _, parent, height = forest
    for edge in range(len(edges.tails)):
        tail, head = edges.tails[edge], edges.heads[edge]
        span = abs(height[tail] - height[head])
        if span > 1:
            cycle = np.empty(span + 1, np.int32)
            cycle[0] = tail if height[tail] > height[head] else head
            for step in range(span):
                cycle[step + 1] = parent[cycle[step]]
            return cycle
    return np.empty(0, np.int32)
