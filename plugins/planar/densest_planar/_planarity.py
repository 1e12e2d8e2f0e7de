"""Planarity with an embedding in linear time: Brandes, "The Left-Right Planarity Test".

Tree edges point away from the root and back edges towards it. -1 stands for no edge.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Adjacency, DepthFirst, Edges, depth_first
from densest_planar._embedding import Embedding
from densest_planar._rotation import with_twins

# The columns of a conflict pair: two intervals of back edges that must lie on opposite sides.
_LEFT_LOW, _LEFT_HIGH, _RIGHT_LOW, _RIGHT_HIGH = 0, 1, 2, 3


class _Oriented(NamedTuple):
    """The graph with vertices renumbered in preorder. An edge is a tree edge if its `target` exceeds its `source`."""

    start: Array
    """The edges that leave vertex v are `start[v]` to `start[v + 1]`."""
    source: Array
    target: Array
    original: Array
    parent_edge: Array
    lowpoint: Array
    """The vertex nearest the root to which the edge or its subtree returns."""
    nesting: Array


class _Constraints(NamedTuple):
    """An edge lies on the side of its `reference` if its `side` is 1, and opposite if it is -1."""

    pairs: Array
    reference: Array
    side: Array
    lowpoint_edge: Array
    stack_bottom: Array


def embed(edges: Edges, arcs: Adjacency) -> Embedding | None:
    """A planar embedding, or None if the graph has none."""
    n, m = edges.n, len(edges.tails)
    if n >= 3 and m > 3 * n - 6:
        return None
    forest = depth_first(arcs)
    graph = _orient(arcs, forest)
    constraints = _Constraints(
        pairs=np.empty((m + 1, 4), np.int32),
        reference=np.full(m, -1, np.int32),
        side=np.ones(m, np.int32),
        lowpoint_edge=np.empty(m, np.int32),
        stack_bottom=np.empty(m, np.int32),
    )
    if not _test(graph, _sort_outgoing(graph, graph.nesting), constraints):
        return None
    side = _absolute_sides(constraints.reference, constraints.side)
    clockwise = _rotations(graph, _sort_outgoing(graph, side * graph.nesting + np.int32(2 * n)), side)
    neighbour, edge = _list_arcs(graph, clockwise, forest.preorder, arcs.start)
    return with_twins(arcs.start, neighbour, edge)


@kernel
def _orient(arcs: Adjacency, forest: DepthFirst) -> _Oriented:
    """Along a path from the root, preorder numbers rise as heights do, so they serve as heights."""
    preorder, parent, _ = forest
    n, m = len(preorder), len(arcs.edge) // 2
    number, start, parent_edge = np.empty(n, np.int32), np.zeros(n + 1, np.int32), np.full(n, -1, np.int32)
    source, target, original = np.empty(m, np.int32), np.empty(m, np.int32), np.empty(m, np.int32)
    lowpoint, second, nesting = np.empty(m, np.int32), np.empty(m, np.int32), np.empty(m, np.int32)
    for vertex in range(n):
        number[preorder[vertex]] = vertex
    count = 0
    for vertex in range(n):
        old = preorder[vertex]
        for arc in range(arcs.start[old], arcs.start[old + 1]):
            old_other = arcs.neighbour[arc]
            other = number[old_other]
            if old_other == parent[old] or (other > vertex and parent[old_other] != old):
                continue
            source[count], target[count], original[count] = vertex, other, arcs.edge[arc]
            lowpoint[count], second[count] = min(vertex, other), vertex
            if other > vertex:
                parent_edge[other] = count
            count += 1
        start[vertex + 1] = count
    for edge in range(m - 1, -1, -1):
        nesting[edge] = 2 * lowpoint[edge] + (1 if second[edge] < source[edge] else 0)
        above = parent_edge[source[edge]]
        if above < 0:
            continue
        if lowpoint[edge] < lowpoint[above]:
            second[above], lowpoint[above] = min(lowpoint[above], second[edge]), lowpoint[edge]
        else:
            second[above] = min(second[above], lowpoint[edge] if lowpoint[edge] > lowpoint[above] else second[edge])
    return _Oriented(start, source, target, original, parent_edge, lowpoint, nesting)


@kernel
def _sort_outgoing(graph: _Oriented, key: Array) -> Array:
    """The edges by source and then by a key between 0 and 4n."""
    m = len(key)
    first = np.zeros(4 * len(graph.parent_edge) + 2, np.int32)
    by_key, outgoing, free = np.empty(m, np.int32), np.empty(m, np.int32), graph.start.copy()
    for edge in range(m):
        first[key[edge] + 1] += 1
    for value in range(1, len(first)):
        first[value] += first[value - 1]
    for edge in range(m):
        by_key[first[key[edge]]] = edge
        first[key[edge]] += 1
    for ranked in by_key:
        outgoing[free[graph.source[ranked]]] = ranked
        free[graph.source[ranked]] += 1
    return outgoing


@kernel
def _test(graph: _Oriented, outgoing: Array, constraints: _Constraints) -> bool:
    start, source, target, _, parent_edge, lowpoint, _ = graph
    pairs, reference, side, lowpoint_edge, stack_bottom = constraints
    cursor = start.copy()
    for root in range(len(parent_edge)):
        if parent_edge[root] >= 0:
            continue
        vertex, size = root, 0
        while vertex != root or cursor[root] < start[root + 1]:
            if cursor[vertex] < start[vertex + 1]:
                edge = outgoing[cursor[vertex]]
                stack_bottom[edge] = size
                if target[edge] > vertex:
                    vertex = target[edge]
                    continue
                lowpoint_edge[edge] = edge
                pairs[size, _LEFT_LOW] = pairs[size, _LEFT_HIGH] = -1
                pairs[size, _RIGHT_LOW] = pairs[size, _RIGHT_HIGH] = edge
                size += 1
            else:
                edge = parent_edge[vertex]
                vertex = source[edge]
                size = _trim_back_edges(pairs, size, reference, side, lowpoint, edge, vertex)
            if lowpoint[edge] < vertex:
                above = parent_edge[vertex]
                if cursor[vertex] == start[vertex]:
                    lowpoint_edge[above] = lowpoint_edge[edge]
                else:
                    size = _add_constraints(constraints, size, lowpoint, edge, above)
                    if size < 0:
                        return False
            cursor[vertex] += 1
    return True


@kernel
def _add_constraints(constraints: _Constraints, size: int, lowpoint: Array, edge: int, above: int) -> int:
    """Set the returns of `edge` against those of its earlier siblings. Give the new stack size, or -1 on conflict."""
    pairs, reference, _, lowpoint_edge, stack_bottom = constraints
    left_low = left_high = right_low = right_high = -1
    while size > stack_bottom[edge]:
        size -= 1
        if pairs[size, _LEFT_LOW] >= 0 and pairs[size, _RIGHT_LOW] >= 0:
            return -1
        used = _LEFT_LOW if pairs[size, _LEFT_LOW] >= 0 else _RIGHT_LOW
        low, high = pairs[size, used], pairs[size, used + 1]
        if lowpoint[low] > lowpoint[above]:
            if right_low < 0:
                right_high = high
            else:
                reference[right_low] = high
            right_low = low
        else:
            reference[low] = lowpoint_edge[above]
    while size:
        on_left, on_right = pairs[size - 1, _LEFT_HIGH], pairs[size - 1, _RIGHT_HIGH]
        left_conflicts = on_left >= 0 and lowpoint[on_left] > lowpoint[edge]
        right_conflicts = on_right >= 0 and lowpoint[on_right] > lowpoint[edge]
        if left_conflicts and right_conflicts:
            return -1
        if not left_conflicts and not right_conflicts:
            break
        size -= 1
        opposite, alongside = (_LEFT_LOW, _RIGHT_LOW) if left_conflicts else (_RIGHT_LOW, _LEFT_LOW)
        if pairs[size, alongside] >= 0:
            if right_low < 0:
                right_high = pairs[size, alongside + 1]
            else:
                reference[right_low] = pairs[size, alongside + 1]
            right_low = pairs[size, alongside]
        if left_low < 0:
            left_high = pairs[size, opposite + 1]
        else:
            reference[left_low] = pairs[size, opposite + 1]
        left_low = pairs[size, opposite]
    if left_low < 0 and right_low < 0:
        return size
    pairs[size, _LEFT_LOW], pairs[size, _LEFT_HIGH] = left_low, left_high
    pairs[size, _RIGHT_LOW], pairs[size, _RIGHT_HIGH] = right_low, right_high
    return size + 1


@kernel
def _trim_back_edges(
    pairs: Array, size: int, reference: Array, side: Array, lowpoint: Array, edge: int, vertex: int
) -> int:
    """Drop the back edges that end at `vertex`, on returning to it along `edge`. Give the new stack size."""
    while size:
        left, right = pairs[size - 1, _LEFT_LOW], pairs[size - 1, _RIGHT_LOW]
        if (left >= 0 and lowpoint[left] < vertex) or (right >= 0 and lowpoint[right] < vertex):
            break
        size -= 1
        if left >= 0:
            side[left] = -1
    if not size:
        return size
    top = size - 1
    for low in (_LEFT_LOW, _RIGHT_LOW):
        high = pairs[top, low + 1]
        while high >= 0 and lowpoint[high] == vertex:
            high = reference[high]
        pairs[top, low + 1] = high
        if high < 0 and pairs[top, low] >= 0:
            reference[pairs[top, low]], side[pairs[top, low]] = pairs[top, _RIGHT_LOW - low], -1
            pairs[top, low] = -1
    if lowpoint[edge] < vertex:  # A tree edge lies on the side of its highest return.
        left, right = pairs[top, _LEFT_HIGH], pairs[top, _RIGHT_HIGH]
        reference[edge] = left if left >= 0 and (right < 0 or lowpoint[left] > lowpoint[right]) else right
    return size


@kernel
def _absolute_sides(reference: Array, side: Array) -> Array:
    """Resolve the references in place: -1 is then left and 1 is right."""
    chain = np.empty(len(side), np.int32)
    for first in range(len(side)):
        edge, length = first, 0
        while reference[edge] >= 0:
            chain[length] = edge
            length += 1
            edge = reference[edge]
        for link in range(length - 1, -1, -1):
            edge = chain[link]
            side[edge] *= side[reference[edge]]
            reference[edge] = -1
    return side


@kernel
def _rotations(graph: _Oriented, outgoing: Array, side: Array) -> Array:
    """The next arc clockwise from each arc. Arc 2e leaves the source of edge e, and arc 2e + 1 its target."""
    start, source, target, _, parent_edge, _, _ = graph
    n = len(parent_edge)
    clockwise = np.empty(2 * len(source), np.int32)
    for vertex in range(n):
        if parent_edge[vertex] < 0 and start[vertex] == start[vertex + 1]:
            continue
        last = 2 * parent_edge[vertex] + 1 if parent_edge[vertex] >= 0 else 2 * outgoing[start[vertex + 1] - 1]
        first = last
        for slot in range(start[vertex], start[vertex + 1]):
            clockwise[last] = 2 * outgoing[slot]
            last = 2 * outgoing[slot]
        if parent_edge[vertex] >= 0:
            clockwise[last] = first
    # Back edges arrive beside the tree edge being explored: straight after it, or after the arc that preceded it.
    before, cursor = np.empty(n, np.int32), start.copy()
    for root in range(n):
        if parent_edge[root] >= 0 or start[root] == start[root + 1]:
            continue
        vertex = root
        before[root] = 2 * outgoing[start[root + 1] - 1]
        while vertex != root or cursor[root] < start[root + 1]:
            if cursor[vertex] == start[vertex + 1]:
                vertex = source[parent_edge[vertex]]
                continue
            edge = outgoing[cursor[vertex]]
            cursor[vertex] += 1
            while clockwise[before[vertex]] != 2 * edge:
                before[vertex] = clockwise[before[vertex]]
            other = target[edge]
            if other > vertex:
                vertex, before[other] = other, 2 * edge + 1
            else:
                anchor = 2 * outgoing[cursor[other] - 1] if side[edge] > 0 else before[other]
                clockwise[2 * edge + 1], clockwise[anchor] = clockwise[anchor], 2 * edge + 1
    return clockwise


@kernel
def _list_arcs(graph: _Oriented, clockwise: Array, preorder: Array, start: Array) -> tuple[Array, Array]:
    """Each vertex's neighbours and edges in clockwise order, in the numbers of the input."""
    neighbour, edge_of = np.empty(len(clockwise), np.int32), np.empty(len(clockwise), np.int32)
    for vertex in range(len(preorder)):
        above = graph.parent_edge[vertex]
        arc = 2 * above + 1 if above >= 0 else 2 * graph.start[vertex]
        for slot in range(start[preorder[vertex]], start[preorder[vertex] + 1]):
            edge = arc // 2
            neighbour[slot] = preorder[graph.source[edge] if arc % 2 else graph.target[edge]]
            edge_of[slot] = graph.original[edge]
            arc = clockwise[arc]
    return neighbour, edge_of
