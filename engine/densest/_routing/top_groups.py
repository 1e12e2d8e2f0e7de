"""More than one answer: disjoint connected groups, each the densest in what the earlier ones leave."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import numpy as np

from densest._base.errors import InputError
from densest._base.options import flag
from densest._checking.leftover import Leftover
from densest._plugins.contracts import Outcome
from densest._plugins.request import Request
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace
from densest._results.parts import Group, Status, side_labels
from densest._results.place import place_in
from densest._results.result import Result
from densest._routing.router import Router
from densest.jit import Array
from densest.kernels import components, degrees, sums_by


def require_groups_allowed(request: Request) -> None:
    if request.disjoint and not request.top:
        raise InputError("--disjoint says how groups differ. Add --top N, or leave it out.")
    if request.top and (request.problem.name != "densest" or request.variants):
        other = flag(request.variants[0]) if request.variants else f"--problem {request.problem.name}"
        raise InputError(f"--top finds plain densest groups, and does not go with {other}. Leave one of them out.")


def require_divisible(workspace: Workspace) -> None:
    data = workspace.data
    if workspace.request.top and not data.is_divisible():
        raise InputError(f"--top needs a graph, disks, shapes or intervals in memory, not a {data.describe()}.")
    if workspace.request.disjoint == "edges" and data.own_graph() is None:
        raise InputError(f"--disjoint edges needs a graph, not a {data.describe()}. Leave it out.")


def _densest_component(workspace: Workspace, vertices: Array) -> tuple[Array, Fraction]:
    """In a tie, the largest. Every component of an optimal set is itself optimal."""
    graph = Task(workspace.about(workspace.data.subset(vertices))).graph
    count, component = components(graph.exact_edges)
    doubled, size = sums_by(degrees(graph.exact_edges), component, count).tolist(), np.bincount(component)
    best = max(range(count), key=lambda each: (Fraction(int(doubled[each]), int(size[each])), size[each]))
    return vertices[component == best], Fraction(int(doubled[best]), 2 * int(size[best])) * graph.unit


def with_groups(result: Result, workspace: Workspace, first: Outcome, count: int) -> tuple[Result, bool]:
    """The result, with its first group as its answer; and whether the user interrupted."""
    data, outcome, interrupted = workspace.data, first, False
    left = Leftover.of(data, workspace.request.disjoint)
    groups: list[Group] = []
    try:
        while outcome.vertices is not None and outcome.density:
            chosen, density = _densest_component(workspace.about(left.data), outcome.vertices)
            chosen = left.vertices[chosen]
            status: Status = "optimal" if density == outcome.bound else "feasible"
            sides, place = side_labels(data, data.sides_of(chosen)), place_in(data, chosen)
            groups.append(Group(data.labels_of(chosen), density, status, chosen, sides, place, data.names_of(chosen)))
            if len(groups) == count or interrupted or not (left := left.without(chosen)).data.n:
                break
            workspace.report(f"group {len(groups) + 1} of {count}")
            router = Router(workspace.about(left.data))
            outcome, interrupted = router.run().outcome(), router.interrupted
    except KeyboardInterrupt:
        interrupted = True
    notes = [f"Found {len(groups)} of {count} groups: no edges are left."] * (outcome.density == 0 or not left.data.n)
    result = replace(result, groups=groups, warnings=result.warnings + notes * (len(groups) < count))
    if groups:
        head = groups[0]
        status = "optimal" if head.density_exact == first.bound else "feasible"
        result = replace(
            result,
            vertices=head.vertices,
            indices=head.indices,
            density_exact=head.density_exact,
            status=status,
            sides=head.sides,
            place=head.place,
            names=head.names,
        )
    return result, interrupted
