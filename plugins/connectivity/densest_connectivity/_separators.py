"""Vertex separators and maximal k-vertex-connected subgraphs of simple graphs. Weights are ignored.

A graph is k-vertex-connected if it has more than k vertices and no separator of fewer than k.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from densest.jit import Array, compiled, frozen, kernel
from densest.kernels import (
    NO_WEIGHTS,
    Adjacency,
    DepthFirst,
    Edges,
    adjacency,
    components,
    degrees,
    depth_first,
    induced,
)

from ._fans import Search

_HEAVY_WORK = 200_000  # edges times k


def minimum_separator(edges: Edges, stop: Array) -> Array | None:
    """The vertices of a smallest separator: none if the graph is disconnected, and None if it is complete.

    Once `stop[0]` is true, the answer means nothing.
    """
    best = separator_below(edges, edges.n, stop)
    while best is not None and (smaller := separator_below(edges, len(best), stop)) is not None:
        best = smaller
    return best


def separator_below(edges: Edges, k: int, stop: Array) -> Array | None:
    """Some separator of fewer than k vertices, or None if there is none or `stop[0]` is true."""
    edges = edges._replace(weights=NO_WEIGHTS)
    if k <= 0 or 2 * len(edges.tails) == edges.n * (edges.n - 1):
        return None
    if components(edges)[0] > 1:
        return np.empty(0, np.int64)
    if k == 1:
        return None
    degree = degrees(edges)
    weakest = degree.argmin()
    if degree[weakest] < k:
        neighbours = np.concatenate([edges.heads[edges.tails == weakest], edges.tails[edges.heads == weakest]])
        return np.sort(neighbours).astype(np.int64)
    with compiled(len(edges.tails) * k > _HEAVY_WORK):
        split = next(Search(edges, k).splits(stop), None)
    return None if split is None else np.sort(split.separator)


def vertex_pieces(edges: Edges, k: int, stop: Array) -> list[Array] | None:
    """The maximal k-vertex-connected subgraphs, for k of at least 1, or None once `stop[0]` is true.

    Each is an ascending array of vertices. Two of them share fewer than k.
    """
    edges = edges._replace(weights=NO_WEIGHTS)
    if k >= edges.n:
        pieces = []
    elif k == 1:
        pieces = _groups(components(edges)[1], np.arange(edges.n), k)
    elif k == 2:
        pieces = _groups(*_blocks(edges, depth_first(adjacency(edges))), k)
    else:
        with compiled(len(edges.tails) * k > _HEAVY_WORK):
            pieces = list(_split_until_connected(edges, k, stop))
    return None if stop[0] else pieces


def _groups(label: Array, vertex: Array, k: int) -> list[Array]:
    """The sets of more than k vertices that share a label."""
    large = np.bincount(label)[label] > k
    label, vertex = label[large], vertex[large]
    order = np.lexsort((vertex, label))
    bounds = np.flatnonzero(np.diff(label[order], prepend=-1, append=-1))
    vertex = vertex[order]
    return [vertex[first:last] for first, last in pairwise(bounds.tolist())]


def _split_until_connected(edges: Edges, k: int, stop: Array) -> Iterator[Array]:
    """A k-connected subgraph survives each split whole, within the side and its separator or within the rest."""
    keep = degrees(edges) >= k
    pending = [(induced(edges, keep)[0], np.flatnonzero(keep))]
    while pending and not stop[0]:
        part, names = pending.pop()
        if 2 * len(part.tails) == part.n * (part.n - 1):
            if part.n > k:
                yield names
            continue
        search = Search(part, k)
        sides = [np.sort(np.concatenate(split)) for split in search.splits(stop)]
        rest = np.flatnonzero(search.alive)
        if sides:
            upward, number = _upward_arcs(search.arcs), np.full(part.n, -1, np.int32)
            for vertices in [*sides, rest]:
                tails, heads = _edges_among(*upward, vertices, number)
                pending.append((Edges(len(vertices), frozen(tails), frozen(heads), NO_WEIGHTS), names[vertices]))
        elif len(rest):
            yield names[rest]


@kernel
def _upward_arcs(arcs: Adjacency) -> tuple[Array, Array]:
    """List each edge at its end of lower degree, so that a hub in many separators is not scanned for each."""
    start, neighbour, _ = arcs
    first, above = np.zeros(len(start), np.int32), np.empty(len(neighbour) // 2, np.int32)
    size = 0
    for vertex in range(len(start) - 1):
        for arc in range(start[vertex], start[vertex + 1]):
            other = neighbour[arc]
            rise = (start[other + 1] - start[other]) - (start[vertex + 1] - start[vertex])
            if rise > 0 or (rise == 0 and other > vertex):
                above[size] = other
                size += 1
        first[vertex + 1] = size
    return first, above


@kernel
def _edges_among(first: Array, above: Array, vertices: Array, number: Array) -> tuple[Array, Array]:
    """The renumbered edges among some vertices. `number` is all -1 before and after."""
    room = 0
    for place in range(len(vertices)):
        number[vertices[place]] = place
        room += int(first[vertices[place] + 1] - first[vertices[place]])
    tails, heads, size = np.empty(room, np.int32), np.empty(room, np.int32), 0
    for place in range(len(vertices)):
        for arc in range(first[vertices[place]], first[vertices[place] + 1]):
            if number[above[arc]] >= 0:
                tails[size], heads[size] = place, number[above[arc]]
                size += 1
    for vertex in vertices:
        number[vertex] = -1
    return tails[:size], heads[:size]


@kernel
def _blocks(edges: Edges, forest: DepthFirst) -> tuple[Array, Array]:
    """Pairs of a block and one of its vertices, by Hopcroft and Tarjan's lowpoints.

    A block is named by the place in postorder of its second vertex, the child through which the search enters it.
    """
    (n, tails, heads, _), (preorder, parent, height) = edges, forest
    low, descendants, block_above = height.copy(), np.zeros(n, np.int32), np.empty(n, np.int32)
    for edge in range(len(tails)):
        tail, head = tails[edge], heads[edge]
        low[tail], low[head] = min(low[tail], height[head]), min(low[head], height[tail])
    for place in range(n - 1, -1, -1):
        vertex = preorder[place]
        above = parent[vertex]
        if above >= 0:
            low[above] = min(low[above], low[vertex])
            descendants[above] += descendants[vertex] + 1
    block, member, size = np.empty(2 * n, np.int64), np.empty(2 * n, np.int64), 0
    for place in range(n):
        vertex = preorder[place]
        above = parent[vertex]
        if above < 0:
            continue
        if low[vertex] < height[above]:
            block_above[vertex] = block_above[above]
        else:
            block_above[vertex] = place - height[vertex] + descendants[vertex]
            block[size], member[size] = block_above[vertex], above
            size += 1
    for vertex in range(n):  # Ascending, which leaves little to sort.
        if parent[vertex] >= 0:
            block[size], member[size] = block_above[vertex], vertex
            size += 1
    return block[:size], member[:size]
