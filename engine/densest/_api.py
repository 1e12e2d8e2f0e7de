"""The functions that users call."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any

from densest._base.clock import Abandoned, Deadline, Stopped, one_request
from densest._base.errors import InputError, NoSolverError
from densest._base.files import files_at
from densest._base.memory import default_memory_limit
from densest._base.notes import Note
from densest._base.options import flag
from densest._base.progress import Report, reporting
from densest._inputs.base import Input
from densest._inputs.graph import Graph
from densest._plugins.contracts import Solver, Verifier, Writer
from densest._plugins.reading import load, reading_of
from densest._plugins.registry import current
from densest._plugins.request import Request, files_named
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace
from densest._results.parts import Groups
from densest._results.result import Interrupted, Result
from densest._results.verdict import Verdict
from densest._routing.parsing import find_verifier, parse_reading, parse_request
from densest._routing.reporting import warnings_of
from densest._routing.router import Router, new_workspace
from densest._routing.searches import Nest
from densest._routing.sections import with_sections

if TYPE_CHECKING:
    from densest._results.decomposition import Decomposition
    from densest._routing.inspection import Inspection

_FIRST_ROWS = 3
_SIGNED_SECONDS = 10  # Negative weights make even the plain problem hard.


def solve_request(data: object, request: Request, progress: bool | Report | None, *writers: Writer) -> Result:
    """A writer may refuse the input before the search begins."""
    _require_plain(request, request.verifier)
    start = time.perf_counter()
    with _opened(data, request, progress) as workspace:
        for extension in request.extensions:
            extension.validate(Task(workspace))
        for writer in writers:
            writer.check(workspace.data)
        try:
            result, interrupted = Nest.of(workspace).solve(workspace.data), False
        except Interrupted as interruption:
            result, interrupted = interruption.result, True
        try:
            result = with_sections(workspace, result)
        except KeyboardInterrupt:
            interrupted = True
        if request.verifier and result.status != "unknown" and not interrupted:
            try:
                left = request.time_limit - (time.perf_counter() - start)
                result = replace(result, confirmations=[_second_opinion(request.verifier, workspace, result, left)])
            except KeyboardInterrupt:
                interrupted = True
        result = replace(result, seconds=round(time.perf_counter() - start, 6))
        if interrupted:
            raise Interrupted(result)
        return result


def top(data: object, count: int, **options: Any) -> Groups:
    """Up to `count` disjoint groups, each the densest in what the earlier ones leave. Takes the options of `solve`.

    >>> [group.vertices for group in top([(1, 2), (2, 3), (3, 1), (8, 9)], 2)]
    [[1, 2, 3], [8, 9]]
    """
    problem, progress = options.pop("problem", "densest"), options.pop("progress", None)
    return Groups(solve_request(data, parse_request(problem, options | {"top": count}, data), progress).groups)


def decompose(data: object, *, progress: bool | Report | None = None, **options: Any) -> Decomposition:
    """The exact density decomposition: every vertex's layer and local density. Takes the options of `read`.

    >>> decompose([(1, 2), (2, 3), (3, 1), (8, 9)]).densities
    [Fraction(1, 1), Fraction(1, 2)]
    """
    from densest._results.decomposition import measured

    request = _plain_request(data, options)
    with _opened(data, request, progress) as workspace:
        if not workspace.data.has_plain_density:
            raise InputError(
                f"The decomposition is by edge weight per vertex, which a {workspace.data.describe()} does not use."
            )
        if workspace.data.signed:
            raise InputError("There is no decomposition with negative weights. Pass --negative abs or drop.")
        deadline = Deadline()
        task = Task(workspace, deadline)
        layers = deadline.finish(lambda: request.registry.ask("decompose", workspace.warnings, task=task))
    if layers is None:
        raise NoSolverError(" ".join(["No plugin in use gave the decomposition.", *workspace.warnings]))
    return measured(task.graph, layers, warnings_of(workspace), workspace.data.recipe.files)


def inspect(
    data: object, problem: str = "densest", *, progress: bool | Report | None = None, **options: Any
) -> Inspection:
    """Detect every known class and collect the bids, without solving. Takes the arguments of `solve`."""
    from densest._routing.inspection import Inspection

    request = parse_request(problem, options, data)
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
    from densest._checking.saved_claims import with_indices
    from densest._routing.refutation import SECONDS
    from densest._routing.remaking import made_again, recorded_options
    from densest._routing.verifying import verdict_on

    seconds = parse_request("densest", {"time_limit": SECONDS if time_limit is None else time_limit}).time_limit
    if not isinstance(result, Result):
        result = Result.load(result)
    parse_reading(options, data)
    request = parse_request(result.problem, recorded_options(result) | options, data)
    verifier = None if verify is None else find_verifier(request.registry, verify, result.problem)
    reading = request.reading
    if result._calls or isinstance(data, Input):
        with one_request():
            data, reading = made_again(data, result, request, options)
    with _opened(data, replace(request, reading=reading), progress, (result.input_kind,)) as workspace:
        verdict = verdict_on(workspace, result, seconds, request.reading)
        if verifier:
            limit = math.inf if time_limit is None else seconds
            verdict.append(_second_opinion(verifier, workspace, with_indices(workspace.data, result), limit))
        return verdict


def read(data: object, *, progress: bool | Report | None = False, **options: Any) -> Input:
    """Read a file or convert an object once, to solve it several times. Takes the reading options of `solve`.

    They hold whenever the input is solved: one that was read with weights is solved with them.
    """
    with one_request(), reporting(progress) as report:
        report("reading the input")
        return load(data, parse_reading(options, data), (), default_memory_limit(), None)


def as_graph(data: object, **options: Any) -> Graph:
    """Like `read`, but disks, shapes and intervals become their intersection graph. Raises TooLargeError."""
    with _opened(data, _plain_request(data, options), None) as workspace:
        graph = Task(workspace).graph
        return graph if graph is workspace.data else graph._with_files(workspace.data.recipe.files)


def solvers() -> list[Solver]:
    """The installed solvers. Their attributes say what each accepts and guarantees."""
    return list(current().solvers.values())


def _plain_request(data: object, reading_options: dict[str, Any]) -> Request:
    return replace(parse_request("densest", {}), reading=parse_reading(reading_options, data))


@contextmanager
def _opened(
    data: object, request: Request, progress: bool | Report | None, kinds: tuple[str, ...] = ()
) -> Iterator[Workspace]:
    kinds = request.solver.inputs if request.solver else kinds
    with one_request(), reporting(progress) as report:
        report("reading the input")
        memory = request.memory_limit or default_memory_limit()
        loaded = load(data, request.reading, kinds, memory, request.problem.directed)
        loaded = loaded._with_files(files_at(*files_named(request.options).values()))
        if loaded.signed and "time_limit" not in request.given:
            request = replace(request, time_limit=min(request.time_limit, _SIGNED_SECONDS))
        try:
            yield new_workspace(loaded, request, report)
        finally:
            if not isinstance(data, Input):
                loaded.close()


def _require_plain(request: Request, verifier: Verifier | None) -> None:
    narrowing = [each.options[0].name for each in request.extensions if getattr(each, "narrows", False)]
    if verifier and (others := [*request.variants, *narrowing]):
        raise InputError(f"The verifier {verifier.name!r} does not take {flag(others[0])}. Leave out --verify.")


def _second_opinion(verifier: Verifier, workspace: Workspace, result: Result, seconds: float) -> str:
    _require_plain(workspace.request, verifier)
    if verifier.plain and not (workspace.data.has_plain_density and workspace.data.joins_pairs):
        raise InputError(f"The verifier {verifier.name!r} does not know this input's density. Leave out --verify.")
    if workspace.data.signed and not verifier.signed:
        raise InputError(f"The verifier {verifier.name!r} does not take negative weights. Leave out --verify.")
    deadline = Deadline(max(seconds, 0))
    task = Task(workspace, deadline, f"verifier {verifier.name}")
    task.progress("checking")
    try:
        return f"{verifier.name}: {deadline.finish(lambda: verifier.verify(task, result))}"
    except (Stopped, Abandoned):
        return Note("out-of-time", f"{verifier.name}: gave up at the time limit, and confirms nothing.")
