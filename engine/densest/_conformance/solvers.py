"""Holds a solver to what it declares and bids, against exhaustive search."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from random import Random
from typing import Any

from densest._base.clock import Deadline
from densest._base.errors import InputError, VerificationError, failure_text, named
from densest._conformance.cases import Case, Skipped, cases_for, exhaustive_best
from densest._plugins.contracts import Answer, Bid, Solver
from densest._plugins.registry import current
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace
from densest._routing.best_so_far import BestSoFar
from densest._routing.router import Router

_SECONDS_PER_CASE = 20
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
    tally, examples = _Tally(solver), list(examples)
    for name in solver.problems:
        for case in cases_for(registry.problem(name), solver, examples, options, samples, random):
            tally.run(case)
    return tally.conclude()


class _Broken(Exception):
    """A promise was not kept."""


@dataclass
class _Tally:
    solver: Solver
    solved: list[Case] = field(default_factory=list)
    unlucky: list[str] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)

    def run(self, case: Case) -> None:
        try:
            self._compare(case)
        except Skipped as reason:
            self.skipped[str(reason)] += 1
        except _Broken as fault:
            sentence = str(fault).removesuffix(".")
            raise AssertionError(f"The solver {self.solver.name!r} {sentence}.{case}") from fault.__cause__

    def _compare(self, case: Case) -> None:
        workspace, bid = _bid(self.solver, case)
        task = Task(workspace, deadline := Deadline(_SECONDS_PER_CASE))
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
        if best := exhaustive_best(workspace, answer, case.budget):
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
            raise Skipped("it gave no vertices")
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


def solved(solver: Solver, case: Case) -> tuple[Workspace, Answer]:
    """The solver's answer, unchecked. Raises Skipped if it does not take the case."""
    workspace, _ = _bid(solver, case)
    task = Task(workspace, deadline := Deadline(_SECONDS_PER_CASE))
    answer = deadline.run(lambda: solver.solve(task))
    if deadline.interrupted:
        raise KeyboardInterrupt
    return workspace, answer


def _bid(solver: Solver, case: Case) -> tuple[Workspace, Bid]:
    """Ask as the router does, so that the declaration decides what the solver gets to see."""
    try:
        workspace = case.workspace(solver)
        router = Router(workspace)
    except InputError as error:
        raise Skipped(str(error)) from None
    router.collect_bids()
    if router.interrupted:
        raise KeyboardInterrupt
    if workspace.warnings:
        raise _Broken(f"could not bid: {workspace.warnings[0]}")
    if not router.bids:
        raise Skipped(router.route[0].reason)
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
