"""Graph arrays and the small compiled routines that many solvers need. No checker uses these routines."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, frozen, in_parallel, kernel, spans

__all__ = [
    "NO_WEIGHTS",
    "Adjacency",
    "Edges",
    "adjacency",
    "breadth_first",
    "components",
    "core",
    "degrees",
    "ends",
    "induced",
    "meet",
    "peeling_order",
    "places",
]

NO_WEIGHTS = frozen(np.empty(0, np.int64))


class Edges(NamedTuple):
    """Read-only edge arrays over vertices 0 to n - 1. Empty `weights` mean that every edge counts 1."""

    n: int
    tails: Array
    heads: Array
    weights: Array

    def total(self) -> int:
        """The weight of all edges."""
        return int(self.weights.sum()) if len(self.weights) else len(self.tails)


class Adjacency(NamedTuple):
    """The arcs of vertex v are `start[v]` to `start[v + 1]`; each has its `neighbour` and its `edge` number."""

    start: Array
    neighbour: Array
    edge: Array


@kernel
def ends(edges: Edges) -> tuple[Array, Array]:
    """Tails and heads as unsigned numbers, which spares a tight loop the test for a negative index."""
    return edges.tails.view(np.uint32), edges.heads.view(np.uint32)


@kernel
def adjacency(edges: Edges) -> Adjacency:
    """List the arcs of each vertex. Sorted edges give sorted neighbours."""
    n, tails, heads, _ = edges
    start = np.zeros(n + 2, np.int32)
    for edge in range(len(tails)):
        start[tails[edge] + 2] += 1
        start[heads[edge] + 2] += 1
    for vertex in range(n):
        start[vertex + 2] += start[vertex + 1]
    neighbour, edge_of = np.empty(2 * len(tails), np.int32), np.empty(2 * len(tails), np.int32)
    for edge in range(len(tails)):
        tail, head = tails[edge], heads[edge]
        out, back = start[tail + 1], start[head + 1]
        neighbour[out], edge_of[out], start[tail + 1] = head, edge, out + 1
        neighbour[back], edge_of[back], start[head + 1] = tail, edge, back + 1
    return Adjacency(start[: n + 1], neighbour, edge_of)


def degrees(edges: Edges) -> Array:
    """The weighted degree of each vertex."""

    def count(span: slice) -> Array:
        degree = np.zeros(edges.n, edges.weights.dtype)
        _add_degrees(edges, span.start, span.stop, degree)
        return degree

    total, *others = in_parallel(count, spans(len(edges.tails)))
    for other in others:
        total += other
    return total


@kernel
def _add_degrees(edges: Edges, first: int, last: int, degree: Array) -> None:
    (tails, heads), weights = ends(edges), edges.weights
    first, half = max(first, 0), (last - first) // 2
    for edge in range(first, first + half):  # Two streams, since consecutive edges wait on one tail's counter.
        one, other = (weights[edge], weights[edge + half]) if len(weights) else (1, 1)
        degree[tails[edge]] += one
        degree[heads[edge]] += one
        degree[tails[edge + half]] += other
        degree[heads[edge + half]] += other
    if (last - first) % 2:
        degree[tails[last - 1]] += weights[last - 1] if len(weights) else 1
        degree[heads[last - 1]] += weights[last - 1] if len(weights) else 1


def induced(edges: Edges, keep: Array) -> tuple[Edges, Array]:
    """The edges among the kept vertices, renumbered in order, and the old number of each such edge."""
    number = np.cumsum(keep, dtype=np.int32)
    size = len(edges.tails)
    tails, heads, source = (np.empty(size, np.int32) for _ in range(3))
    pieces = spans(size)
    stops = in_parallel(lambda span: _filter(edges, keep, number, span.start, span.stop, tails, heads, source), pieces)
    end = stops[0]
    for span, stop in zip(pieces[1:], stops[1:], strict=True):
        for array in (tails, heads, source):
            array[end : end + stop - span.start] = array[span.start : stop]
        end += stop - span.start
    weights = frozen(edges.weights[source[:end]]) if len(edges.weights) else NO_WEIGHTS
    return Edges(int(number[-1]) if edges.n else 0, frozen(tails[:end]), frozen(heads[:end]), weights), source[:end]


@kernel
def _filter(
    edges: Edges, keep: Array, number: Array, first: int, last: int, tails: Array, heads: Array, source: Array
) -> int:
    (old_tails, old_heads), old = ends(edges), source.view(np.uint32)
    end = first = max(first, 0)
    for edge in range(first, last):  # No branch: whether an edge stays is unpredictable.
        source[np.uint64(end)] = edge
        end += int(keep[old_tails[edge]] & keep[old_heads[edge]])
    for place in range(first, end):
        tails[place] = number[old_tails[old[place]]] - 1
        heads[place] = number[old_heads[old[place]]] - 1
    return end


@kernel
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


def places(order: Array) -> Array:
    """Where each vertex stands in an order."""
    place = np.empty(len(order), np.int32)
    place[order] = np.arange(len(order), dtype=np.int32)
    return place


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


def core(edges: Edges, least: int) -> Array:
    """The largest set in which every weighted degree is at least `least`, ascending."""
    order, degree = peeling_order(edges, adjacency(edges))
    return np.sort(order[np.logical_or.accumulate(degree[order] >= least)])


def peeling_order(edges: Edges, arcs: Adjacency, head_start: Array | None = None) -> tuple[Array, Array]:
    """Remove a vertex of least degree plus `head_start` until none is left.

    Return the vertices in that order, and by vertex the weighted degree that each had when it went.
    """
    degree = degrees(edges)
    key = degree.copy() if head_start is None else degree + head_start
    if len(edges.weights) or not edges.n or key.max() - key.min() > 4 * (edges.n + len(edges.tails)):
        order = _peel_by_heap(edges, arcs, key, np.argsort(key, kind="stable").astype(np.int32))
    else:
        floor = int((key - degree).min())
        key -= floor
        order = _peel_by_buckets(arcs, key, int(key.max()))
        key += floor
    return order, key if head_start is None else key - head_start


@kernel
def _peel_by_buckets(arcs: Adjacency, key: Array, largest: int) -> Array:
    """Vertices stay sorted by key in `order`; `first[k]` is where key k begins, unless that is already peeled."""
    start, neighbour, _ = arcs
    n = len(key)
    first = np.zeros(largest + 3, np.int32)
    for vertex in range(n):
        first[key[vertex] + 2] += 1
    for value in range(largest + 1):
        first[value + 2] += first[value + 1]
    order, place = np.empty(n, np.int32), np.empty(n, np.int32)
    for vertex in range(n):
        place[vertex] = first[key[vertex] + 1]
        order[place[vertex]] = vertex
        first[key[vertex] + 1] += 1
    for step in range(n):
        vertex = order[step]
        for arc in range(start[vertex], start[vertex + 1]):
            other = neighbour[arc]
            here = place[other]
            if here > step:
                front = max(first[key[other]], step + 1)
                displaced = order[front]
                order[front], order[here] = other, displaced
                place[displaced], place[other] = here, front
                first[key[other]] = front + 1
                key[other] -= 1
    return order


@kernel
def _peel_by_heap(edges: Edges, arcs: Adjacency, key: Array, heap: Array) -> Array:
    start, neighbour, edge_of = arcs
    weights, n = edges.weights, len(key)
    order, place = np.empty(n, np.int32), np.empty(n, np.int32)
    for slot in range(n):
        place[heap[slot]] = slot
    for size in range(n - 1, -1, -1):
        vertex, sinking, slot = heap[0], heap[size], 0
        while 2 * slot + 1 < size:
            child = 2 * slot + 1
            if child + 1 < size and key[heap[child + 1]] < key[heap[child]]:
                child += 1
            if key[heap[child]] >= key[sinking]:
                break
            place[heap[child]], heap[slot] = slot, heap[child]
            slot = child
        heap[slot], place[sinking] = sinking, slot
        order[n - 1 - size], place[vertex] = vertex, -1
        for arc in range(start[vertex], start[vertex + 1]):
            rising = neighbour[arc]
            slot = place[rising]
            if slot >= 0:
                key[rising] -= weights[edge_of[arc]] if len(weights) else 1
                while slot and key[heap[(slot - 1) // 2]] > key[rising]:
                    above = heap[(slot - 1) // 2]
                    heap[slot], place[above] = above, slot
                    slot = (slot - 1) // 2
                heap[slot], place[rising] = rising, slot
    return order


@kernel
def meet(
    squared_distance: float, sine: float, cosine: float, other_sine: float, other_cosine: float, lonlat: bool
) -> bool:
    """Whether two of `Disks.balls` meet: the definition of an edge between disks, and the same in either order."""
    reach = sine * other_cosine + cosine * other_sine
    span_the_globe = lonlat & (cosine * other_cosine <= sine * other_sine)
    return (squared_distance <= reach * reach) | span_the_globe
