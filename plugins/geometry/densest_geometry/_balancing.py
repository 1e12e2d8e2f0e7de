"""The densest set of disks by counting: prune, then move potentials until the loads are nearly level.

The largest load bounds the optimum, and the disks of highest potential are the answer. On a dense core the loads
converge until the bound rounds down to the answer. A core that is sparse or slow to converge is listed and solved.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from densest.jit import Array, in_parallel, kernel
from densest.plugin import Answer, Certificate, Task
from densest_geometry import _tree
from densest_geometry._certificate import disk_certificate
from densest_geometry._disk_graph import disks_of, intersection_graph, whole_tree
from densest_geometry._sharing import Shares, shares

SOLVING_BYTES_AN_EDGE = 100
GOOD_ENOUGH = Fraction(99, 100)
"""Where the optimum was asked for but the core is too large to list."""

_FEW_EDGES = 200_000
_SPARSE_DEGREE = 60
_MOST_POLISHED = 50_000  # disks
_MOST_PASSES = 150
_SETTLED = 4  # passes without a better answer
_RANGE = 4096  # of the potentials of live disks, in edges
_DAMPING, _MOMENTUM = 0.9, 0.2


class Balancing:
    def __init__(self, task: Task) -> None:
        self._task, self._n = task, task.data.n
        self._ratio = 1 - Fraction(str(task.epsilon))
        self._whole = 2 ** (61 - max(self._n.bit_length(), 14))
        self._tree = whole_tree(task)
        self._members = self._tree.number
        """The live disks by place, as are `_potential` and `_velocity`."""
        self._potential, self._velocity = np.zeros(self._n), np.zeros(self._n)
        self._written = np.zeros(self._n, np.int64)
        """Every disk's potential in the certificate's units. Pruned disks lie far below the live ones."""
        self._prunings, self._pruned_load = 0, 0
        self.best, self.floor = np.arange(self._n), Fraction(0)
        self._bound: Fraction | None = None
        self._certificate: Certificate | None = None

    def solve(self) -> Answer:
        unchanged = 0
        for passes in range(1, _MOST_PASSES + 1):
            if (measured := self._measure()) is None:
                break
            before, live, edges = self.floor, len(self._members), int(measured.degree.sum()) // 2
            self._consider(self._members, edges)
            self._step(measured)
            self._consider_highest()
            unchanged = unchanged + 1 if self.floor == before else 0
            self._task.offer(Answer(self.best))
            self._task.progress(f"pass {passes}: {live:,} disks, at least {float(self._proven):.2%} of the optimum")
            if self._is_finished(measured):
                break
            if unchanged == _SETTLED:
                self._lift_best()
            if self._prune(measured.degree):
                continue
            if not self._fits(edges):
                if self._ratio == 1 and live > _MOST_POLISHED and self._proven >= GOOD_ENOUGH:
                    break
            elif self._is_time_to_list(live, edges, passes):
                return self._solve_core()
        short = self._proven < self._ratio and not self._task.stopped
        advice = "Too many pairs remain to list. Raise --memory-limit to close the gap, or accept it with --epsilon."
        return Answer(self.best, certificate=self._certificate, warnings=(advice,) if short else ())

    @property
    def _proven(self) -> Fraction:
        if self._bound is None:
            return Fraction(0)
        # No other density of at most n disks lies this close.
        return Fraction(1) if (self._bound - self.floor) * self.floor.denominator * self._n < 1 else self.floor / self._bound

    def _measure(self) -> Shares | None:
        self._written[self._members] = potential = (self._potential * self._whole).astype(np.int64)
        measured = shares(self._tree, potential, self._whole, self._task.stop)
        if measured is not None:
            bound = max(Fraction(int(measured.load.max()), self._whole), Fraction(self._pruned_load))
            if self._bound is None or bound <= self._bound:
                self._bound, self._certificate = bound, disk_certificate(self._written.copy(), self._whole)
        return measured

    def _step(self, measured: Shares) -> None:
        """Each disk moves its potential as if to bring its own load to the target, the others standing still."""
        target = float(self.floor * 2 / (1 + self._ratio))
        step = (measured.load / self._whole - target) / np.maximum(measured.split, 1 + target / 50)
        self._velocity = np.clip(_MOMENTUM * self._velocity + _DAMPING * step, -0.5, 0.5)
        self._potential = np.clip(self._potential + self._velocity, -_RANGE, _RANGE)

    def _consider(self, disks: Array, edges: int) -> None:
        if (Fraction(edges, len(disks)), len(disks)) > (self.floor, len(self.best)):
            self.best, self.floor = disks, Fraction(edges, len(disks))

    def _consider_highest(self) -> None:
        """Find the densest of the sets above a potential: from a sample, then exactly if that looks worthwhile."""
        live, order = len(self._members), np.argsort(-self._potential, kind="stable")
        is_polishing = self._ratio == 1 and live <= _MOST_POLISHED
        ranks = _thinning_ranks(live, live if is_polishing else math.ceil(6 / max(self._task.epsilon, 0.03) ** 2))
        rank_of, above = np.argsort(order).astype(np.int32), np.zeros(len(ranks), np.int64)
        ranked = self._tree._replace(number=rank_of)
        in_parallel(lambda part: _count_above(ranked, order[ranks[part]], above[part]), _tree.batches(len(ranks)))
        edges = np.cumsum(above * np.diff(ranks, prepend=-1))
        last = len(ranks) - 1 - int(np.argmax((edges / (ranks + 1))[::-1]))
        places, estimate = order[: ranks[last] + 1], edges[last] / (ranks[last] + 1)
        if ranks[last] == last:
            self._consider(self._members[places], int(edges[last]))
        elif self._proven < self._ratio and estimate > self.floor * (1 + max(self._task.epsilon / 4, 0.002)):
            chosen = _tree.build(self._tree.balls[:, places], self._tree.lonlat)
            self._consider(self._members[places], int(_tree.degrees(chosen).sum()) // 2)

    def _is_finished(self, measured: Shares) -> bool:
        """An exact answer must be the largest optimal set: no other disk may be able to join it."""
        if self._proven < self._ratio or self._ratio < 1:
            return self._proven >= self._ratio
        inside, level = np.isin(self._members, self.best), math.floor(self.floor * self._whole)
        surplus = int(np.maximum(measured.load[inside] - level, 0).sum(dtype=object))
        return bool(inside.all()) or int(measured.load[~inside].max()) + surplus < level

    def _lift_best(self) -> None:
        """The edges that leave an optimal set go wholly to their outer ends. Small steps would only approach that."""
        self._potential += np.isin(self._members, self.best)

    def _prune(self, degree: Array) -> bool:
        keep = degree >= math.ceil(self.floor)
        if keep.mean() > 0.95:
            return False
        self._prunings += 1
        self._written[self._members[~keep]] = (self._prunings - _MOST_PASSES - _RANGE - 3) * self._whole
        self._pruned_load = max(self._pruned_load, int(degree[~keep].max()))
        self._tree = _tree.build(self._tree.balls[:, keep], self._tree.lonlat)
        kept = np.flatnonzero(keep)[self._tree.number]
        self._members, self._potential, self._velocity = self._members[kept], self._potential[kept], self._velocity[kept]
        return True

    def _fits(self, edges: int) -> bool:
        return SOLVING_BYTES_AN_EDGE * edges <= self._task.memory_limit

    def _is_time_to_list(self, live: int, edges: int, passes: int) -> bool:
        if edges <= _FEW_EDGES or 2 * edges <= _SPARSE_DEGREE * live or passes == _MOST_PASSES:
            return True
        return self._ratio == 1 and live > _MOST_POLISHED and self._proven >= GOOD_ENOUGH

    def _solve_core(self) -> Answer:
        core = np.sort(self._members)
        tree = _tree.build(disks_of(self._task).balls[:, core], self._tree.lonlat)
        solved = self._task.solve(intersection_graph(self._task, tree))
        if solved.vertices is None or solved.density is None or solved.bound != solved.density:
            return Answer(self.best, certificate=self._certificate)
        self._written[core] = 0
        certificate = disk_certificate(self._written, self._whole, core, solved.certificate)
        return Answer(core[solved.vertices], solved.bound, certificate)


def _thinning_ranks(n: int, count: int) -> Array:
    """The first `count` ranks, then as many from each doubling, and the last."""
    pieces = [np.arange(min(count, n)), np.array([n - 1])]
    for doubling in range((n // count).bit_length()):
        pieces.append(np.arange(count << doubling, min(2 * count << doubling, n), 1 << doubling))
    return np.unique(np.concatenate(pieces))


@kernel
def _count_above(ranked: _tree.Tree, places: Array, above: Array) -> None:
    """How many neighbours of each disk have a smaller number in the tree."""
    found = np.empty(len(ranked.number), np.int32)
    for row in range(len(places)):
        own, count = ranked.number[places[row]], 0
        for other in found[: _tree.report(ranked, _tree.ball_at(ranked.balls, places[row]), found)]:
            count += int(other < own)
        above[row] = count
