"""More than one answer: disjoint connected groups, each the densest in what the earlier ones leave."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import numpy as np

from densest._errors import InputError, VerificationError
from densest._inputs.graph import Graph
from densest._options import flag
from densest._request import Request
from densest._result import Group, Result, Status
from densest._router import Router
from densest._task import Outcome, Task, Workspace
from densest.jit import Array
from densest.kernels import components, degrees


def require_groups_allowed(request: Request) -> None:
    if request.top and (request.problem.name != "densest" or request.variants):
        other = flag(request.variants[0]) if request.variants else f"--problem {request.problem.name}"
        raise InputError(f"--top finds plain densest groups, and does not go with {other}. Leave one of them out.")


def require_divisible(workspace: Workspace) -> None:
    data = workspace.data
    if workspace.request.top and not (isinstance(data, Graph) or data._by_vertex):
        raise InputError(f"--top needs a graph, disks, shapes or intervals in memory, not a {data.describe()}.")


def _part(workspace: Workspace, vertices: Array) -> Workspace:
    return Workspace(workspace.data.subset(vertices), workspace.request, workspace.report, warnings=workspace.warnings)


def _densest_component(workspace: Workspace, vertices: Array) -> tuple[Array, Fraction]:
    """In a tie, the largest. Every component of an optimal set is itself optimal."""
    graph = Task(_part(workspace, vertices)).graph
    count, component = components(graph.edges)
    degree = degrees(graph.edges)
    doubled, size = np.zeros(count, degree.dtype), np.bincount(component)
    np.add.at(doubled, component, degree)
    best = max(range(count), key=lambda each: (Fraction(int(doubled[each]), int(size[each])), size[each]))
    return vertices[component == best], Fraction(int(doubled[best]), 2 * int(size[best])) * graph.unit


def with_groups(result: Result, workspace: Workspace, first: Outcome, count: int) -> tuple[Result, bool]:
    """The result, with its first group as its answer; and whether the user interrupted."""
    data, outcome, interrupted = workspace.data, first, False
    left = np.arange(data.n)
    groups: list[Group] = []
    try:
        while outcome.vertices is not None and outcome.density:
            chosen, density = _densest_component(workspace, left[outcome.vertices])
            status: Status = "optimal" if density == outcome.bound else "feasible"
            groups.append(Group(data.labels_of(chosen), density, status, chosen))
            left = np.setdiff1d(left, chosen, assume_unique=True)
            if len(groups) == count or not len(left) or interrupted:
                break
            workspace.report(f"group {len(groups) + 1} of {count}")
            router = Router(_part(workspace, left))
            outcome, interrupted = router.run().outcome(), router.interrupted
    except KeyboardInterrupt:
        interrupted = True
    notes = [f"Found {len(groups)} of {count} groups: no edges are left."] * (outcome.density == 0 or not len(left))
    result = replace(result, groups=groups, warnings=result.warnings + notes * (len(groups) < count))
    if groups:
        head = groups[0]
        status = "optimal" if head.density_exact == first.bound else "feasible"
        result = replace(
            result, vertices=head.vertices, indices=head.indices, density_exact=head.density_exact, status=status
        )
    return result, interrupted


def check_groups(task: Task, result: Result, numbers: list[Array]) -> str:
    everyone = np.concatenate(numbers)
    if len(np.unique(everyone)) < len(everyone) or result.groups[0].vertices != result.vertices:
        raise VerificationError("the groups overlap, or the first is not the answer")
    for place, (group, vertices) in enumerate(zip(result.groups, numbers, strict=True), 1):
        if not len(vertices) or task.weight_of(vertices) != group.density_exact * len(vertices):
            raise VerificationError(f"group {place} does not have the density {group.density_exact}")
        if components(Task(_part(task._workspace, np.sort(vertices))).graph.edges)[0] != 1:
            raise VerificationError(f"group {place} is not connected")
    return "The groups are disjoint, connected and as dense as stated. Not checked: the later groups' statuses."
