"""Checks a finished result against its input, without solving again."""

from __future__ import annotations

import json
from collections.abc import Hashable

import numpy as np

from densest._base.errors import VerificationError
from densest._base.text import counted, density_text
from densest._checking.answers import certified_bound, checked_density
from densest._inputs.base import Input, json_label
from densest._plugins.contracts import Answer
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace
from densest._results.result import Result
from densest.jit import Array
from densest.kernels import components


def check_claims(workspace: Workspace, result: Result) -> list[str]:
    """Return what was established, or raise VerificationError."""
    task = Task(workspace)
    if task.data.fingerprint() != result.fingerprint:
        raise VerificationError(
            f"the input is not the one that was solved: this is a {task.data.describe()}, "
            f"and the result has the fingerprint of a different {result.input_summary}"
        )
    _check_status(result)
    established = [
        "The input has the saved fingerprint.",
        *_check_answer(workspace, task, result),
        _check_bound(workspace, task, result),
    ]
    if result.groups:
        numbers = _numbers(task.data, [label for group in result.groups for label in group.vertices])
        ends = np.cumsum([group.size for group in result.groups])
        established.append(_check_groups(workspace, task, result, np.split(numbers, ends[:-1])))
    return established


def _check_status(result: Result) -> None:
    density, bound, kind = result.density_exact, result.upper_bound_exact, result.bound_kind
    sure = kind in ("certificate", "algorithm")
    if density is None:
        expected = "infeasible" if sure and bound is None else "unknown"
    else:
        expected = "optimal" if sure and bound == density else "feasible"
    if result.status != expected:
        raise VerificationError(f"the status is {result.status}, but the density and bound make it {expected}")
    if (density is None and result.vertices) or ((bound is None) != (kind is None) and expected != "infeasible"):
        raise VerificationError("the vertices, density, bound and bound_kind contradict each other")
    if density is not None and bound is not None and bound < density:
        raise VerificationError(f"the bound {bound} is below the density {density}")


def _check_answer(workspace: Workspace, task: Task, result: Result) -> list[str]:
    if result.density_exact is None:
        return []
    ends = [label for edge in result.edges or () for label in edge]
    numbers = _numbers(task.data, [*result.vertices, *ends])
    edges = None if result.edges is None else numbers[result.size :].reshape(-1, 2)
    density = checked_density(workspace, task, Answer(numbers[: result.size], edges=edges, details=result.details))
    if density != result.density_exact:
        raise VerificationError(f"the listed vertices have density {density}, not {result.density_exact}")
    return [f"The answer is feasible, with {counted(result.size, 'vertex')} and density {density_text(density)}."]


def _check_bound(workspace: Workspace, task: Task, result: Result) -> str:
    if (result.bound_kind == "certificate") != (result.certificate is not None):
        raise VerificationError("bound_kind and the presence of a certificate contradict each other")
    if result.certificate is None:
        if result.bound_kind is None:
            return "The result claims no bound."
        claim = "bound" if result.status in ("feasible", "unknown") else f"status '{result.status}'"
        return f"Not checked: the {claim} has no certificate and rests on the solver."
    bound = certified_bound(workspace, task, result.certificate)
    if bound != result.upper_bound_exact:
        raise VerificationError(f"the certificate proves the bound {bound}, not {result.upper_bound_exact}")
    if bound is None:
        return "The certificate proves that nothing is feasible."
    ending = ", so the answer is optimal." if result.status == "optimal" else "."
    return f"The certificate proves that no answer exceeds {density_text(bound)}{ending}"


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


def _check_groups(workspace: Workspace, task: Task, result: Result, numbers: list[Array]) -> str:
    everyone = np.concatenate(numbers)
    if len(np.unique(everyone)) < len(everyone) or result.groups[0].vertices != result.vertices:
        raise VerificationError("the groups overlap, or the first is not the answer")
    for place, (group, vertices) in enumerate(zip(result.groups, numbers, strict=True), 1):
        if not len(vertices) or task.weight_of(vertices) != group.density_exact * len(vertices):
            raise VerificationError(f"group {place} does not have the density {group.density_exact}")
        if components(Task(workspace.about(task.data.subset(np.sort(vertices)))).graph.edges)[0] != 1:
            raise VerificationError(f"group {place} is not connected")
    return "The groups are disjoint, connected and as dense as stated. Not checked: the later groups' statuses."
