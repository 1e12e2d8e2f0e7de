"""The split graph: each vertex once as a source, numbered v, and once as a target, numbered n + v."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from densest.jit import Array, frozen, in_parallel, kernel, spans
from densest.kernels import NO_WEIGHTS, Adjacency, Edges, Wide, adjacency, degrees, induced

SOURCES, TARGETS = 0, 1
_ROOM = 2**61


class Part(NamedTuple):
    """Some vertices of the split graph, sources first, and the arcs among them in their original order."""

    members: Array
    sources: int
    edges: Edges
    """With weights that are rounded up where the exact ones are too wide."""
    arcs: Array

    def only(self, keep: Array) -> Part:
        edges, kept = induced(self.edges, keep)
        return Part(self.members[keep], int(np.count_nonzero(keep[: self.sources])), edges, self.arcs.take(kept))

    def by_side(self, source: int, target: int) -> Array:
        values = np.full(self.edges.n, target, np.int64 if max(source, target) < 2**62 else object)
        values[: self.sources] = source
        return values


class SplitGraph:
    def __init__(self, arcs: Edges) -> None:
        self.n, self.exact, self.total = arcs.n, arcs, arcs.total()
        shift = max(self.total.bit_length() - 59, 0) if isinstance(arcs.weights, Wide) else 0
        self.step = 1 << shift
        """What one unit of the rounded weights stands for."""
        weights = arcs.weights.rounded(shift, up=True) if isinstance(arcs.weights, Wide) else arcs.weights
        self.arcs = arcs._replace(weights=frozen(weights))
        self.start = np.searchsorted(arcs.tails, np.arange(arcs.n + 1, dtype=np.int32))
        self.degree = self._degrees_within(np.ones(2 * self.n, np.bool_))

    def _degrees_within(self, keep: Array) -> Array:
        def count(rows: slice) -> Array:
            degree = np.zeros(2 * self.n, np.int64)
            _add_degrees_within(self.arcs, self.start, keep, rows.start, rows.stop, degree)
            return degree

        cuts = [0, *(int(self.arcs.tails[span.start]) for span in spans(len(self.arcs.tails))[1:]), self.n]
        total, *others = in_parallel(count, list(map(slice, cuts, cuts[1:])))
        for other in others:
            total += other
        return total

    def side(self, which: int) -> slice:
        return slice(which * self.n, (which + 1) * self.n)

    def limits(self, caps: tuple[Fraction, Fraction]) -> list[int]:
        """A vertex whose rounded degree is at most this can hold all its arcs."""
        return [min(math.floor(cap / self.step), _ROOM) for cap in caps]

    def heavy_part(self, caps: tuple[Fraction, Fraction], first: int) -> Part:
        """What is left when the light vertices of one side, and then those of the other, take their arcs and go."""
        limits, second = self.limits(caps), self.side(1 - first)
        keep = np.concatenate([self.degree[self.side(which)] > limits[which] for which in (SOURCES, TARGETS)])
        within = self._degrees_within(keep)
        keep[second] &= within[second] > limits[1 - first]
        members = np.flatnonzero(keep)
        number = np.empty(2 * self.n, np.int32)
        number[members] = np.arange(len(members))
        sources = members[: np.searchsorted(members, self.n)]
        tails, heads, arcs = np.empty((3, int((self.start[sources + 1] - self.start[sources]).sum()) + 1), np.int32)
        count = _list_arcs_within(self.arcs, self.start, keep, sources, number, tails, heads, arcs)
        weights = frozen(self.arcs.weights.take(arcs[:count])) if len(self.arcs.weights) else NO_WEIGHTS
        edges = Edges(len(members), frozen(tails[:count]), frozen(heads[:count]), weights)
        return Part(members, len(sources), edges, arcs[:count])

    def peeled(self, part: Part, caps: tuple[Fraction, Fraction]) -> tuple[Array, Part]:
        """The vertices that can go one by one with the arcs that they have left, in that order; and the rest."""
        surplus = degrees(part.edges) - part.by_side(*self.limits(caps))
        if surplus.min(initial=1) > 0:
            return part.members[:0], part
        order = np.empty(part.edges.n, np.int32)
        count = _peel(adjacency(part.edges), part.edges.weights, surplus, order)
        return part.members.take(order[:count]), part.only(surplus > 0)

    def exact_edges(self, part: Part) -> Edges:
        return part.edges if self.step == 1 else part.edges._replace(weights=self.exact.weights[part.arcs])


@kernel
def _add_degrees_within(arcs: Edges, start: Array, keep: Array, first: int, last: int, degree: Array) -> None:
    n, weights, heads = arcs.n, arcs.weights, arcs.heads.view(np.uint32)
    is_target, into = keep[n:], degree[n:]
    for source in range(first, last):
        if keep[source]:
            total = 0
            for arc in range(np.uint64(start[source]), np.uint64(start[source + 1])):
                if is_target[heads[arc]]:
                    weight = weights[arc] if len(weights) else 1
                    total += weight
                    into[heads[arc]] += weight
            degree[source] = total


@kernel
def _list_arcs_within(
    arcs: Edges, start: Array, keep: Array, sources: Array, number: Array, tails: Array, heads: Array, listed: Array
) -> int:
    is_target, old_heads, count = keep[arcs.n :], arcs.heads.view(np.uint32), 0
    for place in range(len(sources)):
        for arc in range(np.uint64(start[sources[place]]), np.uint64(start[sources[place] + 1])):
            tails[np.uint64(count)], listed[np.uint64(count)] = place, arc  # No branch: it would be unpredictable.
            count += int(is_target[old_heads[arc]])
    for place in range(count):
        heads[place] = number[arcs.n + arcs.heads[listed[place]]]
    return count


@kernel
def _peel(arcs: Adjacency, weights: Array, surplus: Array, order: Array) -> int:
    start, neighbour, edge = arcs
    count = done = 0
    for vertex in range(len(surplus)):
        if surplus[vertex] <= 0:
            order[count] = vertex
            count += 1
    while done < count:
        for arc in range(start[order[done]], start[order[done] + 1]):
            other = neighbour[arc]
            if surplus[other] > 0:
                surplus[other] -= weights[edge[arc]] if len(weights) else 1
                if surplus[other] <= 0:
                    order[count] = other
                    count += 1
        done += 1
    return count
