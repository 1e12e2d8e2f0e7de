"""Everything that a plugin needs from the engine. `densest.hookspecs` lists the hooks."""

from densest._base.clock import Stopped, interruptible
from densest._base.errors import unknown_name
from densest._base.extras import import_extra
from densest._base.limits import Limits
from densest._base.notes import Note
from densest._base.options import (
    InputOptions,
    Option,
    byte_size,
    grouped,
    label_list,
    one_of,
    real_number,
    whole_number,
    yes_or_no,
)
from densest._base.quiet import without_warnings_from
from densest._base.suggestions import suggested
from densest._base.text import counted, printable, size_text, spreadsheet_text
from densest._checking.load_certificate import load_certificate
from densest._inputs.base import Input, Labels
from densest._inputs.places import metres_from, transformer
from densest._inputs.recipe import RecipeStep
from densest._inputs.rows import Rows
from densest._inputs.source import Source
from densest._inputs.table import Table, Times
from densest._inputs.weights import exact_number
from densest._pipeline.batch import Batch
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
from densest._plugins.extensions import Command, Inner, Search, Section, Shuffle
from densest._plugins.plotting import towns_where
from densest._plugins.registry import hookimpl, using
from densest._plugins.request import phrases_of
from densest._plugins.sources import part_reader, read_table, read_times
from densest._plugins.step_contracts import Output, Step, Transform
from densest._plugins.task import Task
from densest._plugins.vertex_values import VERTEX_OPTIONS
from densest._plugins.writing import destinations
from densest._results.answer_graph import in_scopes, ties_of
from densest._results.parts import Certificate
from densest._results.summary import summary_rows
from densest._results.verdict import Verdict

__all__ = [
    "VERTEX_OPTIONS",
    "Answer",
    "Batch",
    "Bid",
    "Certificate",
    "Checker",
    "Command",
    "Detector",
    "Finding",
    "GraphView",
    "HardProblem",
    "Inner",
    "Input",
    "InputOptions",
    "Labels",
    "Limits",
    "Note",
    "Option",
    "Outcome",
    "Output",
    "Problem",
    "Reader",
    "RecipeStep",
    "Refusal",
    "Rows",
    "Search",
    "Section",
    "Shuffle",
    "Solver",
    "Source",
    "Step",
    "Stopped",
    "Table",
    "Task",
    "Times",
    "Transform",
    "Verdict",
    "Verifier",
    "Writer",
    "byte_size",
    "counted",
    "destinations",
    "exact_number",
    "grouped",
    "hookimpl",
    "import_extra",
    "in_scopes",
    "interruptible",
    "label_list",
    "load_certificate",
    "metres_from",
    "one_of",
    "part_reader",
    "phrases_of",
    "printable",
    "read_table",
    "read_times",
    "real_number",
    "size_text",
    "spreadsheet_text",
    "suggested",
    "summary_rows",
    "ties_of",
    "towns_where",
    "transformer",
    "unknown_name",
    "using",
    "whole_number",
    "without_warnings_from",
    "yes_or_no",
]
