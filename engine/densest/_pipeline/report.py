"""`run`, and what became of each job of a pipeline."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from densest._base.errors import InputError
from densest._base.progress import Report, reporting
from densest._base.text import printable, spreadsheet_text
from densest._plugins.registry import current
from densest._results.result import Result

State = Literal["ran", "skipped", "failed", "interrupted"]
_FIGURES = ("status", "size", "density", "density_exact", "upper_bound", "solver")
_SHOWN = ("job", "state", "status", "size", "density", "upper_bound", "solver")


@dataclass(frozen=True)
class JobReport:
    """One row of a pipeline's summary."""

    name: str
    input: Path
    parameters: Mapping[str, Any]
    """The values that the sweeps gave it."""
    state: State
    """'skipped' was finished by an earlier run, and nothing that it rests on has changed."""
    figures: Mapping[str, Any]
    """The result's main figures, its warnings and the seconds that it took."""
    path: Path
    """Where its result is saved."""
    error: Exception | None = None

    @property
    def result(self) -> Result:
        """The saved result."""
        return Result.load(self.path)


@dataclass(frozen=True)
class PipelineReport:
    """The jobs of a run. `print` it for a table."""

    jobs: list[JobReport]
    output: Path

    def rows(self) -> list[dict[str, Any]]:
        """The summary table, as `pandas.DataFrame` takes it."""
        swept = list(dict.fromkeys(key for job in self.jobs for key in job.parameters))
        return [
            {"job": job.name, "input": job.input.name}
            | {key: job.parameters.get(key) for key in swept}
            | {"state": job.state}
            | {key: job.figures.get(key) for key in (*_FIGURES, "seconds")}
            | {"error": None if job.error is None else str(job.error)}
            for job in self.jobs
        ]

    def to_csv(self) -> str:
        """The summary table as text."""
        text, rows = io.StringIO(), self.rows()
        cells = (["" if cell is None else spreadsheet_text(cell) for cell in row.values()] for row in rows)
        csv.writer(text).writerows([list(rows[0]), *cells])
        return text.getvalue()

    def __str__(self) -> str:
        def shown(cell: object) -> str:
            return "" if cell is None else f"{cell:.6g}" if isinstance(cell, float) else printable(cell)

        table = [list(_SHOWN), *([shown(row[key]) for key in _SHOWN] for row in self.rows())]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)


def run(
    pipeline: str | PathLike[str] | Mapping[str, Any],
    *,
    output: str | PathLike[str] | None = None,
    workers: int | None = None,
    progress: bool | Report | None = None,
) -> PipelineReport:
    """Run a pipeline: a TOML file, or a dictionary of the same shape. `output` and `workers` replace its own.

    A fault in the pipeline raises InputError before any work. A job that fails is reported, and the others go on.
    """
    failures: list[str] = []
    with reporting(progress) as report:
        done: PipelineReport | None = current().ask(
            "run", failures, pipeline=pipeline, output=output, workers=workers, progress=report
        )
    if done is None:
        raise InputError(" ".join(["No plugin in use runs this pipeline.", *failures]))
    return done
