"""The specification of each hook. `densest.hookspecs` is the public door to these."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Any

import pluggy

from densest._base.options import InputOptions, Option
from densest._inputs.base import Input
from densest._inputs.table import Table, Times
from densest._plugins.contracts import Answer, Checker, Detector, GraphView, Problem, Reader, Solver, Verifier, Writer
from densest._plugins.extensions import Command, Search, Section
from densest._plugins.step_contracts import Step

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from densest._inputs.source import Source
    from densest._plugins.task import Task
    from densest._results.result import Result
    from densest.jit import Array

_hookspec = pluggy.HookspecMarker("densest")


@_hookspec
def densest_problems() -> Iterable[Problem]:
    """Return the problems that the plugin defines."""
    return ()


@_hookspec
def densest_solvers() -> Iterable[Solver]:
    """Return the plugin's solvers."""
    return ()


@_hookspec
def densest_detectors() -> Iterable[Detector]:
    """Return detectors for the classes that solvers can require."""
    return ()


@_hookspec
def densest_checkers() -> Iterable[Checker]:
    """Return a checker for each new kind of certificate."""
    return ()


@_hookspec
def densest_verifiers() -> Iterable[Verifier]:
    """Return the second opinions that `--verify NAME` can ask for."""
    return ()


@_hookspec
def densest_graph_views() -> Iterable[GraphView]:
    """Return a graph view for each kind of input that is not a graph."""
    return ()


@_hookspec
def densest_readers() -> Iterable[Reader]:
    """Return file readers."""
    return ()


@_hookspec
def densest_writers() -> Iterable[Writer]:
    """Return result writers."""
    return ()


@_hookspec
def densest_steps() -> Iterable[Step]:
    """Return pipeline steps, each a Transform or an Output."""
    return ()


@_hookspec
def densest_searches() -> Iterable[Search]:
    """Return searches, each of which runs around a solve."""
    return ()


@_hookspec
def densest_sections() -> Iterable[Section]:
    """Return sections, each of which adds a part to a result and to its groups."""
    return ()


@_hookspec
def densest_commands() -> Iterable[Command]:
    """Return subcommands of `densest`."""
    return ()


@_hookspec
def densest_input_options() -> Iterable[Option]:
    """Return the options that the plugin's readers and `densest_adopt` take."""
    return ()


@_hookspec(firstresult=True)
def densest_adopt(data: object, options: InputOptions) -> Input | None:
    """Turn a Python object, such as a data frame, into an input. Return None for one that is not yours."""


@_hookspec(firstresult=True)
def densest_adopt_edges(data: object, options: InputOptions) -> Input | None:
    """Read an object that no plugin adopted as a list or an array of edges."""


@_hookspec(firstresult=True)
def densest_select_rows(table: Table, options: InputOptions) -> Table | None:
    """Return the rows of a table that the options ask for. Write it as a wrapper to add a selection of your own."""


@_hookspec(firstresult=True)
def densest_read_table(table: Table, options: InputOptions) -> Input | None:
    """Turn the selected rows of a table, of any format, into an input. Return None for a table that is not yours."""


@_hookspec(firstresult=True)
def densest_read_dates(table: Table, column: int) -> Times | None:
    """Read a column of dates and times. Return None for one of plain numbers."""


@_hookspec(firstresult=True)
def densest_read_vertex_values(source: Source) -> list[tuple[Hashable, Any]] | None:
    """Read a file of vertex weights or bonuses as pairs of label and number. Return None if it is not yours."""


@_hookspec(firstresult=True)
def densest_first_answer(task: Task) -> Answer | None:
    """Return a cheap answer and bound, for when time runs out. Return None for a problem that is not yours."""


@_hookspec(firstresult=True)
def densest_decompose(task: Task) -> Array | None:
    """Return each vertex's layer, from 0, in the density decomposition of `task.graph`."""


@_hookspec(firstresult=True)
def densest_plot(result: Result, kind: str) -> Figure | None:
    """Draw a result as a Matplotlib figure; `kind` is 'answer' or 'sizes'. Return None for one that is not yours."""


@_hookspec(firstresult=True)
def densest_towns(is_wanted: Callable[[Array], Array]) -> list[dict[str, Any]] | None:
    """Return the towns that a test picks from rows of longitude and latitude, largest first."""


@_hookspec(firstresult=True)
def densest_run(pipeline: object, output: object, workers: int | None, progress: Callable[[str], None]) -> object:
    """Do the work of `densest.run`, and return its `PipelineReport`. Return None for a pipeline that is not yours."""
