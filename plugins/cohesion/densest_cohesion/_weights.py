"""Each edge's factor: near 1 inside a close-knit group, and near 0 between busy vertices that have little in common."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest import Graph, InputError
from densest.jit import Array
from densest.plugin import Input, Note
from densest_cohesion._counting import cycles_through

_STEPS = 10**6


def with_cohesion(data: Input) -> Graph:
    if (graph := data.own_graph()) is None:
        raise InputError(f"--cohesion needs a graph, not a {data.describe()}. Leave it out.")
    weighed = graph.times(factors(graph), Fraction(1, _STEPS)).derived_from(graph, with_cohesion)
    if not graph.weighted:
        weighed.reading = tuple(phrase for phrase in graph.reading if Note.code_of(phrase) != "weights")
    phrase = "weights: times cohesion" if graph.weighted else "weights: cohesion"
    return weighed.with_reading(Note("weights", phrase))


def factors(graph: Graph) -> Array:
    """In millionths, and at least one. Each step rounds correctly, so all machines agree; a fingerprint rests on it."""
    degree = np.bincount(graph.tails, minlength=graph.n) + np.bincount(graph.heads, minlength=graph.n)
    cycles = cycles_through(graph, degree, 3 if graph.sides is None else 4)
    one, other = degree[graph.tails], degree[graph.heads]
    if graph.sides is None:  # Jaccard's similarity of the ends' neighbourhoods, which hold the ends too.
        likeness = (cycles + 2) / (one + other - cycles)
        factor = likeness * np.sqrt(likeness)
    else:  # How many of the possible edges between the ends' neighbours are there.
        likeness = cycles / (one * other)
        factor = likeness * likeness
    return np.asarray(np.maximum(np.rint(factor * _STEPS), 1), np.int64)
