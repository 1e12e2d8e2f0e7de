"""Intervals as a graph. Edges are counted by sorting, and listed only on demand."""

from __future__ import annotations

from fractions import Fraction
from typing import cast

import numpy as np

from densest import Graph, Intervals
from densest.jit import Array, compiled, kernel
from densest.plugin import GraphView, Task

_BYTES_AN_EDGE = 40  # The edges, their copy in a Graph, and its adjacency.
_FEW_EDGES = 200_000


class IntervalView(GraphView):
    name = "intervals"

    def graph(self, task: Task) -> Graph:
        order, later = _whole_sweep(task)
        m = int(later.sum())
        task.reserve(_BYTES_AN_EDGE * m, f"listing {m:,} overlapping pairs")
        task.progress(f"listing {m:,} overlapping pairs")
        tails, heads = np.empty(m, np.int32), np.empty(m, np.int32)
        with compiled(m > _FEW_EDGES):
            _list_pairs(order, later, tails, heads)
            return Graph(task.data.n, tails, heads, labels=task.data.labels)

    def edge_count(self, task: Task) -> int:
        return int(_whole_sweep(task)[1].sum())

    def weight_of(self, task: Task, vertices: Array) -> Fraction:
        chosen = np.unique(np.asarray(vertices, np.int64))
        return Fraction(int(_sweep(cast("Intervals", task.data).ranks[:, chosen])[1].sum()))

    def crowd(self, task: Task, size: int) -> Array:
        """The intervals nearest to the point that most of them cover."""
        start, end = cast("Intervals", task.data).ranks
        starts = np.sort(start)
        spot = starts[np.argmax(np.arange(len(starts)) - np.searchsorted(np.sort(end), starts, "right"))]
        gap = np.where(start < end, np.maximum(start - spot, spot + 1 - end), np.inf)
        return np.sort(np.argpartition(gap, size - 1)[:size])


def _whole_sweep(task: Task) -> tuple[Array, Array]:
    return task.remember("interval sweep", lambda: _sweep(cast("Intervals", task.data).ranks))


def _sweep(ranks: Array) -> tuple[Array, Array]:
    """The intervals that are not empty, by start, and how many of those right after it each one meets."""
    start, end = ranks
    filled = np.flatnonzero(start < end)
    order = filled[np.argsort(start[filled], kind="stable")]
    return order, np.searchsorted(start[order], end[order]) - np.arange(1, len(order) + 1)


@kernel
def _list_pairs(order: Array, later: Array, tails: Array, heads: Array) -> None:
    edge = 0
    for place in range(len(order)):
        for other in range(place + 1, place + 1 + later[place]):
            tails[edge] = order[place]
            heads[edge] = order[other]
            edge += 1
