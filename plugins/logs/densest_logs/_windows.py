"""From the search's best window to a result, and from a saved result back to its window."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from densest import InputError, Interrupted, Result, RouteStep, VerificationError
from densest.plugin import Inner, Note, Task, Verdict
from densest_logs._certificate import packed, proven_bound
from densest_logs._log import Log, log_of
from densest_logs._plain_windows import PlainWindows
from densest_logs._search import Best, WindowSearch
from densest_logs._timeline import timeline

_LEAST_SECONDS = 1.0
_MANY = 10_000


def best_window(task: Task, inner: Inner) -> Result:
    log = log_of(task)
    if not len(log.ticks):
        return inner.solve(task.data)
    task.definition.validate(task)
    search = WindowSearch(task, inner, log)
    if (slow := next((step for step in log.afresh if not step.is_monotone), None)) and len(search.starts) > _MANY:
        sentence = f"After the step {slow.name!r} more rows may mean less weight, so all {len(search.starts):,} windows"
        task.warn(Note("every-window", f"{sentence} had to be solved."))
    try:
        search.run()
        steps = timeline(task, inner) if log.steps else None
    except KeyboardInterrupt:
        if search.latest is None and search.best is None:
            raise
        raise Interrupted(_result(task, inner, log, search)) from None
    return _result(task, inner, log, search).with_section("timeline", steps)


def _result(task: Task, inner: Inner, log: Log, search: WindowSearch) -> Result:
    bound, ranges = search.cover()
    certificate = packed(list(filter(None, ranges))) if all(ranges) else None
    if certificate:
        task.progress("checking the certificate")
        if (proven := proven_bound(task, inner, log, certificate)) != (None if bound == -math.inf else bound):
            raise VerificationError(f"the windows' certificate proves the bound {proven}, not {bound}")
    found = _answer(task, inner, log, search, search.best) if search.best else _no_answer(search)
    score = found.scores[0]
    status = "feasible"
    if bound == -math.inf:
        status = "infeasible"
    elif score is None:
        status = "unknown"
    elif score == bound:
        status = "optimal"
    route = found.route
    if search.is_cut_short and status != "optimal":
        route = [*route, RouteStep("windows", "stopped", Note("out-of-time", "time ran out before all were searched"))]
    return replace(
        found.with_bound(None if bound in (math.inf, -math.inf) else Fraction(bound), task.definition.squared),
        status=status,  # type: ignore[arg-type]
        verified=status != "unknown",
        bound_kind=None if bound == math.inf else "certificate" if certificate else "algorithm",
        certificate=certificate,
        route=route,
        details={"times": log.clock.described(task.options["window"])},
    )


def _no_answer(search: WindowSearch) -> Result:
    if search.latest is None:
        raise InputError("No window has as many vertices as the request needs. Widen --window, or ask for fewer.")
    nothing: dict[str, Any] = dict.fromkeys(
        ("indices", "names", "edges", "sides", "side_names", "density_exact", "density_squared")
    )
    return replace(search.latest, vertices=[], **nothing)


def _answer(task: Task, inner: Inner, log: Log, search: WindowSearch, best: Best) -> Result:
    rows = [int(search.starts[best.window]), int(search.stops[best.window])]
    found, part = best.result, best.part
    if not best.is_whole or inner.finds_groups:  # Searches within, and the labels, have not had their turn.
        whole = log.window(*rows)
        again = inner.solve(whole.data, seconds=max(search.seconds_left, _LEAST_SECONDS) if best.is_whole else math.inf)
        if not best.is_whole or (again.density is not None and (again.scores[0] or 0) >= (found.scores[0] or 0)):
            found, part = again, whole
    members = part.vertices[np.asarray(found.indices)]
    found = replace(found, input=task.data, scope=part.data, indices=members, names=task.data.names_of(members))
    found = found.with_section("window_rows", rows)
    for name, value in _when(log, found, members).items():
        found = found.with_section(name, value)
    return found


def _when(log: Log, result: Result, members: Any) -> dict[str, list[Any] | None]:
    """The first and the last row that count, as the input writes their times and in ISO 8601."""
    used = log.used(result, members)
    ends = used[[0, -1]] if len(used) else used
    return {
        "when": [log.clock.written(int(log.order[rank])) for rank in ends] or None,
        "when_iso": [log.clock.text(int(log.times[rank])) for rank in ends] or None,
    }


def check_window(task: Task, result: Result, inner: Inner) -> Verdict:
    try:
        log = log_of(task)
    except InputError as error:
        cause = f"It was saved with {result.details.get('times')!r:.80}, and the times cannot be read so now"
        raise VerificationError(f"{cause}. If the input is unchanged, an earlier release misread it. {error}") from None
    try:
        return _checked(task, log, result, inner)
    except VerificationError as error:
        saved, now = result.details.get("times"), log.clock.described(task.options["window"])
        if saved in (None, now):
            raise
        cause = f"It was saved with {saved!r:.80}, and the input now gives {now!r}, so an earlier release misread it"
        raise VerificationError(f"{error}. {cause}. Solve it again") from None


def _checked(task: Task, log: Log, result: Result, inner: Inner) -> Verdict:
    if not len(log.ticks):
        return inner.check(task.data, result)
    verdict, bound = Verdict([]), result.scores[1]
    if result.density is not None:
        verdict = _check_answer(log, result, inner)
    if (result.bound_kind == "certificate") != (result.certificate is not None):
        raise VerificationError("what it says of its bound and its certificate contradict each other")
    if result.certificate is None:
        verdict.append(
            "Not checked: the bound on the other windows has no certificate."
            if result.bound_kind
            else "The result claims no bound."
        )
        return verdict
    if (proven := proven_bound(task, inner, log, result.certificate)) != bound:
        raise VerificationError(f"the certificate proves the bound {proven}, not {bound}")
    verdict.proven = result.status in ("optimal", "infeasible")
    ending = "so the answer is optimal" if result.status == "optimal" else "and proves the bound"
    verdict.append(f"The certificate covers every window of {task.options['window']}, {ending}.")
    return verdict


def _check_answer(log: Log, result: Result, inner: Inner) -> Verdict:
    rows: Any = result.sections.get("window_rows")
    is_pair = isinstance(rows, list) and list(map(type, rows)) == [int, int]
    if not is_pair or not PlainWindows(log.ticks, log.width).is_window(*rows):
        raise VerificationError("the rows that it names are not those of a window")
    part, members = log.window(*rows), np.asarray(result.indices)
    if not np.isin(members, part.vertices).all():
        raise VerificationError("a member has no row in the window")
    if result.names and result.names != log.data.names_of(log.data.numbers_of(result.vertices)):
        raise VerificationError("the names are not those that the input gives these vertices")
    claim = replace(
        result.with_bound(None, False),
        status="feasible",
        bound_kind=None,
        certificate=None,
        names=None,
        indices=np.searchsorted(part.vertices, members),
    )
    sentences = inner.check(part.data, claim)
    for name, value in _when(log, result, members).items():
        if value != result.sections.get(name):
            raise VerificationError(f"the times of its first and last row are {value}, not {result.sections.get(name)}")
    return Verdict([sentences[0], "Its rows lie within one window."])
