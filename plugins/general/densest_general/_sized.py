"""The densest set whose size lies in a range: one size for k-subgraph, several for the size limits.

Cheap bounds and good starts come first. Then the open sizes take turns, with growing effort, at swap search, at branch
and bound, and at refuting a target between the best answer and the bound, which lowers the bound in a search that
will not finish. Kernels see weights rounded up where they must; answers are always weighed exactly.
"""

from __future__ import annotations

import itertools
import math
from fractions import Fraction

import numpy as np

from densest.jit import Array, compiled, frozen
from densest.kernels import Adjacency, peeling_order
from densest.plugin import Answer, Certificate, Task
from densest_general._branching import EXHAUSTED, FOUND, Branching, advance, start_branching
from densest_general._core import room_for_weights
from densest_general._flow import densest_core
from densest_general._layers import Part, cuts, whole_part
from densest_general._swapping import frank_wolfe, swap_search, top

_FIRST_EFFORT, _INTERPRETED_EFFORT = 20_000, 100_000  # roughly, visits to an edge
_KEPT_SEARCHES = 4
_TIE_EFFORT, _EFFORT_OF_A_TIE = 50_000_000, 10_000
_ROUNDING = "The search stopped where only the last digits of the weights could matter. Round them for a proof."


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
        self._best, self._floor = np.arange(sizes.start), Fraction(-1)
        self._certificate: Certificate | None = None
        self._searches: dict[int, Branching] = {}
        self._strides: dict[int, int] = {}
        self._ties = 0
        """How many sets reached the target only by rounding."""
        self._seeds = itertools.count(task.seed * 1_000_003, 7_919)

    def solve(self) -> Answer:
        self._consider(self._best)
        if self._task.best.vertices is not None:
            self._consider(self._task.best.vertices)
        order = self._peel()
        for stage in (self._start_well, self._follow_envelope):
            if self._goes_on():
                stage(order)
        effort = _FIRST_EFFORT + 4 * len(self._edges.tails)
        while self._goes_on():
            for k in self._open_sizes():
                if not self._task.stopped and self._bound(k) >= self._target(k):
                    with compiled(effort > _INTERPRETED_EFFORT):
                        self._take_turn(k, effort)
            effort = effort * 3 // 2
        return self._answer()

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
        return Answer(self._best, max(bound, self._floor), self._certificate, warnings=(_ROUNDING,) * is_left)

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
        pairs = np.minimum(self._sizes * (self._sizes - 1) // 2, len(self._edges.tails))
        by_edges = np.r_[0, np.cumsum(np.sort(weights)[::-1])][pairs] if len(weights) else pairs
        self._bounds = np.minimum(np.minimum(by_cores, np.cumsum(largest))[self._sizes - 1], by_edges)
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
        self._bounds = np.minimum(self._bounds, weight + (self._sizes - size) * price.numerator // price.denominator)

    def _take_turn(self, k: int, effort: int) -> None:
        search = self._searches.get(k) or start_branching(self._edges, k)
        if self._refute(k, search, 0, effort):
            self._searches.pop(k, None)
            return
        if len(self._searches) < _KEPT_SEARCHES:
            self._searches[k] = search
        self._swap(k, self._best, effort)
        stride = self._strides.get(k, 1 + (self._bound(k) - self._target(k)) // 8)
        for _ in range(3):
            aim = self._bound(k) + 1 - stride
            if aim <= self._target(k) or not self._refute(k, start_branching(self._edges, k), aim, effort // 2):
                stride = 1 + stride // 3
                break
            stride += 1 + stride // 2
        self._strides[k] = stride

    def _refute(self, k: int, search: Branching, aim: int, effort: int) -> bool:
        """Whether the search has now seen every set that reaches both the aim and the target."""
        outcome = FOUND
        while outcome == FOUND:
            target = min(max(aim, self._target(k)), self._bound(k) + 1)
            outcome = EXHAUSTED
            if target <= self._bound(k):
                outcome = advance(search, self._edges, self._arcs, target, effort, self._task.stop)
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
