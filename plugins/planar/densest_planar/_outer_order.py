"""Outerplanarity: an order of the vertices round a circle in which no two edges cross.

Each block is grown ear by ear, as in Schmidt, "A Simple Test on 2-Vertex- and 2-Edge-Connectivity". An outerplanar
block has one cycle through all its vertices, and an ear with inner vertices must join two neighbours on that cycle.
"""

from __future__ import annotations

import numpy as np

from densest.jit import Array, frozen, kernel
from densest.kernels import Adjacency, DepthFirst, Edges, depth_first
from densest_planar._embedding import Embedding
from densest_planar._rotation import with_twins


def circular_order(edges: Edges, arcs: Adjacency) -> Array | None:
    """All vertices in an order without crossings, each component in one run, or None if there is no such order."""
    if edges.n >= 2 and len(edges.tails) > 2 * edges.n - 3:
        return None
    found = depth_first(arcs)
    arcs, forest = _in_preorder(arcs, found)
    fits, following, roots = _block_cycles(arcs, forest)
    if not fits:
        return None
    order = _join_blocks(forest.parent, following, roots)
    return found.preorder[order] if is_free_of_crossings(arcs, order) else None


def _in_preorder(arcs: Adjacency, forest: DepthFirst) -> tuple[Adjacency, DepthFirst]:
    """Renumber in bulk, so that the walks along parents and cycles stay in the cache. Edge numbers are left out."""
    old, numbers = forest.preorder, np.arange(len(forest.preorder), dtype=np.int32)
    new = np.full(len(old) + 1, -1, np.int32)
    new[old] = numbers
    degree = np.diff(arcs.start).take(old)
    start = np.r_[0, np.cumsum(degree)].astype(np.int32)
    old_arcs = np.repeat(arcs.start.take(old) - start[:-1], degree) + np.arange(start[-1], dtype=np.int32)
    renumbered = Adjacency(frozen(start), frozen(new.take(arcs.neighbour.take(old_arcs))), arcs.edge[:0])
    return renumbered, DepthFirst(numbers, new.take(forest.parent.take(old)), forest.height.take(old))


def embed_on_circle(arcs: Adjacency, order: Array) -> Embedding:
    """The embedding with the vertices clockwise on a circle and the edges as chords."""
    neighbour, edge = _sort_round_circle(arcs, order)
    return with_twins(arcs.start, neighbour, edge)


@kernel
def _block_cycles(arcs: Adjacency, forest: DepthFirst) -> tuple[bool, Array, Array]:
    """Whether every ear fits, the successors on the blocks' cycles, and each block's root, its highest vertex.

    A vertex belongs to the block of the edge to its parent. On the cycle of block b, node n + b stands for the root.
    """
    start, neighbour, _ = arcs
    preorder, parent, height = forest
    n = len(parent)
    block, roots, following = np.full(n, -1, np.int32), np.empty(n, np.int32), np.empty(2 * n, np.int32)
    count = 0
    for top in preorder:
        if block[top] < 0 and parent[top] >= 0:  # No ear covers the edge to the parent: a bridge.
            block[top], roots[count] = count, parent[top]
            following[n + count], following[top] = top, n + count
            count += 1
        for arc in range(start[top], start[top + 1]):
            bottom = neighbour[arc]
            if block[bottom] >= 0 or height[bottom] <= height[top] + 1:
                continue
            end = bottom
            while end != top and block[end] < 0:
                end = parent[end]
            if end == top:
                home, near, far = count, n + count, n + count
                roots[count], following[near] = top, near
                count += 1
            else:
                home, far = block[end], end
                near = n + home if roots[home] == top else top
            forwards = following[near] == far
            if not forwards and following[far] != near:
                return False, following, roots[:0]
            last, vertex = near if forwards else far, bottom
            while vertex != end:
                block[vertex], following[vertex], following[last] = home, following[last], vertex
                if forwards:
                    last = vertex
                vertex = parent[vertex]
    return True, following, roots[:count]


@kernel
def _join_blocks(parent: Array, following: Array, roots: Array) -> Array:
    """Put each block straight after its root. Blocks are numbered from the top, so the root already has a place."""
    n = len(parent)
    after = np.full(n, -1, np.int32)
    for block in range(len(roots)):
        last, vertex = roots[block], following[n + block]
        while vertex < n:
            after[vertex], after[last] = after[last], vertex
            last, vertex = vertex, following[vertex]
    order = np.empty(n, np.int32)
    placed = 0
    for first in range(n):
        vertex = first if parent[first] < 0 else -1
        while vertex >= 0:
            order[placed] = vertex
            placed += 1
            vertex = after[vertex]
    return order


@kernel
def is_free_of_crossings(arcs: Adjacency, order: Array) -> bool:
    """Check an order. The stack holds the places that no edge has passed over; only those may be joined later."""
    start, neighbour, _ = arcs
    n = len(order)
    place, stack, covered = np.empty(n, np.int32), np.empty(n, np.int32), np.zeros(n, np.bool_)
    for here in range(n):
        place[order[here]] = here
    size = 0
    for here in range(n):
        earliest = here
        for arc in range(start[order[here]], start[order[here] + 1]):
            there = place[neighbour[arc]]
            if covered[there]:
                return False
            earliest = min(earliest, there)
        while size and stack[size - 1] > earliest:
            size -= 1
            covered[stack[size]] = True
        stack[size] = here
        size += 1
    return True


@kernel
def _sort_round_circle(arcs: Adjacency, order: Array) -> tuple[Array, Array]:
    """Each vertex's neighbours and edges in the order of the circle, which read cyclically is clockwise."""
    start, neighbour, edge = arcs
    free = start.copy()
    sorted_neighbour, sorted_edge = np.empty(len(edge), np.int32), np.empty(len(edge), np.int32)
    for vertex in order:
        for arc in range(start[vertex], start[vertex + 1]):
            slot = free[neighbour[arc]]
            sorted_neighbour[slot], sorted_edge[slot] = vertex, edge[arc]
            free[neighbour[arc]] = slot + 1
    return sorted_neighbour, sorted_edge
