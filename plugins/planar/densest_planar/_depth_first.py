"""The depth-first forest on which class detection rests."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Adjacency, Edges


class DepthFirst(NamedTuple):
    """Every edge joins a vertex to one of its ancestors. A root has `parent` -1 and `height` 0."""

    preorder: Array
    parent: Array
    height: Array


@kernel
def depth_first(arcs: Adjacency) -> DepthFirst:
    """Search each component from its smallest vertex."""
    start, neighbour, _ = arcs
    n = len(start) - 1
    preorder, parent, height = np.empty(n, np.int32), np.empty(n, np.int32), np.full(n, -1, np.int32)
    resume = np.empty(n, np.int32)
    reached = 0
    for root in range(n):
        if height[root] >= 0:
            continue
        preorder[reached], parent[root], height[root] = root, -1, 0
        reached += 1
        vertex, arc, depth = root, start[root], 0
        while True:
            if arc < start[vertex + 1]:
                other = neighbour[arc]
                arc += 1
                if height[other] < 0:
                    resume[depth] = arc
                    depth += 1
                    preorder[reached], parent[other], height[other] = other, vertex, depth
                    reached += 1
                    vertex, arc = other, start[other]
            elif depth:
                depth -= 1
                vertex, arc = parent[vertex], resume[depth]
            else:
                break
    return DepthFirst(preorder, parent, height)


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
