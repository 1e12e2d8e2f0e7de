"""A graph's arcs: its edges with their directions."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest._base.notes import Note
from densest._base.text import counted
from densest._inputs.rows import Rows
from densest._inputs.simplify import simple_edges
from densest._inputs.weights import lowest_terms
from densest.jit import frozen
from densest.kernels import NO_WEIGHTS, Edges, Wide

UNDIRECTED_CODES = ("directions-ignored", "self-loops", "repeated-pairs")
"""These warnings are not true of the arcs, which bring their own."""
_UNDIRECTED = Note("no-directions", "The input has no directions, so each edge counts as two arcs.")


def arcs_of(listed: Rows) -> tuple[Edges, Fraction, list[str]]:
    """The arcs sorted by tail and head, without loops or repeats; their unit; and warnings."""
    rows = listed.one_way()
    n, tails, heads, two_way = rows.n, rows.tails, rows.heads, listed.two_way
    warnings: list[str] = [_UNDIRECTED] if two_way is True and len(tails) else []
    if loops := int(np.count_nonzero(tails == heads)):
        warnings.append(Note("self-loops", f"Dropped {counted(loops, 'self loop')}.", count=loops))
    # With each head moved up by n, no pair is turned round, and a loop is put where it is dropped.
    raised = np.where(tails == heads, heads, heads + np.int32(n)) if loops else heads + np.int32(n)
    simple = simple_edges(2 * n, tails, raised, rows.weights, rows.unit, rows.duplicates, rows.locate)
    if (repeats := len(tails) - loops - len(simple.tails)) and two_way is False:
        warnings.append(Note("repeated-arcs", f"Merged {counted(repeats, 'repeated arc')}.", count=repeats))
    weights, unit = (NO_WEIGHTS, Fraction(1)) if simple.weights is None else lowest_terms(simple.weights, rows.unit)
    weights = weights if isinstance(weights, Wide) else frozen(weights)
    return Edges(n, frozen(simple.tails), frozen(simple.heads - np.int32(n)), weights), unit, warnings
