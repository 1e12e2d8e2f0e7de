"""The best window, by branch and bound.

The rows of a range of windows bound each of them. So the range with the highest bound is halved until it is one window,
and the ranges that are left prove that no other window does better.
"""

from __future__ import annotations

import heapq
import math
import time
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np

from densest import Graph, Interrupted, Result
from densest.jit import Array
from densest.kernels import peeling_order
from densest.plugin import Certificate, Inner, Input, Rows, Task
from densest_logs._certificate import Range
from densest_logs._log import Log, Part, is_too_small

_MOST_ROOTS = 32
_WINDOWS_A_ROOT = 3
_BRIEF_BULK = 50_000  # The plain problem on less than this is over before a time limit could matter.
_LEAST_SECONDS = 0.05


class Proof(NamedTuple):
    """`bound` is -inf where nothing is feasible, and inf where nothing is known."""

    bound: Fraction | float
    range: Range | None = None
    """None where the bound rests on a solver's word."""


class Best(NamedTuple):
    result: Result
    part: Part
    window: int
    is_whole: bool
    """False if only the window's core was solved."""


@dataclass
class _Node:
    """The windows from `first` up to `last`, which is not one of them."""

    first: int
    last: int
    ranks: Array
    """Its rows, without those that pruning has removed."""
    least: int = 0
    """Vertices of lower degree were pruned."""
    estimate: Fraction | float = math.inf
    proof: Proof = field(default_factory=lambda: Proof(math.inf))
    is_solved: bool = False
    children: list[_Node] = field(default_factory=list)


