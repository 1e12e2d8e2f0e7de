"""Everything that a plugin needs from the engine. `densest.hookspecs` lists the hooks."""

from densest._clock import Stopped, interruptible
from densest._contracts import (
    Answer,
    Bid,
    Certificate,
    Checker,
    Detector,
    Finding,
    GraphView,
    HardProblem,
    Problem,
    Reader,
    Refusal,
    Solver,
    Verifier,
    Writer,
)
from densest._extras import import_extra
from densest._inputs.base import Input, Labels
from densest._limits import Limits
from densest._loads import load_certificate
from densest._measure import VERTEX_OPTIONS
from densest._options import InputOptions, Option, byte_size, one_of, real_number, whole_number
from densest._registry import hookimpl, using
from densest._source import Source
from densest._steps import Output, Step, Transform
from densest._task import Outcome, Task
from densest._text import counted, spreadsheet_text

__all__ = [
    "VERTEX_OPTIONS",
    "Answer",
    "Bid",
    "Certificate",
    "Checker",
    "Detector",
    "Finding",
    "GraphView",
    "HardProblem",
    "Input",
    "InputOptions",
    "Labels",
    "Limits",
    "Option",
    "Outcome",
    "Output",
    "Problem",
    "Reader",
    "Refusal",
    "Solver",
    "Source",
    "Step",
    "Stopped",
    "Task",
    "Transform",
    "Verifier",
    "Writer",
    "byte_size",
    "counted",
    "hookimpl",
    "import_extra",
    "interruptible",
    "load_certificate",
    "one_of",
    "real_number",
    "spreadsheet_text",
    "using",
    "whole_number",
]
