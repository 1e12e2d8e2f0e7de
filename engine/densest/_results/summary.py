"""A result in a few lines: what was found, how good it is, and why this solver."""

from __future__ import annotations

import math
from collections.abc import Hashable
from fractions import Fraction
from typing import TYPE_CHECKING

from densest._base.notes import OUT_OF_TIME, Note
from densest._base.text import counted, density_text, html_table, printable
from densest._results.members import name_of
from densest._results.parts import Lines, Sides
from densest._results.roots import score_text

if TYPE_CHECKING:
    from densest._results.result import Result

_Names = dict[Hashable, str]
_NOUNS = {"disks": "disk", "shapes": "shape", "intervals": "interval", "set function": "element"}
_WEIGHING = {"weight", "negative", "discount"}  # Earlier releases saved no input_weighted.
_LISTED_CHARACTERS = 170
_OUT_OF_TIME_ADVICE = "time ran out; to search for longer, raise --time-limit (time_limit= in Python)"
_BASIS = {
    "certificate": "by a certificate, checked in exact arithmetic",
    "algorithm": "by the solver's algorithm",
    "probabilistic": "with high probability only",
}


def summary(result: Result) -> str:
    return "\n".join(f"{title:9} {text}" for title, text in _rows(result))


def _rows(result: Result) -> Lines:
    """Each title is a `Note`, whose code says what the row is about."""
    rows = _titled("input", "Input", result.input_summary) + _titled("input", "Read as", result.reading)
    rows += _titled("found", "Found", _found(result)) + _titled("quality", "Quality", _quality(result))
    rows += _titled("compared", "Compared", _comparison(result)) + _section_rows(result, 0)
    if _is_cut_short(result):
        rows += _titled("run", "Stopped", _OUT_OF_TIME_ADVICE)
    for confirmation in result.confirmations:
        rows += _titled("run", "Confirmed", confirmation)
    ran = [step for step in result.route if step.outcome not in ("not run", "refused")]
    rows += _titled("run", "Solver", *(f"{step.solver}: {step.reason}" for step in ran))
    if result.seconds is not None:
        rows += _titled("run", "Time", f"{result.seconds:.{2 if result.seconds < 10 else 0}f} s")
    rows += _group_rows(result) if result.groups else _member_rows(result)
    return [(title, printable(text)) for title, text in rows]


def _titled(code: str, title: str, *texts: str | None) -> Lines:
    return [(Note(code, "" if place else title), text) for place, text in enumerate(texts) if text]


def _section_rows(result: Result, part: int) -> Lines:
    lines = {name: parts[part] for name, parts in result._lines.items() if part < len(parts)}
    return [(Note(name, printable(title)), text) for name in lines for title, text in lines[name]]