class WindowSearch:
    def __init__(self, task: Task, inner: Inner, log: Log) -> None:
        self._task, self._inner, self._log = task, inner, log
        self.starts, self.stops = log.windows()
        self._prunes, self._end = log.can_prune(task), time.monotonic() + task.time_limit
        share = 1 - Fraction(str(task.epsilon))
        self._share = share**2 if task.definition.squared else share
        self._waiting: list[tuple[float, int, _Node]] = []
        self._count = 0
        self._target: Fraction | float = -math.inf
        """A range with no higher bound needs no further work."""
        self.best: Best | None = None
        self.latest: Result | None = None
        self.is_cut_short = False
        typical = max(1.0, float(np.mean(self.stops - self.starts)))
        roots = int(min(_MOST_ROOTS, len(self.starts), max(1, len(log.ticks) / typical / _WINDOWS_A_ROOT)))
        cuts = np.linspace(0, len(self.starts), roots + 1).astype(int).tolist()
        self._roots = [self._node(first, last, None) for first, last in pairwise(cuts)]

    @property
    def seconds_left(self) -> float:
        return self._end - time.monotonic()

    def run(self) -> None:
        busiest = int(np.argmax(self.stops - self.starts))
        self._solve(self._node(busiest, busiest + 1, None))
        for root in self._roots:
            self._open(root)
        while self._waiting and self.seconds_left > 0:
            self._task.progress(f"windows: {self._count:,} ranges tried, {len(self._waiting):,} to go")
            node = heapq.heappop(self._waiting)[-1]
            is_single = node.last - node.first == 1
            if node.proof.bound > self._target and not node.is_solved and (is_single or node.estimate <= self._target):
                self._solve(node)
            if node.proof.bound > self._target and not is_single:
                self._split(node)
            node.ranks = node.ranks[:0].copy()
        self.is_cut_short |= self.seconds_left <= 0

    def _node(self, first: int, last: int, parent: _Node | None) -> _Node:
        start, stop = self.starts[first], self.stops[last - 1]
        if parent is None:
            return _Node(first, last, np.arange(start, stop))
        low, high = np.searchsorted(parent.ranks, (start, stop))
        return _Node(first, last, parent.ranks[low:high])

    def _split(self, node: _Node) -> None:
        middle = (node.first + node.last) // 2
        node.children = [self._node(node.first, middle, node), self._node(middle, node.last, node)]
        for child in node.children:
            self._open(child)

    def _open(self, node: _Node) -> None:
        self._count += 1
        if self._prunes:
            self._peel(node)
        elif (self._log.is_monotone or node.last - node.first == 1) and self.seconds_left > 0:
            self._solve(node)
            node.estimate = node.proof.bound
        heapq.heappush(self._waiting, (-float(node.estimate), self._count, node))

    def _range(self, node: _Node, least: int, certificate: Certificate | None = None, is_window: bool = False) -> Range:
        return Range(int(self.starts[node.first]), int(self.stops[node.last - 1]), least, is_window, True, certificate)

    def _peel(self, node: _Node) -> None:
        """One peeling gives a bound, an estimate from below, and the core that could still beat the best."""
        data, vertices = self._log.ceiling(node.ranks, labelled=False)
        graph, unit = cast("Graph", data), cast("Rows", self._log.rows).unit
        order, loads = peeling_order(graph.edges, graph.adjacency)
        loads = loads[order] * int(graph.unit / unit or 1)
        heaviest = int(loads.max(initial=0))
        node.proof = Proof(heaviest * unit, self._range(node, heaviest + 1))
        node.least = 0 if self._target < 0 else math.floor(self._target / unit) + 1
        node.estimate = float((np.cumsum(loads[::-1]) / np.arange(1, len(loads) + 1)).max(initial=0)) * float(unit)
        first_kept = int(np.argmax(loads >= node.least)) if heaviest >= node.least and len(loads) else len(loads)
        node.ranks = self._log.ranks_among(node.ranks, vertices[order[first_kept:]])

    def _solve(self, node: _Node) -> None:
        log, is_single = self._log, node.last - node.first == 1
        node.is_solved = True
        is_whole = is_single and not (log.grows and node.least)
        if is_whole:
            part = log.window(self.starts[node.first], self.stops[node.first])
        else:
            part = log.ceiling(node.ranks, labelled=not self._prunes)
        if not self._prunes and is_too_small(self._task, part.data):
            node.proof = Proof(-math.inf)
            return
        try:
            found = self._solved(part.data, is_single)
        except Interrupted as interruption:
            self._consider(interruption.result, part, node, is_whole)
            raise
        self._consider(found, part, node, is_whole)
        bound: Fraction | float | None = -math.inf if found.status == "infeasible" else found.scores[1]
        if bound is not None and found.bound_kind != "probabilistic":
            least = 0 if is_whole else node.least
            pruned = (least - 1) * cast("Rows", log.rows).unit if least else -math.inf
            proven = self._range(node, least, found.certificate, is_whole) if found.certificate else None
            proof = Proof(max(bound, pruned), proven)
            node.proof = proof if proof.bound < node.proof.bound else node.proof

    def _solved(self, data: Input, is_single: bool) -> Result:
        """Each solve of a hard problem gets only a share of the time, as there are many to come."""
        is_brief = self._prunes and data.bulk() < _BRIEF_BULK and not data.signed
        share = 4 if is_single else 4 + len(self._roots)
        seconds = (
            math.inf
            if is_brief
            else max(self.seconds_left / (1 if self._prunes and not data.signed else share), _LEAST_SECONDS)
        )
        self.latest = found = self._inner.solve(data, aside=True, seconds=seconds)
        self.is_cut_short |= any(step.code == "out-of-time" for step in found.route) and found.status != "optimal"
        return found

    def _consider(self, found: Result, part: Part, node: _Node, is_whole: bool) -> None:
        score, is_single = found.scores[0], node.last - node.first == 1
        if is_single and score is not None and (self.best is None or score > (self.best.result.scores[0] or 0)):
            self.best = Best(found, part, node.first, is_whole)
            self._target = score / self._share if score > 0 else score

    def cover(self) -> tuple[Fraction | float, list[Range | None]]:
        """The best bound on all windows, and the ranges that give it. A range comes before those inside it."""
        covers = [self._cover(root) for root in self._roots]
        return max(bound for bound, _ in covers), [each for _, ranges in covers for each in ranges]

    def _cover(self, node: _Node) -> tuple[Fraction | float, list[Range | None]]:
        """Each level halves a range, so this goes a few dozen calls deep at most."""
        parts = [self._cover(child) for child in node.children]
        pruned = (node.least - 1) * cast("Rows", self._log.rows).unit if node.least else -math.inf
        bound = max(pruned, *(each for each, _ in parts)) if parts else math.inf
        if node.proof.bound <= bound:
            return node.proof.bound, [node.proof.range]
        enclosing = [self._range(node, node.least)._replace(is_leaf=False)] if node.least else []
        return bound, [*enclosing, *(each for _, ranges in parts for each in ranges)]
