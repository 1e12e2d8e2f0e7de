"""The three problems, and the check of an answer. It shares with the solvers only the routine that finds components."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest import InputError, VerificationError
from densest.kernels import NO_WEIGHTS, Edges, components
from densest.plugin import Answer, HardProblem, Task


class _Acyclic(HardProblem):
    monotone = True
    connected = True
    branches = True

    def validate(self, task: Task) -> None:
        if not task.data.n:
            raise InputError(f"The input has no vertices, so it holds no {self.name}. Check that it is the right one.")

    def evaluate(self, task: Task, answer: Answer) -> Fraction:
        if answer.vertices is None or answer.edges is None or not len(answer.vertices):
            raise VerificationError(f"a {self.name} needs at least one vertex and the list of its edges")
        size = len(answer.vertices)
        number = np.full(task.data.n, -1, np.int32)
        number[answer.vertices] = np.arange(size)
        ends = np.sort(number[answer.edges], axis=1)
        if (ends < 0).any():
            raise VerificationError("a chosen edge leaves the chosen vertices")
        graph, pairs = task.subgraph(answer.vertices), ends.astype(np.int64)
        known, wanted = graph.tails.astype(np.int64) * graph.n + graph.heads, pairs[:, 0] * graph.n + pairs[:, 1]
        chosen = np.searchsorted(known, wanted)
        if (chosen == graph.m).any() or (known[chosen] != wanted).any():
            raise VerificationError("a chosen edge is not in the input")
        if len(np.unique(chosen)) < len(chosen):
            raise VerificationError("an edge is chosen twice")
        pieces, _ = components(Edges(size, ends[:, 0].copy(), ends[:, 1].copy(), NO_WEIGHTS))
        if len(chosen) != size - pieces:
            raise VerificationError("the chosen edges hold a cycle")
        if self.connected and pieces > 1:
            raise VerificationError("the chosen edges do not connect the chosen vertices")
        if not self.branches and np.bincount(ends.ravel()).max(initial=0) > 2:
            raise VerificationError("the chosen edges branch")
        weight = len(chosen) if graph.integers is None else int(graph.integers[chosen].sum())
        return weight * graph.unit / size


class DensestPath(_Acyclic):
    name = "path"
    summary = "the path with the most edge weight per vertex"
    branches = False


class DensestTree(_Acyclic):
    name = "tree"
    summary = "the tree with the most edge weight per vertex"


class DensestForest(_Acyclic):
    name = "forest"
    summary = "the forest with the most edge weight per vertex"
    connected = False
