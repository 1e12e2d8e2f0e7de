"""Find the densest part of a network, with a proof or an honest bound."""

from importlib import import_module
from typing import TYPE_CHECKING

from densest._api import as_graph, decompose, inspect, read, solvers, top, verify
from densest._assembly import assemble
from densest._base.errors import DensestError, InputError, NoSolverError, TooLargeError, VerificationError
from densest._inputs.disks import Disks
from densest._inputs.graph import Graph
from densest._inputs.hypergraph import Hypergraph
from densest._inputs.intervals import Intervals
from densest._inputs.set_function import SetFunction
from densest._inputs.shapes import Shapes
from densest._results.parts import Group, RouteStep
from densest._results.result import Interrupted, Result
from densest._solve import solve

if TYPE_CHECKING:
    from densest._pipeline.report import JobReport, PipelineReport, run
    from densest._results.decomposition import Decomposition
    from densest._routing.inspection import Inspection

__version__ = "0.1.0"

assemble()

__all__ = [
    "Decomposition",
    "DensestError",
    "Disks",
    "Graph",
    "Group",
    "Hypergraph",
    "InputError",
    "Inspection",
    "Interrupted",
    "Intervals",
    "JobReport",
    "NoSolverError",
    "PipelineReport",
    "Result",
    "RouteStep",
    "SetFunction",
    "Shapes",
    "TooLargeError",
    "VerificationError",
    "as_graph",
    "decompose",
    "inspect",
    "read",
    "run",
    "solve",
    "solvers",
    "top",
    "verify",
]


_LATE = {
    "Decomposition": "_results.decomposition",
    "Inspection": "_routing.inspection",
    **dict.fromkeys(("JobReport", "PipelineReport", "run"), "_pipeline.report"),
}


def _on_first_use(name: str) -> object:
    """Few requests need these, so they are imported on first use."""
    if name not in _LATE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"densest.{_LATE[name]}"), name)


if not TYPE_CHECKING:  # Otherwise a type checker would accept any name.
    __getattr__ = _on_first_use


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
