"""Declares the command `run`, and does the work of `densest.run`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import densest
from densest.plugin import Command, Option, Step, hookimpl, whole_number
from densest_pipelines._outputs import STEPS

_JOB_FAILED, _FAILED_CHECK = 1, 3


class Run(Command):
    name, summary, shares = "run", "Run a pipeline. Jobs that are finished and unchanged are skipped.", "progress"
    arguments = (Option("pipeline", "The steps to run.", Path, "PIPELINE.toml"),)
    options = (
        Option("output", "Save results here.", Path, "FOLDER", short="o"),
        Option("workers", "How many jobs run at once.", whole_number(1), "N"),
    )

    def run(self, own: Mapping[str, Any], keywords: dict[str, Any]) -> int:
        report = densest.run(**own, **keywords)
        warnings = (f"{job.input.name}: {each}" for job in report.jobs for each in job.figures.get("warnings", ()))
        self.tell("Warning: ", dict.fromkeys(warnings))
        self.tell("Error in ", [f"{job.name}: {job.error}" for job in report.jobs if job.error])
        self.tell("", [f"Saved in {report.output}"])
        print(report)
        if errors := [job.error for job in report.jobs if job.error]:
            unverified = any(isinstance(error, densest.VerificationError) for error in errors)
            return _FAILED_CHECK if unverified else _JOB_FAILED
        return 0


@hookimpl
def densest_steps() -> tuple[Step, ...]:
    return STEPS


@hookimpl
def densest_commands() -> list[Command]:
    return [Run()]


@hookimpl(trylast=True)
def densest_run(pipeline: Any, output: Any, workers: int | None, progress: Callable[[str], None]) -> object:
    from densest_pipelines._runner import run

    return run(pipeline, output, workers, progress)
