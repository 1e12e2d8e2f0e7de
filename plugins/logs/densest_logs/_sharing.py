"""Counts and lists the pairs that share an item, in memory that is linear in the rows and the distinct pairs."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, compiled, cores, in_parallel, kernel
from densest.plugin import interruptible

_HEAVY_WORK = 200_000
_PIECES_A_CORE = 8


class Meetings(NamedTuple):
    """Vertex `v` has the visits `start[v]` to `start[v + 1]`, in order of their items.

    On visit `i` it meets the vertices `visitors[first[i]:last[i]]` at `item[i]`. Meeting must be mutual.
    """

    start: Array
    item: Array
    first: Array
    last: Array
    visitors: Array


def count_pairs(meetings: Meetings, most: int) -> Array | None:
    """How many higher vertices each one meets, or None as soon as the total is known to exceed `most`."""
    counts, empty = np.zeros(len(meetings.start) - 1, np.int64), np.empty(0, np.int32)
    return counts if _sweep(meetings, most, counts, counts[:0], empty, empty) else None


def list_pairs(meetings: Meetings, counts: Array) -> tuple[Array, Array, Array]:
    """The pairs in ascending order, and the number of items at which each meets."""
    offsets = np.concatenate([[0], np.cumsum(counts)])
    heads, shared = np.empty((2, offsets[-1]), np.int32)
    _sweep(meetings, int(offsets[-1]), counts, offsets, heads, shared)
    return np.repeat(np.arange(len(counts), dtype=np.int32), counts), heads, shared


def _sweep(meetings: Meetings, most: int, counts: Array, offsets: Array, heads: Array, shared: Array) -> bool:
    work = np.concatenate([[0], np.cumsum(meetings.last - meetings.first, dtype=np.int64)])[meetings.start]
    pieces = _PIECES_A_CORE * cores() if work[-1] > _HEAVY_WORK else 1
    cuts = [0, *np.searchsorted(work[:-1], np.linspace(0, work[-1], pieces + 1)[1:-1]).tolist(), len(counts)]
    totals = np.zeros(pieces, np.int64)

    def run(stop: Array) -> None:
        def piece(place: int) -> None:
            if (room := most - int(totals.sum())) >= 0:
                totals[place] = _meet(
                    meetings, cuts[place], cuts[place + 1], room, counts, offsets, heads, shared, stop
                )

        with compiled(pieces > 1):
            in_parallel(piece, list(range(pieces)))

    interruptible(run)
    return int(totals.sum()) <= most


@kernel
def _meet(
    meetings: Meetings,
    low: int,
    high: int,
    room: int,
    counts: Array,
    offsets: Array,
    heads: Array,
    shared: Array,
    stop: Array,
) -> int:
    """Count the pairs of the vertices from `low` to `high`, and list them too if there are `offsets`."""
    start, item, first, last, visitors = meetings
    times, met = np.zeros(len(counts), np.int32), np.empty(len(counts), np.int32)
    latest = np.empty(len(counts), np.int32)  # The last item that was counted for each, so that none counts twice.
    total = 0
    for vertex in range(low, high):
        found = 0
        for visit in range(start[vertex], start[vertex + 1]):
            for place in range(first[visit], last[visit]):
                other = visitors[place]
                if other > vertex and (times[other] == 0 or latest[other] != item[visit]):
                    if times[other] == 0:
                        met[found] = other
                        found += 1
                    times[other] += 1
                    latest[other] = item[visit]
        if len(offsets):
            met[:found].sort()
            for place in range(found):
                heads[offsets[vertex] + place], shared[offsets[vertex] + place] = met[place], times[met[place]]
        for place in range(found):
            times[met[place]] = 0
        counts[vertex] = found
        total += found
        if total > room or stop[0]:
            break
    return total
