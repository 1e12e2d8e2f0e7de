"""Branch and bound for the densest k-connected subgraph.

A node is a k-connected piece and some vertices that the answer must hold. Its bound is the densest set between the
two. If that set is k-connected the node is solved. If not, a cut or separator of it points to an outside vertex that
could bridge the sides: either the answer holds it too, or the piece loses it and falls into smaller pieces.
"""

from __future__ import annotations

import heapq
import itertools
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from densest.flows import densest_beside, restricted
from densest.jit import Array
from densest.kernels import Edges
from densest.plugin import Answer, Stopped, Task
from densest_connectivity import _paper
from densest_connectivity._kinds import Kind, among, density


class _Node(NamedTuple):
    priority: tuple[Fraction, int]
    """Minus the parent's bound, then newest first."""
    piece: Array
    held: Array


class Search:
    def __init__(self, kind: Kind, task: Task) -> None:
        self._kind, self._task, self._edges = kind, task, kind.graph.exact_edges
        self._level = kind.level(task.options["k"])
        self._best: Array | None = None
        self._floor = Fraction(-1)
        self._open: list[_Node] = []
        self._ticket = itertools.count(0, -1)

    def solve(self) -> Answer:
        task, unit = self._task, self._kind.graph.unit
        whole = task.solve(self._kind.graph)
        if whole.vertices is None or whole.bound is None:
            return Answer(infeasible=not self._edges.n)
        task.offer(Answer(certificate=whole.certificate))
        if self._kind.sides(among(self._edges, whole.vertices), self._level) is None:
            return Answer(whole.vertices, certificate=whole.certificate)
        bound = whole.bound / unit
        try:
            self._consider_pieces(whole.vertices)
            pieces = self._consider_pieces(np.arange(self._edges.n))
            self._add(bound, pieces, np.empty(0, np.int64))
            for count in itertools.count():
                bound = max(self._floor, -self._open[0].priority[0]) if self._open else self._floor
                if not self._open or self._floor >= bound * (1 - Fraction(str(task.epsilon))):
                    break
                task.offer(Answer(self._best, bound * unit))
                task.progress(f"{count:,} nodes, density {float(self._floor * unit):.6g} of {float(bound * unit):.6g}")
                if count == len(pieces):
                    self._consider_papers(pieces)
                self._expand(heapq.heappop(self._open))
        except Stopped:
            return Answer(self._best, bound * unit, whole.certificate)
        return Answer(self._best, bound * unit, whole.certificate, infeasible=self._best is None)

    def _consider(self, vertices: Array) -> None:
        if (reached := density(among(self._edges, vertices))) > self._floor:
            self._best, self._floor = vertices, reached

    def _consider_pieces(self, vertices: Array) -> list[Array]:
        found = self._kind.pieces(among(self._edges, vertices), self._level)
        if found is None:
            raise Stopped
        pieces = [vertices[piece] for piece in found]
        for piece in pieces:
            self._consider(piece)
        return pieces

    def _consider_papers(self, pieces: list[Array]) -> None:
        """So that a search that runs out of time is no worse than they are."""
        if (found := _paper.mader(self._kind, pieces, self._task, Fraction(1))) is not None:
            self._consider(found)
        if (highest := _paper.most_connected(self._kind, pieces, self._task)) is not None:
            self._consider(highest[0])

    def _add(self, bound: Fraction, pieces: list[Array], held: Array) -> None:
        for piece in pieces:
            if np.isin(held, piece).all():
                heapq.heappush(self._open, _Node((-bound, next(self._ticket)), piece, held))

    def _expand(self, node: _Node) -> None:
        piece, edges = node.piece, among(self._edges, node.piece)
        chosen, bound = self._relaxed(node, edges)
        if bound <= self._floor:
            return
        inside = np.flatnonzero(chosen)
        sides = self._kind.sides(among(edges, inside), self._level)
        if sides is None:
            self._consider(piece[inside])
            return
        self._consider_pieces(piece[inside])
        weak = inside[np.setdiff1d(np.arange(len(inside)), max(sides, key=len))] if sides else inside
        bridge = piece[self._bridge(edges, chosen, weak)]
        self._add(bound, self._consider_pieces(piece[piece != bridge]), node.held)
        self._add(bound, [piece], np.append(node.held, bridge))

    def _relaxed(self, node: _Node, edges: Edges) -> tuple[Array, Fraction]:
        """The densest set between the held vertices and the piece, as a mask over the piece."""
        held = np.isin(node.piece, node.held)
        if held.any():
            found = densest_beside(edges, held, ~held, lambda: self._task.stopped)
        else:
            solved = self._task.solve(self._kind.graph.subgraph(node.piece))
            is_exact = solved.vertices is not None and solved.bound == solved.density
            found = None
            if is_exact and solved.bound is not None:
                held[solved.vertices] = True
                found = held, solved.bound / self._kind.graph.unit
        if found is None or self._task.stopped:
            raise Stopped
        return found

    def _bridge(self, edges: Edges, chosen: Array, weak: Array) -> int:
        """The outside vertex most tied to the set, among those that touch its weak side."""
        on_weak_side = np.zeros(edges.n, np.bool_)
        on_weak_side[weak] = True
        touches = restricted(self._kind.supporting(edges), on_weak_side, ~chosen)[1] > 0
        ties = restricted(edges, chosen, ~chosen)[1]
        return int(np.flatnonzero(~chosen)[((ties + 1) * touches.astype(np.int64)).argmax()])
