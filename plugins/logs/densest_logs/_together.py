"""Who acts on the same thing at nearly the same time."""

from __future__ import annotations

import math

import numpy as np

from densest import Graph, InputError
from densest.jit import Array, compiled, kernel
from densest.plugin import Note
from densest_logs._clock import clock_in
from densest_logs._sharing import Meetings

_HEAVY_ROWS = 5_000
_NO_SHUFFLE = "dealing out each item's times again makes groups that are denser than real ones"


class Together:
    def __init__(self, graph: Graph, time: object, span: str) -> None:
        if (rows := graph.rows) is None or rows.table is None or not rows.table.further_columns():
            raise InputError(f"--together needs a table with a column of times, and this {graph.describe()} has none.")
        self._clock, self._span = clock_in(rows.table, time, "--together"), span
        self._actors, self._items = rows.tails, rows.heads
        if graph.sides is not None:
            self._actors = np.where(graph.sides[rows.tails], rows.heads, rows.tails)
            self._items = rows.tails + rows.heads - self._actors

    def described(self) -> Note:
        return Note("together", f"within {self._span}; {self._clock.described(self._span)}", no_shuffle=_NO_SHUFFLE)

    def meetings(self, n: int, number: Array, is_kept: Array) -> tuple[Meetings, int]:
        """`number` has each first end's new number. Also the size of a set that is sure to be all joined."""
        rows = np.flatnonzero(is_kept[self._items] & (self._actors != self._items))
        times, ranks = np.unique(self._clock.times.ticks[rows], return_inverse=True)
        span = int(times[-1]) - int(times[0]) if len(times) else 0
        reach = np.searchsorted(
            times, times + min(math.floor(self._clock.ticks_in(self._span, "--together")), span), "right"
        )
        order = np.argsort(self._items[rows].astype(np.int64) << 32 | ranks, kind="stable")
        item, visitors, rank = self._items[rows[order]], number[self._actors[rows[order]]], ranks[order]
        with compiled(len(rows) > _HEAVY_ROWS):
            needed, largest = _thinned(item, visitors, rank, reach, n)
        item, visitors, rank = item[needed], visitors[needed], rank[needed]
        keys = item.astype(np.int64) << 32
        last = np.searchsorted(keys | rank, keys | reach[rank]).astype(np.int32)
        first = np.searchsorted(last, np.arange(len(last)), "right").astype(np.int32)
        visits = np.argsort(visitors, kind="stable")
        start = np.concatenate([[0], np.cumsum(np.bincount(visitors, minlength=n))])
        return Meetings(start, item[visits], first[visits], last[visits], visitors), int(largest)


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
