"""One request, as a plugin sees it."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from densest._clock import Deadline
from densest._contracts import Answer, Certificate, Finding, GraphView, Problem
from densest._errors import DensestError, NoSolverError, TooLargeError
from densest._inputs.base import Input
from densest._inputs.graph import Graph
from densest._inputs.hypergraph import Hypergraph
from densest._inputs.set_function import SetFunction
from densest._measure import Measure, measure_of
from densest._progress import Report, silent
from densest._registry import Registry, failure_text, named
from densest._text import size_text
from densest.jit import Array

if TYPE_CHECKING:
    from densest._request import Request

_T = TypeVar("_T")


@functools.cache
def default_memory_limit() -> int:
    """Half of the machine's memory, or of its container's."""
    try:
        total = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError):  # Windows has no such call, and the library is slow to import.
        import psutil

        total = int(psutil.virtual_memory().total)
    for limit in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        try:
            total = min(total, int(Path(limit).read_text()))
        except (OSError, ValueError):
            continue
    return total // 2


@dataclass(frozen=True, eq=False)
class Outcome:
    """The best checked answer and the best bound so far, in vertex numbers."""

    vertices: Array | None = None
    density: Fraction | None = None
    bound: Fraction | None = None
    certificate: Certificate | None = None
    edges: Array | None = None
    infeasible: bool = False


@dataclass
class Workspace:
    """What the steps of one request share: its input, and whatever has been worked out about it."""

    data: Input
    request: Request
    report: Report = silent
    graph: Graph | NoSolverError | None = None
    findings: dict[str, Finding] = field(default_factory=dict)
    remembered: dict[str, object] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


class Task:
    """The input, the options and the engine's services. The engine builds it; plugins receive it."""

    def __init__(
        self, workspace: Workspace, deadline: Deadline | None = None, actor: str = "", best: Outcome | None = None
    ) -> None:
        self._workspace = workspace
        self._deadline = deadline or Deadline()
        self._actor = actor
        self._offered: Answer | None = None
        request = workspace.request
        self.data: Input = workspace.data
        self.problem: str = request.problem.name
        self.options: Mapping[str, Any] = request.options
        """The problem's and its solvers' options, with defaults filled in."""
        self.epsilon: float = request.epsilon or 0.0
        """The user accepts a density of (1 - epsilon) times the optimum."""
        self.seed: int = request.seed
        self.memory_limit: int = request.memory_limit or default_memory_limit()
        self.forced: bool = request.solver is not None
        """Whether the user named the solver."""
        self.best: Outcome = best or Outcome()
        """What earlier solvers on the route achieved."""
        self.stop: Array = self._deadline.flag
        """`stop[0]` turns true when time is up or the user interrupts. Pass the array to kernels."""

    @property
    def _registry(self) -> Registry:
        return self._workspace.request.registry

    @property
    def _problem(self) -> Problem:
        return self._workspace.request.problem

    @property
    def stopped(self) -> bool:
        """Whether it is time to return the best answer so far."""
        return not self.seconds_left

    @property
    def seconds_left(self) -> float:
        """Infinite without a time limit."""
        return self._deadline.seconds_left()

    @property
    def graph(self) -> Graph:
        """The input as a graph, built once. Raises TooLargeError where it would not fit."""
        workspace = self._workspace
        if isinstance(self.data, Graph):
            return self.data
        if workspace.graph is None:
            try:
                workspace.graph = self._view().graph(self)
            except TooLargeError as error:
                workspace.graph = error
        if isinstance(workspace.graph, NoSolverError):
            raise workspace.graph
        return workspace.graph

    @property
    def edge_count(self) -> int:
        """About how many edges `graph` has, for a bid that should not build it."""
        if isinstance(self.data, Graph):
            return self.data.m
        return self.remember("edge count", lambda: self._view().edge_count(self))

    def _view(self) -> GraphView:
        if self.data.kind not in self._registry.graph_views:
            raise NoSolverError(f"No installed plugin turns {self.data.kind} into a graph.")
        return self._registry.graph_views[self.data.kind]

    def weight_of(self, vertices: Array) -> Fraction:
        """The exact weight of the edges among some vertices, for any kind of input."""
        if isinstance(self.data, Graph | Hypergraph | SetFunction):
            return self.data.weight_of(vertices)
        return self._view().weight_of(self, vertices)

    @property
    def measure(self) -> Measure:
        """Each vertex's bonus and vertex weight: 0 and 1 unless the user gave them."""
        return self.remember("measure", lambda: measure_of(self))

    def finding(self, name: str) -> Finding:
        """Whether the input is in a class, with the witness. Each class is detected once, when first asked for."""
        findings = self._workspace.findings
        if name not in findings:
            findings[name] = self._detect(name)
        return findings[name]

    def remember(self, name: str, compute: Callable[[], _T]) -> _T:
        """Compute something once a request, such as a plan that both the bid and the run need."""
        if name not in self._workspace.remembered:
            self._workspace.remembered[name] = compute()
        return cast("_T", self._workspace.remembered[name])

    def _detect(self, name: str) -> Finding:
        detector = self._registry.detectors.get(name)
        if detector is None:
            return Finding(None, "no installed plugin detects it")
        if not self._accepts(detector.inputs):
            return Finding(None, f"it does not apply to {self.data.kind}")
        self._workspace.report(f"testing the class {name}")
        try:
            finding = detector.detect(self)
            if not isinstance(finding, Finding):
                raise TypeError(f"detect returned {type(finding).__name__}, not a Finding")
        except DensestError as error:
            return Finding(None, str(error))
        except Exception as error:
            self._workspace.warnings.append(f"The detector {name!r} failed ({failure_text(error)}).")
            return Finding(None, "its detector failed")
        return finding

    def _accepts(self, kinds: tuple[str, ...]) -> bool:
        return self.data.kind in kinds or ("graph" in kinds and self.data.kind in self._registry.graph_views)

    def reserve(self, size: float, purpose: str) -> None:
        """Raise TooLargeError, with the remedy, if `size` bytes are more than the memory limit."""
        if size > self.memory_limit:
            raise TooLargeError(
                f"{purpose} needs about {size_text(size)} and the limit is {size_text(self.memory_limit)} "
                "(raise it with --memory-limit)"
            )

    def progress(self, message: str) -> None:
        """Say what the work is doing. Cheap enough to call every few milliseconds."""
        self._workspace.report(f"{self._actor}: {message}" if self._actor else message)

    def offer(self, answer: Answer) -> None:
        """Leave an interim answer, which is used if the solver then fails or cannot be stopped."""
        self._offered = answer

    def check(self, data: Input, certificate: Certificate) -> Fraction | None:
        """The bound that a certificate proves for the densest subgraph of another input, as in `solve`."""
        from densest._standing import certified_bound

        request = self._workspace.request.derive(self._registry.problems["densest"], None, {})
        return certified_bound(Task(Workspace(data, request), self._deadline), certificate)

    def solve(self, data: Input, problem: str = "densest", *, epsilon: float | None = None, **options: Any) -> Outcome:
        """Have a subproblem routed and solved in this task's time and memory. Its weights, if any, are used."""
        from densest._router import Router

        request = self._workspace.request.derive(named("problem", problem, self._registry.problems), epsilon, options)
        workspace = Workspace(data, request, warnings=self._workspace.warnings)
        return Router(workspace, self._deadline).run().outcome()
