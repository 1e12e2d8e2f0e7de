"""Everything that a plugin needs from the engine. `densest.hookspecs` lists the hooks."""

from densest._base.clock import Stopped, interruptible
from densest._base.extras import import_extra
from densest._base.limits import Limits
from densest._base.options import (
    InputOptions,
    Option,
    byte_size,
    label_list,
    one_of,
    real_number,
    whole_number,
    yes_or_no,
)
from densest._base.text import counted, spreadsheet_text
from densest._checking.load_certificate import load_certificate
from densest._inputs.base import Input, Labels
from densest._inputs.places import transformer
from densest._inputs.source import Source
from densest._plugins.contracts import (
    Answer,
    Bid,
    Checker,
    Detector,
    Finding,
    GraphView,
    HardProblem,
    Outcome,
    Problem,
    Reader,
    Refusal,
    Solver,
    Verifier,
    Writer,
)
from densest._plugins.registry import hookimpl, using
from densest._plugins.step_contracts import Output, Step, Transform
from densest._plugins.task import Task
from densest._plugins.vertex_values import VERTEX_OPTIONS
from densest._results.parts import Certificate
from densest._results.summary import summary_rows
from densest._results.towns import towns_where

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
    "label_list",
    "load_certificate",
    "one_of",
    "real_number",
    "spreadsheet_text",
    "summary_rows",
    "towns_where",
    "transformer",
    "using",
    "whole_number",
    "yes_or_no",
]
