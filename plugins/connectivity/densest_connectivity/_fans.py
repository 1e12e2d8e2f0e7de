"""The search for small separators by local flows.

After Even, "An Algorithm for Determining Whether the Connectivity of a Graph is at Least k": settle k vertices that
are pairwise adjacent or joined by k disjoint paths, then each other vertex that has a fan, that is k disjoint paths to
settled vertices. A path ends at the first settled vertex that it meets, so most fans stay near their source.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import NO_WEIGHTS, Adjacency, Edges, adjacency, prune

_SETTLED = 1


class _Flow(NamedTuple):
    """Disjoint paths from one source. Each vertex is an entrance and an exit, joined by an arc of capacity 1.

    A mark counts only while it equals the clock, so nothing needs clearing between searches.
    """

    clock: Array  # the numbers of the current fan and of the current search
    used: Array  # mark: a path of this fan enters the vertex
    before: Array  # the vertex that this path comes from
    entered: Array  # mark: the search has reached the entrance
    entered_from: Array
    left: Array  # mark: the search has reached the exit
    left_from: Array
    queue: Array


class _Graph(NamedTuple):
    """A graph that loses vertices."""

    start: Array
    neighbour: Array
    alive: Array
    degree: Array
    settled: Array
    seeds: Array  # the settled vertices, in order; some may have been removed since
    counts: Array  # the length of `seeds`, and how many of them are alive
    target: Array  # mark: a neighbour of the seed under test


class Split(NamedTuple):
    """No edge leaves `side` except to `separator`, and some vertex is in neither."""

    side: Array
    separator: Array


class Search:
    """Finds separators of fewer than k vertices in the k-core of a graph."""

    def __init__(self, edges: Edges, k: int) -> None:
        n = edges.n
        self.arcs: Adjacency = adjacency(edges)
        self.alive = np.ones(n, np.bool_)
        self._k = k
        degree = np.diff(self.arcs.start).astype(np.int64)
        # Hubs first, since many paths can end there. The noise spreads settled vertices along rings and chains.
        self._order = np.argsort(-degree * np.random.default_rng(0).uniform(1, 2, n))
        self._flow = _Flow(*(np.zeros(size, np.int64) for size in (2, n, n, n, n, n, n, n)))
        tallies = (np.zeros(size, np.int64) for size in (n, n, 2, n))
        self._graph = _Graph(self.arcs.start, self.arcs.neighbour, self.alive, degree, *tallies)
        self._remove(np.flatnonzero(degree < k))

    def splits(self, stop: Array) -> Iterator[Split]:
        """Yield a split of the living vertices, remove its side, prune to the k-core, and go on.

        Only a search that ends unstopped and without any split proves that the living vertices are k-connected.
        """
        place = 0
        while True:
            place, size = _settle(self._graph, self._flow, self._order, place, self._k, stop)
            if not size:
                return
            side = self._flow.queue[:size].copy()
            yield Split(side, _boundary(self._graph, self._flow, side, self._k))
            self._remove(side)

    def _remove(self, vertices: Array) -> None:
        _remove_and_prune(self._graph, self.arcs, vertices, self._k, self._flow.queue)


@kernel
def _remove_and_prune(graph: _Graph, arcs: Adjacency, vertices: Array, k: int, gone: Array) -> None:
    for place in range(prune(arcs, NO_WEIGHTS, graph.degree, k, graph.alive, vertices, gone)):
        graph.counts[1] -= graph.settled[gone[place]]


@kernel
def _settle(graph: _Graph, flow: _Flow, order: Array, first: int, k: int, stop: Array) -> tuple[int, int]:
    """Settle vertices from `first` on. Return the place of one that fails and the size of its side, or size 0."""
    start, neighbour, alive, _, settled, seeds, counts, target = graph
    for place in range(first, len(order)):
        vertex = order[place]
        if stop[0]:
            break
        if not alive[vertex]:
            continue
        if counts[1] >= k:
            size = _fan(graph, flow, vertex, settled, np.int64(_SETTLED), k)
            if size:
                return place, size
        else:
            kept = 0
            for slot in range(counts[0]):
                seeds[kept] = seeds[slot]
                kept += int(alive[seeds[slot]])
            counts[0] = kept
            for slot in range(kept):
                seed = seeds[slot]
                for arc in range(start[seed], start[seed + 1]):
                    target[neighbour[arc]] = seed + 1
                if target[vertex] != seed + 1:
                    size = _fan(graph, flow, vertex, target, seed + 1, k)
                    if size:
                        return place, size
        settled[vertex], seeds[counts[0]] = _SETTLED, vertex
        counts[0] += 1
        counts[1] += 1
    return len(order), 0


@kernel
def _fan(graph: _Graph, flow: _Flow, source: int, label: Array, goal: np.int64, k: int) -> int:
    """Seek k disjoint paths to vertices whose `label` is `goal`.

    Return 0 if they exist, or else the size of the source's side of the nearest minimum cut, which is in the queue.
    """
    start, neighbour, alive = graph.start, graph.neighbour, graph.alive
    clock, used, before, entered, entered_from, left, left_from, queue = flow
    clock[0] += 1
    fan, paths = clock[0], 0
    for arc in range(start[source], start[source + 1]):
        other = neighbour[arc]
        if label[other] == goal and alive[other]:
            used[other], before[other] = fan, source
            paths += 1
            if paths == k:
                return 0
    for _ in range(paths, k):
        clock[1] += 1
        search = clock[1]
        entered[source], left[source], queue[0] = search, search, source
        head, size, end = 0, 1, -1
        while end < 0:
            if head == size:
                return size
            vertex = queue[head]
            head += 1
            last = start[vertex + 1]
            for arc in range(start[vertex], last + 1):
                other = neighbour[arc] if arc < last else vertex  # The extra arc undoes a path through the vertex.
                if entered[other] == search or not alive[other]:
                    continue
                entered[other], entered_from[other] = search, vertex
                if used[other] != fan and label[other] == goal:
                    end = other
                    break
                onward = before[other] if used[other] == fan else other
                if left[onward] != search:
                    left[onward], left_from[onward], queue[size] = search, other, onward
                    size += 1
        while True:
            vertex = entered_from[end]
            used[end], before[end] = (0 if vertex == end else fan), vertex
            if vertex == source:
                break
            end = left_from[vertex]
    return 0


@kernel
def _boundary(graph: _Graph, flow: _Flow, side: Array, k: int) -> Array:
    """The living neighbours of the side that the last search reached."""
    start, neighbour, alive = graph.start, graph.neighbour, graph.alive
    left, search = flow.left, flow.clock[1]
    separator, size = np.empty(k, np.int64), 0
    for vertex in side:
        for arc in range(start[vertex], start[vertex + 1]):
            other = neighbour[arc]
            if alive[other] and left[other] != search:
                left[other], separator[size] = search, other
                size += 1
    return separator[:size]
