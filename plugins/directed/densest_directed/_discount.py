"""The weights of Hooi and others, FRAUDAR: an edge counts for less, the more popular its second end is.

So a ring gains nothing, and loses nothing, by also reviewing popular shops as camouflage.
"""

from __future__ import annotations

from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np

from densest import Graph, InputError
from densest.plugin import Input, Note

_PLACES = 12


def discounted(data: Input) -> Graph:
    graph = data.own_graph()
    if graph is None:
        raise InputError(f"--discount is for two-sided data, and this is a {data.describe()}. Leave it out.")
    if graph.sides is None:
        remedy = "If the two ends of an edge are different kinds of thing, pass --two-sided yes."
        if any(step.behind for step in graph.recipe.steps):
            remedy = "A projection has only one side, so leave it out."
        elif "ends" not in map(Note.code_of, graph.reading):
            remedy += " A graph from NetworkX or a graph file also needs the attribute 'bipartite' on its vertices."
        raise InputError(
            f"--discount is for two-sided data, such as accounts and shops, and this is a {data.describe()}. {remedy}"
        )
    second = np.where(graph.sides[graph.heads], graph.heads, graph.tails)
    degree = np.bincount(second, minlength=graph.n)
    factor = np.zeros(degree.max(initial=0) + 1, np.int64)
    present = np.flatnonzero(np.bincount(degree))
    factor[present] = list(map(_factor, present.tolist()))
    weighed = graph.times(factor[degree][second], Fraction(1, 10**_PLACES))
    if not graph.weighted:
        weighed.reading = tuple(phrase for phrase in graph.reading if Note.code_of(phrase) != "weights")
    phrase = f"weights: discounted by the degree of each {graph.side_names[1]}"
    noted = weighed.with_reading(Note("weights", phrase))
    return noted.derived_from(graph, discounted, name="discount", relearns=True)


def _factor(degree: int) -> int:
    """In decimal arithmetic, whose digits are the same on every machine. A saved result's fingerprint rests on them."""
    with localcontext(prec=25):
        return round(Decimal(10**_PLACES) / Decimal(degree + 5).ln())
