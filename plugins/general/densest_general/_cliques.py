"""The densest set by cliques, without listing them: prune to a core by counting, then level the loads for a bound.

If an exact answer is wanted and the core's cliques fit in memory, they are listed after all, and flow finishes.
"""

from __future__ import annotations

import math
import time
from fractions import Fraction

import numpy as np

from densest import Graph
from densest.jit import Array, compiled
from densest.kernels import degrees, peeling_order
from densest.plugin import Answer, Note, Stopped, Task
from densest_general import _set_systems
from densest_general._bundles import Bundles, count_by_rank, find_bundles, keep_among, level_bundles, list_bundles

_SLACK = 1e-6  # Far more than rounding can add up to, over the most members that are ever stored.
_MOST_MEMBERS, _BYTES_A_MEMBER = 200_000_000, 32
_FEW_MEMBERS = 200_000  # So few are solved exactly, whatever accuracy was asked for.
_MANY_MEMBERS = 2_000_000
_GAP_TO_LIST, _GAP_TO_STOP, _PATIENCE_SECONDS = 0.01, 1e-4, 10
_HEAVY_EDGES = 300
_MOST_SPLIT = 500_000.0  # More bundles than this from one set of candidates would be too slow to level.


class _Cliques:
    """Those among the vertices that are `alive`. The bundles are kept if they fit, and are found again if not."""

    def __init__(
        self, task: Task, graph: Graph, alive: Array, source: Bundles | None = None, reuse: bool = False
    ) -> None:
        self._task, self._graph, self.alive, self.degree = task, graph, alive, np.zeros(graph.n)
        if source is None:
            most = min(task.memory_limit // _BYTES_A_MEMBER, _MOST_MEMBERS)
            room, count, used = self._find(self.degree, most, _MOST_SPLIT)
        else:
            room = source if reuse else Bundles._make([*map(np.empty_like, source[:3]), source.binomial])
            count, used = keep_among(source, alive, room, self.degree)
        if task.stopped:
            raise Stopped
        fits = count <= len(room.size) and used <= len(room.members)
        self.bundles = (
            Bundles(room.members[:used], room.size[:count], room.held[:count], room.binomial) if fits else None
        )
        self.count = float(self.degree.sum()) / task.options["k"]

    def _find(self, degree: Array, most_members: int, most_split: float) -> tuple[Bundles, int, int]:
        graph = self._graph
        inside = self.alive[graph.tails] & self.alive[graph.heads]
        first = np.searchsorted(graph.tails[inside], np.arange(graph.n + 1))
        room = self._room(int(np.diff(first).max()), most_members)
        return room, *find_bundles(first, graph.heads[inside], room, degree, most_split, self._task.stop)

    def _room(self, widest: int, most_members: int) -> Bundles:
        k = min(self._task.options["k"], widest + 2)
        binomial = np.zeros((widest + 1, k + 1))
        binomial[:, 0] = 1
        with np.errstate(over="ignore"):
            for row in range(1, widest + 1):
                binomial[row, 1:] = binomial[row - 1, 1:] + binomial[row - 1, :-1]
        enough = self._graph.n * (widest + k) * float(binomial[widest, :k].max())
        most = int(min(most_members, enough))
        return Bundles(np.empty(most, np.int32), np.empty(most // k, np.int32), np.empty(most // k, np.int32), binomial)

    def among(self, alive: Array, reuse: bool) -> _Cliques:
        """With `reuse`, this one is spoilt."""
        self._task.progress(f"counting cliques among {int(alive.sum()):,} vertices")
        return _Cliques(self._task, self._graph, alive, self.bundles, reuse)

    def listed(self, names: Array) -> Array:
        """A row for each, with its members under these `names`, in lexicographic order."""
        k, count = self._task.options["k"], round(self.count)
        self._task.progress(f"listing {k}-cliques")
        self._task.reserve(_set_systems.BYTES_A_MEMBER * k * count, f"listing {count:,} {k}-cliques")
        room, found, _ = self._find(np.zeros(self._graph.n), k * count, math.inf)
        if self._task.stopped:
            raise Stopped
        rows = np.empty((count, k), np.int32)
        list_bundles(room._replace(size=room.size[:found]), rows)
        rows = np.sort(names.astype(np.min_scalar_type(names.max()))[rows])  # Narrow keys sort by radix.
        return rows[np.lexsort(rows.T[::-1])].astype(np.int32)


class _Search:
    """Vertices are numbered in an order of peeling, so that each has few higher neighbours."""

    def __init__(self, task: Task) -> None:
        self._task, self._k, whole = task, int(task.options["k"]), task.graph
        self._order = peeling_order(whole.edges, whole.adjacency)[0]
        rank = np.argsort(self._order)
        self._graph = Graph(whole.n, rank[whole.tails], rank[whole.heads])
        self._bonus, self._cost = (
            np.array([float(value * unit) for value in values.take(self._order).tolist()])
            if values.dtype.hasobject
            else values.take(self._order) * float(unit)
            for values, unit in ((np.asarray(each.integers), each.unit) for each in task.measure)
        )
        self._is_plain = not self._bonus.any() and bool((self._cost == 1).all())
        self._layers = np.zeros(whole.n, np.int64)
        self._best, self._floor, self._bound = np.ones(whole.n, np.bool_), -1.0, math.inf
        self._known: Answer | None = None

    def run(self) -> Answer:
        task = self._task
        task.progress(f"counting {self._k}-cliques")
        core = _Cliques(task, self._graph, self._best)
        if not core.count < 1e290:
            return Answer()
        self._peel(core)
        core = self._pruned(core)
        is_exact = not task.epsilon and self._fits(core)
        self._known = self._by_formula(core)
        if self._known and not self._is_worth_certifying(core, is_exact):
            return self._known
        if not self._known and not self._is_small(core):
            self._level(core, _GAP_TO_LIST if is_exact else task.epsilon or _GAP_TO_STOP)
            is_enough = self._floor >= (1 - task.epsilon) * self._bound
            core = core if is_enough else self._pruned(core)
            if is_enough or not self._fits(core):
                return self._by_formula(core) or self._rough_answer(core, is_enough)
        task.offer(self.answer())
        layers, alive, best = (np.empty_like(each) for each in (self._layers, core.alive, self._best))
        layers[self._order], alive[self._order], best[self._order] = self._layers, core.alive, self._best
        core.bundles = None  # Flow needs their memory.
        cliques = core.listed((np.cumsum(alive) - alive)[self._order])
        found = _set_systems.solve_core(task, layers, np.flatnonzero(alive), cliques, best[alive])
        return found if found.certificate else self._known or found

    def answer(self) -> Answer:
        if self._known:
            return self._known
        bound = Fraction(self._bound) if self._bound < math.inf else None
        return Answer(np.sort(self._order[self._best]), bound) if self._floor >= 0 else Answer()

    def _by_formula(self, core: _Cliques) -> Answer | None:
        """The optimum, if the core lacks only disjoint pairs.

        By symmetry the largest densest set has all of the paired vertices or none, and so with the single ones.
        Either kind is joined to all of the other, and so would add to it. The whole core is therefore densest.
        """
        if not self._is_plain:
            return None
        kept = np.flatnonzero(core.alive & (core.degree >= self._floor * (1 - _SLACK)))
        graph = self._graph.subgraph(kept)
        if degrees(graph.edges).min() < graph.n - 2:
            return None
        pairs = math.comb(graph.n, 2) - graph.m
        singles = graph.n - 2 * pairs
        paired = range(min(pairs, self._k) + 1)
        count = sum(math.comb(pairs, each) * 2**each * math.comb(singles, self._k - each) for each in paired)
        return Answer(np.sort(self._order[kept]), Fraction(count, graph.n))

    def _rough_answer(self, core: _Cliques, is_enough: bool) -> Answer:
        if not is_enough:
            sentence = f"The core has about {core.count:.2g} cliques, too many to list, so the answer has a bound."
            self._task.warn(Note("too-many-cliques", sentence))
        return self.answer()

    def _is_worth_certifying(self, core: _Cliques, is_exact: bool) -> bool:
        """For an optimum that is already known. Flow is slow on many cliques that each fill most of the core."""
        is_slow = 2 * self._k > core.alive.sum() and core.count * self._k > _MANY_MEMBERS
        return self._is_small(core) or (is_exact and not is_slow)

    def _is_small(self, core: _Cliques) -> bool:
        return core.count * self._k <= _FEW_MEMBERS and self._fits(core)

    def _fits(self, core: _Cliques) -> bool:
        return bool(core.count * self._k * _set_systems.BYTES_A_MEMBER <= self._task.memory_limit)

    def _consider(self, chosen: Array, count: float) -> None:
        if (density := (count + self._bonus[chosen].sum()) / self._cost[chosen].sum()) > self._floor:
            self._best, self._floor = chosen, float(density)

    def _peel(self, whole: _Cliques) -> None:
        """Raise the floor, by dropping the weakest in batches."""
        part = whole
        while True:
            self._consider(part.alive, part.count)
            ratio = (part.degree + self._bonus) / self._cost
            keep = part.alive & (ratio > max(np.quantile(ratio[part.alive], 0.2), self._floor))
            if not keep.any():
                return
            part = part.among(keep, reuse=part is not whole)

    def _pruned(self, core: _Cliques) -> _Cliques:
        """Drop the vertices that bring less than the floor. What is left bounds the optimum by an even split."""
        while True:
            keep = core.alive & (core.degree + self._bonus >= self._floor * (1 - _SLACK) * self._cost)
            if keep.sum() > 0.99 * core.alive.sum():
                break
            self._layers += keep
            core = core.among(keep, reuse=True)
            self._consider(keep, core.count)
        even = (core.degree / self._k + self._bonus) / self._cost
        self._bound = min(self._bound, float(even[core.alive].max()) * (1 + _SLACK))
        return core

    def _level(self, core: _Cliques, gap: float) -> None:
        if core.bundles is None or not self._is_plain:
            return
        share, load, sweeps = np.zeros(len(core.bundles.members)), core.degree / self._k, 0
        end = time.monotonic() + (math.inf if self._task.epsilon else _PATIENCE_SECONDS)
        gap = max(gap, 4 * _SLACK)
        while self._floor < (1 - gap) * self._bound and time.monotonic() < end and sweeps < 1_000:
            self._task.progress(f"levelling cliques: within {1 - self._floor / self._bound:.2%} of the bound")
            level_bundles(core.bundles, share, load, not sweeps, self._task.stop)
            if self._task.stopped:
                raise Stopped
            sweeps += 1
            self._bound = min(self._bound, self._top_mean(load) * (1 + _SLACK))
            rank = np.argsort(np.argsort(load + core.alive, kind="stable"))
            counts = np.cumsum(count_by_rank(core.bundles, rank)[::-1])
            size = int(np.argmax(counts / np.arange(1, len(counts) + 1))) + 1
            self._consider(rank >= len(rank) - size, float(counts[size - 1]))

    def _top_mean(self, load: Array) -> float:
        """A set that reaches the floor needs a certain size, and is no denser than so many of the highest loads."""
        size = self._k
        while size < len(load) and math.comb(size, self._k) < self._floor * (1 - _SLACK) * size:
            size += 1
        return float(np.sort(load)[-size:].mean())


def solve(task: Task) -> Answer:
    search = _Search(task)
    try:
        with compiled(task.graph.m > _HEAVY_EDGES):
            return search.run()
    except Stopped:
        return search.answer()
