"""Declares --negative, the search on signed graphs, and the checker of its bound."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from densest import InputError
from densest.plugin import (
    Answer,
    Bid,
    Certificate,
    Checker,
    Input,
    Note,
    Option,
    Solver,
    Step,
    Task,
    Transform,
    hookimpl,
    one_of,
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


class Negative(Transform):
    name, is_reading_option, rank = "negative", True, -40
    options = (
        Option(
            "negative",
            "What to do with weights below 0, once repeats are merged. It implies --weighted.",
            one_of("keep", "abs", "drop"),
            "keep|abs|drop",
            group="Edges",
            implies=("weight", "signed"),
        ),
    )

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        if (graph := data.own_graph()) is None:
            raise InputError(f"--negative does not apply to this input, a {data.describe()}. Leave it out.")
        if options["negative"] == "keep":
            return graph
        if options["negative"] == "drop":
            made, phrase = graph.positive_part(), "negative weights dropped"
        else:
            made, phrase = graph.absolute(), "negative weights made positive"
        return made.with_reading(Note("weights", phrase)) if graph.signed else made


@hookimpl
def densest_steps() -> list[Step]:
    return [Negative()]


@hookimpl
def densest_solvers() -> list[Solver]:
    return [SignedSearch()]


@hookimpl
def densest_checkers() -> list[Checker]:
    return [PositiveLoads()]
