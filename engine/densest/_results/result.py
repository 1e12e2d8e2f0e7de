"""The answer to a request."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from os import PathLike
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from densest._base.errors import InputError
from densest._base.notes import Note
from densest._base.text import printable
from densest._inputs.base import Columns, Input
from densest._inputs.graph import Graph
from densest._results import json_form, members
from densest._results.answer_graph import AnswerGraph, answer_graph, everyone_in, in_scopes
from densest._results.parts import BoundKind, Certificate, Group, Groups, Lines, RouteStep, Scored, Sides, Status
from densest._results.summary import html_summary, summary
from densest.jit import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Services(Protocol):
    """What a result asks of the plugins, which lie above it. The package hands these down when it is imported."""

    def save(self, result: Result, path: str | PathLike[str]) -> None: ...

    def plot(self, result: Result, path: str | PathLike[str] | None, kind: str, ax: Axes | None) -> Figure: ...

    def graph_of(self, data: Input) -> Graph: ...

    def is_section(self, name: str) -> bool: ...

    def described(self, result: Result) -> Result: ...


def provide(services: Services) -> None:
    Result._services, Scored._is_section = services, services.is_section


@dataclass(frozen=True, repr=False, kw_only=True)
class Result(Scored):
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
    input_kind: str = "graph"
    reading: str | None = None
    """How the input was read: its format, ends, weights and sides."""
    measure: str | None = None
    """What density means, where it is not edge weight per vertex."""
    names: list[str] | None = None
    """A name for each of `vertices`, where the input has names beside its labels."""
    labels_are_rows: bool = False
    """Whether `vertices` are row numbers, from 0."""
    score_name: str = field(default="density", kw_only=True)
    """What the problem calls the value in `density`."""
    input_density: float | None = field(default=None, compare=False)
    """The density of the whole input, to compare with. It is an estimate where the pairs were not listed."""
    seconds: float | None = field(default=None, compare=False)
    """The measured time of the whole request."""
    sides: Sides | None = None
    """Two lists of labels: sources and targets, or in a two-sided input the first kind and the second."""
    side_names: tuple[str, str] | None = None
    place: dict[str, Any] | None = None
    """Where the answer is: the centre, extent and nearest town of disks or shapes, or the spans of intervals."""
    density_squared: Fraction | None = None
    """For a problem whose densities may be irrational. `density_exact` is then None where the root is."""
    upper_bound_squared: Fraction | None = None
    groups: list[Group] = field(default_factory=Groups)
    """With `top`: the groups, of which the first is the answer."""
    sections: Mapping[str, Any] = field(default_factory=dict)
    """The parts that plugins add, by name. Each is an attribute too."""
    input_size: int | None = field(default=None, compare=False)
    """The number of vertices in the input."""
    input_weighted: bool | None = field(default=None, compare=False)
    """Whether weights were used. None in a result that an earlier release saved."""
    certificate: Certificate | None = field(default=None, compare=False)
    input: Input | None = field(default=None, compare=False)
    """The input that was solved; None in a loaded result."""
    scope: Input | None = field(default=None, compare=False)
    """Where a search looked at parts of `input`, the part that the answer is about. It has the same labels."""
    indices: Array | None = field(default=None, compare=False)
    """The answer's vertex numbers in `input`, ascending; None in a loaded result."""
    _fingerprint: str = field(default="", compare=False)
    _calls: tuple[tuple[str, Mapping[str, Any]], ...] = field(default=(), compare=False)
    """What made the input, where one reading with `options` would not."""
    _lines: Mapping[str, list[Lines]] = field(default_factory=dict, compare=False)
    """Each section's lines in the summary: for the result, and then for each group."""
    _services: ClassVar[Services]

    def __post_init__(self) -> None:
        object.__setattr__(self, "groups", Groups(self.groups))

    @property
    def warning_codes(self) -> list[str | None]:
        """The code of each of `warnings`; None for one that a plugin gave as plain text."""
        return list(map(Note.code_of, self.warnings))

    @property
    def fingerprint(self) -> str:
        """A digest of the input."""
        return self._fingerprint if self.input is None else self.input.fingerprint()

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON holds it."""
        return json_form.to_dict(self)

    def to_json(self) -> str:
        """The saved form: one JSON object, a key per line."""
        return json_form.to_json(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the result in the format that the extension names. An old file is replaced whole or not at all."""
        self._services.save(self, path)

    @staticmethod
    def load(path: str | PathLike[str]) -> Result:
        """Open a result that was saved as JSON. `densest.verify` checks it against its input."""
        return json_form.load(path, Result)

    def plot(self, path: str | PathLike[str] | None = None, *, kind: str = "answer", ax: Axes | None = None) -> Figure:
        """Draw the answer in its surroundings, or another `kind`, such as "sizes". Needs the 'plot' extra.

        Returns the Matplotlib figure. With a `path`, also writes it as PNG, SVG or PDF, whole or not at all.
        With `ax`, draws the main view in those axes, and returns their figure.
        """
        self._solved_input("plot")
        return self._services.plot(self, path, kind, ax)

    def to_graph(self) -> AnswerGraph:
        """The answer's vertices and edges with their attributes, as plain lists: what the graph writers write."""
        data, chosen = in_scopes(self, self._solved_input("to_networkx")), everyone_in(self)
        if not data.joins_pairs:
            raise InputError(f"A {data.kind} has no NetworkX form. Use the result's vertices.")
        graph = self._services.graph_of(data.subset(chosen)) if len(chosen) else Graph.from_edges([])
        return answer_graph(self, data, chosen, graph)

    def to_networkx(self) -> Any:
        """The answer as a NetworkX graph: its vertices with the edges among them, or with the chosen `edges` only.

        Nodes and edges keep their attributes. Weights are floats in 'weight', and `sides` are named in 'side'. With
        `groups`, it holds them all, numbered from 1 in 'group'.
        """
        return self.to_graph().to_networkx()

    def to_columns(self) -> Columns:
        """The members as a CSV file lists them: pairs of a column's name and its cells."""
        return members.listed(self)

    def to_pandas(self) -> Any:
        """The chosen rows, with their own index and columns. `group` and `side` are added where they apply.

        For a graph: the vertices by label, with their attributes, `weight_inside` and `weight_outside`.
        """
        return members.as_frame(self, self._solved_input("to_pandas"))

    def side_of(self) -> dict[Hashable, str]:
        """The name of each label's side, over all groups: 'both' for a source that is a target too."""
        found: dict[Hashable, str] = {}
        for sides in [group.sides for group in self.groups] or [self.sides]:
            for name, labels in zip(self.side_names or (), sides or (), strict=False):
                found |= {label: name if found.get(label, name) == name else "both" for label in labels}
        return found

    def _solved_input(self, method: str) -> Input:
        if self.input is None:
            raise InputError(f"{method}() needs the input, which a loaded result lacks. Solve the input again.")
        return self.input

    def _repr_html_(self) -> str:
        return html_summary(self)

    def __str__(self) -> str:
        return "\n".join([summary(self), *(f"Warning   {printable(warning)}" for warning in self.warnings)])

    def __repr__(self) -> str:
        density = self.density if self.is_squared else self.density_exact
        return f"<Result {self.status}: density {density}, size {self.size}, solver {self.solver}>"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped the search. `result` holds the best verified answer so far."""

    def __init__(self, result: Result) -> None:
        super().__init__("interrupted; the best answer so far is in .result")
        self.result = result
