"""What the steps of one request share. The engine works with this; a plugin sees it through a `Task`."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from densest._base.clock import Deadline
from densest._base.errors import NoSolverError
from densest._base.progress import Report, silent
from densest._inputs.base import Input
from densest._inputs.graph import Graph
from densest._plugins.contracts import Finding, Outcome
from densest._plugins.request import Request
from densest._results.parts import Certificate


class Subproblems(NamedTuple):
    """The router and the checks, which lie above a task, as they are handed down to it."""

    solve: Callable[[Workspace, Deadline], Outcome]
    check: Callable[[Workspace, Deadline, Certificate], Fraction | None]


@dataclass
class Workspace:
    """The input, the request, and whatever has been worked out about them."""

    data: Input
    request: Request
    subproblems: Subproblems
    report: Report = silent
    graph: Graph | NoSolverError | None = None
    findings: dict[str, Finding] = field(default_factory=dict)
    remembered: dict[str, object] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    listing: threading.RLock = field(default_factory=threading.RLock)
    """Held while `graph` is built, so that work which comes after an abandoned thread does not build it again."""
    withdrawn: set[str] = field(default_factory=set)
    """The codes of the input's warnings that this request makes untrue."""
    is_derived: bool = False
    """Its input was made from the user's, and may lack some of the vertices that the options name."""

    def about(self, data: Input, request: Request | None = None) -> Workspace:
        """A workspace for another input, whose warnings join these. With another request, it shows no progress."""
        report = silent if request else self.report
        return Workspace(
            data, request or self.request, self.subproblems, report, warnings=self.warnings, is_derived=True
        )

    def wanted_share(self) -> Fraction:
        """The share of the optimum's score that the user asks for."""
        share = 1 - Fraction(str(self.request.epsilon or 0))
        return share**2 if self.request.problem.squared else share

    def accepts(self, kinds: tuple[str, ...]) -> bool:
        """Whether the input is of one of these kinds, or can be seen as one."""
        return self.data.kind in kinds or ("graph" in kinds and self.data.kind in self.request.registry.graph_views)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)


def measure_in(workspace: Workspace) -> str | None:
    """What density means for a request, where it is not edge weight per vertex."""
    return workspace.data.density_meaning or workspace.request.problem.measure(workspace.request.options)
