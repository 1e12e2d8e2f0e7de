"""A result in a few lines: what was found, how good it is, and why this solver."""

from __future__ import annotations

import math
from collections.abc import Hashable
from fractions import Fraction
from typing import TYPE_CHECKING

from densest._base.text import counted, density_text, printable
from densest._results.parts import OUT_OF_TIME, Sides
from densest._results.place import place_lines
from densest._results.roots import score_text

if TYPE_CHECKING:
    from densest._results.result import Result

_LISTED_CHARACTERS = 170
_OUT_OF_TIME_ADVICE = "time ran out; to search for longer, raise --time-limit (time_limit= in Python)"
_BASIS = {
    "certificate": "by a certificate, checked in exact arithmetic",
    "algorithm": "by the solver's algorithm",
    "probabilistic": "with high probability only",
}


def summary(result: Result) -> str:
    rows = [("Input", result.input_summary), *[("Read as", result.reading or "")] * bool(result.reading)]
    rows += [("Found", _found(result)), ("Quality", _quality(result))]
    rows += zip(("Where", ""), place_lines(result.place), strict=False)
    rows += [("Stopped", _OUT_OF_TIME_ADVICE)] if _is_cut_short(result) else []
    rows += [("Confirmed", confirmation) for confirmation in result.confirmations]
    ran = [step for step in result.route if step.outcome not in ("not run", "refused")]
    rows += [("" if place else "Solver", f"{step.solver}: {step.reason}") for place, step in enumerate(ran)]
    for place, group in enumerate(result.groups, 1):
        figures = f"density {density_text(group.density_exact)}, {counted(group.size, 'vertex')}, {group.status}"
        some = "" if group.sides else f": {_some_vertices(group.vertices, _LISTED_CHARACTERS // 4)}"
        rows.append((f"Group {place}", figures + some))
        rows += [("", line) for line in place_lines(group.place)[:1]]
        rows += _sides(result, group.sides, _LISTED_CHARACTERS // 2)
    if result.sides and not result.groups:
        rows += _sides(result, result.sides, _LISTED_CHARACTERS)
    elif result.vertices and not result.groups:
        rows.append(("Vertices", _some_vertices(result.vertices, _LISTED_CHARACTERS)))
    return "\n".join(f"{title:9} {printable(text)}" for title, text in rows)


def _sides(result: Result, sides: Sides | None, room: int) -> list[tuple[str, str]]:
    titles = ("", "") if result.groups else ("Side 1", "Side 2")
    named = zip(titles, result.side_names or (), sides or (), strict=False)
    return [(title, f"{name} ({len(labels):,}): {_some_vertices(labels, room)}") for title, name, labels in named]


def proven_percent(result: Result) -> float | None:
    """The share of the bound that the answer reaches, rounded down. None where a share means nothing."""
    density, bound = result.scores
    if density is None or density < 0 or not bound:
        return None
    return (math.isqrt(10**8 * density // bound) if result.is_squared else 10**4 * density // bound) / 100


def html_summary(result: Result) -> str:
    """The same lines and the warnings, as a table for a notebook."""
    import html

    rows = [(line[:9].strip(), line[10:]) for line in summary(result).split("\n")]
    rows += [("Warning", printable(warning)) for warning in result.warnings]
    left = 'style="text-align:left"'
    cells = (f"<tr><th {left}>{html.escape(name)}</th><td {left}>{html.escape(text)}</td></tr>" for name, text in rows)
    # The classes keep a notebook from reading the dollar signs in labels as mathematics.
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(cells)}</table>'


def _is_cut_short(result: Result) -> bool:
    """Whether lack of time left the result short of what was asked."""
    if result.status in ("optimal", "infeasible") or not any(OUT_OF_TIME in step.reason for step in result.route):
        return False
    (density, bound), share = result.scores, 1 - Fraction(str(result.options.get("epsilon", 0)))
    return density is None or bound is None or density < share ** (1 + result.is_squared) * bound


def _found(result: Result) -> str:
    density = result.scores[0]
    if density is None:
        return "no answer"
    if result.measure:
        figure = score_text(density, result.is_squared)
        return f"density {figure}, in {result.measure}: {counted(result.size, 'vertex')}"
    total = density * result.size
    weighted = "weighted" in result.input_summary or "weight" in result.options or total.denominator != 1
    content = f"total weight {float(total):.10g}" if weighted else counted(int(total), "edge")
    return f"density {density_text(density)}: {counted(result.size, 'vertex')}, {content}"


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


def _some_vertices(vertices: list[Hashable], room: int) -> str:
    names: list[str] = []
    for label in vertices:
        names.append(printable(label)[:room])
        if sum(len(name) + 2 for name in names) > room:
            break
    rest = len(vertices) - len(names)
    return ", ".join(names) + (f" and {rest:,} more" if rest else "")
