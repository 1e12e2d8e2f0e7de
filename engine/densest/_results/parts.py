"""The pieces of a result."""

from __future__ import annotations

import math
from collections import UserDict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

import numpy as np

from densest._base.extras import import_extra
from densest._base.notes import Note
from densest._base.text import html_table, printable
from densest._inputs.base import Input
from densest._results.roots import exact_root, near_root
from densest.jit import Array
from densest.kernels import Integers, Wide

Sides = tuple[list[Hashable], list[Hashable]]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]
BoundKind = Literal["certificate", "algorithm", "probabilistic"]
StepOutcome = Literal["answered", "stopped", "failed", "not run", "refused"]
_SHOWN_ITEMS = 8
Lines = list[tuple[str, str]]


class _Arrays(UserDict[str, Integers]):
    """A `Wide` becomes Python integers only for a reader who asks for it."""

    def __getitem__(self, name: str) -> Integers:
        if isinstance(self.data[name], Wide):
            self.data[name] = np.asarray(self.data[name])
        return self.data[name]


@dataclass(frozen=True, eq=False)
class Certificate:
    """Evidence for an upper bound: named integer arrays, for the checker whose name is `kind`."""

    kind: str
    arrays: Mapping[str, Array]

    def __post_init__(self) -> None:
        if isinstance(self.arrays, dict) and any(isinstance(array, Wide) for array in self.arrays.values()):
            object.__setattr__(self, "arrays", _Arrays(self.arrays))

    def integers(self, name: str) -> Integers:
        """One of the `arrays`, which may still be the `Wide` that a solver gave."""
        return (self.arrays.data if isinstance(self.arrays, _Arrays) else self.arrays)[name]


@dataclass(frozen=True)
class RouteStep:
    """What became of one solver, and why."""

    solver: str
    outcome: StepOutcome
    reason: str

    @property
    def code(self) -> str | None:
        """The reason's code, such as 'out-of-time'."""
        return Note.code_of(self.reason)


class Scored:
    """What a result and a group have in common. Each of their `sections` is an attribute too."""

    vertices: list[Hashable]
    density_exact: Fraction | None
    upper_bound_exact: Fraction | None
    density_squared: Fraction | None
    upper_bound_squared: Fraction | None
    sections: Mapping[str, Any]
    scope: Input | None
    _is_section: ClassVar[Callable[[str], bool]]

    @property
    def size(self) -> int:
        """The number of vertices in the answer."""
        return len(self.vertices)

    @property
    def density(self) -> float | None:
        """Edge weight per vertex, unless the result's `measure` says otherwise."""
        exact = self.density_exact if self.density_squared is None else near_root(self.density_squared)
        return None if exact is None else float(exact)

    @property
    def upper_bound(self) -> float | None:
        """A density that no feasible answer exceeds: the exact bound, rounded up."""
        square = self.upper_bound_squared
        if (exact := self.upper_bound_exact if square is None else near_root(square, up=True)) is None:
            return None
        nearest = float(exact)
        return nearest if nearest >= exact else math.nextafter(nearest, math.inf)

    @property
    def is_squared(self) -> bool:
        """Whether the exact figures are squares."""
        return self.density_squared is not None or self.upper_bound_squared is not None

    @property
    def scores(self) -> tuple[Fraction | None, Fraction | None]:
        """The exact density and bound, or their squares if `is_squared`."""
        if self.is_squared:
            return self.density_squared, self.upper_bound_squared
        return self.density_exact, self.upper_bound_exact

    def with_bound(self, score: Fraction | None, squared: bool) -> Self:
        """A copy with another upper bound, or the square of one."""
        bounds = {
            "upper_bound_exact": exact_root(score) if squared else score,
            "upper_bound_squared": score if squared else None,
        }
        return replace(self, **bounds)  # type: ignore[type-var]

    def with_section(self, name: str, value: Any) -> Self:
        """A copy in which a section has this value."""
        change: dict[str, Any] = {name: value} if name == "place" else {"sections": {**self.sections, name: value}}
        return replace(self, **change)  # type: ignore[type-var]

    if not TYPE_CHECKING:  # Otherwise a type checker would accept any name.

        def __getattr__(self, name: str) -> Any:
            sections = vars(self).get("sections", {})
            if name in sections or (not name.startswith("_") and Scored._is_section(name)):
                return sections.get(name)
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")


@dataclass(frozen=True)
class Group(Scored):
    """One of several disjoint answers. Its status, bound and certificate are about what the earlier groups leave."""

    vertices: list[Hashable] = field(repr=False)
    density_exact: Fraction | None
    status: Status
    indices: Array | None = field(default=None, compare=False, repr=False)
    sides: Sides | None = field(default=None, repr=False)
    place: dict[str, Any] | None = field(default=None, repr=False)
    names: list[str] | None = field(default=None, repr=False)
    edges: list[tuple[Hashable, Hashable]] | None = field(default=None, repr=False)
    upper_bound_exact: Fraction | None = field(default=None, repr=False)
    bound_kind: BoundKind | None = field(default=None, repr=False)
    certificate: Certificate | None = field(default=None, compare=False, repr=False)
    density_squared: Fraction | None = field(default=None, repr=False)
    upper_bound_squared: Fraction | None = field(default=None, repr=False)
    sections: Mapping[str, Any] = field(default_factory=dict, repr=False)
    scope: Input | None = field(default=None, compare=False, repr=False)


class Groups(list[Group]):
    """A list of groups, which shows as a table in a notebook."""

    def _records(self) -> list[dict[str, Any]]:
        figures = ("size", "density", "status", "upper_bound")
        sections = [
            name for name in (self[0].sections if self else ()) if any(getattr(each, name) is not None for each in self)
        ]
        return [
            {name: getattr(group, name) for name in (*figures, *sections)} | {"vertices": group.names or group.vertices}
            for group in self
        ]

    def to_pandas(self) -> Any:
        """A row for each group. For a row for each member, use the result's `to_pandas`."""
        pandas = import_extra("pandas", "pandas", "to_pandas()")
        return pandas.DataFrame(self._records(), pandas.RangeIndex(1, len(self) + 1, name="group"))

    def _repr_html_(self) -> str:
        records = [{"group": number} | record for number, record in enumerate(self._records(), 1)]
        return html_table(
            [list(records[0]) if records else ["no groups"]], [list(map(_cell, each.values())) for each in records]
        )


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_cell, value[:_SHOWN_ITEMS])) + (
            f" and {len(value) - _SHOWN_ITEMS:,} more" if value[_SHOWN_ITEMS:] else ""
        )
    return f"{value:.6g}" if isinstance(value, float) else "" if value is None else printable(value)


def side_labels(data: Input, sides: tuple[Array, Array] | None) -> Sides | None:
    return None if sides is None else (data.labels_of(sides[0]), data.labels_of(sides[1]))


def side_names_in(data: Input) -> tuple[str, str]:
    return ("source", "target") if data.sides_of(np.arange(0)) is None else data.side_names
