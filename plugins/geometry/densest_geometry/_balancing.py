"""The densest set of disks by counting: prune, then move potentials until the loads are nearly level.

The largest load bounds the optimum, and the disks of highest potential are the answer. On a dense core the loads
converge until the bound rounds down to the answer. A core that is sparse or slow to converge is listed and solved.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from densest.jit import Array, cores
from densest.plugin import Answer, Certificate, Note, Task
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
_POLISHING_PASSES, _MOST_PASSES = 150, 4_000
_SETTLED = 4  # passes without a better answer
_RANGE = 4096  # edges; the steps of all passes together move no potential this far
_DAMPING = 0.9
_SAMPLED_WELL = 0.99  # quantile of the radii
_PATIENCE = 12  # passes in which the gap must shrink fourfold
_THINNING, _COARSE_DEGREE, _COARSE_PASSES = 8, 75, 12


def solve(task: Task) -> Answer:
    tree, ratio = whole_tree(task), 1 - Fraction(str(task.epsilon))
    balancing = _started(task, tree, ratio, 2 * task.edge_count // task.data.n if task.data.n > _MOST_POLISHED else 0)
    if balancing.run(_MOST_PASSES, "pass"):
        return balancing.solve_core()
    return balancing.answer()


def _started(task: Task, tree: _tree.Tree, ratio: Fraction, degree: int) -> Balancing:
    """Where degrees are high, start from a balanced sample, which in turn starts from a sample of its own."""
    balancing = Balancing(task, tree, ratio)
    if degree >= _THINNING * _COARSE_DEGREE:
        sample = _tree.build(tree.balls[:, ::_THINNING], tree.lonlat)
        coarse = _started(task, sample, min(ratio + (1 - ratio) / 4, GOOD_ENOUGH), degree // _THINNING)
        coarse.run(_COARSE_PASSES, "sample")
        balancing.start_from(coarse)
    return balancing


class Balancing:
    def __init__(self, task: Task, tree: _tree.Tree, ratio: Fraction) -> None:
        self._task, self._tree, self._ratio, self._n = task, tree, ratio, len(tree.number)
        self._whole = 2 ** (61 - max(self._n.bit_length(), 14))
        self._members, self._potential = tree.number, np.zeros(self._n)
        """The live disks and their potentials, by place."""
        self._written = np.zeros(self._n, np.int64)
        """Every disk's potential in the certificate's units. Pruned disks lie far below the live ones."""
        self._prunings, self._pruned_load = 0, 0
        self.best, self.floor = np.arange(self._n), Fraction(0)
        self._bound: Fraction | None = None
        self._certificate: Certificate | None = None

    def start_from(self, coarse: Balancing) -> None:
        """Each disk takes the potential of the sampled disk that is nearest in centre and radius.

        The few largest disks have no near match, so they are adjusted on their own.
        """
        from scipy.spatial import KDTree

        rows = [0, 1, 2, 3] if self._tree.lonlat else [0, 1, 3]
        _, nearest = KDTree(coarse._tree.balls[rows].T).query(self._tree.balls[rows].T, eps=1, workers=cores())
        self._potential = coarse._potential[nearest]
        # A sampled disk that could not fill its load kept sinking, and its neighbours would have to climb back.
        best = coarse._potential[np.isin(coarse._members, coarse.best)]
        self._potential = np.maximum(self._potential, np.quantile(best, 0.5) - 0.5)
        largest = np.flatnonzero(self._tree.balls[3] >= np.quantile(self._tree.balls[3], _SAMPLED_WELL))
        for _ in range(_SETTLED if len(largest) < self._n // 10 else 0):
            potential = (self._potential * self._whole).astype(np.int64)
            if measured := shares(self._tree, potential, self._whole, self._task.stop, largest):
                self._step(measured, coarse.floor * self._n / coarse._n, largest)

    def run(self, most_passes: int, title: str) -> bool:
        """Go on until the ratio is proven. Return True where listing the live disks' pairs is the way to get there."""
        unchanged = 0
        gaps: list[Fraction] = []
        while len(gaps) < most_passes and (measured := self._measure()) is not None:
            before, live, edges = self.floor, len(self._members), int(measured.degree.sum()) // 2
            self._consider(self._members, edges)
            self._step(measured, self.floor, slice(None))
            if unchanged < _SETTLED or unchanged % (2 * _SETTLED) == 0:
                self._consider_highest()
            unchanged = unchanged + 1 if self.floor == before else 0
            gaps.append(1 - self._proven)
            self._task.progress(f"{title} {len(gaps)}: {live:,} disks, within {float(gaps[-1]):.2%} of the bound")
            if self._is_finished(measured):
                return False
            if unchanged == _SETTLED:
                self._lift_best()
            is_pruned = self._prune(measured.degree)
            is_stalled = len(gaps) == most_passes or (len(gaps) > _PATIENCE and 4 * gaps[-1] >= gaps[-_PATIENCE])
            is_past_polishing = live > _MOST_POLISHED or (is_stalled and len(gaps) >= _POLISHING_PASSES)
            is_good_enough = self._ratio == 1 and self._proven >= GOOD_ENOUGH and is_past_polishing
            is_light = edges <= _FEW_EDGES or 2 * edges <= _SPARSE_DEGREE * live
            fits = SOLVING_BYTES_AN_EDGE * edges <= self._task.memory_limit
            if not is_pruned and (is_good_enough or (fits and (is_stalled or is_light))):
                return fits
        return False

    def answer(self) -> Answer:
        short = self._proven < self._ratio and not self._task.stopped
        advice = Note(
            "too-large",
            "Too many pairs remain to list. Raise --memory-limit, or accept the gap with a larger --epsilon.",
        )
        return Answer(self.best, certificate=self._certificate, warnings=(advice,) if short else ())

    @property
    def _proven(self) -> Fraction:
        if self._bound is None:
            return Fraction(0)
        if (self._bound - self.floor) * self.floor.denominator * self._n < 1:
            return Fraction(1)  # No other density of at most n disks lies this close.
        return self.floor / self._bound

    def _measure(self) -> Shares | None:
        self._written[self._members] = potential = (self._potential * self._whole).astype(np.int64)
        measured = shares(self._tree, potential, self._whole, self._task.stop)
        if measured is not None:
            bound = max(Fraction(int(measured.load.max()), self._whole), Fraction(self._pruned_load))
            if self._bound is None or bound <= self._bound:
                self._bound, self._certificate = bound, disk_certificate(self._written.copy(), self._whole)
        return measured

    def _step(self, measured: Shares, floor: Fraction, places: Array | slice) -> None:
        """Each disk moves its potential as if to bring its own load to the target, the others standing still."""
        target = float(floor * 2 / (1 + self._ratio))
        excess = measured.load / self._whole - target
        # While loads are far from level, a step changes which edges are split, so it must be cautious.
        stiffness = np.maximum(measured.split, 1 + np.clip(2 * excess.max(), 0, target / 50))
        self._potential[places] += np.clip(_DAMPING * excess / stiffness, -0.5, 0.5)

    def _consider(self, disks: Array, edges: int) -> None:
        if (Fraction(edges, len(disks)), len(disks)) > (self.floor, len(self.best)):
            self.best, self.floor = disks, Fraction(edges, len(disks))

    def _consider_highest(self) -> None:
        """Find the densest of the sets above a potential: from a sample, then exactly if that looks worthwhile."""
        live, order = len(self._members), np.argsort(-self._potential, kind="stable")
        slack = float(1 - self._ratio)
        is_polishing = self._ratio == 1 and live <= _MOST_POLISHED
        ranks = _thinning_ranks(live, live if is_polishing else math.ceil(6 / max(slack, 0.03) ** 2))
        # With potentials this far apart, each disk takes exactly its edges to the disks of smaller rank.
        ranked = shares(self._tree, -np.argsort(order), 2, self._task.stop, order[ranks])
        if ranked is None:
            return
        edges = np.cumsum(ranked.load // 2 * np.diff(ranks, prepend=-1))
        last = len(ranks) - 1 - int(np.argmax((edges / (ranks + 1))[::-1]))
        places, estimate = order[: ranks[last] + 1], edges[last] / (ranks[last] + 1)
        if ranks[last] == last:
            self._consider(self._members[places], int(edges[last]))
        elif self._proven < self._ratio and estimate > self.floor * (1 + max(slack / 4, 0.002)):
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
        self._members, self._potential = self._members[kept], self._potential[kept]
        return True

    def solve_core(self) -> Answer:
        core = np.sort(self._members)
        tree = _tree.build(disks_of(self._task).balls[:, core], self._tree.lonlat)
        solved = self._task.solve(intersection_graph(self._task, tree))
        if solved.vertices is None or solved.density is None:
            return self.answer()
        if solved.bound != solved.density:
            self._consider(core[solved.vertices], int(solved.density * len(solved.vertices)))
            return self.answer()
        self._written[core] = 0
        certificate = disk_certificate(self._written, self._whole, core, solved.certificate)
        return Answer(core[solved.vertices], solved.bound, certificate)


def _thinning_ranks(n: int, count: int) -> Array:
    """The first `count` ranks, then as many from each doubling, and the last."""
    pieces = [np.arange(min(count, n)), np.array([n - 1])]
    for doubling in range((n // count).bit_length()):
        pieces.append(np.arange(count << doubling, min(2 * count << doubling, n), 1 << doubling))
    return np.unique(np.concatenate(pieces))
