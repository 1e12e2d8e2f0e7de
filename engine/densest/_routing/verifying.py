"""Checks a saved result, tries to refute what cannot be checked, and says which is which."""

from __future__ import annotations

from densest._base.options import flag
from densest._base.text import printable
from densest._checking.saved_claims import SIZE_TABLE, check_claims
from densest._plugins.workspace import Workspace
from densest._results.result import Result
from densest._results.summary import proven_percent
from densest._results.verdict import Verdict
from densest._routing.refutation import Refutation
from densest._routing.router import is_large
from densest.jit import compiled

_RECORDS = ("solver", "route", "warnings", "confirmations", "reading", "seconds", "input_density", "labels_are_rows")


def verdict_on(workspace: Workspace, result: Result, seconds: float) -> Verdict:
    """Raises VerificationError if any claim is false."""
    workspace.report("checking the result")
    with compiled(is_large(workspace)):
        sentences = check_claims(workspace, result)
    refutation = Refutation(workspace, result, seconds)
    sentences += [*refutation.bound(), *refutation.groups(), *refutation.size_table()]
    proven = refutation.proven or (result.certificate is not None and result.status in ("optimal", "infeasible"))
    return Verdict(sentences, _headline(result, proven), _question(workspace), proven, _unchecked(workspace, result))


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


def _question(workspace: Workspace) -> str:
    request = workspace.request
    values = {option.name: request.options[option.name] for option in request.problem.options}
    said = [
        f"{flag(name)} {'(listed in the result)' if isinstance(value, list) else printable(value)}"
        for name, value in values.items()
        if value is not None
    ]
    if absent := [flag(name) for name in request.problem.variants if values[name] is None]:
        said.append(f"without {', '.join(absent)}")
    return f"The question: {' '.join([f'--problem {request.problem.name}', *said])}, on a {workspace.data.describe()}."


def _unchecked(workspace: Workspace, result: Result) -> str:
    read = {*workspace.request.given, "top", "disjoint"}
    fields = [*_RECORDS, *(f"details.{name}" for name in result.details if name != SIZE_TABLE)]
    places = [result.place, *(group.place for group in result.groups)]
    fields += ["place.town"] * any(place and place.get("town") for place in places)
    fields += [f"options.{name}" for name in result.options if name not in read]
    return printable(f"Not checked, as these fields only describe the run: {', '.join(fields)}.")
