"""The answer to a request."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from densest._contracts import Certificate
from densest._errors import InputError, unknown_name
from densest._extras import import_extra
from densest._inputs.base import Input
from densest.jit import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
BoundKind = Literal["certificate", "algorithm", "probabilistic"]
StepOutcome = Literal["answered", "stopped", "failed", "not run", "refused"]

_PLOT_KINDS = ("answer", "sizes")
_drawing = threading.RLock()  # Matplotlib's caches are not safe to share between threads.


def check_plot(path: str | PathLike[str] | None, kind: str) -> None:
    """Fail now, not after solving, if the picture cannot be made."""
    if kind not in _PLOT_KINDS:
        raise unknown_name("kind of plot", kind, _PLOT_KINDS)
    if path is not None:
        target = Path(path)
        if target.suffix.lower() not in (".png", ".svg"):
            raise InputError(f"Cannot tell what to draw in {path}. End its name in .png or .svg.")
        if target.is_dir() or not target.parent.is_dir() or not os.access(target.parent, os.W_OK):
            raise InputError(f"Cannot write {path}. Name a file in a folder that exists and is not read-only.")
    import_extra("matplotlib", "plot", "Plotting")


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
    input_kind: str = "graph"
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

    def plot(self, path: str | PathLike[str] | None = None, *, kind: str = "answer") -> Figure:
        """Draw the answer in its surroundings, or with `kind="sizes"` density against size. Needs the 'plot' extra.

        Returns the Matplotlib figure. With a `path`, also writes it as PNG or SVG, whole or not at all.
        """
        from densest._registry import current
        from densest._writing import replacing

        with _drawing:
            check_plot(path, kind)
            data = self._solved_input("plot")
            failures: list[str] = []
            figure: Figure | None = current().first("plot", failures, result=self, kind=kind)
            for failure in failures:
                import logging

                logging.getLogger("densest").warning(failure)
            if figure is None:
                raise InputError(f"No plugin in use draws this {data.describe()}. Add or switch on one that does.")
            if path is not None:
                with replacing(path) as stream:
                    figure.savefig(stream, format=Path(path).suffix[1:].lower())
        return figure

    def to_networkx(self) -> Any:
        """The answer as a NetworkX graph: its vertices with the edges among them, or with the chosen `edges` only.

        Weights are floats in the attribute 'weight'. With `groups`, it holds them all, numbered from 1 in 'group'.
        """
        from densest import Hypergraph, SetFunction, as_graph

        data = self._solved_input("to_networkx")
        if isinstance(data, Hypergraph | SetFunction):
            raise InputError(f"A {data.kind} has no NetworkX form. Use the result's vertices.")
        parts = [each for each in (self.indices, *(group.indices for group in self.groups)) if each is not None]
        chosen = np.unique(np.concatenate([np.arange(0), *parts]))
        graph = as_graph(data.subset(chosen), weight=data.weighted).to_networkx()
        if self.edges is not None:
            kept = set(map(frozenset, self.edges))
            graph.remove_edges_from([edge for edge in graph.edges if frozenset(edge) not in kept])
        for number, group in enumerate(self.groups, 1):
            graph.add_nodes_from(group.vertices, group=number)
        return graph

    def _solved_input(self, method: str) -> Input:
        if self.input is None:
            raise InputError(f"{method}() needs the input, which a loaded result lacks. Solve the input again.")
        return self.input

    def _repr_html_(self) -> str:
        import html

        from densest._summary import summary
        from densest._text import printable

        rows = [(line[:9].strip(), line[10:]) for line in summary(self).split("\n")]
        rows += [("Warning", printable(warning)) for warning in self.warnings]
        left = 'style="text-align:left"'
        cells = (
            f"<tr><th {left}>{html.escape(name)}</th><td {left}>{html.escape(text)}</td></tr>" for name, text in rows
        )
        # The classes keep a notebook from reading the dollar signs in labels as mathematics.
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(cells)}</table>'

    def __str__(self) -> str:
        from densest._summary import summary

        return "\n".join([summary(self), *(f"Warning   {warning}" for warning in self.warnings)])

    def __repr__(self) -> str:
        return f"<Result {self.status}: density {self.density_exact}, size {self.size}, solver {self.solver}>"
