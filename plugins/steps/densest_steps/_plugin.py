"""The pipeline steps that narrow an input before it is solved, and the choice of a column of names."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from densest import Graph, InputError, as_graph
from densest.jit import Array
from densest.kernels import Integers, components, core
from densest.plugin import Input, Note, Option, Step, Transform, hookimpl, real_number, whole_number

_NUMBER = real_number(math.isfinite, "a number")
_RANGE = (Option("min", "The least value to keep.", _NUMBER), Option("max", "The greatest value to keep.", _NUMBER))


def _graph(data: Input) -> Graph:
    return data.own_graph() or as_graph(data)


class FilterWeight(Transform):
    name = "filter-weight"
    options = _RANGE

    def validate(self, options: Mapping[str, Any]) -> None:
        if options["min"] is None and options["max"] is None:
            raise InputError("Give min, max or both.")

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        graph = data.own_graph()
        if graph is None or not graph.weighted:
            raise InputError(f"This {data.describe()} has no weights to filter. Set weight in the read step.")

        def in_range(weights: Integers) -> Array:
            keep = np.ones(len(weights), np.bool_)
            if options["min"] is not None:
                keep &= weights >= math.ceil(Fraction(str(options["min"])) / graph.unit)
            if options["max"] is not None:
                keep &= weights <= math.floor(Fraction(str(options["max"])) / graph.unit)
            return keep

        if graph.directed:
            return graph.with_arcs(in_range(graph.arcs().weights))
        return graph.with_edges(in_range(graph.integers), relearn=False)


class FilterAttribute(Transform):
    name = "filter"
    options = (
        Option("column", "The original column to test.", str, required=True),
        Option("equals", "A value, or a list of values, to keep."),
        *_RANGE,
    )

    def validate(self, options: Mapping[str, Any]) -> None:
        if all(options[name] is None for name in ("equals", "min", "max")):
            raise InputError("Give equals, min or max.")

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        columns = dict(data.columns_of(np.arange(data.n)))
        if not columns:
            raise InputError(
                f"The vertices of this {data.describe()} have no columns. To filter edges by a column, set where in "
                "the read step."
            )
        if options["column"] not in columns:
            raise InputError(f"There is no column {options['column']!r}. Choose from: {', '.join(sorted(columns))}.")
        cells, equals = columns[options["column"]], options["equals"]
        keep = np.ones(data.n, np.bool_)
        if equals is not None:
            wanted = {str(value) for value in (equals if isinstance(equals, list) else [equals])}
            keep &= np.array([str(cell) in wanted for cell in cells], np.bool_)
        if options["min"] is not None or options["max"] is not None:
            try:
                numbers = np.array([np.nan if cell in (None, "") else cell for cell in cells], np.float64)
            except (TypeError, ValueError) as error:
                raise InputError(f"The column {options['column']!r} is not all numbers ({error}).") from None
            keep &= numbers >= (-math.inf if options["min"] is None else options["min"])
            keep &= numbers <= (math.inf if options["max"] is None else options["max"])
        return data.subset(np.flatnonzero(keep))


class KCore(Transform):
    name = "k-core"
    options = (Option("k", "The least number of neighbours to keep.", whole_number(0), required=True),)

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        return data.subset(core(_graph(data).unweighted().edges, options["k"]))


class LargestComponent(Transform):
    name = "largest-component"

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        _, component = components(_graph(data).exact_edges)
        return data.subset(np.flatnonzero(component == np.bincount(component, minlength=1).argmax()))


class Box(Transform):
    """Keeps the disks whose centres lie in a box, or the shapes that meet it."""

    options = tuple(
        Option(side, "A side of the box.", _NUMBER, required=True) for side in ("west", "south", "east", "north")
    )

    def __init__(self, name: str) -> None:
        self.name = name

    def validate(self, options: Mapping[str, Any]) -> None:
        if options["south"] > options["north"]:
            raise InputError("south is above north. Swap them.")

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        return data.subset(data.inside_box(*(options[option.name] for option in self.options)))


class Label(Transform):
    name = "label"
    is_reading_option = True
    rank = -30
    options = (
        Option("label", "The column or attribute of names. Default: an evident one.", str, "COLUMN", group="Common"),
    )

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        if (column := options["label"]) is None:
            return data
        for phrase in data.reading:  # A position counts in the file of --nodes, whose column of ids is not kept.
            names = phrase.facts.get("columns", ()) if isinstance(phrase, Note) and phrase.code == "nodes" else ()
            if column.isdecimal() and column not in names and 0 < int(column) <= len(names):
                return data.with_names_from(names[int(column) - 1])
        return data.with_names_from(column)


@hookimpl
def densest_steps() -> list[Step]:
    return [FilterWeight(), FilterAttribute(), KCore(), LargestComponent(), Box("box"), Box("window"), Label()]