def _group_rows(result: Result) -> Lines:
    names, rows = name_of(result), Lines()
    for number, group in enumerate(result.groups, 1):
        density = score_text(group.scores[0] or Fraction(0), group.is_squared)
        figures = f"{result.score_name} {density}, {counted(group.size, _noun(result))}, {group.status}"
        if not group.sides:
            figures += ": rows " if _title(result) == "Rows" else ": "
            figures += _some(group.vertices, names, _LISTED_CHARACTERS // 4)
        sections = [text for _, text in _section_rows(result, number)]
        sides = _sides(result, group.sides, names, _LISTED_CHARACTERS // 2)
        rows += _titled("group", f"Group {number}", figures, *sections, *sides)
    return rows


def _member_rows(result: Result) -> Lines:
    names = name_of(result)
    if not result.sides:
        return _titled("members", _title(result), _some(result.vertices, names, _LISTED_CHARACTERS))
    sides = _sides(result, result.sides, names, _LISTED_CHARACTERS)
    return [(Note("members", f"Side {number}"), text) for number, text in enumerate(sides, 1)]


def _sides(result: Result, sides: Sides | None, names: _Names, room: int) -> list[str]:
    named = zip(result.side_names or (), sides or (), strict=False)
    return [f"{name} ({len(labels):,}): {_some(labels, names, room)}" for name, labels in named]


def proven_percent(result: Result) -> float | None:
    """The share of the bound that the answer reaches, rounded down. None where a share means nothing."""
    density, bound = result.scores
    if density is None or density < 0 or not bound:
        return None
    return (math.isqrt(10**8 * density // bound) if result.is_squared else 10**4 * density // bound) / 100


def summary_rows(result: Result) -> list[tuple[str, str]]:
    """The summary and the warnings, as titles and texts. A row without a title goes on from the one before."""
    return _rows(result) + [(Note("warning", "Warning"), printable(warning)) for warning in result.warnings]


def html_summary(result: Result) -> str:
    """The same lines and the warnings, as a table for a notebook."""
    return html_table([], [list(row) for row in summary_rows(result)], titled=True)


def _is_cut_short(result: Result) -> bool:
    """Whether lack of time left the result short of what was asked."""
    if result.status in ("optimal", "infeasible") or not any(step.code == OUT_OF_TIME for step in result.route):
        return False
    (density, bound), share = result.scores, 1 - Fraction(str(result.options.get("epsilon", 0)))
    return density is None or bound is None or density < share ** (1 + result.is_squared) * bound


def _found(result: Result) -> str:
    density = result.scores[0]
    if density is None:
        return "no answer"
    if result.measure:
        figure = score_text(density, result.is_squared)
        return f"{result.score_name} {figure}, in {result.measure}: {counted(result.size, _noun(result))}"
    total = density * result.size
    was_weighed = result.input_weighted is None and not _WEIGHING.isdisjoint(result.options)
    weighted = result.input_weighted or was_weighed or total.denominator != 1
    content = (
        f"total weight {float(total):.10g}"
        if weighted
        else counted(int(total), "edge" if _noun(result) == "vertex" else "overlap")
    )
    return f"density {density_text(density)}: {counted(result.size, _noun(result))}, {content}"


def _quality(result: Result) -> str:
    basis, bound = _BASIS.get(result.bound_kind or "", ""), result.scores[1]
    if result.status == "optimal" and not result.size:
        return "optimal only because there is nothing to find: the input is empty"
    if result.status in ("optimal", "infeasible"):
        return f"{result.status}, proven {basis}"
    if bound is None:
        return f"{result.status}, with no bound"
    limit = f"no answer exceeds {score_text(bound, result.is_squared)}, {basis}"
    if (share := proven_percent(result)) is None:
        return f"{result.status}; {limit}"
    return f"feasible, at least {share:g}% of the optimum: {limit}"


def _comparison(result: Result) -> str | None:
    whole, found = result.input_density, result.density
    if whole is None or found is None or not result.size or result.edges is not None:
        return None
    about = "about " if result.input_kind in ("disks", "shapes") else ""
    rival = "the whole input has"
    # A small set is seldom as dense as a large one, so one that had to be small is set beside others of its size.
    if (result.problem == "k-subgraph" or "max_size" in result.options) and (result.input_size or 0) > 1:
        whole *= (result.size - 1) / ((result.input_size or 0) - 1)
        rival = f"an average set of {counted(result.size, _noun(result))} has"
    figure = f"{rival} density {about}{float(f'{whole:.3g}'):,g}"
    if whole <= 0 or found <= 0:
        return figure
    times = float(f"{found / whole:.3g}")
    return (
        f"{figure}, so this is about as dense"
        if times == 1
        else f"{figure}, so this is {about}{times:,g} times as dense"
    )


def _noun(result: Result) -> str:
    return result.input.noun if result.input else _NOUNS.get(result.input_kind, "vertex")


def _title(result: Result) -> str:
    return "Rows" if result.labels_are_rows and not result.names else counted(2, _noun(result))[2:].capitalize()


def _some(vertices: list[Hashable], names: _Names, room: int) -> str:
    shown: list[str] = []
    for label in vertices:
        shown.append(printable(names.get(label, label))[:room])
        if sum(len(name) + 2 for name in shown) > room:
            break
    rest = len(vertices) - len(shown)
    return ", ".join(shown) + (f" and {rest:,} more" if rest else "")
