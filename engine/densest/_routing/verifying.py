"""Checks a saved result, tries to refute what cannot be checked, and says which is which."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from densest._base.errors import VerificationError
from densest._base.options import Option, flag
from densest._base.text import printable
from densest._checking.saved_claims import SIZE_TABLE, check_input, with_indices
from densest._plugins.request import Reading
from densest._plugins.workspace import Workspace
from densest._results.result import Result
from densest._results.summary import proven_percent
from densest._results.verdict import Verdict
from densest._routing.router import is_large
from densest._routing.searches import Nest
from densest._routing.sections import check_sections
from densest.jit import compiled

_LONGEST_LIST = 60


def verdict_on(workspace: Workspace, result: Result, seconds: float, reading: Reading) -> Verdict:
    """`reading` has the options that shaped the input. Raises VerificationError if any claim is false."""
    workspace.report("checking the result")
    nest = Nest.of(workspace, seconds)
    with compiled(is_large(workspace)):
        check_input(workspace, result)
        if result.groups and not nest.finds_groups:
            raise VerificationError("the question does not ask for so many groups")
        result = with_indices(workspace.data, result)
        found = nest.check(workspace.data, result)
        checked, trusted = check_sections(workspace, result)
    return Verdict(
        ["This is the same input that was solved.", *found],
        _headline(result, found.proven),
        _question(workspace, result, reading),
        found.proven,
        _unchecked(workspace, result, trusted, reading),
        f"Also checked: {', '.join(checked)}." if checked else "",
    )


def _headline(result: Result, proven: bool) -> str:
    if result.density is None:
        if proven:
            return "Verified: proven infeasible."
        return "Not refuted: there is no answer to check" + (
            ", and infeasibility is not checked." if result.status == "infeasible" else "."
        )
    if proven:
        return "Verified: proven optimal."
    if result.certificate is not None and (share := proven_percent(result)) is not None:
        return f"Verified: feasible, and proven to reach at least {share:g}% of the optimum."
    return "Verified: feasible, optimality not checked."


def _question(workspace: Workspace, result: Result, reading: Reading) -> str:
    request = workspace.request
    options = [
        *request.problem.options,
        *{option.name: option for each in request.extensions for option in each.options}.values(),
    ]
    said = [_as_flags(each, request.options[each.name]) for each in options if request.options[each.name] is not None]
    if absent := [flag(name) for name in request.problem.variants if request.options[name] is None]:
        said.append(f"without {', '.join(absent)}")
    calls = [_call_text(use, options, reading) for use, options in result._calls or [("read", reading.values)]]
    shaping = ", then ".join(filter(None, calls))
    source = f"a {workspace.data.describe()}" + (f", {shaping}" if shaping else "")
    return f"The question: {' '.join([f'--problem {request.problem.name}', *said])}, on {source}."


def _call_text(use: str, options: Mapping[str, Any], reading: Reading) -> str:
    if use != "read":
        return printable(f"the step {use}" + "".join(f", {name} = {value!s:.60}" for name, value in options.items()))
    flags = [_as_flags(reading.option(name), value) for name, value in options.items()]
    return f"read with {' '.join(flags)}" if flags else ""


def _as_flags(option: Option, value: Any) -> str:
    name = flag(option.name)
    if option.repeats and isinstance(value, list):
        return " ".join(_as_flags(option, each) for each in value)
    if value is True and (option.switch or option.name == "weight"):
        return name if option.switch else "--weighted"
    if isinstance(value, bool):
        return f"{name} {'yes' if value else 'no'}"
    if isinstance(value, list):
        is_short = len(str(value)) <= _LONGEST_LIST and not any(isinstance(each, list) for each in value)
        value = ",".join(map(str, value)) if is_short else "(listed in the result)"
    return f"{name} {printable(value)}"


def _unchecked(workspace: Workspace, result: Result, trusted: list[str], reading: Reading) -> str:
    if any(name != SIZE_TABLE for name in result.details):
        trusted = [*trusted, "the solver's own remarks"]
    if flags := [flag(name) for name in result.options if name not in {*workspace.request.given, *reading.values}]:
        trusted = [*trusted, f"that it was run with {', '.join(flags)}"]
    others = "".join(f"; {each}" for each in trusted)
    return printable(f"Not checked: how the answer was found and described, such as the solver and the time{others}.")
