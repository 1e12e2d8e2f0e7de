"""The densest subgraph of partitions: peel in batches to a floor, prune to the core above it, and solve that here."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from densest.jit import Array
from densest.plugin import Answer, Certificate, Note, Outcome, Stopped, Task
from densest_distributed._certificate import layer_certificate
from densest_distributed._files import BYTES_AN_EDGE
from densest_distributed._partitions import Bucket, Partitions

SLACK = Fraction(21, 20)
"""A batch is the vertices of at most this times the mean degree. The floor is then 1 / (2 * SLACK) of the optimum."""
_SMALL_SHARE = 50  # Once this many times fewer edges are left, more passes cost more than they save.
_MOST_PRUNINGS = 100


class _Remainder(NamedTuple):
    alive: Array
    buckets: list[Any]
    degree: Array
    edges: int

    def density(self) -> Fraction:
        return Fraction(int(self.degree.sum()), 2 * int(self.alive.sum()))


def _add_degrees(degree: Array, bucket: Bucket) -> None:
    for ends in (bucket.tails, bucket.heads):
        np.add.at(degree, ends, np.asarray(1 if bucket.weights is None else bucket.weights, degree.dtype))


def _size(bucket: Bucket) -> int:
    return len(bucket.tails)


class Peeling:
    def __init__(self, task: Task, data: Partitions) -> None:
        self._task, self._data = task, data
        self._best, self._floor, self._passes = np.arange(data.n), Fraction(0), 0
        self._certificate: Certificate | None = None
        self._most_edges = task.memory_limit // BYTES_AN_EDGE

    def solve(self) -> Answer:
        if not self._data.m:
            return Answer(self._best, Fraction(0))
        try:
            whole = self._measure(np.ones(self._data.n, np.bool_), self._data.buckets)
            self._peel(whole)
            layers, core = self._prune(whole)
            if core.edges > self._most_edges:
                advice = Note(
                    "too-large",
                    f"The core's {core.edges:,} edges do not fit here. For the optimum, raise --memory-limit.",
                )
                return self._answer(advice)
            solved = self._solve_here(core)
            if solved.certificate is not None and solved.bound == solved.density:
                self._certificate = layer_certificate(layers, solved.certificate)
        except Stopped:
            pass
        return self._answer()

    def _answer(self, *warnings: str) -> Answer:
        return Answer(self._best, certificate=self._certificate, details={"passes": self._passes}, warnings=warnings)

    def _stopped(self) -> bool:
        return self._task.stopped

    def _measure(self, alive: Array, buckets: list[Any]) -> _Remainder:
        self._passes += 1
        self._task.progress(f"pass {self._passes}: {int(alive.sum()):,} vertices")
        degree = self._data.summed(_add_degrees, buckets, stopped=self._stopped)
        left = _Remainder(alive, buckets, degree, sum(self._data.each(_size, buckets, self._stopped)))
        self._consider(np.flatnonzero(alive), left.density())
        return left

    def _without(self, left: _Remainder, weak: Array) -> _Remainder:
        alive = left.alive & ~weak
        return self._measure(alive, self._data.among(left.buckets, alive))

    def _consider(self, vertices: Array, density: Fraction) -> None:
        if (density, len(vertices)) > (self._floor, len(self._best)):
            self._best, self._floor = vertices, density
            self._task.offer(self._answer())

    def _is_small(self, left: _Remainder) -> bool:
        return left.edges <= min(self._most_edges, self._data.m // _SMALL_SHARE)

    def _peel(self, left: _Remainder) -> None:
        """Bahmani, Kumar and Vassilvitskii. The first small remainder is also solved, for a floor near the optimum."""
        layers, is_solved = np.zeros(self._data.n, np.int16), False
        while not (weak := left.degree <= math.floor(2 * SLACK * left.density()))[left.alive].all():
            left = self._without(left, weak)
            layers += left.alive
            if not is_solved and self._is_small(left):
                is_solved = bool(self._solve_here(left))
        self._certificate = layer_certificate(layers)

    def _prune(self, left: _Remainder) -> tuple[Array, _Remainder]:
        """No vertex of a densest set has a degree below the floor."""
        layers = np.zeros(self._data.n, np.int16)
        for _ in range(_MOST_PRUNINGS):
            weak = left.alive & (left.degree < math.ceil(self._floor))
            is_stalled = left.edges <= self._most_edges and 20 * left.degree[weak].sum() <= left.degree.sum()
            if not weak.any() or is_stalled or self._is_small(left):
                break
            left = self._without(left, weak)
            layers += left.alive
        return layers, left

    def _solve_here(self, left: _Remainder) -> Outcome:
        self._task.progress(f"solving a core of {left.edges:,} edges")
        solved = self._task.solve(self._data.collected(left.buckets, left.alive, self._stopped))
        if solved.vertices is not None and solved.density is not None:
            self._consider(np.flatnonzero(left.alive)[solved.vertices], solved.density / self._data.unit)
        return solved
