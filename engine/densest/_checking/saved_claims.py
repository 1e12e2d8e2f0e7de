"""Checks a finished result against its input, without solving again."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from densest._base.errors import VerificationError
from densest._base.text import counted
from densest._checking.answers import certified_bound, checked_density
from densest._inputs.base import Input, json_label
from densest._plugins.contracts import Answer
from densest._plugins.reading import reading_of
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace, measure_in
from densest._results.parts import Group, Sides, side_names_in
from densest._results.result import Result
from densest._results.roots import score_text
from densest.jit import Array

SIZE_TABLE = "optimum_by_size"
_FIGURE = re.compile(r"\d[\d,]*")


def check_input(workspace: Workspace, result: Result) -> None:
    """Raise VerificationError unless the result is about this input and this question."""
    data = workspace.data
    if data.fingerprint() != result.fingerprint:
        raise VerificationError(
            f"the input is not the one that was solved: this is a {data.describe()}, "
            f"and the result has the fingerprint of a different {result.input_summary}" + _misreading(data)
        )
    _check_status(result)
    _check_descriptions(workspace, result)


def check_claims(workspace: Workspace, result: Result) -> list[str]:
    """Check an answer and its bound. Return what was established, or raise VerificationError."""
    task = Task(workspace)
    _check_status(result)
    established = [*_check_answer(workspace, task, result), *_check_bound(workspace, task, result)]
    if SIZE_TABLE in result.details:
        _check_size_table(task, result)
    return established


def _misreading(data: Input) -> str:
    if not (reading := reading_of(data)):
        return ""
    return (
        f". If the file is unchanged, the release that saved the result misread it. It is now read as: {reading}. "
        "Solve it again, or pass the flags that give the old reading"
    )


def with_indices(data: Input, result: Result) -> Result:
    """The result with the vertex numbers of its labels, which a loaded one lacks."""
    parts: list[Result | Group] = [result, *result.groups]
    numbers = _numbers(data, [label for part in parts for label in part.vertices])
    first, *others = map(np.sort, np.split(numbers, np.cumsum([part.size for part in parts])[:-1]))
    groups = [replace(group, indices=vertices) for group, vertices in zip(result.groups, others, strict=True)]
    return replace(result, indices=first, groups=groups)


def _check_descriptions(workspace: Workspace, result: Result) -> None:
    data, measure = workspace.data, measure_in(workspace)
    if result.score_name != workspace.request.problem.score_name:
        raise VerificationError(f"the score is called {workspace.request.problem.score_name}, not {result.score_name}")
    if _reworded(result.measure) != _reworded(measure):
        plain = "edge weight per vertex"
        raise VerificationError(
            f"the measure is {measure or plain!r} for this question, not {result.measure or plain!r}"
        )
    # The words may change from one release to the next, but not the figures.
    if result.input_kind != data.kind or _FIGURE.findall(result.input_summary) != _FIGURE.findall(data.describe()):
        raise VerificationError(f"the input is a {data.describe()}, not a {result.input_summary} ({result.input_kind})")
    if result.input_weighted not in (None, data.weighted) or result.input_size not in (None, data.n):
        raise VerificationError(f"the saved size or weighting is wrong: the input is a {data.describe()}")
    if result.is_squared != workspace.request.problem.squared and result.scores != (None, None):
        raise VerificationError(f"the saved form of the density does not go with the problem {result.problem}")
    if result.sides and result.side_names != side_names_in(data):
        raise VerificationError(f"the sides are called {' and '.join(side_names_in(data))}")
    if result.verified != (result.status != "unknown"):
        raise VerificationError(f"whether it was verified does not go with the status {result.status}")


def _reworded(measure: object) -> str:
    """Results of the first release say "a vertex" for "per vertex"."""
    return str(measure).replace(" a ", " per ")


def _check_size_table(task: Task, result: Result) -> None:
    """All that can be told without solving: its shape, its order and its last entry."""
    table, size = result.details[SIZE_TABLE], task.options.get("k")
    is_numbers = isinstance(table, list) and all(type(each) in (int, float) and 0 <= each < math.inf for each in table)
    if not is_numbers or len(table) - 1 != size or table[0] or table != sorted(table):
        raise VerificationError(
            "the table of best weights by size must rise from 0, with one number for each size up to k"
        )
    total = (result.density_exact or 0) * result.size
    if table[-1] not in (total, float(total)):
        raise VerificationError(
            f"the table of best weights by size ends in {table[-1]}, but the answer has the weight {float(total):.15g}"
        )


def _check_status(result: Result) -> None:
    density, bound, kind = *result.scores, result.bound_kind
    sure = kind in ("certificate", "algorithm")
    if density is None:
        expected = "infeasible" if sure and bound is None else "unknown"
    else:
        expected = "optimal" if sure and bound == density else "feasible"
    if result.status != expected:
        raise VerificationError(f"the status is {result.status}, but the density and bound make it {expected}")
    if (density is None and (result.vertices or result.edges)) or (
        (bound is None) != (kind is None) and expected != "infeasible"
    ):
        raise VerificationError("its members, its density and its bound contradict each other")
    if density is not None and bound is not None and bound < density:
        raise VerificationError(f"the bound {bound} is below the density {density}")


def _check_answer(workspace: Workspace, task: Task, result: Result) -> list[str]:
    claimed, problem = result.scores[0], workspace.request.problem
    if claimed is None:
        return []
    ends = [label for edge in result.edges or () for label in edge]
    numbers = _numbers(task.data, [*result.vertices, *ends])
    edges = None if result.edges is None else numbers[result.size :].reshape(-1, 2)
    if edges is not None and not workspace.request.problem.chooses_edges:
        raise VerificationError(f"it lists edges, but the problem {result.problem} chooses only vertices")
    vertices, sides = numbers[: result.size], None
    if problem.directed and result.sides:
        sides = _numbers(task.data, result.sides[0]), _numbers(task.data, result.sides[1])
    density = checked_density(workspace, task, Answer(vertices, edges=edges, details=result.details, sides=sides))
    if density != claimed:
        what = "the squared density" if problem.squared else "density"
        raise VerificationError(f"the listed vertices have {what} {density}, not {claimed}")
    _check_names(task.data, vertices, result.names)
    if not problem.directed:
        _check_sides(task.data, vertices, result.sides)
    figures = f"{counted(result.size, task.data.noun)} and {problem.score_name} {score_text(density, problem.squared)}"
    return [f"The answer is feasible, with {figures}."]


def _check_bound(workspace: Workspace, task: Task, result: Result) -> list[str]:
    if (result.bound_kind == "certificate") != (result.certificate is not None):
        raise VerificationError("what it says of its bound and its certificate contradict each other")
    if result.certificate is None:
        return ["The result claims no bound."] if result.bound_kind is None else []
    bound = certified_bound(workspace, task, result.certificate)
    if bound != result.scores[1]:
        raise VerificationError(f"the certificate proves the bound {bound}, not {result.scores[1]}")
    if bound is None:
        return ["The certificate proves that nothing is feasible."]
    ending = ", so the answer is optimal." if result.status == "optimal" else "."
    return [f"The certificate proves that no answer exceeds {score_text(bound, result.is_squared)}{ending}"]


def _numbers(data: Input, wanted: list[Hashable]) -> Array:
    """Find labels by their JSON form, which is all that a loaded result has."""

    def key(label: Hashable) -> Hashable:
        plain = label if type(label) in (int, str) else json.loads(json.dumps(json_label(label)))
        return plain if type(plain) in (int, str) else (json.dumps(plain),)

    number = {key(label): vertex for vertex, label in enumerate(data.labels_of(np.arange(data.n)))}
    for label in wanted:
        if key(label) not in number:
            raise VerificationError(f"the input has no vertex {label!r}")
    return np.array([number[key(label)] for label in wanted], np.int64)


def _check_names(data: Input, vertices: Array, listed: list[str] | None) -> None:
    if listed is not None and listed != data.names_of(vertices):
        raise VerificationError("the names are not those that the input gives these vertices")


def _check_sides(data: Input, vertices: Array, listed: Sides | None) -> None:
    """Results of the first release have none."""
    if listed is not None:
        sides = data.sides_of(np.sort(vertices))
        if sides is None or not all(map(np.array_equal, sides, (np.sort(_numbers(data, side)) for side in listed))):
            raise VerificationError("the sides are not those of the input")
