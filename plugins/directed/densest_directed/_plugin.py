"""Declares the directed problem with its solver and checker, and the discount for two-sided data."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from densest import InputError, VerificationError
from densest.kernels import slowdown
from densest.plugin import (
    Answer,
    Bid,
    Certificate,
    Checker,
    Input,
    Option,
    Problem,
    Solver,
    Step,
    Task,
    Transform,
    hookimpl,
    one_of,
)


class Directed(Problem):
    monotone = True
    name = "directed"
    summary = "a set of senders and a set of receivers, with the densest traffic from the first to the second"
    directed = squared = True
    chooses_edges = False

    def measure(self, options: Mapping[str, Any]) -> str:
        return "arc weight over the root of sources times targets"

    def validate(self, task: Task) -> None:
        if task.data.own_graph() is None:
            raise InputError(f"A {task.data.describe()} has no directions. Leave out --problem directed.")

    def evaluate(self, task: Task, answer: Answer) -> Fraction:
        graph = task.graph
        if answer.sides is None or (graph.n and not all(map(len, answer.sides))):
            raise VerificationError("the answer must have both sources and targets")
        arcs, (is_source, is_target) = graph.arcs(), np.zeros((2, graph.n), np.bool_)
        is_source[answer.sides[0]] = is_target[answer.sides[1]] = True
        across = is_source[arcs.tails] & is_target[arcs.heads]
        weight = int(arcs.weights[across].sum()) if graph.weighted else int(np.count_nonzero(across))
        return (weight * graph.unit) ** 2 / (len(answer.sides[0]) * len(answer.sides[1]) or 1)


class DirectedFlow(Solver):
    name = "directed-flow"
    problems = ("directed",)
    guarantee = "exact, with a certificate"
    source = "Kannan, Vinay, Analyzing the Structure of Large Graphs"
    weights = True

    def bid(self, task: Task) -> Bid:
        arcs = task.graph.arcs()
        size = (arcs.n + len(arcs.tails)) * slowdown(arcs.weights)
        return Bid(1 - task.epsilon, 0.005 + 2e-7 * size, 120 * size)

    def solve(self, task: Task) -> Answer:
        from densest_directed import _search

        return _search.solve(task)


class DirectedLoads(Checker):
    name = "directed-loads"
    plain = True
    problems = ("directed",)

    def check(self, task: Task, certificate: Certificate) -> Fraction:
        from densest_directed._certificate import proven_square

        return proven_square(task, certificate)


class Discount(Transform):
    name = "discount"
    is_reading_option = True
    rank = -20
    options = (
        Option(
            "discount",
            "In two-sided data, divide each edge by ln(d + 5), where d is the degree of its second end.",
            one_of("log"),
            "log",
            group="Edges",
            implies=("sides",),
        ),
    )

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        from densest_directed._discount import discounted

        return discounted(data)


@hookimpl
def densest_problems() -> list[Problem]:
    return [Directed()]


@hookimpl
def densest_solvers() -> list[Solver]:
    return [DirectedFlow()]


@hookimpl
def densest_checkers() -> list[Checker]:
    return [DirectedLoads()]


@hookimpl
def densest_steps() -> list[Step]:
    return [Discount()]
