"""The pieces of a result."""

from __future__ import annotations

from collections import UserDict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from densest._inputs.base import Input
from densest.jit import Array
from densest.kernels import Integers, Wide

Sides = tuple[list[Hashable], list[Hashable]]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]
BoundKind = Literal["certificate", "algorithm", "probabilistic"]
StepOutcome = Literal["answered", "stopped", "failed", "not run", "refused"]
OUT_OF_TIME = "time ran out"
"""In the reason of each step that the time limit cut short or left out."""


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


@dataclass(frozen=True)
class Group:
    """One of several disjoint answers. 'optimal' means the densest in what the earlier groups leave."""

    vertices: list[Hashable] = field(repr=False)
    density_exact: Fraction
    status: Status
    indices: Array | None = field(default=None, compare=False, repr=False)
    sides: Sides | None = field(default=None, repr=False)
    place: dict[str, Any] | None = field(default=None, repr=False)
    names: list[str] | None = field(default=None, repr=False)

    @property
    def size(self) -> int:
        return len(self.vertices)

    @property
    def density(self) -> float:
        return float(self.density_exact)


def side_labels(data: Input, sides: tuple[Array, Array] | None) -> Sides | None:
    return None if sides is None else (data.labels_of(sides[0]), data.labels_of(sides[1]))


def side_names_in(data: Input) -> tuple[str, str]:
    return ("source", "target") if data.sides_of(np.arange(0)) is None else data.side_names
