"""The best union of whole cells for each size, by a sweep from left to right.

docs/internals/k-subgraph-solvers.md has the recurrence.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.plugin import Task, counted

BYTES_A_CELL = 130


class Cells(NamedTuple):
    """Runs of the proper order. Two cells are joined in full if any edge joins them."""

    size: Array
    reach: Array
    """The last cell that each one is joined to, or itself."""


class Unions(NamedTuple):
    edges: Array
    """For each size, the most edges of a union of cells, or -1 if none has that size."""
    state: Array
    origins: list[Array]

    def cells_of(self, size: int) -> Array:
        """Whether each cell is in the best union of that size."""
        state, chosen = int(self.state[size]), np.zeros(len(self.origins), np.bool_)
        for cell in reversed(range(len(chosen))):
            state, chosen[cell] = divmod(int(self.origins[cell][state]), 2)
        return chosen


class _States(NamedTuple):
    """Those with c chosen vertices are `start[c]` to `start[c + 1]`.

    `profile[state, t]` counts its vertices that reach the cell t steps ahead.
    """

    start: Array
    value: Array
    profile: Array


def best_unions(task: Task, cells: Cells, fewest: int, most: int, spare: float) -> Unions | None:
    """Those of `fewest` to `most` vertices. None once the task stops, or has only `spare` seconds left."""
    ahead = cells.reach - np.arange(len(cells.reach))
    width, left = int(ahead.max()) + 1, int(cells.size.sum())
    sizes = np.r_[cells.size, np.zeros(width, np.int64)]
    states = _States(np.minimum(np.arange(most + 2), 1), np.zeros(1, np.int64), np.zeros((1, width), np.int32))
    origins, stored = [], 0
    for cell, (size, steps) in enumerate(zip(cells.size.tolist(), ahead.tolist(), strict=True)):
        task.reserve(stored + 12 * len(states.value) * (width + 4), "the sweep")
        left -= size
        states, origin = _advance(states, sizes[cell:], steps, max(0, fewest - left), task.stop)
        if task.seconds_left <= spare or task.stop[0]:
            return None
        origins.append(origin)
        stored += BYTES_A_CELL + origin.nbytes
        if not cell % 64:
            task.progress(f"cell {cell:,} of {len(ahead):,}, {counted(len(origin), 'state')}")
    # Every profile is empty by now, so one state is left of each size.
    edges = np.full(most + 1, -1, np.int64)
    edges[np.diff(states.start) > 0] = states.value
    return Unions(edges, states.start, origins)


@kernel
def _advance(states: _States, sizes: Array, ahead: int, fewest: int, stop: Array) -> tuple[_States, Array]:
    """Skip or take the first cell of `sizes`, which reaches `ahead` cells on. Keep undominated states from `fewest` up.

    Also return for each new state twice the number of the old one, plus 1 if it took the cell.
    """
    start, value, profile = states
    most, width, room, size = len(start) - 2, profile.shape[1], 2 * len(value), int(sizes[0])
    new = _States(np.zeros(most + 2, np.int64), np.empty(room, np.int64), np.empty((room, width), np.int32))
    origin, end = np.empty(room, np.int32), 0
    for count in range(fewest, most + 1):
        first, skipping = end, start[count + 1] - start[count]
        taking = start[count - size + 1] - start[count - size] if count >= size else 0
        for candidate in range(skipping + taking):
            if stop[0]:
                break
            took = candidate >= skipping
            old = start[count - size] + candidate - skipping if took else start[count] + candidate
            gain = size * int(profile[old, 0]) + size * (size - 1) // 2 if took else 0
            new.value[end], origin[end] = value[old] + gain, 2 * old + int(took)
            for step in range(width - 1):
                new.profile[end, step] = profile[old, step + 1] + (size if took and step < ahead else 0)
            new.profile[end, width - 1] = 0
            end = _admit(new, origin, first, end, sizes, most - count)
        new.start[count + 1] = end
    return _States(new.start, new.value[:end], new.profile[:end]), origin[:end].copy()


@kernel
def _admit(states: _States, origin: Array, first: int, end: int, sizes: Array, picks: int) -> int:
    """Add the state at `end` to those from `first` on, unless one dominates it. Return their new end."""
    _, value, profile = states
    for state in range(first, end):
        if _dominates(value, profile, state, end, sizes, picks):
            return end
    kept = first
    for state in range(first, end + 1):
        if state == end or not _dominates(value, profile, end, state, sizes, picks):
            if kept < state:
                value[kept], origin[kept] = value[state], origin[state]
                for step in range(profile.shape[1]):
                    profile[kept, step] = profile[state, step]
            kept += 1
    return kept


@kernel
def _dominates(value: Array, profile: Array, one: int, other: int, sizes: Array, picks: int) -> bool:
    """Whether `one` leads by at least what `other` could gain on it with `picks` more vertices."""
    lead = value[one] - value[other]
    if lead < 0:
        return False
    total = largest = 0
    for step in range(profile.shape[1]):
        lag = int(profile[other, step] - profile[one, step])
        if lag > 0:
            total, largest = total + lag * sizes[step + 1], max(largest, lag)
            if lead < min(total, picks * largest):
                return False
    return True
