"""The small cases of the conformance kit, and exhaustive search on them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, combinations, islice, product
from random import Random
from typing import Any

import numpy as np

from densest._api import read
from densest._base.errors import InputError, VerificationError
from densest._base.options import label_list
from densest._checking.answers import checked_density
from densest._conformance.samples import sample_inputs, sample_options, with_random_directions, with_random_weights
from densest._inputs.base import Input
from densest._inputs.graph import Graph
from densest._plugins.contracts import Answer, Problem, Solver
from densest._plugins.registry import current
from densest._plugins.request import Reading, Request, search_options
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace
from densest._routing.router import new_workspace
from densest.jit import Array

_SAMPLE_CANDIDATES = 400
_EXAMPLE_CANDIDATES = 2**16


class Skipped(Exception):
    """The case says nothing about the plugin."""


@dataclass(frozen=True)
class Case:
    problem: Problem
    data: Input
    options: Mapping[str, Any]
    epsilon: float | None
    seed: int
    budget: int
    """The most candidates that exhaustive search may score."""

    def workspace(self, solver: Solver | None) -> Workspace:
        registry = current()
        options = search_options(registry, self.problem, solver, self.options)
        request = Request(
            registry, self.problem, options, Reading({}, {}), {}, solver, epsilon=self.epsilon, seed=self.seed
        )
        return new_workspace(self.data, request)

    def __str__(self) -> str:
        data, settings = self.data, {**self.options, "epsilon": self.epsilon, "seed": self.seed}
        lines = [f"problem  {self.problem.name} with {settings}", f"input    {data.describe()}"]
        if (graph := data.own_graph()) is not None:
            lines.append(f"edges    {list(zip(graph.tails.tolist(), graph.heads.tolist(), strict=True))}")
            if graph.weights is not None:
                lines.append(f"weights  {[float(weight * graph.unit) for weight in graph.weights.tolist()]}")
        else:
            lines += [f"content  {np.asarray(part).tolist()}" for part in data.content()]
        return "".join(f"\n  {line}" for line in lines)


def cases_for(
    problem: Problem,
    solver: Solver | None,
    examples: Iterable[object],
    options: Mapping[str, Any] | None,
    samples: int,
    random: Random,
) -> Iterator[Case]:
    """Generated inputs and then the examples, each plain and weighted. Without a solver the inputs are graphs."""
    kinds = solver.inputs if solver else (Graph.kind,)
    inputs = sample_inputs(kinds, samples, random)
    if any(option.parse is label_list and option.name not in (options or {}) for option in problem.options):
        # With labels equal to the vertex numbers, a plugin that confuses the two would pass.
        inputs = (data.with_labels([f"v{vertex}" for vertex in range(data.n)]) for data in inputs)
    generated = [(data, _SAMPLE_CANDIDATES) for data in inputs]
    own = [(example if isinstance(example, Input) else read(example), _EXAMPLE_CANDIDATES) for example in examples]
    for data, budget in (*generated, *own):
        weighted = with_random_weights(data, random) if solver is None or solver.weights else data
        for variant in (data, weighted):
            variant = with_random_directions(variant, random) if problem.directed else variant
            chosen = sample_options(problem, solver, variant, random) | dict(options or {})
            epsilon = random.choice((None, None, 0.2, 0.5))
            yield Case(problem, variant, chosen, epsilon, random.randrange(1000), budget)


def candidates(workspace: Workspace, count: int, random: Random) -> Iterator[Answer]:
    """The empty answer, the whole input and random parts, in each form that an answer can take."""
    task = Task(workspace)
    n = task.data.n

    def some(size: int) -> Array:
        return np.array(sorted(random.sample(range(n), size)), np.int64)

    for size in (0, n, *(random.randint(0, n) for _ in range(count))):
        vertices = some(size)
        if workspace.request.problem.directed:
            targets = some(random.randint(0, n))
            yield Answer(np.union1d(vertices, targets), sides=(vertices, targets))
            continue
        yield Answer(vertices)
        if task.has_graph:
            pairs = np.column_stack((task.graph.tails, task.graph.heads))
            inside = np.flatnonzero(np.isin(pairs, vertices).all(axis=1)).tolist()
            yield Answer(vertices, edges=pairs[random.sample(inside, random.randint(0, len(inside)))])


def exhaustive_best(workspace: Workspace, answer: Answer, budget: int) -> tuple[Fraction, list[int]] | None:
    """The optimum and its vertices, or None if nothing is feasible. The problem's own `evaluate` is the judge."""
    task = Task(workspace)
    if workspace.request.problem.directed:
        pairs = product(list(vertex_sets(task)), repeat=2)
        return _best_of(workspace, task, (Answer(np.union1d(s, t), sides=(s, t)) for s, t in pairs), budget)
    if answer.edges is None:
        best = _best_of(workspace, task, map(Answer, vertex_sets(task)), budget)
        if best or answer.vertices is not None or not task.has_graph:
            return best
        # An answer without vertices does not show whether the problem chooses edges, so that is tried too.
        budget = _SAMPLE_CANDIDATES
    return _best_of(workspace, task, _edge_sets(task), budget)


def _best_of(
    workspace: Workspace, task: Task, candidates: Iterable[Answer], budget: int
) -> tuple[Fraction, list[int]] | None:
    listed = list(islice(candidates, budget + 1))
    if len(listed) > _EXAMPLE_CANDIDATES:
        raise InputError(f"The {task.data.describe()} is too large for exhaustive search. Give a smaller example.")
    if len(listed) > budget:
        raise Skipped("the input is too large for exhaustive search")
    scored = []
    for candidate in listed:
        with suppress(VerificationError):
            scored.append((checked_density(workspace, task, candidate), np.asarray(candidate.vertices).tolist()))
    return max(scored, default=None)


def _subsets(items: Sequence[int], least: int) -> Iterator[tuple[int, ...]]:
    return chain.from_iterable(combinations(items, size) for size in range(least, len(items) + 1))


def vertex_sets(task: Task) -> Iterator[Array]:
    return (np.array(vertices, np.int64) for vertices in _subsets(range(task.data.n), 1))


def _edge_sets(task: Task) -> Iterator[Answer]:
    pairs = np.column_stack((task.graph.tails, task.graph.heads))
    for vertices in vertex_sets(task):
        inside = np.flatnonzero(np.isin(pairs, vertices).all(axis=1)).tolist()
        for chosen in _subsets(inside, 0):
            yield Answer(vertices, edges=pairs[list(chosen)])
