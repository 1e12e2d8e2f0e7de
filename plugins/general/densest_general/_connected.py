"""An exact search for connected sets of one size and at least a target weight. It can be paused, and its target raised.

The roots take turns, and a set is met at the last of its vertices to be a root. It grows by the neighbour with the most
weight to it, which is first taken and then barred. A step touches only the set's surroundings, however large the graph.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, frozen, kernel
from densest.kernels import Adjacency, Edges, adjacency

_UNSEEN, _FREE, _TAKEN, _BARRED = range(4)
_ROOTS_DONE, _SIZE, _WEIGHT, _NEAR, _BARS, _TARGET, _FOUND, _WORK = range(8)
_MEMBER, _NEAR_BEFORE, _BARS_BEFORE = range(3)


class Limits(NamedTuple):
    """What r more vertices can add, for each r below the size."""

    among: Array
    """The most weight among them."""
    contracted: Array
    """The most weight among them and one more vertex, in any minor whose edges all weigh `heaviest`. May be empty."""
    heaviest: int


class _State(NamedTuple):
    roots: Array
    status: Array
    gain: Array
    """Each vertex's weight to the members."""
    near: Array
    """The vertices that have a gain, oldest first."""
    barred: Array
    frames: Array
    best: Array
    counters: Array


class ConnectedSearch:
    """All weights must be positive, and `roots` must hold both ends of every edge."""

    def __init__(self, edges: Edges, roots: Array, size: int, target: int) -> None:
        self._edges, self._arcs = edges, Adjacency(*map(frozen, adjacency(edges)))
        status, gain, near, barred = np.zeros((4, edges.n), np.int64)
        frames, counters = np.zeros((size, 3), np.int64), np.array([0, 0, 0, 0, 0, target, -1, 0])
        self._state = _State(
            roots.astype(np.int64), status, gain, near, barred, frames, np.zeros(size, np.int64), counters
        )

    @property
    def target(self) -> int:
        """It rises above each set that is found. Once the search `is_finished`, no connected set reaches it."""
        return int(self._state.counters[_TARGET])

    @property
    def is_finished(self) -> bool:
        return bool(self._state.counters[_ROOTS_DONE] == len(self._state.roots))

    @property
    def best(self) -> tuple[int, Array]:
        """The weight of the heaviest set found, or -1, and the set."""
        return int(self._state.counters[_FOUND]), self._state.best.copy()

    def advance(self, limits: Limits, target: int, work: int, stop: Array) -> int:
        """Search on, and return the work that is left."""
        counters = self._state.counters
        counters[_TARGET], counters[_WORK] = max(self.target, target), work
        _advance(self._state, self._edges, self._arcs, limits.among, limits.contracted, limits.heaviest, stop)
        return int(counters[_WORK])


@kernel
def _advance(
    state: _State, edges: Edges, arcs: Adjacency, among: Array, contracted: Array, heaviest: int, stop: Array
) -> None:
    roots, status, gain, near, barred, frames, best, counters = state
    (start, neighbour, edge), weights, largest = arcs, edges.weights, np.empty(len(best), np.int64)
    while counters[_WORK] > 0 and counters[_ROOTS_DONE] < len(roots) and not stop[0]:
        size, vertex = counters[_SIZE], -1
        missing = len(best) - size
        if size == 0:
            vertex = roots[counters[_ROOTS_DONE]]
        elif missing:
            # Keep the largest gains in descending order.
            count = 0
            for place in range(counters[_NEAR]):
                other = near[place]
                if status[other] == _FREE and (count < missing or gain[other] > largest[count - 1]):
                    count = min(count + 1, missing)
                    slot = count - 1
                    while slot and largest[slot - 1] < gain[other]:
                        largest[slot] = largest[slot - 1]
                        slot -= 1
                    largest[slot] = gain[other]
                    vertex = vertex if slot else other
                    counters[_WORK] -= count - slot
            across = beyond_one_edge = 0
            for slot in range(count):
                across += largest[slot]
                beyond_one_edge += max(largest[slot] - heaviest, 0)
            most = across + among[missing]
            if len(contracted):
                most = min(most, beyond_one_edge + contracted[missing])
            if counters[_WEIGHT] + most < counters[_TARGET]:
                vertex = -1
        elif counters[_WEIGHT] >= counters[_TARGET]:
            counters[_FOUND], counters[_TARGET] = counters[_WEIGHT], counters[_WEIGHT] + 1
            for slot in range(size):
                best[slot] = frames[slot, _MEMBER]

        sign = 1 if vertex >= 0 else -1
        if vertex >= 0:
            frames[size, _MEMBER], status[vertex] = vertex, _TAKEN
            frames[size, _NEAR_BEFORE], frames[size, _BARS_BEFORE] = counters[_NEAR], counters[_BARS]
        else:
            vertex, bars = frames[size - 1, _MEMBER], frames[size - 1, _BARS_BEFORE]
            for place in range(bars, counters[_BARS]):
                status[barred[place]] = _FREE
            counters[_NEAR], counters[_BARS] = frames[size - 1, _NEAR_BEFORE], bars + (size > 1)
            barred[bars], status[vertex] = vertex, _BARRED if size > 1 else _FREE
            counters[_ROOTS_DONE] += size == 1
        counters[_SIZE] += sign
        counters[_WEIGHT] += sign * gain[vertex]
        counters[_WORK] -= 10 + counters[_NEAR] + start[vertex + 1] - start[vertex]
        for arc in range(start[vertex], start[vertex + 1]):
            other = neighbour[arc]
            if status[other] != _UNSEEN:
                if gain[other] == 0:
                    near[counters[_NEAR]] = other
                    counters[_NEAR] += 1
                gain[other] += sign * (weights[edge[arc]] if len(weights) else 1)
