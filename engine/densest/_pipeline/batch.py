"""What it takes to check many requests before any work, and to run them side by side."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from densest._base.clock import stop_on
from densest._base.errors import DensestError, InputError, NoSolverError, failure_text, named
from densest._base.files import files_at, remove_drafts
from densest._base.memory import default_memory_limit
from densest._base.options import OptionError, resolve
from densest._plugins.contracts import Problem
from densest._plugins.plotting import check_plot, check_plot_name
from densest._plugins.reading import piped
from densest._plugins.registry import current
from densest._plugins.request import files_named
from densest._plugins.writing import writer_named_by
from densest._routing.parsing import parse_reading, parse_request

_Job = TypeVar("_Job")


class Batch:
    """Pipelines are built on it. Its checks raise InputError."""

    files_named = staticmethod(files_named)
    files_at = staticmethod(files_at)
    after_step = staticmethod(piped)
    remove_drafts = staticmethod(remove_drafts)

    def __init__(self) -> None:
        registry = current()
        self.steps, self.reading_options, self.versions = registry.steps, registry.input_options, registry.versions
        self.memory_limit = default_memory_limit()

    def checked_reading(self, given: Mapping[str, Any], path: Path) -> dict[str, Any]:
        return dict(parse_reading(given, path).values)

    def checked_question(self, problem: str, given: Mapping[str, Any]) -> tuple[Problem, Mapping[str, Any]]:
        """The problem, and those of the options that are for reading."""
        request = parse_request(problem, given)
        return request.problem, request.reading.values

    def checked_step(self, use: str, given: Mapping[str, Any]) -> dict[str, Any]:
        step = named("step", use, self.steps)
        for name in given:
            named("option", name, {option.name: option for option in step.options})
        step.validate(options := resolve(step.options, given, "It"))
        return options

    @staticmethod
    def check_verifier(name: str) -> None:
        named("verifier", name, current().verifiers)

    @staticmethod
    def check_output(name: str, plot_kind: str | None = None) -> None:
        """Whether a result can be saved under such a name, or drawn. Its folder need not exist yet."""
        if plot_kind is None:
            writer_named_by(name)
        else:
            check_plot(None, plot_kind)
            check_plot_name(Path(name))

    @staticmethod
    def in_keys(error: InputError) -> str:
        """Its message, with an option's name in place of its flag."""
        return f"{error.before}{error.option}{error.after}" if isinstance(error, OptionError) else str(error)

    def run(
        self,
        jobs: Iterable[_Job],
        workers: int,
        work: Callable[[_Job], None],
        failed: Callable[[_Job, Exception], None],
    ) -> None:
        """A job that fails does not stop the others. Ctrl-C stops them all."""
        from concurrent.futures import ThreadPoolExecutor

        stop = threading.Event()

        def attempt(job: _Job) -> None:
            stop_on(stop)
            try:
                if not stop.is_set():
                    work(job)
            except KeyboardInterrupt:
                stop.set()
                raise
            except Exception as error:
                failed(job, error if isinstance(error, DensestError) else NoSolverError(failure_text(error)))

        with ThreadPoolExecutor(workers) as pool:
            try:
                list(pool.map(attempt, jobs))
            finally:
                stop.set()
