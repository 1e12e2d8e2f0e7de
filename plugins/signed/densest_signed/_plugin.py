"""Declares the search on signed graphs, and the checker of its bound."""

from __future__ import annotations

import math
from fractions import Fraction

from densest.plugin import (
    Answer,
    Bid,
    Certificate,
    Checker,
    Solver,
    Task,
    hookimpl,
)


class SignedSearch(Solver):
    name = "signed-search"
    problems = ("densest", "k-subgraph")
    inputs = ("signed graph",)
    honours = ("min_size", "max_size")
    guarantee = "exact if it finishes, otherwise with a bound"
    weights = True

    def bid(self, task: Task) -> Bid:
        return Bid(1, math.inf, 400 * task.data.bulk())

    def solve(self, task: Task) -> Answer:
        from densest_signed import _any_size, _fixed_size

        least, most = (task.options.get("k") or task.options.get(name) for name in self.honours)
        if not (least or most):
            return _any_size.solve(task)
        return _fixed_size.solve(task, range(least or 1, min(most or task.data.n, task.data.n) + 1))


class PositiveLoads(Checker):
    """A certificate of loads for the graph without its negative edges."""

    name = "positive-loads"
    signed = True

    def check(self, task: Task, certificate: Certificate) -> Fraction | None:
        return task.check(task.graph.positive_part(), Certificate("loads", certificate.arrays))


@hookimpl
def densest_solvers() -> list[Solver]:
    return [SignedSearch()]


@hookimpl
def densest_checkers() -> list[Checker]:
    return [PositiveLoads()]
