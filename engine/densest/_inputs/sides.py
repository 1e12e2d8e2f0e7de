"""The two sides of a graph whose reader gave none, where a request asks for them."""

from __future__ import annotations

import numpy as np

from densest._base.errors import InputError
from densest._base.notes import Note
from densest._base.options import InputOptions
from densest._inputs.graph import Graph

_ATTRIBUTE = "bipartite"


def with_stated_sides(graph: Graph, options: InputOptions) -> Graph:
    """By its vertices' attribute `bipartite`, or else by its directions if no vertex is at both kinds of end."""
    if graph.sides is not None or not graph.m or not options._given.get("two_sided", "sides" in options):
        return graph
    if _ATTRIBUTE in dict(graph.columns_of(np.arange(0))):
        marks = [str(cell).lower() for cell in dict(graph.columns_of(np.arange(graph.n)))[_ATTRIBUTE]]
        if len(kinds := sorted(set(marks))) != 2:
            raise InputError(f"The attribute {_ATTRIBUTE!r} must have two values, and has {kinds!s:.80}. Correct it.")
        marked = graph.with_sides(np.array(marks) == kinds[1])
        return marked.with_reading(Note("sides", f"two sides, by the attribute {_ATTRIBUTE}"))
    if "two_sided" not in options or "two_sided" in options._taken | options._implied_by.keys():
        return graph
    rows = graph.rows
    if rows is None or rows.two_way is not False or (is_target := graph.mask_of(rows.heads))[rows.tails].any():
        raise InputError(
            f"--two-sided does not know the sides of this {graph.describe()}. "
            f"Give its vertices the attribute {_ATTRIBUTE!r}, or leave it out."
        )
    return graph.with_sides(is_target).with_reading(Note("sides", "two sides: sources and targets"))
