"""The most weight that any j vertices can hold, for each j up to k. Each rung bounds those above it.

docs/internals/k-subgraph-solvers.md proves the rules. They hold for all sets, whatever the best answer is, and need
no negative weights.
"""

from __future__ import annotations

import copy

import numpy as np

from densest.jit import Array
from densest.kernels import Edges, core_mask, peeling_order
from densest_general._connected import ConnectedSearch, Limits
from densest_general._truss import Trusses, arcs_of, find_trusses

TALLEST = 1_024  # Above this size, the rules that go rung by rung are left out.
LARGEST_SEARCHED = 128
_SETTING_UP = 50_000  # the effort of starting a search, besides that for each vertex and edge


def most_edges(kind: str, sizes: Array) -> Array:
    """The most edges on each number of vertices in a forest, an outerplanar graph or a planar graph."""
    slope, loss = {"forest": (1, 1), "outerplanar": (2, 3), "planar": (3, 6)}[kind]
    counts: Array = np.where(sizes < 3, np.maximum(sizes - 1, 0), slope * sizes - loss)
    return counts


def heaviest_edges(edges: Edges, counts: Array) -> Array:
    """The weight of the heaviest edges, for each number of them."""
    counts = np.minimum(counts, len(edges.tails))
    return np.r_[0, np.cumsum(np.sort(edges.weights)[::-1])][counts] if len(edges.weights) else counts


class Ladder:
    def __init__(self, edges: Edges, most: Array, kind: str | None, stop: Array) -> None:
        """`most` holds known bounds for the sizes from 0, and `kind` is the graph's class, as in `most_edges`."""
        self._edges, self._stop = edges.only(edges.weights > 0) if len(edges.weights) else edges, stop
        self._arcs = arcs_of(self._edges)
        self._heaviest = int(edges.weights.max(initial=0)) if len(edges.weights) else 1
        order, taken = peeling_order(self._edges, self._arcs)
        self.order: Array = order[::-1]
        """The vertices, last peeled first."""
        self.outside: Array = np.r_[np.maximum.accumulate(taken[order])[::-1], -1]
        """A set that is not within the first h of `order` has a vertex of degree at most `outside[h]`."""
        self.most, self._contracted = most.copy(), np.empty(0, np.int64)
        if kind:
            self.most = np.minimum(most, heaviest_edges(edges, most_edges(kind, np.arange(len(most)))))
            counts = most_edges(kind, np.arange(min(len(most), LARGEST_SEARCHED)) + 1)
            self._contracted = counts * self._heaviest
        self._height = min(len(most), TALLEST)
        self._least_degree = np.full(self._height, self.outside[0])
        """Every set of each size has a vertex of at most this degree in it."""
        self._core: tuple[list[int], int] = [], int(self.outside[0])
        self.trusses: Trusses | None = None
        self._truss_effort = 2 * int((np.diff(self._arcs.start).astype(np.float64) ** 2).sum())
        self._searches: dict[int, ConnectedSearch] = {}
        self._found = {1: (0, np.zeros(1, np.int64))}
        self._rung, self._saved = 2, 0
        self._settle()

    def snapshot(self) -> Ladder:
        """A copy to read while this one climbs."""
        other = copy.copy(self)
        other.most = self.most.copy()
        return other

    def candidates(self, size: int, target: int) -> tuple[Edges, Array]:
        """Edges and a vertex mask that hold every set of this size with at least the target weight."""
        edges, arcs, degree = self._edges, self._arcs, target - int(self.most[size - 1])
        if degree <= 0:
            return edges, np.ones(edges.n, np.bool_)
        triangles = 2 * -(-degree // max(self._heaviest, 1)) - size
        if triangles > 0 and self.trusses is not None:
            edges = edges.only(self.trusses.levels >= triangles)
            arcs = arcs_of(edges)
        inside = core_mask(edges, arcs, degree)
        return edges.only(inside[edges.tails] & inside[edges.heads]), inside

    def with_core(self, inside: list[int], outside: int) -> list[int]:
        """The rungs, if sets within a core hold at most `inside`, and others have a degree of at most `outside`."""
        most, degrees = self.most[: self._height].tolist(), self._least_degree.tolist()
        for size in range(2, len(most)):
            below = most[size - 1]
            by_core = max(inside[size] if size < len(inside) else 0, below + outside if outside >= 0 else 0)
            by_average = below * size // (size - 2) if size > 2 else most[size]
            most[size] = min(most[size], by_core, by_average, below + degrees[size])
        return list(most)

    def add_core(self, inside: list[int], outside: int) -> None:
        """`inside` must reach the core's size or the ladder's top."""
        self._core = inside, outside
        self._settle()

    def _settle(self) -> None:
        most, height = self.most, self._height
        most[:height] = self.with_core(*self._core)
        above = most[height - 1] + np.arange(1, len(most) - height + 1) * self.outside[0]
        most[height:] = np.minimum(most[height:], above)

    def climb(self, k: int, target: int, effort: int) -> Array | None:
        """Work on the lowest open rung and on k, where less than `target` is of no use. Return any set of k found."""
        if self.trusses is None:
            self._saved += effort
            if self._saved >= self._truss_effort:
                self._use_trusses()
        work = effort // 2
        while self._rung < min(k, LARGEST_SEARCHED) and (work := self._lower(self._rung, 0, work)) > 0:
            self._rung += 1
        if 2 <= k <= LARGEST_SEARCHED:
            self._lower(k, target, max(work, 0) + effort // 2)
        return self._found[k][1] if k in self._found else None

    def _use_trusses(self) -> None:
        if trusses := find_trusses(self._edges, self._arcs, self._stop):
            self._least_degree[1:] = [trusses.least_degree(size, self._heaviest) for size in range(1, self._height)]
            self.trusses = trusses
            self._searches.clear()
            self._settle()

    def _lower(self, size: int, target: int, work: int) -> int:
        """Lower a rung by ruling out connected sets. Return the work left: positive only if no more can be gained."""
        while work > 0 and not self._stop[0]:
            most, apart = int(self.most[size]), int((self.most[1:size] + self.most[size - 1 : 0 : -1]).max())
            self._combine(size)
            least = max(target, apart + 1, self._weight_found(size) + 1)
            if most < least:
                self._searches.pop(size, None)
                return work
            search = self._searches.pop(size, None)
            if search is None or search.target > most:
                aim = max(least, most - max(most - least, self._heaviest) // 4)
                edges, inside = self.candidates(size, aim)
                search = ConnectedSearch(edges, self.order[inside[self.order]], size, aim)
                work -= min(work - 1, _SETTING_UP + 4 * (edges.n + len(self._edges.tails)))
            work = search.advance(Limits(self.most, self._contracted, self._heaviest), least, work, self._stop)
            if search.best[0] > self._weight_found(size):
                self._found[size] = search.best
            if search.is_finished:
                self.most[size] = min(most, max(search.target - 1, apart))
                self._settle()
                work -= 500 * self._height
            else:
                self._searches[size] = search
        return 0

    def _weight_found(self, size: int) -> int:
        return self._found[size][0] if size in self._found else -1

    def _combine(self, size: int) -> None:
        """Join two smaller sets that share no vertex, if that gives a heavier one of this size."""
        for part, (weight, vertices) in list(self._found.items()):
            if size - part in self._found and weight + self._found[size - part][0] > self._weight_found(size):
                more, others = self._found[size - part]
                if len(both := np.union1d(vertices, others)) == size:
                    self._found[size] = weight + more, both
