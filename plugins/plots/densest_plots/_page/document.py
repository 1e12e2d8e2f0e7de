"""Puts the page together: the finding, the picture, the evidence and the members."""

from __future__ import annotations

import base64
import hashlib
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

from densest import Result, __version__
from densest.plugin import Note, import_extra, summary_rows
from densest_plots import _wording
from densest_plots._page.charts import chart_of
from densest_plots._page.table import as_json, table_of
from densest_plots._page.ties import ties_on_page
from densest_plots._picture import PALETTE, Picture
from densest_plots._scenes import picture_of, timeline

_MOST_BYTES = 9_500_000
_DETAILS = (1 / 5, 1 / 25, 1 / 125, 1 / 625)  # A browser draws fewer marks at ease than a figure holds.
_MOST_FACTS, _LONGEST_FACT = 60, 600
_MOST_BUTTONS = 40
_FOUND = "More about it"
_CARDS = {
    "What is proven": ("quality", "run"),
    "How the input was read": ("input", "warning"),
}


def page_of(result: Result) -> bytes:
    library = import_extra("plotly.offline", "html", "A page").get_plotlyjs()
    script, template = (files(__package__).joinpath(name).read_text("utf-8") for name in ("page.js", "page.html"))
    room = _MOST_BYTES - len(library.encode())
    picture, charts = _thinned(result, int(0.5 * room))
    figures = _figure(result, picture)
    if result.input is not None and result.sections.get("timeline"):
        times = timeline.picture(result)
        charts, figures = [*charts, chart_of(times.panels[0], result.input, False)], figures + _figure(result, times)
    facts, ties = _facts(result), ties_on_page(result)
    table, table_notes = table_of(result, room - len(as_json([charts, ties])) - len(facts.encode()))
    scripts = [library, script] if charts else [script]
    verdict, evidence = _wording.chance(result)
    page = Template(template).substitute(
        finding=escape(_wording.finding(result)),
        lead=escape(verdict),
        particulars=escape(" ".join([evidence, *_wording.particulars(result)])),
        groups=_group_buttons(result),
        picture=figures,
        facts=facts,
        table_title="The chosen edges" if result.edges is not None else "Members",
        table_notes=escape(" ".join([*(["Click a member to see its ties."] if ties else []), *table_notes])),
        version=__version__,
        content=as_json({"charts": charts, "table": table, "ties": ties}),
        scripts="".join(f"<script>{each}</script>" for each in scripts),
        allowed=" ".join(
            f"'sha256-{base64.b64encode(hashlib.sha256(each.encode()).digest()).decode()}'" for each in scripts
        ),
    )
    return page.encode("utf-8", "backslashreplace")


def _thinned(result: Result, most_bytes: int) -> tuple[Picture | None, list[dict[str, Any]]]:
    """The finest picture that fits."""
    for detail in _DETAILS:
        if result.input is None or (picture := picture_of(result, detail)) is None or not picture.panels:
            break
        charts = [chart_of(panel, result.input, panel is picture.panels[0]) for panel in picture.panels]
        if len(as_json(charts)) <= most_bytes:
            if detail < _DETAILS[0]:
                picture.notes.append("The picture is thinned to keep the page small.")
            return picture, charts
    return None, []


def _group_buttons(result: Result) -> str:
    if len(result.groups) < 2:
        return ""
    buttons = ['<button aria-pressed="true">All groups</button>']
    for number, group in enumerate(result.groups[:_MOST_BUTTONS]):
        dot = f'<i style="background:{PALETTE[number % len(PALETTE)]}"></i>'
        text = escape(f"Group {number + 1}: {_wording.who(group, result)}")
        buttons.append(f'<button aria-pressed="false" data-group="{number}">{dot}{text}</button>')
    return f'<nav id="groups" aria-label="Choose a group">{"".join(buttons)}</nav>'


def _figure(result: Result, picture: Picture | None) -> str:
    if picture is None:
        why = (
            "a loaded result lacks its input"
            if result.input is None
            else "this input is empty, too intricate or of an unknown kind"
        )
        return f'<p class="note">There is no picture, because {why}.</p>'
    panels = "".join(
        f'<div class="panel"><h3>{escape(panel.title)}</h3><div class="chart"></div></div>' for panel in picture.panels
    )
    legend = "".join(f'<li><i style="background:{colour}"></i>{escape(name)}</li>' for name, colour in picture.legend)
    notes = " ".join([*picture.notes, "Drag to zoom in, and double-click to zoom out.", picture.credit])
    shape = "stacked" if picture.stacked else "low" if picture.size[1] <= 5 else "beside"
    return (
        f'<figure class="card"><div class="panels {shape}">{panels}</div>'
        f'<figcaption><ul class="legend">{legend}</ul><p class="note">{escape(notes)}</p></figcaption></figure>'
    )


def _facts(result: Result) -> str:
    """The summary's rows by section. The lead has the density, and the table has the members."""
    options = ", ".join(f"{name} = {_wording.short(value, 60)}" for name, value in result.options.items())
    rows = summary_rows(result)
    if options:
        rows.append((Note("input", "Options"), options))
    headings = {code: heading for heading, codes in _CARDS.items() for code in codes}
    cards = []
    for heading in (_FOUND, *_CARDS):
        kept = [
            f"<dt>{escape(title)}</dt><dd>{escape(_wording.short(text, _LONGEST_FACT))}</dd>"
            for title, text in rows
            if (code := Note.code_of(title)) not in ("members", "found") and headings.get(code or "", _FOUND) == heading
        ]
        rest = f"<dt></dt><dd>and {len(kept) - _MOST_FACTS:,} more lines</dd>" if len(kept) > _MOST_FACTS else ""
        if kept:
            cards.append(
                f'<section class="card"><h2>{heading}</h2><dl>{"".join(kept[:_MOST_FACTS])}{rest}</dl></section>'
            )
    return "".join(cards)
