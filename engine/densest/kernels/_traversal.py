"""Connected components, and the forests of breadth-first and depth-first search."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel, shape_kernel
from densest.kernels._edges import Adjacency, Edges


@shape_kernel
def components(edges: Edges) -> tuple[int, Array]:
    """The number of connected components, and each vertex's component, numbered by smallest member."""
    n, tails, heads, _ = edges
    parent = np.empty(n, np.int32)
    for vertex in range(n):
        parent[vertex] = vertex
    for edge in range(len(tails)):
        one, other = tails[edge], heads[edge]
        while parent[one] != parent[other]:  # Rem's union with splicing: a parent is never above its child.
            if parent[one] < parent[other]:
                one, other = other, one
            above = parent[one]
            parent[one] = parent[other]
            one = above
    count = 0
    for vertex in range(n):
        if parent[vertex] == vertex:
            parent[vertex] = count
            count += 1
        else:
            parent[vertex] = parent[parent[vertex]]
    return count, parent


@kernel
def breadth_first(arcs: Adjacency) -> tuple[Array, Array, Array, Array]:
    """The vertices, parents first; then by vertex its parent (itself at a root), the edge up and its depth."""
    start, neighbour, edge = arcs
    n = len(start) - 1
    order, parent, edge_up, depth = np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros(n, np.int64), np.full(n, -1)
    end = root = 0
    for place in range(n):
        if place == end:
            while depth[root] >= 0:
                root += 1
            depth[root], parent[root], order[end] = 0, root, root
            end += 1
        vertex = order[place]
        for arc in range(start[vertex], start[vertex + 1]):
            child = neighbour[arc]
            if depth[child] < 0:
                depth[child], parent[child], edge_up[child], order[end] = depth[vertex] + 1, vertex, edge[arc], child
                end += 1
    return order, parent, edge_up, depth


class DepthFirst(NamedTuple):
    """Every edge joins a vertex to one of its ancestors. A root has `parent` -1 and `height` 0."""

    preorder: Array
    parent: Array
    height: Array


def depth_first(arcs: Adjacency, starts: Array | None = None) -> DepthFirst:
    """Search each component from its smallest vertex, or from its first in `starts`, an order of all vertices."""
    roots = np.arange(len(arcs.start) - 1, dtype=np.int32) if starts is None else np.asarray(starts, np.int32)
    return _depth_first(arcs, roots)


@kernel
def _depth_first(arcs: Adjacency, roots: Array) -> DepthFirst:
    start, neighbour, _ = arcs
    n = len(start) - 1
    preorder, parent, height = np.empty(n, np.int32), np.empty(n, np.int32), np.full(n, -1, np.int32)
    resume = np.empty(n, np.int32)
    reached = 0
    for place in range(n):
        root = int(roots[place])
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
