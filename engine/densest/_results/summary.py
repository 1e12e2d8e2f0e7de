"""A result in a few lines: what was found, how good it is, and why this solver."""

from __future__ import annotations

import math
from collections.abc import Hashable
from fractions import Fraction
from typing import TYPE_CHECKING

from densest._base.text import counted, density_text, printable
from densest._results.members import name_of
from densest._results.parts import OUT_OF_TIME, Sides
from densest._results.place import place_lines
from densest._results.roots import score_text

if TYPE_CHECKING:
    from densest._results.result import Result

_Names = dict[Hashable, str]
_NOUNS = {"disks": "disk", "shapes": "shape", "intervals": "interval", "set function": "element"}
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
    rows += [("Compared", comparison)] if (comparison := _comparison(result)) else []
    rows += [("Stopped", _OUT_OF_TIME_ADVICE)] if _is_cut_short(result) else []
    rows += [("Confirmed", confirmation) for confirmation in result.confirmations]
    ran = [step for step in result.route if step.outcome not in ("not run", "refused")]
    rows += [("" if place else "Solver", f"{step.solver}: {step.reason}") for place, step in enumerate(ran)]
    rows += [] if result.seconds is None else [("Time", f"{result.seconds:.{2 if result.seconds < 10 else 0}f} s")]
    names = name_of(result)
    for place, group in enumerate(result.groups, 1):
        figures = f"density {density_text(group.density_exact)}, {counted(group.size, _noun(result))}, {group.status}"
        some = (
            ""
            if group.sides
            else f": {'rows ' * (_title(result) == 'Rows')}{_some(group.vertices, names, _LISTED_CHARACTERS // 4)}"
        )
        rows.append((f"Group {place}", figures + some))
        rows += [("", line) for line in place_lines(group.place)[:1]]
        rows += _sides(result, group.sides, names, _LISTED_CHARACTERS // 2)
    if result.sides and not result.groups:
        rows += _sides(result, result.sides, names, _LISTED_CHARACTERS)
    elif result.vertices and not result.groups:
        rows.append((_title(result), _some(result.vertices, names, _LISTED_CHARACTERS)))
    return "\n".join(f"{title:9} {printable(text)}" for title, text in rows)


def _sides(result: Result, sides: Sides | None, names: _Names, room: int) -> list[tuple[str, str]]:
    titles = ("", "") if result.groups else ("Side 1", "Side 2")
    named = zip(titles, result.side_names or (), sides or (), strict=False)
    return [(title, f"{name} ({len(labels):,}): {_some(labels, names, room)}") for title, name, labels in named]


def proven_percent(result: Result) -> float | None:
    """The share of the bound that the answer reaches, rounded down. None where a share means nothing."""
    density, bound = result.scores
    if density is None or density < 0 or not bound:
        return None
    return (math.isqrt(10**8 * density // bound) if result.is_squared else 10**4 * density // bound) / 100


def summary_rows(result: Result) -> list[tuple[str, str]]:
    """The summary and the warnings, as titles and texts. A row without a title goes on from the one before."""
    rows = [(line[:9].strip(), line[10:]) for line in summary(result).split("\n")]
    return rows + [("Warning", printable(warning)) for warning in result.warnings]


def html_summary(result: Result) -> str:
    """The same lines and the warnings, as a table for a notebook."""
    import html

    rows = summary_rows(result)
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
        return f"density {figure}, in {result.measure}: {counted(result.size, _noun(result))}"
    total = density * result.size
    weighted = "weighted" in result.input_summary or "weight" in result.options or total.denominator != 1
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
    if whole is None or found is None or not result.size:
        return None
    about = "about " * (result.input_kind in ("disks", "shapes"))
    figure = f"the whole input has density {about}{float(f'{whole:.3g}'):,g}"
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
