"""What plugins provide and what they hand back. `densest.plugin` is the public door to these."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from densest._base.notes import Note
from densest._base.options import InputOptions, Option
from densest._results.parts import Certificate
from densest.jit import Array

if TYPE_CHECKING:
    from densest._inputs.base import Input
    from densest._inputs.graph import Graph
    from densest._inputs.source import Source
    from densest._plugins.task import Task
    from densest._results.result import Result


@dataclass(frozen=True)
class Bid:
    """A solver's offer for one request."""

    ratio: float
    """The share of the optimum that a finished run guarantees: 1 is exact, 0 promises nothing."""
    seconds: float
    """The expected time. `math.inf` is a search that uses the time it is given and answers when stopped."""
    memory: float
    """The expected peak, in bytes."""
    note: str = ""
    """What the estimate rests on, such as 'width 16'."""


@dataclass(frozen=True)
class Refusal:
    """Why a solver does not take a request."""

    reason: str
    """A `Note`, or plain text."""

    @property
    def code(self) -> str | None:
        return Note.code_of(self.reason)


@dataclass(frozen=True, eq=False)
class Answer:
    """What a solver found. It states no value and no status: the engine works both out."""

    vertices: Array | None = None
    """Vertex numbers, or None for a bound alone."""
    bound: Fraction | None = None
    """A density that no feasible answer exceeds, on the solver's word. An exact solver gives the optimum."""
    certificate: Certificate | None = None
    """Evidence from which the engine derives a bound itself."""
    edges: Array | None = None
    """A (count, 2) array of vertex numbers, for problems that choose edges."""
    infeasible: bool = False
    """The solver has proved that there is no feasible answer."""
    probabilistic: bool = False
    """`bound` holds only with high probability."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """Extra facts for `Result.details`, as JSON can hold them."""
    warnings: tuple[str, ...] = ()
    sides: tuple[Array, Array] | None = None
    """Sources and targets, which together are the `vertices`, for a problem that is `directed`."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """The best checked answer and the best bound so far, in vertex numbers."""

    vertices: Array | None = None
    density: Fraction | None = None
    bound: Fraction | None = None
    certificate: Certificate | None = None
    edges: Array | None = None
    infeasible: bool = False
    sides: tuple[Array, Array] | None = None


@dataclass(frozen=True, eq=False)
class Finding:
    """Whether an input belongs to a class. `holds` is None where the detector could not tell."""

    holds: bool | None
    summary: str
    """The evidence in a few words, such as 'more than 3n - 6 edges'."""
    witness: Any = field(default=None, repr=False)
    """The evidence itself, for solvers to reuse."""


class Problem(ABC):
    """A question to ask of an input: its options, and how to score an answer."""

    name: str
    summary: str
    options: tuple[Option, ...] = ()
    variants: tuple[str, ...] = ()
    """The options that change the question. Once one is set, only solvers that honour it may answer."""
    score_name: str = "density"
    """What the summary calls the value of `evaluate`, such as 'surplus'. Give a `measure` with it."""
    chooses_edges: bool = True
    """False where `evaluate` ignores an answer's edges, so that a saved result may list none."""
    directed: bool = False
    """A graph is read with its `arcs`, and an answer has `sides`."""
    monotone: bool = False
    """More vertices, more edges or greater weights never lower its optimum, so one solve can bound many inputs."""
    squared: bool = False
    """Its densities may be irrational, so `evaluate`, bounds and certificates all give their squares."""

    def default_time_limit(self, options: Mapping[str, Any]) -> float | None:
        """Seconds after which the search stops unless the user says otherwise."""
        return None

    def measure(self, options: Mapping[str, Any]) -> str | None:
        """What density means, in a few words, if not edge weight per vertex. Bounds on that then no longer apply."""
        return None

    def validate(self, task: Task) -> None:  # noqa: B027
        """Raise InputError if the options do not suit the input."""

    @abstractmethod
    def evaluate(self, task: Task, answer: Answer) -> Fraction:
        """Recompute an answer's score from the input, as a Fraction. Raise VerificationError if it is not feasible.

        The engine has already checked that the vertices are distinct and in range.
        """


class HardProblem(Problem):
    """A problem whose searches stop after 10 s unless the user says otherwise."""

    def default_time_limit(self, options: Mapping[str, Any]) -> float | None:
        return 10


