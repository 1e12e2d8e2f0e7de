"""The pieces of a result."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from densest.jit import Array

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
BoundKind = Literal["certificate", "algorithm", "probabilistic"]
StepOutcome = Literal["answered", "stopped", "failed", "not run", "refused"]
OUT_OF_TIME = "time ran out"
"""In the reason of each step that the time limit cut short or left out."""


@dataclass(frozen=True, eq=False)
class Certificate:
    """Evidence for an upper bound: named integer arrays, for the checker whose name is `kind`."""

    kind: str
    arrays: Mapping[str, Array]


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

    @property
    def size(self) -> int:
        return len(self.vertices)

    @property
    def density(self) -> float:
        return float(self.density_exact)
