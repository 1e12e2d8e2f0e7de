"""A graph's arcs: its edges with their directions."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from densest._base.text import counted
from densest._inputs.simplify import simple_edges
from densest._inputs.weights import Locate, lowest_terms
from densest.jit import Array, frozen
from densest.kernels import NO_WEIGHTS, Edges, Integers, Wide

IGNORED = ("The graph is directed, and was read as undirected.", "Edge directions were ignored.")
_UNDIRECTED = "The input has no directions, so each edge counts as two arcs."


class Listing(NamedTuple):
    """Pairs as they were listed. `two_way` says of all, or of each, that it stands for both directions."""

    tails: Array
    heads: Array
    weights: Integers
    unit: Fraction
    duplicates: str | None
    two_way: bool | Array


def arcs_of(n: int, listing: Listing, locate: Locate) -> tuple[Edges, Fraction, list[str]]:
    """The arcs sorted by tail and head, without loops or repeats; their unit; and warnings."""
    tails, heads, weights, unit, duplicates, two_way = listing
    warnings, rows = [_UNDIRECTED] if two_way is True and len(tails) else [], None
    if two_way is not False:
        mirrored = np.flatnonzero((tails != heads) & two_way)
        rows = np.concatenate([np.arange(len(tails)), mirrored])
        tails, heads = np.concatenate([tails, heads[mirrored]]), np.concatenate([heads, tails[mirrored]])
        weights = None if weights is None else weights[rows]
    if loops := int(np.count_nonzero(tails == heads)):
        warnings.append(f"Dropped {counted(loops, 'self loop')}.")
    # With each head moved up by n, no pair is turned round, and a loop is put where it is dropped.
    raised = np.where(tails == heads, heads, heads + np.int32(n)) if loops else heads + np.int32(n)
    simple = simple_edges(
        2 * n, tails, raised, weights, unit, duplicates, lambda row: locate(row if rows is None else int(rows[row]))
    )
    if (repeats := len(tails) - loops - len(simple.tails)) and two_way is False:
        warnings.append(f"Merged {counted(repeats, 'repeated arc')}.")
    weights, unit = (NO_WEIGHTS, Fraction(1)) if simple.weights is None else lowest_terms(simple.weights, unit)
    weights = weights if isinstance(weights, Wide) else frozen(weights)
    return Edges(n, frozen(simple.tails), frozen(simple.heads - np.int32(n)), weights), unit, warnings


def without_pair_warnings(warnings: tuple[str, ...]) -> tuple[str, ...]:
    """Those about dropping directions, loops and repeats are not true of the arcs, which bring their own."""
    stale = (*IGNORED, "self loop.", "self loops.", "both ways is one edge.")
    return tuple(warning for warning in warnings if not warning.endswith(stale))
