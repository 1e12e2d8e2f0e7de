"""One request, as a plugin sees it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeVar, cast

import numpy as np

from densest._base.clock import Deadline, leave_if_ended
from densest._base.errors import DensestError, NoSolverError, TooLargeError, failure_text
from densest._base.memory import default_memory_limit
from densest._base.notes import Note
from densest._base.text import size_text
from densest._inputs.base import Input
from densest._inputs.graph import Graph
from densest._plugins.contracts import Answer, Finding, GraphView, Outcome, Problem
from densest._plugins.vertex_values import Measure, measure_of
from densest._plugins.workspace import Workspace
from densest._results.parts import Certificate
from densest.jit import Array
from densest.kernels import thinning

_T = TypeVar("_T")
_MACHINE_TOTAL = 2**58
_DETECTION_BYTES_A_VERTEX = 64


class Task:
    """The input, the options and the engine's services. The engine builds it; plugins receive it."""

    def __init__(
        self,
        workspace: Workspace,
        deadline: Deadline | None = None,
        actor: str = "",
        best: Outcome | None = None,
        on_offer: Callable[[Answer], None] = lambda _: None,
    ) -> None:
        self._workspace = workspace
        self._deadline = deadline or Deadline()
        self._actor = actor
        self._on_offer = on_offer
        request = workspace.request
        self._registry = request.registry
        self.data: Input = workspace.data
        self.problem: str = request.problem.name
        self.options: Mapping[str, Any] = request.options
        """The problem's and its solvers' options, with defaults filled in."""
        self.epsilon: float = request.epsilon or 0.0
        """The user accepts a density of (1 - epsilon) times the optimum."""
        self.time_limit: float = request.time_limit
        """The request's limit in seconds, for a search to share out. A solver has `seconds_left`."""
        self.seed: int = request.seed
        self.memory_limit: int = request.memory_limit or default_memory_limit()
        self.forced: bool = request.solver is not None
        """Whether the user named the solver."""
        self.best: Outcome = best or Outcome()
        """What earlier solvers on the route achieved."""
        self.stop: Array = self._deadline.flag
        """`stop[0]` turns true when time is up or the user interrupts. Pass the array to kernels."""

    @property
    def definition(self) -> Problem:
        """The problem itself, of which `problem` is the name."""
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
    def has_graph(self) -> bool:
        """Whether the input is a graph, or can be seen as one."""
        return self._workspace.accepts(("graph",))

    @property
    def graph(self) -> Graph:
        """The input as a graph, built once. Raises TooLargeError where it would not fit."""
        workspace = self._workspace
        if (own := self.data.own_graph()) is not None:
            return own
        with workspace.listing:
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
        if (own := self.data.own_graph()) is not None:
            return own.m
        return self.remember("edge count", lambda: self._view().edge_count(self))

    def subgraph(self, vertices: Array) -> Graph:
        """The graph on some ascending vertices. Where `graph` is not yet built, only their own pairs are listed."""
        data, workspace = self.data, self._workspace
        if data.own_graph() or isinstance(workspace.graph, Graph) or not data.is_divisible():
            return self.graph.subgraph(vertices)
        return self.about(data.subset(vertices)).graph

    def crowd(self, size: int) -> Array:
        """`size` ascending vertices, or all if there are fewer, with many edges among them. It lists no pairs."""
        if size >= self.data.n:
            return np.arange(self.data.n)
        if (own := self.data.own_graph()) is None:
            return self._view().crowd(self, size)
        *_, (vertices, _) = thinning(own.rounded_up(_MACHINE_TOTAL).edges, size)
        return vertices

    def _view(self) -> GraphView:
        if self.data.kind not in self._registry.graph_views:
            raise NoSolverError(f"No installed plugin turns {self.data.kind} into a graph.")
        return self._registry.graph_views[self.data.kind]

    def weight_of(self, vertices: Array) -> Fraction:
        """The exact weight of the edges among some vertices, for any kind of input."""
        weight = self.data.weight_of(vertices)
        return self._view().weight_of(self, vertices) if weight is None else weight

    def density_of(self, vertices: Array) -> Fraction:
        """That weight over the input's `cost_of`, which is mostly the number of vertices, in the user's own unit."""
        return self.weight_of(vertices) / self.data.cost_of(vertices) if len(vertices) else Fraction(0)

    @property
    def measure(self) -> Measure:
        """Each vertex's bonus and vertex weight: 0 and 1 unless the user gave them."""
        return self.remember("measure", lambda: measure_of(self._workspace))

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
        if not self._workspace.accepts(detector.inputs):
            return Finding(None, f"it does not apply to {self.data.kind}")
        self._workspace.report(f"testing the class {name}")
        try:
            self.reserve(_DETECTION_BYTES_A_VERTEX * self.data.n, "testing that")
            finding = detector.detect(self)
            if not isinstance(finding, Finding):
                raise TypeError(f"detect returned {type(finding).__name__}, not a Finding")
        except DensestError as error:
            return Finding(None, str(error))
        except Exception as error:
            self._workspace.warnings.append(
                Note("plugin-failed", f"The detector {name!r} failed ({failure_text(error)}).")
            )
            return Finding(None, "its detector failed")
        return finding

    def reserve(self, size: float, purpose: str) -> None:
        """Raise TooLargeError, with the remedy, if `size` bytes are more than the memory limit."""
        if size > self.memory_limit:
            raise TooLargeError(
                Note(
                    "too-large",
                    f"{purpose} needs about {size_text(size)} and the limit is {size_text(self.memory_limit)} "
                    "(raise it with --memory-limit)",
                )
            )

    def progress(self, message: str) -> None:
        """Say what the work is doing. Cheap enough to call every few milliseconds."""
        leave_if_ended()
        self._workspace.report(f"{self._actor}: {message}" if self._actor else message)

    def warn(self, warning: str) -> None:
        """Add a warning to the result, once."""
        self._workspace.warn(warning)

    def withdraw(self, code: str) -> None:
        """Leave out the input's warnings with this code, which the request has made untrue."""
        self._workspace.withdrawn.add(code)

    def about(self, data: Input) -> Task:
        """The same request on another input, such as a part of this one."""
        return Task(self._workspace.about(data), self._deadline, self._actor)

    def offer(self, answer: Answer) -> None:
        """Leave an interim answer, which is used if the solver then fails or cannot be stopped."""
        self._on_offer(answer)

    def check(self, data: Input, certificate: Certificate) -> Fraction | None:
        """The bound that a certificate proves for the densest subgraph of another input, as in `solve`."""
        request = self._workspace.request.derive(self._registry.problems["densest"], None, {})
        return self._workspace.subproblems.check(self._workspace.about(data, request), self._deadline, certificate)

    def solve(self, data: Input, problem: str = "densest", *, epsilon: float | None = None, **options: Any) -> Outcome:
        """Have a subproblem routed and solved in this task's time and memory. Its weights, if any, are used."""
        request = self._workspace.request.derive(self._registry.problem(problem), epsilon, options)
        return self._workspace.subproblems.solve(self._workspace.about(data, request), self._deadline)
