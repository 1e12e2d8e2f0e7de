"""The answer to a request."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from os import PathLike
from typing import Any, Literal

from densest._contracts import Certificate
from densest._inputs.base import Input
from densest.jit import Array

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
BoundKind = Literal["certificate", "algorithm", "probabilistic"]
StepOutcome = Literal["answered", "stopped", "failed", "not run", "refused"]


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


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """An answer, a bound that says how good it is, and how both came about. `print` it for a summary."""

    problem: str
    status: Status
    """'optimal' and 'infeasible' are proven; 'feasible' has only its bound; 'unknown' stopped before any answer."""
    vertices: list[Hashable]
    """The input's own labels."""
    edges: list[tuple[Hashable, Hashable]] | None
    """The chosen pairs, for problems that choose edges."""
    density_exact: Fraction | None
    upper_bound_exact: Fraction | None
    bound_kind: BoundKind | None
    """'certificate' was checked independently; 'algorithm' rests on the solver's proof; or 'probabilistic'."""
    verified: bool
    """Whether feasibility, value and any certificate were checked."""
    solver: str | None
    route: list[RouteStep]
    warnings: list[str]
    confirmations: list[str]
    """What the verifiers that were asked for confirmed."""
    details: Mapping[str, Any]
    """Extra facts from the solvers."""
    options: Mapping[str, Any]
    """The options that the user set."""
    input_summary: str
    measure: str | None = None
    """What density means, where it is not edge weight a vertex."""
    groups: list[Group] = field(default_factory=list)
    """With `top`: the groups, of which the first is the answer."""
    certificate: Certificate | None = field(default=None, compare=False)
    input: Input | None = field(default=None, compare=False)
    """The input that was solved; None in a loaded result."""
    indices: Array | None = field(default=None, compare=False)
    """The answer's vertex numbers in `input`, ascending; None in a loaded result."""
    _fingerprint: str = field(default="", compare=False)

    @property
    def size(self) -> int:
        """The number of vertices in the answer."""
        return len(self.vertices)

    @property
    def density(self) -> float | None:
        """Edge weight a vertex."""
        return None if self.density_exact is None else float(self.density_exact)

    @property
    def upper_bound(self) -> float | None:
        """A density that no feasible answer exceeds: the exact bound, rounded up."""
        if self.upper_bound_exact is None:
            return None
        nearest = float(self.upper_bound_exact)
        return nearest if nearest >= self.upper_bound_exact else math.nextafter(nearest, math.inf)

    @property
    def fingerprint(self) -> str:
        """A digest of the input."""
        return self._fingerprint if self.input is None else self.input.fingerprint()

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON holds it."""
        from densest._saved import to_dict

        return to_dict(self)

    def to_json(self) -> str:
        """The saved form: one JSON object, a key a line."""
        from densest._saved import to_json

        return to_json(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the result in the format that the extension names. An old file is replaced whole or not at all."""
        from densest._writing import save

        save(self, path)

    @staticmethod
    def load(path: str | PathLike[str]) -> Result:
        """Open a result that was saved as JSON. `densest.verify` checks it against its input."""
        from densest._saved import load

        return load(path)

    def __str__(self) -> str:
        from densest._summary import summary

        return "\n".join([summary(self), *(f"Warning   {warning}" for warning in self.warnings)])

    def __repr__(self) -> str:
        return f"<Result {self.status}: density {self.density_exact}, size {self.size}, solver {self.solver}>"
