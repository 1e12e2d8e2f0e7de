"""Branch and bound for k vertices of at least a target weight. It can be paused, and its target raised.

With r vertices still to choose, give each free vertex a value such that any r of them add at most the sum of their
values. Two such values are used. Both start from the vertex's weight to the chosen ones, and add either half of its
r - 1 heaviest free edges, or its load in a nearly level split of the free edges. The r best values bound the node, and
a vertex whose choice or absence would take that bound below the target is settled at once.

Bounds for smaller sizes prune too. The r vertices add their weight to the chosen ones and at most the bound for r. And
each vertex needs a degree that makes up the difference between the target and the bound for k - 1.
"""

from __future__ import annotations

import heapq
from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Adjacency, Edges

PAUSED, FOUND, EXHAUSTED = 0, 1, 2
_FREE, _CHOSEN, _DROPPED = 0, 1, 2
_FREE_COUNT, _LIVE_COUNT, _MISSING, _WEIGHT, _DEPTH, _IS_DEAD = range(6)
_SCALE = 256
_SWEEPS = 3
_FEW = 32  # With more vertices to choose, the bound for their number seldom repays the time.


class Branching(NamedTuple):
    status: Array
    free: Array
    """The free vertices, then the settled ones, latest first. Undoing is raising the count."""
    place: Array
    bonus: Array
    live: Array
    """Rows of tail, head, weight and the head's share. The edges among free vertices come first."""
    frames: Array
    """For each open branch, the counts of free vertices and live edges before it, and its vertex."""
    counters: Array

    def chosen(self) -> Array:
        return np.flatnonzero(self.status == _CHOSEN)


