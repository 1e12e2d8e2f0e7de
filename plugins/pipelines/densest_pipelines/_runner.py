"""Runs a pipeline's jobs in threads. A job's record is written last, so a killed run loses only unfinished jobs."""

from __future__ import annotations

import hashlib
import json
import threading
import time
from collections import Counter
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from densest import DensestError, InputError, Interrupted, JobReport, NoSolverError, PipelineReport, Result, read, solve
from densest.jit import cores
from densest.plugin import Batch, Command, Input, Output, using
from densest_pipelines._index_page import write_index
from densest_pipelines._plan import SUMMARY, Job, Settings, plan, read_settings

_RECORDS = ".finished"
_FIGURES = ("status", "size", "density", "upper_bound", "solver", "warnings")
_Report = Callable[[str], None]
_State = Literal["ran", "skipped", "failed", "interrupted"]


def run(
    pipeline: str | PathLike[str] | Mapping[str, Any], output: str | Path | None, workers: int | None, report: _Report
) -> PipelineReport:
    settings = read_settings(pipeline if isinstance(pipeline, Mapping) else Path(pipeline))
    settings = replace(settings, output=Path(output or settings.output).absolute(), workers=workers or settings.workers)
    with using(prefer=settings.prefer, disable=settings.disable):
        batch = Batch()
        jobs = plan(batch, settings, "The pipeline" if isinstance(pipeline, Mapping) else str(pipeline))
        return _Runner(batch, settings, jobs, report).run()


