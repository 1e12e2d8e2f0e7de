"""Runs the searches in use around the solvers, each around those of lower rank, and checks results the same way."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from densest._base.progress import silent
from densest._checking.answers import certified_bound, checked_density
from densest._inputs.base import Input
from densest._plugins.contracts import Answer, Outcome
from densest._plugins.extensions import Search, Shuffle
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace
from densest._results.parts import Certificate, Group
from densest._results.result import Interrupted, Result
from densest._routing.reporting import answer_fields, input_fields, result_of
from densest._routing.router import Router, is_large
from densest.jit import Array, compiled

if TYPE_CHECKING:
    from densest._results.verdict import Verdict


class Nest(NamedTuple):
    """Some searches and the solvers within them. It is the `Inner` of the next search out."""

    workspace: Workspace
    searches: tuple[Search, ...]
    seconds: float = 0.0

    @classmethod
    def of(cls, workspace: Workspace, seconds: float = 0.0) -> Nest:
        return cls(workspace, tuple(each for each in workspace.request.extensions if isinstance(each, Search)), seconds)

    @property
    def finds_groups(self) -> bool:
        return any(search.finds_groups for search in self.searches)

    def _about(self, data: Input | None) -> Workspace:
        return self.workspace if data is None or data is self.workspace.data else self.workspace.about(data)

    def _within(self, workspace: Workspace, seconds: float) -> Nest:
        return Nest(workspace, self.searches[:-1], seconds)

    def solve(self, data: Input, *, aside: bool = False, seconds: float | None = None) -> Result:
        workspace = self._about(data)
        if seconds is not None:
            workspace = replace(workspace, request=replace(workspace.request, time_limit=seconds))
        if aside:
            searches = tuple(each for each in self.searches if not each.finds_groups)
            return Nest(replace(workspace, report=silent, warnings=[]), searches).solve(data)
        if self.searches:
            try:
                with compiled(is_large(workspace)):
                    found = self.searches[-1].run(Task(workspace), self._within(workspace, self.seconds))
            except Interrupted as interruption:
                raise Interrupted(_restated(workspace, interruption.result)) from None
            return _restated(workspace, found)
        router = Router(workspace)
        router.run()
        if router.interrupted:
            raise Interrupted(result_of(workspace, router))
        return result_of(workspace, router)

    def narrowed(self, result: Result, vertices: Array) -> Result:
        workspace = self._about(result.input)
        data, edges, sides = workspace.data, None, None
        inside = data.mask_of(vertices)
        if result.edges is not None:
            edges = data.numbers_of(label for edge in result.edges for label in edge).reshape(-1, 2)
            edges = edges[inside[edges].all(axis=1)]
        if workspace.request.problem.directed and result.sides:
            sources, targets = map(data.numbers_of, result.sides)
            sides = sources[inside[sources]], targets[inside[targets]]
        answer = Answer(vertices, edges=edges, details=result.details, sides=sides)
        density = checked_density(workspace, Task(workspace), answer)
        is_proven = density == result.scores[1] and result.bound_kind != "probabilistic"
        fields = answer_fields(workspace, Outcome(np.sort(vertices), density, edges=edges, sides=sides))
        return replace(result, status="optimal" if is_proven else "feasible", **fields)

    def bound(self, data: Input, certificate: Certificate) -> Fraction | None:
        return certified_bound(workspace := self._about(data), Task(workspace), certificate)

    def remainder(self, data: Input, group: Group) -> Input | None:
        return next(filter(None, (each.remainder(Task(self._about(data)), group) for each in self.searches)), None)

    def shuffle(self, data: Input) -> Shuffle | None:
        return next(filter(None, (each.shuffle(Task(self._about(data))) for each in self.searches)), None)

    def check(self, data: Input, claim: Result, seconds: float | None = None) -> Verdict:
        from densest._routing.refutation import judged

        workspace, seconds = self._about(data), self.seconds if seconds is None else seconds
        if self.searches:
            return self.searches[-1].check(Task(workspace), claim, self._within(workspace, seconds))
        return judged(workspace, claim, seconds)


def _restated(workspace: Workspace, found: Result) -> Result:
    """A search may hand on the result of an input that it derived."""
    if found.input is not workspace.data and found.indices is not None:
        found = replace(found, indices=np.sort(workspace.data.numbers_of(found.vertices)))
    restated = replace(found, **input_fields(workspace))
    return replace(restated, input_density=None) if found.scope else restated
