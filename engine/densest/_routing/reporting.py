"""From a finished route to its `Result`."""

from __future__ import annotations

from densest._checking.saved_claims import measure_in
from densest._plugins.reading import reading_of
from densest._plugins.workspace import Workspace
from densest._results.parts import side_labels, side_names_in
from densest._results.place import place_in
from densest._results.result import Result
from densest._results.roots import exact_root
from densest._routing.router import Router


def warnings_of(workspace: Workspace) -> list[str]:
    data = workspace.data
    remarks = [f"The input is empty: it is a {data.describe()}. Check that it is the right one."] * (not data.n)
    graph = data.own_graph()
    if graph and graph.directed and not workspace.request.problem.directed:
        remarks.append("This problem ignores directions." + " A pair has the greater of its weights." * graph.weighted)
    return list(dict.fromkeys([*workspace.request.registry.warnings, *data.warnings, *remarks, *workspace.warnings]))


def result_of(workspace: Workspace, router: Router) -> Result:
    data, best = workspace.data, router.best
    outcome, bound = best.outcome(), best.bound
    problem, highest = workspace.request.problem, bound.value if bound else None
    sides = outcome.sides or (None if outcome.vertices is None else data.sides_of(outcome.vertices))
    edges = None if outcome.edges is None else [data.labels_of(outcome.edges[:, end]) for end in (0, 1)]
    return Result(
        problem=workspace.request.problem.name,
        status=best.status,
        vertices=[] if outcome.vertices is None else data.labels_of(outcome.vertices),
        edges=None if edges is None else list(zip(edges[0], edges[1], strict=True)),
        density_exact=exact_root(outcome.density) if problem.squared else outcome.density,
        upper_bound_exact=exact_root(highest) if problem.squared else highest,
        density_squared=outcome.density if problem.squared else None,
        upper_bound_squared=highest if problem.squared else None,
        names=None if outcome.vertices is None else data.names_of(outcome.vertices),
        labels_are_rows=data.labels_are_rows,
        input_density=_whole_density(workspace),
        sides=side_labels(data, sides),
        side_names=None if sides is None else side_names_in(data),
        bound_kind=bound.kind if bound else None,
        verified=best.status != "unknown",
        solver=best.solver or (bound.solver if bound else None),
        route=router.route,
        warnings=warnings_of(workspace),
        confirmations=[],
        details=best.details,
        options=workspace.request.given,
        input_summary=data.describe(),
        input_kind=data.kind,
        reading=reading_of(data),
        place=place_in(data, outcome.vertices),
        measure=measure_in(workspace),
        certificate=bound.certificate if bound else None,
        input=data,
        indices=outcome.vertices,
    )


def _whole_density(workspace: Workspace) -> float | None:
    """Only where it comes at no cost: from a graph, or from the count of pairs that a bid has made."""
    data = workspace.data
    if measure_in(workspace) or not data.n:
        return None
    if (graph := data.own_graph() or workspace.graph) is not None and not isinstance(graph, Exception):
        return float(graph.exact_edges.total() * graph.unit / data.n)
    pairs = workspace.remembered.get("edge count")
    return pairs / data.n if isinstance(pairs, int) and not data.weighted else None