def _digest(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _input_key(job: Job) -> str:
    return repr((job.path, job.reading, job.transforms))


def _file_key(job: Job) -> str:
    return repr((job.path, job.reading))


class _Runner:
    def __init__(self, batch: Batch, settings: Settings, jobs: list[Job], report: _Report) -> None:
        self._batch, self._settings, self._jobs, self._report = batch, settings, jobs, report
        self._workers = min(settings.workers or cores(), len(jobs))
        self._stop = threading.Event()
        self._memory_limit = batch.memory_limit // self._workers
        self._digests: dict[Path, str | None] = {}
        self._inputs: dict[str, Input] = {}
        self._users = Counter(key(job) for job in jobs for key in (_file_key, _input_key))
        self._locks = {key: threading.Lock() for key in self._users}
        self._done: dict[str, JobReport] = {}

    def run(self) -> PipelineReport:
        output = self._settings.output
        try:
            (output / _RECORDS).mkdir(parents=True, exist_ok=True)
            self._batch.remove_drafts(output)
        except OSError as error:
            raise InputError(f"Cannot create {output}: {error.strerror}. Choose another output folder.") from None
        try:
            with ThreadPoolExecutor(self._workers) as pool:
                try:  # Jobs on one input run together, so that it is read once and soon freed.
                    list(pool.map(self._attempt, sorted(self._jobs, key=_input_key)))
                except KeyboardInterrupt as interruption:
                    interruption.add_note(f"The running jobs' best answers so far, and the summary, are in {output}.")
                    raise
                finally:
                    self._stop.set()
        finally:
            reports = [self._done.get(job.name) or self._reported(job, "interrupted") for job in self._jobs]
            report = PipelineReport(reports, output)
            Command.save(output / SUMMARY, report.to_csv().encode("utf-8", "backslashreplace").decode())
            write_index(report, {job.name: job.files(output) for job in self._jobs}, SUMMARY)
        return report

    def _reported(self, job: Job, state: _State, figures: Any = None, error: Exception | None = None) -> JobReport:
        return JobReport(
            job.name, job.path, job.parameters, state, figures or {}, job.files(self._settings.output)[0], error
        )

    def _attempt(self, job: Job) -> None:
        self._batch.stop_on(self._stop)
        try:
            if not self._stop.is_set():
                self._done[job.name] = self._finish(job)
        except KeyboardInterrupt:
            self._stop.set()
            raise
        except Exception as error:
            cause = error if isinstance(error, DensestError) else NoSolverError(self._batch.failure_text(error))
            self._done[job.name] = self._reported(job, "failed", error=cause)
        for key in (_file_key(job), _input_key(job)):
            with self._locks[key]:
                self._users[key] -= 1
                if not self._users[key]:
                    self._inputs.pop(key, None)

    def _finish(self, job: Job) -> JobReport:
        record, files = self._settings.output / _RECORDS / job.name, job.files(self._settings.output)
        recipe = self._recipe(job)
        try:
            saved = json.loads(record.read_bytes())
            if saved["recipe"] == recipe and saved["files"] == list(map(_digest, files)):
                return self._reported(job, "skipped", saved["figures"])
        except (OSError, ValueError, KeyError, TypeError):
            pass  # No usable record: the job has not finished.
        figures = self._perform(job, files)
        Command.save(record, json.dumps({"recipe": recipe, "files": list(map(_digest, files)), "figures": figures}))
        return self._reported(job, "ran", figures)

    def _recipe(self, job: Job) -> str:
        """A digest of all that the job's outcome rests on."""
        for path in (sources := job.sources(self._batch)):
            if path not in self._digests:
                self._digests[path] = _digest(path)
        outputs = [
            (call.use, {key: value for key, value in call.options.items() if key != "path"}) for call in job.outputs
        ]
        steps = job.reading, job.transforms, job.solve, outputs
        plugins = self._settings.prefer, self._settings.disable, self._batch.versions
        return hashlib.sha256(repr(([self._digests[path] for path in sources], steps, plugins)).encode()).hexdigest()

    def _file(self, job: Job) -> Input:
        """Kept, with its index of places, only if other transforms will want it too."""
        with self._locks[key := _file_key(job)]:
            data = self._inputs[key] if key in self._inputs else read(job.path, **job.reading)
            if self._users[key] > self._users[_input_key(job)]:
                self._inputs[key] = data
            return data

    def _input(self, job: Job) -> Input:
        with self._locks[key := _input_key(job)]:
            if key not in self._inputs:
                data = self._file(job)
                for call in job.transforms:
                    data = self._batch.after_step(data, call.use, call.options, self._memory_limit)
                self._inputs[key] = data
            return self._inputs[key]

    def _perform(self, job: Job, files: list[Path]) -> dict[str, Any]:
        def report(message: str) -> None:
            self._report(f"{len(self._done)} of {len(self._jobs)} jobs done; {job.name}: {message}")

        report("reading the input")
        start, data = time.monotonic(), self._input(job)
        shared: dict[str, Any] = {"weight": data.weighted, "memory_limit": self._memory_limit}
        try:
            result = solve(data, progress=report, **shared | (job.solve or {}))
        except Interrupted as interruption:  # It gets no record, so the next run does it again.
            if interruption.result.status != "unknown":
                _save(interruption.result, files[:1])
                self._done[job.name] = self._reported(job, "interrupted", _figures(interruption.result, start))
            raise
        if result.status == "unknown":
            raise NoSolverError("Time ran out before any answer. Raise time_limit.")
        _save(result, files)
        for call in job.outputs:
            if isinstance(step := self._batch.steps[call.use], Output):
                report(call.use)
                step.run(result, call.options)
        return _figures(result, start)


def _save(result: Result, files: list[Path]) -> None:
    for path in files:
        path.parent.mkdir(parents=True, exist_ok=True)
    result.save(files[0])


def _figures(result: Result, start: float) -> dict[str, Any]:
    figures = {key: getattr(result, key) for key in _FIGURES}
    if result.status == "optimal":  # A bound is rounded up, which would set it apart from the density that it equals.
        figures["upper_bound"] = result.density
    exact = None if result.density_exact is None else str(result.density_exact)
    return figures | {"density_exact": exact, "seconds": round(time.monotonic() - start, 3)}
