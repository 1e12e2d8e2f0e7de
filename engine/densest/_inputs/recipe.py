"""What an input was made from, and how. Windows, later groups, shuffles and `verify` all make theirs from this."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from densest._base.errors import InputError
from densest._base.notes import Note
from densest._inputs.rows import Rows
from densest.jit import Array

if TYPE_CHECKING:
    from densest._inputs.base import Input


@dataclass(frozen=True, eq=False, repr=False)
class RecipeStep:
    """A change to edges or weights, with the ways in which it can be made again."""

    name: str
    on_rows: Callable[[Rows], Rows] | None = None
    """Given some of the rows that it was made on, the rows of what it makes of them. None if that is not known."""
    is_afresh: bool = False
    """It is worked out anew from whatever rows it is given. If not, it keeps what it learned from all of them."""
    is_monotone: bool = True
    """More rows never make an edge lighter or negative, so a run of rows bounds each window inside it."""
    source: Input | None = None
    again: Callable[[Input], Input] | None = None
    """Does to another input, such as a shuffled copy, what it did to `source`."""
    is_derivation: bool = False
    """What it made has a structure of its own, so chance is judged on `source`."""
    relearns: bool = False
    """When a group's edges are taken away, it is made `again` on the rest."""
    behind: Callable[[Rows, list[Hashable]], Array] | None = None
    """For a step such as a projection: given some rows and a group's labels, a mask of the rows behind its edges."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Its functions may lead to an open file, so a pickled step cannot be made again."""
        return partial(RecipeStep, is_afresh=True, is_derivation=self.is_derivation), (self.name,)

    def replay(self, rows: Rows) -> Rows:
        """Apply `on_rows`, or raise InputError."""
        if self.on_rows is None:
            raise self.refusal("cannot be made again on some of the rows")
        return self.on_rows(rows)

    def refusal(self, why: str) -> InputError:
        """The error of a feature that cannot make this step again."""
        sentence = f"The step {self.name!r} {why}. Leave out that step, or the option that needs this."
        return InputError(Note("not-replayable", sentence, step=self.name))


@dataclass(frozen=True, eq=False, repr=False)
class Recipe:
    """The files that were read, their rows, and the ordered steps that made an input of them."""

    listed: Rows | None = None
    """A graph's rows before any step, where they were kept."""
    steps: tuple[RecipeStep, ...] = ()
    files: frozenset[Path] = frozenset()
    calls: tuple[tuple[str, Mapping[str, Any]], ...] = ()
    """What the user asked for, in order: 'read' or a pipeline's step, each with its options."""
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """The options that each `Transform` was given, by its name."""

    @property
    def last(self) -> RecipeStep | None:
        """The latest step."""
        return self.steps[-1] if self.steps else None

    def then(self, step: RecipeStep) -> Recipe:
        """With one more step."""
        return replace(self, steps=(*self.steps, step))

    @property
    def afresh(self) -> tuple[RecipeStep, ...]:
        """The steps from the first one that is worked out afresh. They are still to be made on `rows`."""
        first = next((place for place, step in enumerate(self.steps) if step.is_afresh), len(self.steps))
        return self.steps[first:]

    @cached_property
    def rows(self) -> Rows | None:
        """The user's rows, after the steps before those."""
        if (rows := self.listed) is not None:
            for step in self.steps[: len(self.steps) - len(self.afresh)]:
                rows = step.replay(rows)
        return rows

    def run(self, rows: Rows) -> Rows:
        """From some of `rows` to the rows of the input that they would have made."""
        for step in self.afresh:
            rows = step.replay(rows)
        return rows