class Solver(ABC):
    """An algorithm. The attributes are its declaration; import heavy modules inside the methods."""

    name: str
    problems: tuple[str, ...]
    guarantee: str
    """What it promises, in words."""
    source: str = ""
    """The paper, by author and title."""
    inputs: tuple[str, ...] = ("graph",)
    """Kinds of input. A solver of 'graph' also serves every kind that has a graph view."""
    classes: tuple[str, ...] = ()
    """Classes to which the input must belong."""
    weights: bool = False
    honours: tuple[str, ...] = ()
    """The problem's `variants` that it takes into account."""
    punctual: bool = False
    """It never runs far past its bid. A short run then stays in the caller's thread, and `stop` is never set."""
    options: tuple[Option, ...] = ()

    def screen(self, task: Task) -> Refusal | None:
        """Refuse early, which spares the detection of `classes`."""
        return None

    @abstractmethod
    def bid(self, task: Task) -> Bid | Refusal:
        """Estimate the work. Asked only when the declaration fits the request."""

    @abstractmethod
    def solve(self, task: Task) -> Answer:
        """Do the work, and return the best so far once `task.stopped`."""


class Detector(ABC):
    """Recognises one class of input."""

    name: str
    inputs: tuple[str, ...] = ("graph",)

    @abstractmethod
    def detect(self, task: Task) -> Finding:
        """Decide, trying cheap refutations first. Called at most once a request."""


class Checker(ABC):
    """Derives a bound from one kind of certificate, in exact arithmetic and with no solver's algorithm."""

    name: str
    problems: tuple[str, ...] | None = None
    """The problems that the bound holds for. None means that it bounds the density of every subgraph."""
    signed: bool = False
    """Whether its reasoning holds with negative weights."""
    plain: bool = False
    """Its reasoning is about the graph alone, so it says nothing of an input that has a density of its own."""

    @abstractmethod
    def check(self, task: Task, certificate: Certificate) -> Fraction | None:
        """Return the proven bound, or None for proven infeasibility, or raise VerificationError."""


class Verifier(ABC):
    """A second opinion that the user asks for by name, as in `--verify lp`."""

    name: str
    problems: tuple[str, ...]
    signed: bool = False
    """Whether its reasoning holds with negative weights."""
    plain: bool = False
    """Its reasoning is about the graph alone, so it says nothing of an input that has a density of its own."""

    @abstractmethod
    def verify(self, task: Task, result: Result) -> str:
        """Return a phrase that says what was confirmed, or raise VerificationError."""


class GraphView(ABC):
    """Shows another kind of input as a graph, so that graph solvers serve it. `name` is that kind."""

    name: str

    @abstractmethod
    def graph(self, task: Task) -> Graph:
        """The graph of `task.data` with the same vertex numbers. Raise TooLargeError rather than exhaust memory."""

    def edge_count(self, task: Task) -> int:
        """About how many edges the graph has. Override it where that can be had without the graph."""
        return task.graph.m

    def weight_of(self, task: Task, vertices: Array) -> Fraction:
        """The weight among some vertices. Override it where that can be had without the graph."""
        return task.graph.weight_of(vertices)

    def crowd(self, task: Task, size: int) -> Array:
        """`size` ascending vertices, found at once and without the graph. Override it to find well-joined ones."""
        return np.arange(size)


class Reader(ABC):
    """Reads one file format."""

    name: str

    @abstractmethod
    def recognise(self, source: Source) -> int:
        """How sure the reader is that the file is its own: 0 not, 1 a last resort, 2 by name, 3 by content."""

    @abstractmethod
    def read(self, source: Source, options: InputOptions) -> Input:
        """Read the file, or raise InputError with the file, the line and the remedy."""


class Writer(ABC):
    """Writes a result in one file format. The engine replaces the target file only once it is complete."""

    name: str
    extensions: tuple[str, ...]

    def check_installed(self) -> None:  # noqa: B027
        """Raise InputError if a package that it needs is missing. This is asked before any work."""

    def check(self, data: Input) -> None:  # noqa: B027
        """Raise InputError if no answer on this input can be written. The command asks before it solves."""

    @abstractmethod
    def write(self, result: Result, stream: BinaryIO) -> None:
        """Write the result. `result.input` is None for a result that was loaded from a file."""
