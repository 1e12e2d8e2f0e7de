"""The functions that users call."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from os import PathLike
from typing import Any, Literal

from densest._base.clock import Abandoned, Deadline
from densest._base.errors import InputError, NoSolverError
from densest._base.memory import default_memory_limit
from densest._base.options import flag
from densest._base.progress import Report, reporting
from densest._checking.saved_claims import with_indices
from densest._inputs.base import Input
from densest._inputs.graph import Graph
from densest._plugins.contracts import Solver, Verifier, Writer
from densest._plugins.reading import load, reading_of
from densest._plugins.registry import current
from densest._plugins.request import Request
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace
from densest._results.decomposition import Decomposition, measured
from densest._results.parts import Group
from densest._results.result import Interrupted, Result
from densest._results.verdict import Verdict
from densest._routing.inspection import Inspection
from densest._routing.parsing import find_verifier, parse_input_options, parse_request
from densest._routing.refutation import SECONDS
from densest._routing.reporting import result_of, warnings_of
from densest._routing.router import Router, new_workspace
from densest._routing.top_groups import require_divisible, require_groups_allowed, with_groups
from densest._routing.verifying import verdict_on

_Column = str | int
_Values = Mapping[Any, Any] | str | PathLike[str]
_FIRST_ROWS = 3
_SIGNED_SECONDS = 10  # Negative weights make even the plain problem hard.


def solve(
    data: object,
    problem: str = "densest",
    *,
    weight: bool | str | int | None = None,
    solver: str | None = None,
    epsilon: float | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    top: int | None = None,
    seed: int | None = None,
    verify: str | None = None,
    progress: bool | Report | None = None,
    k: float | Fraction | str | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    gamma: float | Fraction | str | None = None,
    vertex_weights: _Values | None = None,
    vertex_bonuses: _Values | None = None,
    disjoint: Literal["vertices", "edges"] | None = None,
    source: _Column | None = None,
    target: _Column | None = None,
    two_sided: bool | str | None = None,
    directed: bool | str | None = None,
    duplicates: Literal["sum", "max", "min", "first", "count"] | None = None,
    negative: Literal["keep", "abs", "drop"] | None = None,
    discount: Literal["log"] | None = None,
    label: _Column | None = None,
    x: _Column | None = None,
    y: _Column | None = None,
    radius: float | str | None = None,
    crs: str | None = None,
    layer: str | None = None,
    near: tuple[float, float] | str | None = None,
    within: float | str | None = None,
    inside: object = None,
    start: _Column | None = None,
    end: _Column | None = None,
    group: _Column | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    format: str | None = None,
    where: str | None = None,
    header: bool | str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    rounds: int | None = None,
    report_limit: int | None = None,
    samples_per_disk: int | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    worker_memory: int | str | None = None,
    max_vertices: int | None = None,
    max_line_bytes: int | None = None,
    max_nesting: int | None = None,
    max_unpacked_bytes: int | None = None,
    **options: Any,
) -> Result:
    """Find the densest part of `data`, where density is total edge weight divided by the number of vertices.

    Args:
        data: A file or folder; a graph of NetworkX, igraph or rustworkx; a data frame or Arrow table; a sparse or
            square matrix; an array or iterable of pairs or weighted triples; or an input such as `Graph`.
        problem: The question: 'densest', 'k-subgraph', 'directed', 'clique', 'k-vertex-connected', 'k-edge-connected',
            'path', 'tree' or 'forest'.
        weight: True for the input's own weights, or a column or attribute. Without it every edge counts 1.
        solver: Run this solver alone, instead of the one that is expected to do best.
        epsilon: Accept a density of (1 - epsilon) times the optimum. Without it the request is for the optimum.
        time_limit: Seconds to search, not counting reading and one-time compilation.
        memory_limit: Bytes, or a size such as '4GB'. The default is half of the machine's memory.
        top: Also find this many disjoint connected groups, as `result.groups`. The limits apply to each.
        seed: For randomised solvers. The same seed gives the same result unless a time limit cuts in.
        verify: The name of a verifier that must confirm the result too, such as 'lp'.
        progress: True or False to show or hide progress (the default shows it on a terminal), or a function
            that takes each message.
        k: The size for 'k-subgraph' and 'clique', or the connectivity for 'k-vertex-connected' and 'k-edge-connected'.
        min_size, max_size: Limits on the number of vertices.
        gamma: Lets the solver 'mader' relax the connectivity to k / gamma.
        vertex_weights, vertex_bonuses: Numbers by label, or a file of them, to divide by and to add.
        disjoint: With `top`, what the groups may not share.
        source, target: The columns of an edge's ends, by name or by position from 1.
        two_sided: Whether the ends are two kinds of thing, such as accounts and shops.
        directed: Keep the edges' directions, as the problem 'directed' does anyway.
        duplicates: How to merge a repeated pair. With 'count', it weighs the number of its rows.
        negative: What to do with weights below 0.
        discount: In two-sided data, let an edge to a popular second end count for less.
        label: The column or attribute that gives `names`.
        x, y, radius, crs, layer: For disks and shapes: the columns of the centre; a column, or a length such as '2km';
            'lonlat', 'plane' or a code such as 'EPSG:3301'; and the layer of a GeoPackage.
        near, within, inside: Keep the disks or shapes that meet a circle, or a region given as a file or a geometry.
        start, end, group, date_order: For intervals: their columns, and how to read a date such as 03/04/2024.
        where: Keep some rows of a table, such as 'kind=friend' or 'score>=700'.
        format, header, delimiter, decimal, encoding, sheet: How to read a file, where that is not detected.
        rounds, report_limit, samples_per_disk: Settings of 'greedy++' and of the solvers that sample disks.
        scheduler, workers, worker_memory: Solve a folder of edges on Dask.
        max_vertices, max_line_bytes, max_nesting, max_unpacked_bytes: Limits on what a file may ask of the machine.
        **options: The options that other plugins declare.

    Raises:
        InputError: The input or an option is wrong.
        NoSolverError: No solver could answer.
        VerificationError: No answer passed its check.
        Interrupted: On Ctrl-C. Its `result` is the best answer so far.

    >>> result = solve([("a", "b"), ("b", "c"), ("c", "a"), ("x", "y")])
    >>> result.status, result.vertices, result.density
    ('optimal', ['a', 'b', 'c'], 1.0)
    """
    keywords = {
        name: value for name, value in locals().items() if name not in ("data", "problem", "progress", "options")
    }
    request = parse_request(problem, keywords | options)
    return solve_request(data, request, progress)


def solve_request(
    data: object, request: Request, progress: bool | Report | None, writer: Writer | None = None
) -> Result:
    """`writer` may refuse the input before the search begins."""
    _require_plain(request, request.verifier)
    require_groups_allowed(request)
    start = time.perf_counter()
    with _opened(data, request, progress) as workspace:
        require_divisible(workspace)
        if writer:
            writer.check(workspace.data)
        router = Router(workspace)
        router.run()
        result, interrupted = result_of(workspace, router), router.interrupted
        if request.top and not interrupted:
            result, interrupted = with_groups(result, workspace, router.best.outcome(), request.top)
        if request.verifier and result.status != "unknown" and not interrupted:
            try:
                result = replace(result, confirmations=[_second_opinion(request.verifier, workspace, result)])
            except KeyboardInterrupt:
                interrupted = True
        result = replace(result, seconds=round(time.perf_counter() - start, 6))
        if interrupted:
            raise Interrupted(result)
        return result


def top(data: object, count: int, **options: Any) -> list[Group]:
    """Up to `count` disjoint groups, each connected and the densest in what the earlier ones leave.

    >>> [group.vertices for group in top([(1, 2), (2, 3), (3, 1), (8, 9)], 2)]
    [[1, 2, 3], [8, 9]]
    """
    return solve(data, top=count, **options).groups


def decompose(data: object, *, progress: bool | Report | None = None, **options: Any) -> Decomposition:
    """The exact density decomposition: every vertex's layer and local density. Takes the options of `read`.

    >>> decompose([(1, 2), (2, 3), (3, 1), (8, 9)]).densities
    [Fraction(1, 1), Fraction(1, 2)]
    """
    request = parse_request("densest", parse_input_options(current(), options))
    with _opened(data, request, progress) as workspace:
        if workspace.data.signed:
            raise InputError("There is no decomposition with negative weights. Pass --negative abs or drop.")
        deadline = Deadline()
        task = Task(workspace, deadline)
        layers = deadline.finish(lambda: request.registry.ask("decompose", workspace.warnings, task=task))
    if layers is None:
        raise NoSolverError(" ".join(["No plugin in use gave the decomposition.", *workspace.warnings]))
    return measured(task.graph, layers, warnings_of(workspace))


def inspect(
    data: object, problem: str = "densest", *, progress: bool | Report | None = None, **options: Any
) -> Inspection:
    """Detect every known class and collect the bids, without solving. Takes the arguments of `solve`."""
    request = parse_request(problem, options)
    with _opened(data, request, progress) as workspace:
        router = Router(workspace)
        router.collect_bids()
        if router.interrupted:
            raise KeyboardInterrupt
        deadline = Deadline(request.time_limit)
        task = Task(workspace, deadline)
        names = [name for name, detector in request.registry.detectors.items() if workspace.accepts(detector.inputs)]
        with suppress(Abandoned):
            deadline.finish(lambda: [task.finding(name) for name in names])
    return Inspection(
        input_summary=workspace.data.describe(),
        reading=reading_of(workspace.data),
        first_rows=workspace.data.first_rows or workspace.data.spelled(_FIRST_ROWS),
        problem=problem,
        classes={name: workspace.findings[name] for name in names if name in workspace.findings},
        bids=router.bids,
        route=router.route,
        solver=router.bids.ranking()[0] if router.bids else None,
        reason=router.bids.why_first() if router.bids else router.why_no_bid,
        warnings=warnings_of(workspace),
    )


def verify(
    data: object,
    result: Result | str | PathLike[str],
    *,
    verify: str | None = None,
    time_limit: float | None = None,
    progress: bool | Report | None = None,
    **options: Any,
) -> Verdict:
    """Check a result, or the JSON file of one, against its input.

    The input is read with the options that the result records, and any others given. `verify` names a verifier to ask
    as well. A claim without a certificate cannot be checked, so a search of `time_limit` seconds tries to refute it.
    Returns a list of sentences on what was established, or raises VerificationError. Its `proven` says whether the
    result is proven optimal or infeasible.
    """
    seconds = parse_request("densest", {"time_limit": SECONDS if time_limit is None else time_limit}).time_limit
    if not isinstance(result, Result):
        result = Result.load(result)
    registry = current()
    problem = registry.problems.get(result.problem)
    needed = {*registry.input_options, *(option.name for option in (problem.options if problem else ()))}
    needed -= {name for name, option in registry.input_options.items() if not option.saved}
    recorded = {name: value for name, value in result.options.items() if name in needed}
    request = parse_request(result.problem, recorded | parse_input_options(registry, options))
    verifier = None if verify is None else find_verifier(registry, verify, result.problem)
    if isinstance(data, Input):
        request = replace(request, input_options=_still_to_apply(request, data, result))
    with _opened(data, request, progress, (result.input_kind,)) as workspace:
        verdict = verdict_on(workspace, result, seconds)
        verdict += [_second_opinion(verifier, workspace, with_indices(workspace.data, result))] if verifier else []
        return verdict


def _still_to_apply(request: Request, data: Input, result: Result) -> dict[str, Any]:
    """The recorded reading options that an input which is already read may not have been through."""
    if data.fingerprint() == result.fingerprint:
        return {"weight": data.weighted}
    given = request.input_options
    later = {"negative", "directed", *(option.name for step in request.registry.refinements for option in step.options)}
    is_weighted = "weight" in given or "negative" in given or given.get("duplicates") == "count"
    return {name: given[name] for name in later & given.keys()} | {"weight": data.weighted and is_weighted}


def read(data: object, **options: Any) -> Input:
    """Read a file or convert an object once, to solve it several times. Takes the reading options of `solve`."""
    registry = current()
    return load(registry, data, parse_input_options(registry, options), (), default_memory_limit(), None)


def as_graph(data: object, **options: Any) -> Graph:
    """Like `read`, but disks, shapes and intervals become their intersection graph. Raises TooLargeError."""
    with _opened(data, parse_request("densest", parse_input_options(current(), options)), None) as workspace:
        return Task(workspace).graph


def solvers() -> list[Solver]:
    """The installed solvers. Their attributes say what each accepts and guarantees."""
    return list(current().solvers.values())


@contextmanager
def _opened(
    data: object, request: Request, progress: bool | Report | None, kinds: tuple[str, ...] = ()
) -> Iterator[Workspace]:
    kinds = request.solver.inputs if request.solver else kinds
    with reporting(progress) as report:
        report("reading the input")
        memory = request.memory_limit or default_memory_limit()
        loaded = load(request.registry, data, request.input_options, kinds, memory, request.problem.directed)
        if loaded.signed and "time_limit" not in request.given:
            request = replace(request, time_limit=min(request.time_limit, _SIGNED_SECONDS))
        try:
            yield new_workspace(loaded, request, report)
        finally:
            if not isinstance(data, Input):
                loaded.close()


def _require_plain(request: Request, verifier: Verifier | None) -> None:
    if verifier and request.variants:
        raise InputError(
            f"The verifier {verifier.name!r} does not take {flag(request.variants[0])}. Leave out --verify."
        )


def _second_opinion(verifier: Verifier, workspace: Workspace, result: Result) -> str:
    _require_plain(workspace.request, verifier)
    if workspace.data.signed and not verifier.signed:
        raise InputError(f"The verifier {verifier.name!r} does not take negative weights. Leave out --verify.")
    deadline = Deadline()
    task = Task(workspace, deadline, f"verifier {verifier.name}")
    task.progress("checking")
    return f"{verifier.name}: {deadline.finish(lambda: verifier.verify(task, result))}"
