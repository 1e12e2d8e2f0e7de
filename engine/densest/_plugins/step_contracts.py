"""What a plugin implements to add a pipeline step."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from densest._base.options import Option

if TYPE_CHECKING:
    from densest._inputs.base import Input
    from densest._results.result import Result


class Step:
    """A pipeline step, chosen by `use = "NAME"`. Subclass `Transform` or `Output`. Several threads may call it."""

    name: str
    options: tuple[Option, ...] = ()

    def validate(self, options: Mapping[str, Any]) -> None:
        """Raise InputError if the options do not go together. Called before any job runs."""


class Transform(Step, ABC):
    """A step between reading and solving."""

    is_reading_option: bool = False
    """Its options are flags of every command too. Giving any of them applies the step to whatever was read."""
    rank: int = 0
    """Of several such steps, those of lower rank are applied first."""
    monotone: bool = False
    """More rows never make one of its edges lighter or negative. Then `--window` need not solve every window."""

    @abstractmethod
    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        """Return the input that later steps get. Among the options, `memory_limit` has the bytes to spare."""


class Output(Step, ABC):
    """A step after solving. An option named `path` arrives as a Path in the output folder, with placeholders filled."""

    @abstractmethod
    def run(self, result: Result, options: Mapping[str, Any]) -> None:
        """Check or write the result. An exception fails this job alone."""
