"""The densest subgraph of given sizes with signed weights.

All sets of k vertices have as many pairs. So adding one constant to every pair, joined or not, changes no choice, and
leaves a problem without negative weights. Where there are too many pairs for that, the positive part gives the bound.
"""

from __future__ import annotations

from fractions import Fraction
from math import comb

import numpy as np

from densest import Graph
from densest.jit import Array
from densest.kernels import Integers, Wide
from densest.plugin import Answer, Task
from densest_signed._parts import Parts

_MOST_PAIRS = 500_000
_STARTS = 20
_PROMISING = 8


def solve(task: Task, sizes: range) -> Answer:
    graph, swaps = task.graph, _Swaps(task)
    parts, positive = Parts.of(graph), graph.positive_part()
    is_shifted = comb(graph.n, 2) <= max(_MOST_PAIRS, 2 * graph.m)
    best = swaps.grown(int(np.argmax(swaps.promise)), sizes[0])
    density = Fraction(parts.weight_of(best), len(best)) * graph.unit

    def consider(vertices: Array) -> None:
        nonlocal best, density
        if (reached := Fraction(parts.weight_of(vertices), len(vertices)) * graph.unit) > density:
            best, density = vertices, reached

    heaviest = max(int(graph.edges.weights.max()), 0) * graph.unit
    bounds = {k: heaviest * (k - 1) / 2 for k in sizes}
    task.offer(Answer(best, max(bounds.values())))
    if (ceiling := task.solve(positive).bound) is not None:
        bounds = {k: min(bound, ceiling) for k, bound in bounds.items()}
    for start in np.argsort(-swaps.promise)[:_STARTS].tolist():
        for k in {sizes[0], sizes[len(sizes) // 2], sizes[-1]} if not task.stopped else ():
            consider(swaps.improved(swaps.grown(start, k)))
    task.offer(Answer(best, max(bounds.values())))
    easier, shift = _shifted(graph) if is_shifted else (positive, Fraction(0))
    for k in sorted(sizes, key=lambda size: abs(size - len(best))):
        if bounds[k] > density and not task.stopped:
            found = task.solve(easier, "k-subgraph", k=k, epsilon=0)
            if found.vertices is not None:
                consider(found.vertices)
                consider(swaps.improved(found.vertices))
            if found.bound is not None:
                bounds[k] = min(bounds[k], found.bound - shift * (k - 1) / 2)
    return Answer(best, max(density, *bounds.values()))


def _shifted(graph: Graph) -> tuple[Graph, Fraction]:
    """The complete graph in which every pair is heavier by the size of the most negative weight, and that size."""
    shift, n = -int(graph.edges.weights.min(initial=0)), graph.n
    fits = (shift + int(graph.edges.weights.max(initial=0))) < 2**62
    weights = np.full(comb(n, 2), shift, np.int64 if fits else object)
    tails = graph.tails.astype(np.int64)
    weights[tails * (2 * n - tails - 3) // 2 + graph.heads - 1] += graph.edges.weights.astype(weights.dtype)
    exact: Integers = weights if fits else Wide.of(weights)
    return Graph(n, *np.triu_indices(n, 1), exact, unit=graph.unit), shift * graph.unit


class _Swaps:
    """Greedy growth and exchanges, in floating point: whatever they find is weighed again exactly."""

    def __init__(self, task: Task) -> None:
        graph, weights = task.graph, task.graph.edges.weights
        self._task, self._n, self._arcs = task, graph.n, graph.adjacency
        self._weights = (weights / max(1, abs(weights).max(initial=0))).astype(np.float64)
        gains = np.maximum(self._weights, 0) ** 2
        self.promise = np.bincount(graph.tails, gains, graph.n) + np.bincount(graph.heads, gains, graph.n)

    def _move(self, gain: Array, vertex: int, sign: int) -> None:
        arcs = slice(self._arcs.start[vertex], self._arcs.start[vertex + 1])
        gain[self._arcs.neighbour[arcs]] += sign * self._weights[self._arcs.edge[arcs]]

    def grown(self, start: int, size: int) -> Array:
        gain, inside, vertices = np.zeros(self._n), np.zeros(self._n, np.bool_), np.array([start])
        while True:
            inside[vertices] = True
            if not (missing := size - int(np.count_nonzero(inside))):
                return np.flatnonzero(inside)
            for vertex in vertices.tolist():
                self._move(gain, vertex, 1)
            count = missing if self._task.stopped else 1 + missing // 100
            vertices = np.argpartition(np.where(inside, np.inf, -gain), count - 1)[:count]

    def improved(self, vertices: Array) -> Array:
        gain, members = np.zeros(self._n), vertices.copy()
        for vertex in members.tolist():
            self._move(gain, vertex, 1)
        is_changing = len(members) < self._n
        while is_changing and not self._task.stopped:
            is_changing = False
            for place in np.argsort(gain[members])[:_PROMISING].tolist():
                leaving = members[place]
                self._move(gain, leaving, -1)
                outside = gain.copy()
                outside[members] = -np.inf
                if outside.max() > gain[leaving] + 1e-9:
                    members[place], is_changing = outside.argmax(), True
                self._move(gain, members[place], 1)
        return members
