"""What the engine itself declares, through the same hooks as any plugin."""

from __future__ import annotations

from densest._base.limits import LIMIT_OPTIONS
from densest._base.options import Option, one_of, yes_or_no
from densest._checking.load_certificate import LoadChecker
from densest._checking.problems import Densest, KSubgraph
from densest._inputs.simplify import DUPLICATE_RULES
from densest._plugins.contracts import Checker, Problem
from densest._plugins.registry import hookimpl


@hookimpl
def densest_problems() -> list[Problem]:
    return [Densest(), KSubgraph()]


@hookimpl
def densest_checkers() -> list[Checker]:
    return [LoadChecker()]


@hookimpl
def densest_input_options() -> list[Option]:
    return [
        Option(
            "weight",
            "Take edge weights from this column: a name, or a position from 1.",
            metavar="COLUMN",
            group="Common",
        ),
        Option(
            "duplicates",
            "How to merge a repeated pair whose weights differ. With count, a pair weighs the number of its rows.",
            one_of(*DUPLICATE_RULES, "count"),
            "|".join((*DUPLICATE_RULES, "count")),
            group="Edges",
        ),
        Option(
            "directed",
            "Keep the edges' directions, as --problem directed does anyway.",
            yes_or_no,
            "yes|no",
            group="Edges",
        ),
        Option(
            "two_sided",
            "Whether the ends are two kinds of thing. Detected if not given.",
            yes_or_no,
            "yes|no",
            group="Edges",
        ),
        Option("format", "The file's format, where it is not recognised.", str, "NAME", group="Files and tables"),
        *LIMIT_OPTIONS,
    ]
