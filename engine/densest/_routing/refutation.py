"""Searches briefly for a counterexample to each claim of a saved result that has no certificate."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from densest._base.clock import Deadline
from densest._base.errors import NoSolverError, VerificationError
from densest._base.text import counted
from densest._checking.saved_claims import SIZE_TABLE, check_claims
from densest._inputs.base import Input
from densest._plugins.request import Request
from densest._plugins.workspace import Workspace
from densest._results.result import Result
from densest._results.roots import score_text
from densest._results.verdict import Verdict
from densest._routing.best_so_far import BestSoFar
from densest._routing.router import Router, is_large
from densest.jit import compiled

SECONDS = 2.0
"""The default time for each kind of claim."""

_FLOAT_ERROR = 1e-15


def judged(workspace: Workspace, claim: Result, seconds: float) -> Verdict:
    """Check an answer and its bound, and try to refute what cannot be checked. Raises VerificationError."""
    with compiled(is_large(workspace)):
        sentences = check_claims(workspace, claim)
    refutation = Refutation(workspace, claim, seconds)
    sentences += [*refutation.bound(), *refutation.size_table()]
    is_certified = claim.certificate is not None and claim.status in ("optimal", "infeasible")
    return Verdict(sentences, proven=refutation.proven or is_certified)


class Refutation:
    """Each method returns sentences on what it tried, or raises VerificationError with the counterexample."""

    def __init__(self, workspace: Workspace, result: Result, seconds: float) -> None:
        self._workspace, self._result, self._seconds = workspace, result, seconds
        self._fresh: BestSoFar | None = None
        self.proven = False
        """Whether the search brought a certificate for the result's status."""

    def _search(self, seconds: float, data: Input | None = None, request: Request | None = None) -> BestSoFar | None:
        if seconds <= 0:
            return None
        request = replace(request or self._workspace.request, time_limit=seconds)
        workspace = replace(self._workspace, request=request) if data is None else self._workspace.about(data, request)
        router = Router(workspace)
        try:
            best = router.run()
        except (NoSolverError, VerificationError):  # That says nothing about the result.
            return None
        if router.interrupted:
            raise KeyboardInterrupt
        return best

    def bound(self) -> list[str]:
        result, claimed = self._result, self._result.scores[1]
        if result.certificate is not None or result.bound_kind is None:
            return []
        claim = "bound" if result.status in ("feasible", "unknown") else f"status '{result.status}'"
        self._fresh = found = self._search(self._seconds)
        if found is not None and found.density is not None and (claimed is None or found.density > claimed):
            text = partial(score_text, squared=self._workspace.request.problem.squared)
            size = counted(len(np.asarray(found.answer.vertices)), "vertex")
            raise VerificationError(
                f"the {claim} is false: a feasible answer of {size} has density {text(found.density)}"
                + ("" if claimed is None else f", above {text(claimed)}")
            )
        if found is not None and found.bound and found.bound.certificate and found.proven_ratio == 1:
            self.proven = found.density == result.scores[0]
            return [f"The {claim} has no certificate, but solving again gave one that proves it."]
        tried = "No solver could search for" if found is None else f"A search of up to {self._seconds:g} s did not find"
        return [f"Not checked: the {claim} has no certificate and rests on the solver. {tried} a counterexample."]

    def size_table(self) -> list[str]:
        if (table := self._result.details.get(SIZE_TABLE)) is None:
            return []
        request, deadline, tried = self._workspace.request, Deadline(self._seconds), 0
        for size in self._most_doubtful_first(table):
            if not deadline.seconds_left():
                break
            question = request.derive(request.problem, None, {"k": size})
            if found := self._search(deadline.seconds_left(), self._workspace.data, question):
                outcome, tried = found.outcome(), tried + 1
                least = (outcome.density or Fraction(0)) * size
                most = math.inf if outcome.bound is None else outcome.bound * size
                slack = 0 if isinstance(table[size], int) else Fraction(table[size] * _FLOAT_ERROR)
                if not least - slack <= table[size] <= most + slack:
                    fact = f"reach {float(least):.15g}" if table[size] < least else f"hold at most {float(most):.15g}"
                    found_text = f"has {table[size]} at {size}, but so many vertices {fact}"
                    raise VerificationError(f"the table of best weights by size {found_text}")
        sizes = f"{tried:,} of its {max(len(table) - 2, 0):,} smaller sizes"
        return [f"Not checked: the best weights by size have no certificate. Solving {sizes} again contradicted none."]

    def _most_doubtful_first(self, table: list[float]) -> list[int]:
        """There may be no time for every size, so those lead in which a fresh table differs."""
        fresh = (self._fresh.details if self._fresh else {}).get(SIZE_TABLE, table)
        return sorted(range(1, len(table) - 1), key=lambda size: fresh[size] == table[size])
