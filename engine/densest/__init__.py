"""Find the densest part of a network, with a proof or an honest bound."""

from densest._api import as_graph, decompose, inspect, read, solve, solvers, top, verify
from densest._decomposition import Decomposition
from densest._errors import DensestError, InputError, Interrupted, NoSolverError, TooLargeError, VerificationError
from densest._inputs.disks import Disks
from densest._inputs.graph import Graph
from densest._inputs.hypergraph import Hypergraph
from densest._inputs.intervals import Intervals
from densest._inputs.set_function import SetFunction
from densest._inputs.shapes import Shapes
from densest._inspection import Inspection
from densest._pipeline.report import JobReport, PipelineReport
from densest._pipeline.runner import run
from densest._result import Group, Result, RouteStep

__version__ = "0.1.0"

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
