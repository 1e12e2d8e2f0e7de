"""The two forms of a graph that kernels take, with degrees and subgraphs."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, frozen, in_parallel, kernel, shape_kernel, spans
from densest.kernels._wide import Integers, Wide

NO_WEIGHTS = frozen(np.empty(0, np.int64))


class Edges(NamedTuple):
    """Read-only edge arrays over vertices 0 to n - 1. Empty `weights` mean that every edge counts 1."""

    n: int
    tails: Array
    heads: Array
    weights: Integers

    def total(self) -> int:
        """The weight of all edges."""
        return int(self.weights.sum()) if len(self.weights) else len(self.tails)

    def only(self, keep: Array) -> Edges:
        """The edges that a mask keeps, on the same vertices."""
        weights = _read_only(self.weights[keep]) if len(self.weights) else NO_WEIGHTS
        return Edges(self.n, frozen(self.tails[keep]), frozen(self.heads[keep]), weights)


def _read_only(weights: Integers) -> Integers:
    return weights if isinstance(weights, Wide) else frozen(weights)


class Adjacency(NamedTuple):
    """The arcs of vertex v are `start[v]` to `start[v + 1]`; each has its `neighbour` and its `edge` number."""

    start: Array
    neighbour: Array
    edge: Array


@kernel
def ends(edges: Edges) -> tuple[Array, Array]:
    """Tails and heads as unsigned numbers, which spares a tight loop the test for a negative index."""
    return edges.tails.view(np.uint32), edges.heads.view(np.uint32)


@shape_kernel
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


def degrees(edges: Edges) -> Integers:
    """The weighted degree of each vertex, in the form that the weights have."""
    if edges.weights.dtype.hasobject:
        weights = Wide.of(edges.weights if len(edges.weights) else np.ones(len(edges.tails), np.int64))
        wide = weights.sums_by(edges.tails, edges.n) + weights.sums_by(edges.heads, edges.n)
        return wide if weights is edges.weights else np.asarray(wide)

    def count(span: slice) -> Array:
        degree = np.zeros(edges.n, np.int64)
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
    weights = _read_only(edges.weights[source[:end]]) if len(edges.weights) else NO_WEIGHTS
    return Edges(int(number[-1]) if edges.n else 0, frozen(tails[:end]), frozen(heads[:end]), weights), source[:end]


@shape_kernel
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


def places(order: Array) -> Array:
    """Where each vertex stands in an order."""
    place = np.empty(len(order), np.int32)
    place[order] = np.arange(len(order), dtype=np.int32)
    return place
