"""Holds a kind of input to what it says of its density, in answers and in groups."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from densest._base.errors import NoSolverError
from densest._conformance.cases import Case, vertex_sets
from densest._conformance.others import blaming, require
from densest._inputs.base import Input
from densest._plugins.registry import current
from densest._plugins.task import Task
from densest._solve import solve

_MOST_VERTICES = 12


def check_input(examples: Iterable[Input]) -> int:
    """Score every vertex set of some inputs of up to 12 vertices. Return how many sets were scored.

    Without a `density_meaning`, density must be the edge weight of the input's graph per vertex. A `subset` must score
    as its vertices did. Where a solver takes the input, no bound may be below the optimum, and each group must have the
    input's own density. Its plugin must be installed, or added with `using`. Raises AssertionError with the case.
    """
    scored = 0
    for data in examples:
        who, case = f"The input {data.kind!r}", Case(current().problem("densest"), data, {}, None, 0, 0)
        require(0 < data.n <= _MOST_VERTICES, f"{who} needs examples of 1 to {_MOST_VERTICES} vertices.")
        with blaming(who, case):
            task = Task(case.workspace(None))
            for vertices in vertex_sets(task):
                where = f"for the vertices {vertices.tolist()}.{case}"
                weight, scored = task.weight_of(vertices), scored + 1
                if data.density_meaning is None:
                    is_plain = data.cost_of(vertices) == len(vertices)
                    is_plain &= not task.has_graph or task.graph.weight_of(vertices) == weight
                    require(is_plain, f"{who} has no density_meaning, but is not edge weight per vertex {where}")
                if data.is_divisible():
                    part = task.about(data.subset(vertices)).density_of(np.arange(len(vertices)))
                    require(part == task.density_of(vertices), f"{who} has another density in its subset {where}")
            with suppress(NoSolverError):
                _check_answers(who, task, case)
    require(scored, "check_input was given no examples.")
    return scored


def _check_answers(who: str, task: Task, case: Case) -> None:
    data, optimum = task.data, max(map(task.density_of, vertex_sets(task)))
    result = solve(data, weight=data.weighted, top=2 if data.is_divisible() else None, progress=False)
    bound = result.upper_bound_exact
    require(bound is None or bound >= optimum, f"{who} got the bound {bound}, but the optimum is {optimum}.{case}")
    for group in result.groups:
        own = task.density_of(np.asarray(group.indices))
        require(group.density_exact == own, f"{who} got a group of density {group.density_exact}, not {own}.{case}")
