"""A page that lists a pipeline's jobs and links to their files. It has no script, and needs no extra."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping
from html import escape
from pathlib import Path
from urllib.parse import quote

from densest import JobReport, PipelineReport
from densest.plugin import Command, counted, printable

_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="generator" content="densest pipeline">
"""
_STYLE = """<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<style>
body { max-width: 1180px; margin: 32px auto; padding: 0 20px; color: #22262b; font: 15px/1.5 system-ui, sans-serif; }
h1 { margin: 0; font-size: 26px; }
p, small { color: #5f6670; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 8px 14px 8px 6px; text-align: left; vertical-align: top; border-bottom: 1px solid #dfe2e6; }
th { background: #f4f5f7; }
a, small { display: block; }
p a { display: inline; }
img { display: block; width: 260px; }
.failed { background: #fdeceb; }
</style>
"""
_COLUMNS = ("Job", "State", "Members", "Density", "Upper bound", "Status", "Files")
_STATES = {"ran": "finished", "skipped": "finished earlier"}


def write_index(report: PipelineReport, files: Mapping[str, list[Path]], summary: str) -> None:
    """`files` has each job's, by its name. An index.html that someone else wrote is left alone."""
    path = report.output / "index.html"
    if path.exists() and not (path.is_file() and path.read_bytes().startswith(_HEAD.encode())):
        return
    states = Counter(_STATES.get(job.state, job.state) for job in report.jobs)
    title = f"Densest groups: {counted(len(report.jobs), 'job')}"
    tally = ", ".join(f"{count:,} {state}" for state, count in states.items())
    headings = "".join(f"<th>{name}</th>" for name in _COLUMNS)
    rows = "\n".join(_row(job, files[job.name], report.output) for job in report.jobs)
    body = f"""<title>{title}</title>
<h1>{title}</h1>
<p>{tally}. No answer is denser than its upper bound; an optimal one meets it.
The figures are also in <a href="{summary}">{summary}</a>.</p>
<table><tr>{headings}</tr>
{rows}
</table>
</html>
"""
    Command.save(path, _HEAD + _STYLE + body)


def _row(job: JobReport, files: list[Path], output: Path) -> str:
    about = ", ".join([job.input.name, *(f"{name} = {value}" for name, value in job.parameters.items())])
    remarks = "".join(f"<small>{_text(each)}</small>" for each in (about, *job.figures.get("warnings", ())))
    cells = f"<td><b>{_text(job.name)}</b>{remarks}</td><td>{_STATES.get(job.state, job.state)}</td>"
    if job.state not in _STATES:
        return f'<tr class="{job.state}">{cells}<td colspan="5">{_text(job.error or "")}</td></tr>'
    size, density, bound, status = (job.figures.get(key) for key in ("size", "density", "upper_bound", "status"))
    figures = [f"{size:,}", *("" if each is None else f"{each:,.7g}" for each in (density, bound)), _text(status)]
    links = "".join(_link(path, output) for path in sorted(files, key=lambda path: path.suffix != ".html"))
    return f"<tr>{cells}{''.join(f'<td>{cell}</td>' for cell in [*figures, links])}</tr>"


def _link(path: Path, output: Path) -> str:
    address = quote(os.fsencode(os.path.relpath(path, output).replace(os.sep, "/")))
    preview = f'<img src="{address}" alt="" loading="lazy">' if path.suffix.lower() in (".png", ".svg") else ""
    return f'<a href="{address}">{_text(path.name)}{preview}</a>'


def _text(content: object) -> str:
    return escape(printable(content))
