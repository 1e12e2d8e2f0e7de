"""The weight that degrees alone would put among some vertices, after Chung and Lu.

A pair expects the product of its ends' degrees over the total of all degrees, but no more than the heaviest edge has.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest import Graph, Group, Result
from densest.jit import Array
from densest.kernels import Edges, degrees, sums_by
from densest.plugin import Task


class Totals(NamedTuple):
    """Of the edges of one sign."""

    sign: int
    outgoing: Array
    incoming: Array
    """Without directions, both are the degrees."""
    total: int
    heaviest: int


class Tally(NamedTuple):
    """The different degrees of some vertices, ascending and as shares of all, and how many vertices have each."""

    shares: Array
    counts: Array


def expected_weight(task: Task, part: Result | Group) -> float:
    """A weighting that is worked out from the degrees would make every group look expected. So the share that degrees
    explain is then found in the graph as it was read."""
    graph = source = task.graph
    while source.derivation and (earlier := source.derivation.source.own_graph()) and earlier.n == graph.n:
        source = earlier
    if part.is_squared and graph.directed:
        source = source.with_directions()
    expected = _expected_in(task, source, part)
    if graph.derivation and (before := weight_in(source, part)):
        expected *= weight_in(graph, part) / before
    return float(f"{expected:.12g}")


def weight_in(graph: Graph, part: Result | Group) -> float:
    """Among the members, or from the sources to the targets."""
    if not (part.is_squared and graph.directed and part.sides):
        return float(graph.weight_of(np.asarray(part.indices)))
    arcs, (sources, targets) = graph.arcs(), map(graph.mask_of, _side_numbers(part))
    return float(arcs.only(sources[arcs.tails] & targets[arcs.heads]).total() * graph.unit)


def _side_numbers(part: Result | Group) -> tuple[Array, Array]:
    """Looked up among the members alone, as the input may have millions of labels."""
    number = dict(zip(part.vertices, np.asarray(part.indices).tolist(), strict=True))
    sources, targets = (np.array([number[label] for label in side], np.int64) for side in part.sides or ((), ()))
    return sources, targets


def _expected_in(task: Task, graph: Graph, part: Result | Group) -> float:
    members = np.asarray(part.indices)
    is_directed, sides = part.is_squared and graph.directed, graph.sides_of(members)
    if is_directed and part.sides:
        sides = _side_numbers(part)
    first, second = sides or (members, members)
    expected = 0.0
    for sign, outgoing, incoming, total, heaviest in task.remember(
        "chance totals", lambda: _totals(graph, is_directed)
    ):
        ends = total if sides else 2 * total
        one, cap = _tally(outgoing[first], ends), heaviest / ends
        if sides is None:
            other, with_itself = one, np.minimum(one.shares**2, cap) * one.counts
        else:
            other, both = _tally(incoming[second], ends), first[graph.mask_of(second)[first]]
            with_itself = np.minimum(_shares(outgoing[both], ends) * _shares(incoming[both], ends), cap)
        share = _capped_products(one, other, cap) - with_itself.sum()
        expected += sign * max(float(share), 0.0) * float(total * graph.unit)
    return expected


def _totals(graph: Graph, is_directed: bool) -> list[Totals]:
    edges = graph.arcs() if is_directed else graph.exact_edges
    parts = {1: edges}
    if graph.signed:
        parts = {1: edges.only(edges.weights > 0), -1: edges._replace(weights=-edges.weights).only(edges.weights < 0)}
    return [
        Totals(sign, *_degrees(part, is_directed), total, int(part.weights.max()) if graph.weighted else 1)
        for sign, part in parts.items()
        if (total := part.total())
    ]


def _degrees(edges: Edges, is_directed: bool) -> tuple[Array, Array]:
    if not is_directed:
        both = degrees(edges)
        return both, both
    weights = edges.weights if len(edges.weights) else np.ones(len(edges.tails), np.int64)
    return sums_by(weights, edges.tails, edges.n), sums_by(weights, edges.heads, edges.n)


def _shares(integers: Array, whole: int) -> Array:
    """Shares stay within a float's range, however large the weights."""
    return np.asarray(
        np.asarray(integers) / whole if whole < 2**63 else [each / whole for each in integers.tolist()], float
    )


def _tally(integers: Array, whole: int) -> Tally:
    """A million vertices seldom have more than a few thousand different degrees."""
    integers = np.asarray(integers)
    if not integers.dtype.hasobject and integers.max(initial=0) <= len(integers):
        counts = np.bincount(integers)
        values = np.flatnonzero(counts)
        return Tally(_shares(values, whole), counts[values])
    values, counts = np.unique(integers, return_counts=True)
    return Tally(_shares(values, whole), counts)


def _capped_products(one: Tally, other: Tally, cap: float) -> float:
    """The sum of min(a b, cap) over all a in `one` and b in `other`, without listing the pairs."""
    shares, counts = one.shares[one.shares > 0], one.counts[one.shares > 0]
    below = np.searchsorted(other.shares, cap / shares)
    sums, fewer = (np.append(0, np.cumsum(each))[below] for each in (other.shares * other.counts, other.counts))
    return float((counts * (shares * sums + cap * (other.counts.sum() - fewer))).sum())
