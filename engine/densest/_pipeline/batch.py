"""What it takes to check many requests before any work, and to run them in threads."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from densest._base.clock import stop_on
from densest._base.errors import failure_text, named
from densest._base.files import files_at, remove_drafts
from densest._base.memory import default_memory_limit
from densest._base.options import Option, resolve
from densest._plugins.contracts import Problem
from densest._plugins.plotting import check_plot, check_plot_name
from densest._plugins.reading import piped
from densest._plugins.registry import current
from densest._plugins.request import files_named
from densest._plugins.writing import writer_named_by
from densest._routing.parsing import parse_reading, parse_request


class Batch:
    """Pipelines are built on it. Its checks raise InputError."""

    files_named = staticmethod(files_named)
    files_at = staticmethod(files_at)
    after_step = staticmethod(piped)
    stop_on = staticmethod(stop_on)
    failure_text = staticmethod(failure_text)
    remove_drafts = staticmethod(remove_drafts)

    def __init__(self) -> None:
        registry = current()
        self.steps, self.reading_options, self.versions = registry.steps, registry.input_options, registry.versions
        self.memory_limit = default_memory_limit()

    def checked_reading(self, given: Mapping[str, Any], path: Path) -> list[tuple[Option, Any]]:
        reading = parse_reading(given, path)
        return [(reading.option(name), value) for name, value in reading.values.items()]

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
