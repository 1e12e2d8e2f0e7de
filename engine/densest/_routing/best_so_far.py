"""Checks each answer as it comes in, and keeps the best answer and the best bound."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

from densest._base.errors import VerificationError
from densest._base.notes import Note
from densest._checking.answers import certified_bound, checked_density
from densest._plugins.contracts import Answer, Outcome
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace
from densest._results.parts import BoundKind, Certificate, Status
from densest.jit import Array


@dataclass(frozen=True, eq=False)
class Bound:
    """`value` is None where nothing is feasible."""

    value: Fraction | None
    kind: BoundKind
    solver: str
    certificate: Certificate | None = None

    def admits(self, density: Fraction) -> bool:
        return self.value is not None and density <= self.value

    def strength(self) -> tuple[bool, Fraction | float, bool]:
        """Sorts the best first: sure before probable, then low before high, then checked before trusted."""
        return self.kind == "probabilistic", -math.inf if self.value is None else self.value, not self.certificate


def _copy(values: Array | None) -> Array | None:
    return None if values is None else np.array(values)


class BestSoFar:
    """Nothing gets in here unchecked."""

    def __init__(self, workspace: Workspace, task: Task) -> None:
        self._workspace, self._task = workspace, task
        self._bounds: list[Bound] = []
        self.answer = Answer()
        self.density: Fraction | None = None
        self.solver: str | None = None
        self.details: dict[str, Any] = {}

    def admit(self, solver: str, answer: Answer) -> None:
        """Check an answer whole, then take what is better in it. Raises VerificationError and takes nothing."""
        if not isinstance(answer, Answer):
            raise VerificationError(f"solve returned {type(answer).__name__}, not an Answer")
        # A solver that could not be stopped may still be writing to its arrays.
        answer = replace(answer, vertices=_copy(answer.vertices), edges=_copy(answer.edges))
        if answer.sides is not None:
            answer = replace(answer, sides=(np.array(answer.sides[0]), np.array(answer.sides[1])))
        details = json.loads(json.dumps(dict(answer.details), allow_nan=False))
        density = None if answer.vertices is None else checked_density(self._workspace, self._task, answer)
        bounds = self._bounds_of(solver, answer)
        known = [value for value in (density, self.density) if value is not None]
        if known and not all(bound.admits(max(known)) for bound in bounds if bound.kind != "probabilistic"):
            raise VerificationError(f"its bound is refuted by an answer of density {max(known)}")
        self._bounds += bounds
        self.details = details | self.details
        self._workspace.warnings += answer.warnings
        if density is not None and self._is_better(density, answer):
            self.answer, self.density, self.solver = answer, density, solver
            self.details |= details
        if self.density is not None:
            self._drop_refuted(self.density)

    def _is_better(self, density: Fraction, answer: Answer) -> bool:
        if self.density is None or density != self.density:
            return self.density is None or density > self.density
        return len(np.asarray(answer.vertices)) > len(np.asarray(self.answer.vertices))

    def _bounds_of(self, solver: str, answer: Answer) -> list[Bound]:
        bounds = []
        if answer.certificate is not None:
            value = certified_bound(self._workspace, self._task, answer.certificate)
            bounds.append(Bound(value, "certificate", solver, answer.certificate))
        if answer.infeasible:
            bounds.append(Bound(None, "algorithm", solver))
        elif answer.bound is not None:
            if not isinstance(answer.bound, Rational):
                raise VerificationError(f"its bound is a {type(answer.bound).__name__}, not an exact Fraction")
            exact = Fraction(int(answer.bound.numerator), int(answer.bound.denominator))
            bounds.append(Bound(exact, "probabilistic" if answer.probabilistic else "algorithm", solver))
        return bounds

    def _drop_refuted(self, density: Fraction) -> None:
        for bound in [bound for bound in self._bounds if not bound.admits(density)]:
            self._bounds.remove(bound)
            self._workspace.warnings.append(
                Note("bound-refuted", f"Discarded the bound of {bound.solver!r}: an answer exceeds it.")
            )

    @property
    def bound(self) -> Bound | None:
        return min(self._bounds, key=Bound.strength, default=None)

    @property
    def proven_ratio(self) -> Fraction:
        """The share of the optimum that the answer is sure to have."""
        bound = self.bound
        if bound is None or bound.kind == "probabilistic":
            return Fraction(0)
        if bound.value is None or bound.value == self.density:
            return Fraction(1)
        return Fraction(0) if self.density is None or self.density <= 0 else self.density / bound.value

    def meets(self, wanted: Fraction) -> bool:
        """Whether the answer has this share of the optimum. A probabilistic bound counts only for a share below 1."""
        if self.proven_ratio >= wanted:
            return True
        values = [bound.value for bound in self._bounds if bound.value is not None]
        return (
            wanted < 1
            and self.density is not None
            and self.density >= 0
            and any(self.density >= wanted * value for value in values)
        )

    @property
    def status(self) -> Status:
        if self.density is None:
            return "infeasible" if self.proven_ratio == 1 else "unknown"
        return "optimal" if self.proven_ratio == 1 else "feasible"

    def outcome(self) -> Outcome:
        bound = self.bound if self.bound and self.bound.kind != "probabilistic" else None
        return Outcome(
            None if self.density is None else np.sort(np.asarray(self.answer.vertices, np.int64)),
            self.density,
            bound.value if bound else None,
            bound.certificate if bound else None,
            None if self.answer.edges is None else np.asarray(self.answer.edges, np.int64).reshape(-1, 2),
            self.status == "infeasible",
            self.answer.sides and (np.sort(self.answer.sides[0]), np.sort(self.answer.sides[1])),
        )