def start_branching(edges: Edges, inside: Array, k: int) -> Branching:
    """Search the vertices of a mask. Sets with an edge that is not among `edges` must fall short of the target."""
    n, tails, heads, weights = edges
    weights = weights if len(weights) else np.ones(len(tails), np.int64)
    live = np.column_stack([tails, heads, weights * _SCALE, weights * (_SCALE // 2)])
    counters = np.array([np.count_nonzero(inside), len(tails), k, 0, 0, 0])
    frames = np.empty((k + 1, 3), np.int64)
    free, place = np.r_[np.flatnonzero(inside), np.flatnonzero(~inside)], np.empty(n, np.int64)
    place[free] = np.arange(n)
    status = np.where(inside, _FREE, _DROPPED).astype(np.int8)
    return Branching(status, free, place, np.zeros(n, np.int64), live, frames, counters)


@kernel
def advance(
    state: Branching, edges: Edges, heaviest_first: Adjacency, most: Array, target: int, work: int, stop: Array
) -> int:
    """Search until a set is FOUND, the tree is EXHAUSTED, or the work is used up. `most` bounds each size."""
    _, free, _, bonus, _, frames, counters = state
    values, degree = np.empty((3, len(free)), np.int64), (target - most[len(frames) - 2]) * _SCALE
    while work > 0 and not stop[0]:
        if counters[_IS_DEAD]:
            if not counters[_DEPTH]:
                return EXHAUSTED
            counters[_DEPTH] -= 1
            _undo(state, edges, heaviest_first, frames[counters[_DEPTH], 0])
            counters[_LIVE_COUNT], counters[_IS_DEAD] = frames[counters[_DEPTH], 1], 0
            _settle(state, edges, heaviest_first, frames[counters[_DEPTH], 2], _DROPPED)
        count = counters[_FREE_COUNT]
        if counters[_MISSING] == 0 or count < counters[_MISSING]:
            counters[_IS_DEAD] = 1
            if counters[_MISSING] == 0 and counters[_WEIGHT] >= target:
                return FOUND
            continue
        work -= int(4 * counters[_LIVE_COUNT] + 20 * count + 200)
        _value(state, edges, heaviest_first, values)
        is_open = _holds(state, edges, heaviest_first, values[0], target)
        if is_open and counters[_FREE_COUNT] == count and degree > 0:
            for place in range(count - 1, -1, -1):
                if 2 * values[0, free[place]] - bonus[free[place]] < degree:
                    _settle(state, edges, heaviest_first, free[place], _DROPPED)
        if is_open and counters[_FREE_COUNT] == count and counters[_MISSING] <= _FEW:
            for vertex in free[:count]:
                values[2, vertex] = bonus[vertex]
            is_open = _holds(state, edges, heaviest_first, values[2], target - most[counters[_MISSING]])
        if is_open and counters[_FREE_COUNT] == count:
            _level(state, values[1])
            is_open = _holds(state, edges, heaviest_first, values[1], target)
        if not is_open:
            counters[_IS_DEAD] = 1
        elif counters[_FREE_COUNT] == count:
            best = free[0]
            for vertex in free[:count]:
                if (
                    values[0, vertex] + values[1, vertex] + bonus[vertex]
                    > values[0, best] + values[1, best] + bonus[best]
                ):
                    best = vertex
            frame = frames[counters[_DEPTH]]
            frame[0], frame[1], frame[2] = count, counters[_LIVE_COUNT], best
            counters[_DEPTH] += 1
            _settle(state, edges, heaviest_first, best, _CHOSEN)
    return PAUSED


@kernel
def _count_in(state: Branching, edges: Edges, arcs: Adjacency, vertex: int, sign: int) -> None:
    (start, neighbour, edge), weights, bonus = arcs, edges.weights, state.bonus
    state.counters[_MISSING] -= sign
    state.counters[_WEIGHT] += sign * (bonus[vertex] // _SCALE)
    for arc in range(start[vertex], start[vertex + 1]):
        bonus[neighbour[arc]] += sign * _SCALE * (weights[edge[arc]] if len(weights) else 1)


@kernel
def _settle(state: Branching, edges: Edges, arcs: Adjacency, vertex: int, verdict: int) -> None:
    status, free, place, _, _, _, counters = state
    counters[_FREE_COUNT] -= 1
    last = free[counters[_FREE_COUNT]]
    free[place[vertex]], place[last] = last, place[vertex]
    free[counters[_FREE_COUNT]], place[vertex], status[vertex] = vertex, counters[_FREE_COUNT], verdict
    if verdict == _CHOSEN:
        _count_in(state, edges, arcs, vertex, 1)


@kernel
def _undo(state: Branching, edges: Edges, arcs: Adjacency, count: int) -> None:
    for vertex in state.free[state.counters[_FREE_COUNT] : count]:
        if state.status[vertex] == _CHOSEN:
            _count_in(state, edges, arcs, vertex, -1)
        state.status[vertex] = _FREE
    state.counters[_FREE_COUNT] = count


@kernel
def _value(state: Branching, edges: Edges, heaviest_first: Adjacency, values: Array) -> None:
    """Drop the edges that have lost an end, and set both values. The third row counts free edges."""
    status, free, _, bonus, live, _, counters = state
    (start, neighbour, edge), weights = heaviest_first, edges.weights
    for vertex in free[: counters[_FREE_COUNT]]:
        values[0, vertex], values[1, vertex], values[2, vertex] = bonus[vertex], bonus[vertex], 0
    row, count, most = 0, counters[_LIVE_COUNT], counters[_MISSING] - 1
    while row < count:
        tail, head, weight, share = live[row, 0], live[row, 1], live[row, 2], live[row, 3]
        if status[tail] != _FREE or status[head] != _FREE:
            count -= 1
            for column in range(4):
                live[row, column], live[count, column] = live[count, column], live[row, column]
            continue
        for vertex, part in ((tail, weight - share), (head, share)):
            values[0, vertex] += weight // 2
            values[1, vertex] += part
            values[2, vertex] += 1
        row += 1
    counters[_LIVE_COUNT] = count
    for vertex in free[: counters[_FREE_COUNT]]:
        if values[2, vertex] > most:
            total, taken, arc = 0 if len(weights) else most, 0, start[vertex]
            while len(weights) and taken < most:
                if status[neighbour[arc]] == _FREE:
                    total, taken = total + weights[edge[arc]], taken + 1
                arc += 1
            values[0, vertex] = bonus[vertex] + total * (_SCALE // 2)


@kernel
def _level(state: Branching, load: Array) -> None:
    live = state.live
    for _ in range(_SWEEPS):
        for row in range(state.counters[_LIVE_COUNT]):
            tail, head, before = np.uint64(live[row, 0]), np.uint64(live[row, 1]), live[row, 3]
            live[row, 3] = after = min(max(before + ((load[tail] - load[head]) >> 1), 0), live[row, 2])
            load[tail] -= after - before
            load[head] += after - before


@kernel
def _holds(state: Branching, edges: Edges, arcs: Adjacency, value: Array, target: int) -> bool:
    """Whether the bound reaches the target. If so, settle every vertex that it leaves no choice."""
    free, counters = state.free, state.counters
    count, missing = counters[_FREE_COUNT], counters[_MISSING]
    best, first_out, slack = [value[vertex] for vertex in free[:missing]], 0, (counters[_WEIGHT] - target) * _SCALE
    heapq.heapify(best)
    for vertex in free[missing:count]:
        first_out = max(first_out, heapq.heappushpop(best, value[vertex]))
    for each in best:
        slack += each
    if slack < 0:
        return False
    last_in = best[0]
    for place in range(count - 1, -1, -1):
        vertex = free[place]
        if last_in - value[vertex] > slack:
            _settle(state, edges, arcs, vertex, _DROPPED)
        elif value[vertex] - first_out > slack:
            _settle(state, edges, arcs, vertex, _CHOSEN)
    return True
