"""Holds a solver to what it declares and bids, against exhaustive search."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, combinations, islice, product
from random import Random
from typing import Any

import numpy as np

from densest._api import read
from densest._base.clock import Deadline
from densest._base.errors import InputError, VerificationError, failure_text, named
from densest._checking.answers import checked_density
from densest._conformance.samples import sample_inputs, sample_options, with_random_directions, with_random_weights
from densest._inputs.base import Input
from densest._plugins.contracts import Answer, Bid, Problem, Solver
from densest._plugins.registry import current
from densest._plugins.request import Request, search_options
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace
from densest._routing.best_so_far import BestSoFar
from densest._routing.router import Router, new_workspace
from densest.jit import Array

_SECONDS_A_CASE = 20
_SAMPLE_CANDIDATES = 400
_EXAMPLE_CANDIDATES = 2**16
_ROUNDING = Fraction(1, 10**12)  # A bid's ratio is a float.
_UNLUCKY_SHARE = 0.1


def check_solver(
    solver: Solver | str,
    examples: Iterable[object] = (),
    *,
    options: Mapping[str, Any] | None = None,
    samples: int = 40,
    seed: int = 0,
) -> int:
    """Run a solver on small inputs, and compare each answer and bound with exhaustive search.

    An answer must be feasible and reach the ratio of its bid, and no bound may be below the optimum. Answers marked
    `probabilistic` may miss in a tenth of the cases. Each declared problem must be solved at least once, and so
    must a weighted input if the solver declares weights.

    Args:
        solver: A solver, or the name of an installed one. Its problems and detectors must be installed, or added
            with `densest.plugin.using`.
        examples: More inputs, in any form that `densest.read` takes, for a rare class or a new kind. Exhaustive
            search allows up to 16 vertices, and fewer where the problem chooses edges.
        options: Fixed options of the problem or the solver. Required and honoured ones are otherwise drawn at random.
        samples: How many inputs to generate for each problem.
        seed: For the inputs, the options and the solver.

    Returns:
        The number of cases that were solved and compared.

    Raises:
        AssertionError: The solver broke a promise, or solved nothing. The message gives the case.

    >>> check_solver("peel", samples=5) > 0
    True
    """
    registry, random = current(), Random(seed)
    if isinstance(solver, str):
        solver = named("solver", solver, registry.solvers)
    own = [example if isinstance(example, Input) else read(example) for example in examples]
    tally = _Tally(solver)
    for name in solver.problems:
        problem = named("problem", name, registry.problems)
        generated = [(data, _SAMPLE_CANDIDATES) for data in sample_inputs(solver.inputs, samples, random)]
        for data, budget in [*generated, *((data, _EXAMPLE_CANDIDATES) for data in own)]:
            weighted = with_random_weights(data, random) if solver.weights else data
            for variant in (data, weighted):
                variant = with_random_directions(variant, random) if problem.directed else variant
                chosen = sample_options(problem, solver, variant, random) | dict(options or {})
                epsilon = random.choice((None, None, 0.2, 0.5))
                tally.run(_Case(problem, variant, chosen, epsilon, random.randrange(1000), budget))
    return tally.conclude()


@dataclass(frozen=True)
class _Case:
    problem: Problem
    data: Input
    options: Mapping[str, Any]
    epsilon: float | None
    seed: int
    budget: int
    """The most candidates that exhaustive search may score."""

    def workspace(self, solver: Solver) -> Workspace:
        registry = current()
        options = search_options(registry, self.problem, solver, self.options)
        request = Request(registry, self.problem, options, {}, {}, solver, epsilon=self.epsilon, seed=self.seed)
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


class _Skipped(Exception):
    """The case says nothing about the solver."""


class _Broken(Exception):
    """A promise was not kept."""


@dataclass
class _Tally:
    solver: Solver
    solved: list[_Case] = field(default_factory=list)
    unlucky: list[str] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)

    def run(self, case: _Case) -> None:
        try:
            self._compare(case)
        except _Skipped as reason:
            self.skipped[str(reason)] += 1
        except _Broken as fault:
            sentence = str(fault).removesuffix(".")
            raise AssertionError(f"The solver {self.solver.name!r} {sentence}.{case}") from fault.__cause__

    def _compare(self, case: _Case) -> None:
        workspace, bid = _bid(self.solver, case)
        task = Task(workspace, deadline := Deadline(_SECONDS_A_CASE))
        checked = BestSoFar(workspace, Task(workspace))
        try:
            answer = deadline.run(lambda: self.solver.solve(task))
            ratio = 0 if task.stopped else bid.ratio ** (1 + case.problem.squared)
            checked.admit(self.solver.name, answer)
        except VerificationError as error:
            raise _Broken(f"gave an answer that failed verification: {error}") from error
        except Exception as error:
            raise _Broken(f"raised {failure_text(error)}") from error
        finally:
            if deadline.interrupted:
                raise KeyboardInterrupt
        if best := _exhaustive_best(workspace, answer, case.budget):
            optimum, vertices = best
            truth = f"the vertices {vertices} have the density {optimum}"
            if (bound := checked.outcome()).infeasible:
                raise _Broken(f"said that nothing is feasible, but {truth}")
            for value in (bound.bound, None if answer.probabilistic else answer.bound):
                if value is not None and value < optimum:
                    raise _Broken(f"gave the bound {value}, but {truth}")
            if miss := _miss(answer, checked.density, ratio, optimum):
                if not answer.probabilistic:
                    raise _Broken(f"{miss}, but {truth}")
                self.unlucky.append(f"{miss}, but {truth}.{case}")
        if checked.density is None:
            raise _Skipped("it gave no vertices")
        self.solved.append(case)

    def conclude(self) -> int:
        solver, solved = self.solver, self.solved
        missing = [f"case of {name!r}" for name in solver.problems if all(name != case.problem.name for case in solved)]
        if solver.weights and not any(case.data.weighted for case in solved):
            missing.append("weighted case")
        if missing:
            reasons = "".join(f"\n  {count} skipped: {reason}" for reason, count in self.skipped.most_common(5))
            raise AssertionError(
                f"The solver {solver.name!r} solved no {missing[0]}. Pass small inputs that it takes as examples=, "
                f"and any options that it needs as options=.{reasons}"
            )
        if len(self.unlucky) > _UNLUCKY_SHARE * len(solved):
            raise AssertionError(
                f"The solver {solver.name!r} missed in {len(self.unlucky)} of {len(solved)} cases, which is not "
                f"high probability. In the first it {self.unlucky[0]}"
            )
        return len(solved)


def _bid(solver: Solver, case: _Case) -> tuple[Workspace, Bid]:
    """Ask as the router does, so that the declaration decides what the solver gets to see."""
    try:
        workspace = case.workspace(solver)
        router = Router(workspace)
    except InputError as error:
        raise _Skipped(str(error)) from None
    router.collect_bids()
    if router.interrupted:
        raise KeyboardInterrupt
    if workspace.warnings:
        raise _Broken(f"could not bid: {workspace.warnings[0]}")
    if not router.bids:
        raise _Skipped(router.route[0].reason)
    return workspace, router.bids[solver.name]


def _miss(answer: Answer, density: Fraction | None, ratio: float, optimum: Fraction) -> str | None:
    if answer.bound is not None and answer.bound < optimum:
        return f"gave the bound {answer.bound}"
    if ratio and density is None:
        return f"bid the ratio {ratio:.4g} and gave no answer"
    share = 1 if ratio == 1 else Fraction(ratio) - _ROUNDING
    if density is not None and density < min(share * optimum, optimum):
        return f"bid the ratio {ratio:.4g} and reached the density {density}"
    return None


def _exhaustive_best(workspace: Workspace, answer: Answer, budget: int) -> tuple[Fraction, list[int]] | None:
    """The optimum and its vertices, or None if nothing is feasible. The problem's own `evaluate` is the judge."""
    task = Task(workspace)
    if workspace.request.problem.directed:
        pairs = product(list(_vertex_sets(task)), repeat=2)
        return _best_of(workspace, task, (Answer(np.union1d(s, t), sides=(s, t)) for s, t in pairs), budget)
    if answer.edges is None:
        best = _best_of(workspace, task, map(Answer, _vertex_sets(task)), budget)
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
        raise _Skipped("the input is too large for exhaustive search")
    scored = []
    for candidate in listed:
        with suppress(VerificationError):
            scored.append((checked_density(workspace, task, candidate), np.asarray(candidate.vertices).tolist()))
    return max(scored, default=None)


def _subsets(items: Sequence[int], least: int) -> Iterator[tuple[int, ...]]:
    return chain.from_iterable(combinations(items, size) for size in range(least, len(items) + 1))


def _vertex_sets(task: Task) -> Iterator[Array]:
    return (np.array(vertices, np.int64) for vertices in _subsets(range(task.data.n), 1))


def _edge_sets(task: Task) -> Iterator[Answer]:
    pairs = np.column_stack((task.graph.tails, task.graph.heads))
    for vertices in _vertex_sets(task):
        inside = np.flatnonzero(np.isin(pairs, vertices).all(axis=1)).tolist()
        for chosen in _subsets(inside, 0):
            yield Answer(vertices, edges=pairs[list(chosen)])
