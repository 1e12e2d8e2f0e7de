"""From a finished route to its `Result`."""

from __future__ import annotations

from typing import Any

from densest._base.notes import Note
from densest._plugins.contracts import Outcome
from densest._plugins.reading import reading_of
from densest._plugins.workspace import Workspace, measure_in
from densest._results.parts import side_labels, side_names_in
from densest._results.result import Result
from densest._results.roots import exact_root
from densest._routing.router import Router


def warnings_of(workspace: Workspace) -> list[str]:
    data, remarks = workspace.data, []
    if not data.n:
        remarks.append(Note("empty", f"The input is empty: it is a {data.describe()}. Check that it is the right one."))
    graph = data.own_graph()
    if graph and graph.directed and not workspace.request.problem.directed:
        weights = " A pair has the greater of its weights." if graph.weighted else ""
        remarks.append(Note("directions-ignored", f"This problem ignores directions.{weights}"))
    own = (each for each in data.warnings if Note.code_of(each) not in workspace.withdrawn)
    return list(dict.fromkeys([*workspace.request.registry.warnings, *own, *remarks, *workspace.warnings]))


def result_of(workspace: Workspace, router: Router) -> Result:
    best, bound, squared = router.best, router.best.bound, workspace.request.problem.squared
    highest = bound.value if bound else None
    return Result(
        problem=workspace.request.problem.name,
        status=best.status,
        upper_bound_exact=exact_root(highest) if squared else highest,
        upper_bound_squared=highest if squared else None,
        bound_kind=bound.kind if bound else None,
        verified=best.status != "unknown",
        solver=best.solver or (bound.solver if bound else None),
        route=router.route,
        confirmations=[],
        details=best.details,
        certificate=bound.certificate if bound else None,
        **answer_fields(workspace, best.outcome()),
        **input_fields(workspace),
    )


def answer_fields(workspace: Workspace, outcome: Outcome) -> dict[str, Any]:
    """What a result says of its answer, with labels for vertex numbers."""
    data, squared, vertices = workspace.data, workspace.request.problem.squared, outcome.vertices
    sides = outcome.sides or (None if vertices is None else data.sides_of(vertices))
    edges = None if outcome.edges is None else [data.labels_of(outcome.edges[:, end]) for end in (0, 1)]
    return {
        "vertices": [] if vertices is None else data.labels_of(vertices),
        "indices": vertices,
        "names": None if vertices is None else data.names_of(vertices),
        "edges": None if edges is None else list(zip(edges[0], edges[1], strict=True)),
        "sides": side_labels(data, sides),
        "side_names": None if sides is None else side_names_in(data),
        "density_exact": exact_root(outcome.density) if squared else outcome.density,
        "density_squared": outcome.density if squared else None,
    }


def input_fields(workspace: Workspace) -> dict[str, Any]:
    """What a result says of its input and its request."""
    data, request = workspace.data, workspace.request
    given = {name: value for name, value in request.given.items() if name not in request.reading.values}
    return {
        "input": data,
        "input_summary": data.describe(),
        "input_kind": data.kind,
        "input_size": data.n,
        "input_weighted": data.weighted,
        "input_density": _whole_density(workspace),
        "labels_are_rows": data.labels_are_rows,
        "reading": reading_of(data),
        "score_name": request.problem.score_name,
        "measure": measure_in(workspace),
        "options": dict(sorted({**(data.reading_options or {}), **given}.items())),
        "_calls": data.recipe.calls if [use for use, _ in data.recipe.calls] not in ([], ["read"]) else (),
        "warnings": warnings_of(workspace),
    }


def _whole_density(workspace: Workspace) -> float | None:
    """Only where it comes at no cost: from a graph, or from the count of pairs that a bid has made."""
    data = workspace.data
    if measure_in(workspace) or not data.has_plain_density or not data.n:
        return None
    if (graph := data.own_graph() or workspace.graph) is not None and not isinstance(graph, Exception):
        return float(graph.exact_edges.total() * graph.unit / data.n)
    pairs = workspace.remembered.get("edge count")
    return pairs / data.n if isinstance(pairs, int) and not data.weighted else None
