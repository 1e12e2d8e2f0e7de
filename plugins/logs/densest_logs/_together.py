"""Who acts on the same thing at nearly the same time."""

from __future__ import annotations

import math
from typing import cast

import numpy as np

from densest import Graph
from densest.jit import Array, compiled, kernel
from densest.plugin import Note, Rows, Table
from densest_logs._clock import clock_in, clock_of, doubts_on, time_column, with_room
from densest_logs._sharing import Meetings

_HEAVY_ROWS = 5_000


class Together:
    def __init__(self, graph: Graph, time: object, span: str) -> None:
        self._column, self._span = time or time_column(graph), span
        self._clock = clock_of(graph, None if graph.rows is None else graph.rows.table, "--together", self._column)
        self._reach = math.floor(self._clock.ticks_in(span, "--together"))

    def described(self) -> Note:
        why = "dealing out each item's times again makes groups that are denser than real ones"
        return Note("together", f"within {self._span}; {self._clock.described(self._span)}", no_shuffle=why)

    def doubts(self) -> list[str]:
        return doubts_on(self._clock, self._span, "--together")

    def ticks_of(self, rows: Rows) -> Array:
        return clock_in(cast("Table", rows.table), self._column, "--together").times.ticks

    def meetings(self, n: int, actors: Array, items: Array, ticks: Array) -> tuple[Meetings, int]:
        """Also the size of a set that is sure to be all joined."""
        ranks, reach = self._ranked(ticks)
        order = np.argsort(items.astype(np.int64) << 32 | ranks, kind="stable")
        item, visitors, rank = items[order], actors[order], ranks[order]
        with compiled(len(item) > _HEAVY_ROWS):
            needed, largest = _thinned(item, visitors, rank, reach, n)
        item, visitors, rank = item[needed], visitors[needed], rank[needed]
        keys = item.astype(np.int64) << 32
        last = np.searchsorted(keys | rank, keys | reach[rank]).astype(np.int32)
        first = np.searchsorted(last, np.arange(len(last)), "right").astype(np.int32)
        visits = np.argsort(visitors, kind="stable")
        start = np.concatenate([[0], np.cumsum(np.bincount(visitors, minlength=n))])
        return Meetings(start, item[visits], first[visits], last[visits], visitors), int(largest)

    def spans(self, ticks: Array) -> tuple[Array, Array, Array]:
        """Each time's rank, the first rank within the span before it, and the first beyond the span after it."""
        ranks, reach = self._ranked(ticks)
        return ranks, np.searchsorted(reach, ranks, "right"), reach[ranks]

    def _ranked(self, ticks: Array) -> tuple[Array, Array]:
        times, ranks = np.unique(ticks, return_inverse=True)
        span = min(self._reach, int(times[-1]) - int(times[0]) if len(times) else 0)
        times = with_room(times, span)
        return ranks, np.searchsorted(times, times + span, "right")


@kernel
def _thinned(item: Array, visitors: Array, rank: Array, reach: Array, n: int) -> tuple[Array, int]:
    """Cut each item's rows into runs no longer than the span. Only a visitor's first and last row in a run are needed.

    Whoever is near one of the others is near one of those. Also return the most visitors of a run.
    """
    needed, latest, count = np.zeros(len(item), np.bool_), np.full(n, -1, np.int64), np.zeros(n, np.int64)
    run = size = largest = 0
    for row in range(len(item)):
        if item[row] != item[run] or rank[row] >= reach[rank[run]]:
            run, size = row, 0
        visitor = visitors[row]
        if latest[visitor] < run:
            size, count[visitor] = size + 1, 0
        elif count[visitor] > 1:
            needed[latest[visitor]] = False
        needed[row], latest[visitor], count[visitor], largest = True, row, count[visitor] + 1, max(largest, size)
    return needed, largest
