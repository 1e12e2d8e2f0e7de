"""The densest set whose size lies in a range: one size for k-subgraph, several for the size limits.

Cheap bounds and good starts come first. Then the open sizes take turns, with growing effort, at swap search, at branch
and bound, and at refuting a target between the best answer and the bound, which lowers the bound in a search that
will not finish. Beside them, on all cores, the ladder of smaller sizes and the semidefinite relaxation lower it too.
Kernels see weights rounded up where they must; answers are always weighed exactly.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import cast

import numpy as np

from densest.jit import Array, compiled, frozen, in_parallel
from densest.kernels import Adjacency, peeling_order
from densest.plugin import Answer, Certificate, Note, Task
from densest_general._branching import EXHAUSTED, FOUND, Branching, advance, start_branching
from densest_general._core import room_for_weights
from densest_general._flow import densest_core
from densest_general._ladder import LARGEST_SEARCHED, TALLEST, Ladder, heaviest_edges, most_edges
from densest_general._layers import Part, cuts, whole_part
from densest_general._semidefinite import Relaxation, core_worth_relaxing, iteration_effort
from densest_general._swapping import SHRINKING_EFFORT, frank_wolfe, shrinking_search, swap_search, top

_FIRST_EFFORT, _INTERPRETED_EFFORT = 20_000, 100_000  # roughly, visits to an edge
_KEPT_SEARCHES = 4
_RELAXATION_SHARE, _FIRST_ITERATIONS = 4, 2
_TIE_EFFORT, _EFFORT_OF_A_TIE = 50_000_000, 10_000
_SPARSE_CLASSES = ("forest", "outerplanar", "planar")
_ROUNDING = Note(
    "last-digits", "The search stopped where only the last digits of the weights could matter. Round them for a proof."
)


class SizedSearch:
    def __init__(self, task: Task, sizes: range) -> None:
        self._task, self._ratio = task, 1 - Fraction(str(task.epsilon))
        rounded = task.graph.rounded_up(room_for_weights(task.graph.n))
        self._edges, self._unit, self._arcs = (
            rounded.edges,
            rounded.unit,
            _heaviest_first(rounded.adjacency, rounded.weights),
        )
        self._sizes = np.arange(sizes.start, sizes.stop)
        self._bounds = np.full(len(sizes), self._edges.total())
        """For each size, a weight that no set exceeds unless it is no denser than the best."""
        self._most = np.full(sizes.stop, self._edges.total())
        """For each size from 0, a weight that no set exceeds at all. The ladder starts from these."""
        self._has_ladder = False
        self._relaxation: Relaxation | None = None
        self._best, self._floor = np.arange(sizes.start), Fraction(-1)
        self._certificate: Certificate | None = None
        self._searches: dict[int, tuple[Branching, int]] = {}
        """Each paused search, and the number of edges that it began with."""
        self._strides: dict[int, int] = {}
        self._ties = 0
        """How many sets reached the target only by rounding."""
        self._seeds = itertools.count(task.seed * 1_000_003, 7_919)

    def solve(self) -> Answer:
        self._consider(self._best)
        if self._task.best.vertices is not None:
            self._consider(self._task.best.vertices)
        order = self._peel()
        for stage in (self._start_well, self._follow_envelope, self._use_ladder):
            if self._goes_on():
                stage(order)
        effort = _FIRST_EFFORT + 4 * len(self._edges.tails)
        while self._goes_on():
            for k in self._open_sizes():
                if not self._task.stopped and self._bound(k) >= self._target(k):
                    with compiled(effort > _INTERPRETED_EFFORT):
                        self._take_turn(k, effort)
            effort = effort * 3 // 2
        return replace(self._answer(), certificate=self._sized_certificate() or self._certificate)

    def _use_ladder(self, _: Array) -> None:
        self._has_ladder = True
        self._bounds = np.minimum(self._bounds, self._ladder.most[self._sizes])

    @cached_property
    def _kind(self) -> str | None:
        task = self._task
        if task.stopped or task.graph.m > 3 * task.graph.n:
            return None
        return next((name for name in _SPARSE_CLASSES if task.finding(name).holds), None)

    @cached_property
    def _ladder(self) -> Ladder:
        return Ladder(self._edges, self._most, self._kind, self._task.stop)

    def _sized_certificate(self) -> Certificate | None:
        """A witness for the bound on k vertices, unless the searches have gone below all that have one."""
        task, k, relaxation = self._task, int(self._sizes[0]), self._relaxation
        if task.problem != "k-subgraph":
            return None
        if self._kind and heaviest_edges(self._edges, most_edges(self._kind, self._sizes))[0] <= self._bound(k):
            planar = task.finding("planar")
            return Certificate("rotation", {"edges": planar.witness.edge}) if planar.holds else None
        if relaxation and relaxation.is_whole and relaxation.most[k] <= self._bound(k):
            return relaxation.certificate(self._unit / task.graph.unit)
        trusses = self._ladder.trusses if self._has_ladder and k < TALLEST and not len(self._edges.weights) else None
        return trusses.certificate if trusses and trusses.most_edges(k) <= self._bound(k) else None

    def _bound(self, k: int) -> int:
        return int(self._bounds[k - self._sizes[0]])

    def _target(self, k: int) -> int:
        """The least weight at this size that is worth finding."""
        slack = min(k * (k - 1) // 2, len(self._edges.tails)) if self._is_down_to_rounding() else 0
        return math.floor(self._floor * k / self._unit / self._ratio) + 1 + slack

    def _is_down_to_rounding(self) -> bool:
        """Whether so many sets tie with the best in the rounded weights that weighing each is hopeless."""
        return self._ties * (_EFFORT_OF_A_TIE + len(self._edges.tails)) > _TIE_EFFORT

    def _open_sizes(self) -> list[int]:
        share = self._bounds / self._sizes
        likely = np.flatnonzero(share >= float(self._floor / self._unit / self._ratio) * (1 - 1e-12))
        ranked = self._sizes[likely[np.argsort(share[likely], kind="stable")[::-1]]].tolist()
        return [k for k in ranked if self._bound(k) >= self._target(k)]

    def _answer(self) -> Answer:
        share = self._bounds / self._sizes
        highest = self._sizes[share >= share.max() * (1 - 1e-12)].tolist() if share.any() else [int(self._sizes[0])]
        bound = max(Fraction(self._bound(k), k) for k in highest) * self._unit
        is_left = self._is_down_to_rounding() and self._ratio * bound > self._floor and not self._open_sizes()
        return Answer(self._best, max(bound, self._floor), self._certificate, warnings=(_ROUNDING,) if is_left else ())

    def _goes_on(self) -> bool:
        answer = self._answer()
        self._task.offer(answer)
        self._task.progress(f"density {float(self._floor):.6g}, at most {float(answer.bound or 0):.6g}")
        known = self._task.best.bound
        is_met = known is not None and self._floor >= self._ratio * known
        return not is_met and not self._task.stopped and bool(self._open_sizes())

    def _consider(self, vertices: Array) -> None:
        if self._sizes[0] <= len(vertices) <= self._sizes[-1]:
            reached = self._task.graph.weight_of(vertices) / len(vertices)
            if (reached, len(vertices)) > (self._floor, len(self._best)):
                self._best, self._floor = vertices, reached

    def _peel(self) -> Array:
        """Bound by cores and by the heaviest edges. Return the vertices, last peeled first."""
        order, taken = peeling_order(self._edges, self._arcs)
        order, weights = order[::-1], self._edges.weights
        # A set's weight is at most what its members took when peeled, and the i-th of them has i - 1 later ones.
        largest = np.sort(taken)[::-1]
        by_cores = np.cumsum(largest if len(weights) else np.minimum(largest[0], np.arange(len(order))))
        sizes = np.arange(len(self._most))
        by_edges = heaviest_edges(self._edges, sizes * (sizes - 1) // 2)
        self._most = np.minimum(np.r_[0, np.minimum(by_cores, np.cumsum(largest))][sizes], by_edges)
        self._bounds = self._most[self._sizes]
        peeled = np.cumsum(taken[order])[self._sizes - 1] / self._sizes
        self._consider(order[: self._sizes[::-1][np.argmax(peeled[::-1])]])
        return order

    def _swap(self, k: int, start: Array, effort: int) -> None:
        self._consider(swap_search(self._edges, self._arcs, k, start, next(self._seeds), effort, self._task.stop))

    def _start_well(self, _: Array) -> None:
        k, degree = len(self._best), np.diff(self._arcs.start).astype(np.float64)
        self._swap(k, self._best, 0)
        for start in (degree, np.ones(len(degree))):
            if self._goes_on():
                self._swap(k, frank_wolfe(self._edges, k, start, self._task.stop), 0)

    def _follow_envelope(self, order: Array) -> None:
        """No set outweighs the concave envelope of the nested sets that the parametric cuts give."""
        task, core = self._task, densest_core(self._edges, self._task)
        if task.stopped:
            return
        if self._unit == task.graph.unit:
            self._certificate = core.certificate()
        self._cap(core.floor, 0, 0)
        rank, densest = np.zeros(len(order)), np.zeros(len(order), np.bool_)
        rank[order], densest[core.best] = np.linspace(0.5, 0, len(order)), True
        rank[core.best] += 1
        self._consider(core.best)
        if len(core.best) < self._sizes[-1]:
            spared = task.seconds_left / 2 if math.isfinite(task.seconds_left) else 0
            rest = whole_part(self._edges).split(densest)[1]
            for price, part in cuts(rest, self._holds_least_size, lambda: task.seconds_left <= spared):
                self._cap(price, part.size_above + len(part.members), part.weight_above + part.weight())
                rank[rank > rank[part.members].max()] += 1
                rank[part.members] += 1
                self._consider(top(rank, part.size_above + len(part.members)))
        k = int(np.clip(len(core.best), self._sizes[0], self._sizes[-1]))
        self._swap(k, top(rank, k), 0)

    def _holds_least_size(self, part: Part) -> bool:
        """The envelope's density only falls, so just the layer in which the sizes begin matters."""
        return bool(part.size_above < self._sizes[0] <= part.size_above + len(part.members))

    def _cap(self, price: Fraction, size: int, weight: int) -> None:
        """Apply the envelope's tangent of slope `price` through a size and weight."""
        tangent = weight + (np.arange(len(self._most)) - size) * price.numerator // price.denominator
        self._most = np.minimum(self._most, tangent)
        self._bounds = np.minimum(self._bounds, self._most[self._sizes])

    def _take_turn(self, k: int, effort: int) -> None:
        """The jobs share nothing that changes, so the outcome does not depend on the number of cores."""
        ladder, edges, arcs, stop = self._ladder, self._edges, self._arcs, self._task.stop
        target, best, seed = self._target(k), self._best, next(self._seeds)
        # Shrinking pays in its first hundred or so tries if much is open, and the ladder while no bound is ahead of it.
        is_early = effort < 5 * SHRINKING_EFFORT * k * k and target < 0.99 * self._bound(k)
        shrinking = 6 * effort if is_early else effort // 2
        is_leading = k <= LARGEST_SEARCHED and ladder.most[k] <= self._bound(k)
        jobs: list[Callable[[], Array | None]] = [
            partial(shrinking_search, edges, arcs, k, ladder.order, seed + 1, shrinking, stop),
            partial(self._branch, k, effort, ladder.snapshot()),
            partial(ladder.climb, k, target, effort * (4 if is_leading else 1) // 2),
            partial(swap_search, edges, arcs, k, best, seed, effort, stop),
        ]
        relaxation, iterations = self._relaxation_for(k, _RELAXATION_SHARE * effort)
        if relaxation:
            jobs.insert(0, partial(relaxation.advance, iterations, self._bound(k), stop))
        found = in_parallel(lambda job: job(), jobs) if effort > _INTERPRETED_EFFORT else [job() for job in jobs]
        for vertices in found:
            if vertices is not None:
                self._consider(vertices)
        if relaxation:
            self._swap(k, cast("Array", found[0]), 0)
            ladder.add_core(relaxation.most, int(ladder.outside[len(relaxation.members)]))
        self._bounds = np.minimum(self._bounds, ladder.most[self._sizes])

    def _relaxation_for(self, k: int, effort: int) -> tuple[Relaxation | None, int]:
        """The relaxation, if it should run now, and its iterations. It stays with one size while that is open."""
        relaxation = self._relaxation
        if relaxation is None or self._bound(relaxation.k) < self._target(relaxation.k):
            if effort < _FIRST_ITERATIONS * iteration_effort(k):
                return None, 0
            size = core_worth_relaxing(self._ladder, k, self._target(k), self._bound(k), self._task.memory_limit)
            if size is None or effort < _FIRST_ITERATIONS * iteration_effort(size):
                return None, 0
            relaxation = self._relaxation = Relaxation(self._edges, self._ladder.order[:size], k)
        if relaxation.k != k or relaxation.is_spent:
            return None, 0
        return relaxation, effort // iteration_effort(len(relaxation.members))

    def _branch(self, k: int, effort: int, ladder: Ladder) -> None:
        edges, inside = ladder.candidates(k, self._target(k))
        search, began_with = self._searches.pop(k, (None, 0))
        if search is None or 2 * len(edges.tails) < began_with:
            search, began_with = start_branching(edges, inside, k), len(edges.tails)
        if self._refute(k, search, ladder.most, 0, effort):
            return
        if len(self._searches) < _KEPT_SEARCHES:
            self._searches[k] = search, began_with
        stride = self._strides.get(k, 1 + (self._bound(k) - self._target(k)) // 8)
        for _ in range(3):
            aim = self._bound(k) + 1 - stride
            if aim <= self._target(k) or not self._refute(
                k, start_branching(*ladder.candidates(k, aim), k), ladder.most, aim, effort // 2
            ):
                stride = 1 + stride // 3
                break
            stride += 1 + stride // 2
        self._strides[k] = stride

    def _refute(self, k: int, search: Branching, most: Array, aim: int, effort: int) -> bool:
        """Whether the search has now seen every set that reaches both the aim and the target."""
        outcome = FOUND
        while outcome == FOUND:
            target = min(max(aim, self._target(k)), self._bound(k) + 1)
            outcome = EXHAUSTED
            if target <= self._bound(k):
                outcome = advance(search, self._edges, self._arcs, most, target, effort, self._task.stop)
            if outcome == FOUND:
                self._consider(search.chosen())
                self._ties += self._target(k) <= target
        if outcome == EXHAUSTED:
            self._bounds[k - self._sizes[0]] = target - 1
        return outcome == EXHAUSTED


def _heaviest_first(arcs: Adjacency, weights: Array | None) -> Adjacency:
    if weights is None:
        return arcs
    order = np.lexsort((-weights[arcs.edge], np.repeat(np.arange(len(arcs.start) - 1), np.diff(arcs.start))))
    return Adjacency(arcs.start, frozen(arcs.neighbour[order]), frozen(arcs.edge[order]))
