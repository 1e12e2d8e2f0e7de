"""The graph as the solvers see it, and the best answer and bound so far. Densities are in the graph's unit."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from densest.jit import Array
from densest.kernels import Adjacency, Edges, Integers, Wide, adjacency, shift_to_fit, with_room
from densest.plugin import Answer, Note, Task

FINEST_DENOMINATOR = 1024
_QUICK_EDGES = 20
MOST_TIES = 64
"""How many answers that tie with the best in rounded weights a search weighs exactly, before it leaves the rest."""
_ROUNDING = Note(
    "last-digits", "The search stopped where only the last digits of the weights could matter. Round them for a proof."
)


class Part(NamedTuple):
    """Some edges, heaviest first, so that each vertex's arcs are heaviest first too."""

    edges: Edges
    arcs: Adjacency
    source: Array
    """Each edge's number in the input."""

    @property
    def is_slow_to_search(self) -> bool:
        """Whether exponential search may run long. A kernel that starts interpreted stays so until it returns."""
        return len(self.source) > _QUICK_EDGES

    def only(self, keep: Array) -> Part:
        """The edges that a mask keeps, on the same vertex numbers."""
        n, tails, heads, weights = self.edges
        edges = Edges(n, tails[keep], heads[keep], weights[keep])
        return Part(edges, adjacency(edges), self.source[keep])

    def among(self, inside: Array) -> Part:
        """The edges with both ends in a mask of vertices."""
        return self.only(inside[self.edges.tails] & inside[self.edges.heads])

    def gains(self, density: Fraction) -> Integers:
        """Weight less `density`, times its denominator. A tree is denser if its gains exceed the numerator."""
        return self.edges.weights * density.denominator - density.numerator

    def rounded_gains(self, density: Fraction) -> tuple[Array, int]:
        """The gains as int64, and a sum of them that every denser tree exceeds. With wide weights others may too."""
        gains = self.gains(density)
        if not isinstance(gains, Wide):
            return gains, density.numerator
        shift = self.shift(density)
        return gains.rounded(shift, up=True), density.numerator >> shift

    def shift(self, density: Fraction) -> int:
        """How many bits `rounded_gains` drops."""
        if not isinstance(self.edges.weights, Wide):
            return 0
        return shift_to_fit(self.edges.total() * density.denominator + self.edges.n * density.numerator, 2**60)


class State:
    """Holds the incumbent, which starts as the heaviest edge, and hands each improvement to the engine."""

    def __init__(self, task: Task) -> None:
        self.task, graph = task, task.graph
        self.is_path = task.problem == "path"
        weights = np.ones(graph.m, np.int64) if graph.integers is None else graph.integers
        weights = with_room(weights, graph.exact_edges.total() * max(graph.n, FINEST_DENOMINATOR))
        # Among equal weights, poorly connected vertices come first: a path that leaves them for later loses them.
        degree = np.bincount(graph.tails, minlength=graph.n) + np.bincount(graph.heads, minlength=graph.n)
        order = np.argsort(degree[graph.tails] + degree[graph.heads], kind="stable")
        order = order[(-weights[order]).argsort(kind="stable")]
        edges = Edges(graph.n, graph.tails[order], graph.heads[order], weights[order])
        self.whole = Part(edges, adjacency(edges), order)
        self.bound = Fraction(int(weights.max()) if graph.m else 0)
        self.density, self._chosen = self.bound / 2, order[:1]
        self._is_down_to_rounding = False
        self._publish()

    @property
    def done(self) -> bool:
        return self.task.stopped or self._is_down_to_rounding or self._is_met

    @property
    def _is_met(self) -> bool:
        return self.density >= (1 - Fraction(str(self.task.epsilon))) * self.bound

    def consider(self, part: Part, chosen: Array) -> bool:
        """Keep the tree with these edges of `part` if it is denser, and say whether it was."""
        density = Fraction(int(part.edges.weights[chosen].sum()), len(chosen) + 1)
        if density <= self.density:
            return False
        self.density, self._chosen = density, part.source[chosen]
        self._publish()
        return True

    def limit(self, bound: Fraction) -> None:
        """Record that nothing beats both the incumbent and `bound`."""
        self.bound = min(self.bound, max(bound, self.density))
        self._publish()

    def give_up_ties(self, bound: Fraction) -> None:
        """End the search with a bound that is above the incumbent only by rounding."""
        self._is_down_to_rounding = True
        self.limit(bound)

    def answer(self) -> Answer:
        graph = self.task.graph
        pairs = np.column_stack([graph.tails[self._chosen], graph.heads[self._chosen]])
        vertices = np.unique(pairs) if len(pairs) else np.zeros(1, np.int64)
        warnings = (_ROUNDING,) if self._is_down_to_rounding and not self._is_met else ()
        return Answer(vertices, self.bound * graph.unit, edges=pairs, warnings=warnings)

    def _publish(self) -> None:
        unit = self.task.graph.unit
        self.task.progress(f"density {float(self.density * unit):.6g}, bound {float(self.bound * unit):.6g}")
        self.task.offer(self.answer())
