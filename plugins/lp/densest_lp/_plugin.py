"""Declares the solver and the verifier. PuLP is imported only when one of them runs."""

from __future__ import annotations

import math

from densest import Result
from densest.kernels import degrees
from densest.plugin import Answer, Bid, Note, Refusal, Solver, Task, Verifier, hookimpl
from densest_lp._sizes import BYTES_PER_EDGE

# The exact step holds a degree times a set size in a float, whose 53 bits must leave HiGHS some to spare.
_TOO_WIDE = Note(
    "wide-weights", "the weights span too many digits for floating point (round them, or use another solver)"
)
_LARGEST_LOAD = 2**48
_SMALL_PROGRAM = 4_000  # edges
_LARGEST_OBJECTIVE = 400_000  # HiGHS's tolerances must stay below one unit of weight.


class LinearProgramSolver(Solver):
    name = "lp"
    problems = ("densest",)
    guarantee = "exact, with a certificate"
    source = "Charikar, Greedy Approximation Algorithms for Finding Dense Components in a Graph"
    weights = True

    def bid(self, task: Task) -> Bid | Refusal:
        n, m = task.data.n, task.edge_count
        if task.data.weighted and n and int(degrees(task.graph.exact_edges).max()) * n > _LARGEST_LOAD:
            return Refusal(_TOO_WIDE)
        return Bid(1, 0.3 + 5e-5 * m + 1e-8 * m * n, BYTES_PER_EDGE * m + 100 * n)

    def solve(self, task: Task) -> Answer:
        from densest_lp._exact import densest_subgraph

        return densest_subgraph(task)


class IntegerProgramSolver(Solver):
    name = "milp"
    problems = ("k-subgraph",)
    guarantee = "exact if it finishes, otherwise with a bound; both rest on HiGHS's floating point"
    weights = True

    def bid(self, task: Task) -> Bid | Refusal:
        m = task.edge_count
        if m > _SMALL_PROGRAM and not task.forced:
            return Refusal(Note("not-worthwhile", f"it is worth its time only up to {_SMALL_PROGRAM:,} edges"))
        if not task.graph.exact_edges.total():
            return Refusal(Note("empty", "there is no edge weight to maximise"))
        if task.data.weighted and task.graph.exact_edges.total() > _LARGEST_OBJECTIVE:
            return Refusal(_TOO_WIDE)
        return Bid(1 - task.epsilon, math.inf, 3 * BYTES_PER_EDGE * (m + task.data.n))

    def solve(self, task: Task) -> Answer:
        from densest_lp._integer import heaviest_subgraph

        return heaviest_subgraph(task)


class LinearProgramVerifier(Verifier):
    name = "lp"
    plain = True
    problems = ("densest", "directed")

    def verify(self, task: Task, result: Result) -> str:
        from densest_lp import _directed, _verify

        return (_directed if task.problem == "directed" else _verify).confirm(task, result)  # type: ignore[no-any-return]


@hookimpl
def densest_solvers() -> list[Solver]:
    return [LinearProgramSolver(), IntegerProgramSolver()]


@hookimpl
def densest_verifiers() -> list[Verifier]:
    return [LinearProgramVerifier()]
