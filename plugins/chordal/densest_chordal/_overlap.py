"""A sweep over a proper interval graph that lets the chosen cliques overlap. docs/chordal.md has the proof."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.plugin import Answer, Bid, Task, counted
from densest_chordal._greedy import bounded, largest_cliques_first
from densest_chordal._proper_order import neighbourhoods

_SECONDS_A_VERTEX = 1e-5
_SECONDS_A_CELL = 1e-8
_BYTES_A_VERTEX = 130


class _States(NamedTuple):
    """Those with c chosen vertices are `start[c]` to `start[c + 1]`.

    `profile[state, t]` counts its blocks that reach the place t steps ahead.
    """

    start: Array
    value: Array
    profile: Array


class Sweep:
    """The chosen vertices form blocks of `block`, and each is taken to reach only as far as its block's first."""

    def __init__(self, task: Task) -> None:
        self._task, self._k = task, task.options["k"]
        self._greedy = largest_cliques_first(task)
        self._block = 1 + math.floor(Fraction(task.epsilon) * self._greedy.edges / self._k)
        self._settled = self._greedy.edges == self._greedy.bound

    def bid(self) -> Bid:
        """The number of undominated states is an estimate, fitted to random unit intervals."""
        n, width = self._task.graph.n, self._greedy.largest_clique
        if self._settled:
            return Bid(1, _SECONDS_A_VERTEX, 32 * n, "the largest cliques are optimal")
        steps = width / self._block
        each = 1.5 + steps**2 / 150
        states = (self._k + 1) * each
        seconds = n * (_SECONDS_A_VERTEX + _SECONDS_A_CELL * states * each * (width + 8))
        memory = n * (_BYTES_A_VERTEX + 4 * states) + 12 * states * (width + 4)
        ratio = 1 if self._block == 1 else 1 - self._task.epsilon
        return Bid(ratio, seconds, memory, f"profiles of {counted(math.ceil(steps), 'step')}")

    def solve(self) -> Answer:
        """If time or memory runs out, the answer is that of the largest cliques, with its own bound."""
        fallback = bounded(self._greedy.vertices, self._greedy.bound)
        if self._settled:
            return fallback
        self._task.offer(fallback)
        order = self._task.finding("proper-interval").witness
        swept = self._sweep(neighbourhoods(self._task.graph.adjacency, order)[1])
        if swept is None:
            return fallback
        chosen, value = swept
        return bounded(order[chosen], min(value + (self._block - 1) * self._k, self._greedy.bound))

    def _sweep(self, reach: Array) -> tuple[list[int], int] | None:
        task, k, n, width = self._task, self._k, len(reach), self._greedy.largest_clique
        # The states cannot be counted beforehand, so other solvers keep a share of the time.
        spare = 0 if task.forced or math.isinf(task.seconds_left) else task.seconds_left / 3
        start = np.minimum(np.arange(k + 2), 1)
        states = _States(start, np.zeros(1, np.int64), np.zeros((1, width), np.int32))
        origins, stored = [], 0
        for place, last in enumerate(reach.tolist()):
            task.reserve(stored + 12 * len(states.value) * (width + 4), "the sweep")
            states, origin = _advance(states, last - place, self._block, max(0, k - (n - place - 1)), task.stop)
            if task.seconds_left <= spare or task.stop[0]:
                return None
            origins.append(origin)
            stored += _BYTES_A_VERTEX + origin.nbytes
            if not place % 64:
                task.progress(f"vertex {place:,} of {n:,}, {counted(len(origin), 'state')}")
        state, chosen = int(states.start[k]), []
        value = int(states.value[state])
        for place in reversed(range(n)):
            state, took = divmod(int(origins[place][state]), 2)
            if took:
                chosen.append(place)
        return chosen, value


@kernel
def _advance(states: _States, ahead: int, block: int, fewest: int, stop: Array) -> tuple[_States, Array]:
    """Skip or take a vertex that reaches `ahead` places on, and keep the undominated states of `fewest` or more.

    Also return for each new state twice the number of the old one, plus 1 if it took the vertex.
    """
    start, value, profile = states
    k, width, room = len(start) - 2, profile.shape[1], 2 * len(value)
    new = _States(np.zeros(k + 2, np.int64), np.empty(room, np.int64), np.empty((room, width), np.int32))
    origin, end = np.empty(room, np.int32), 0
    for count in range(fewest, k + 1):
        first, skipping = end, start[count + 1] - start[count]
        taking = start[count] - start[count - 1] if count else 0
        missing = -(count - 1) % block  # What the newest block lacked before this vertex.
        for candidate in range(skipping + taking):
            if stop[0]:
                break
            took = candidate >= skipping
            old = start[count - 1] + candidate - skipping if took else start[count] + candidate
            gain = max(0, block * int(profile[old, 0]) - missing) if took else 0
            new.value[end], origin[end] = value[old] + gain, 2 * old + int(took)
            for step in range(width - 1):
                new.profile[end, step] = profile[old, step + 1] + int(took and missing == 0 and step < ahead)
            new.profile[end, width - 1] = 0
            end = _admit(new, origin, first, end, block, k - count)
        new.start[count + 1] = end
    return _States(new.start, new.value[:end], new.profile[:end]), origin[:end].copy()


@kernel
def _admit(states: _States, origin: Array, first: int, end: int, block: int, picks: int) -> int:
    """Add the state at `end` to those from `first` on, unless one dominates it. Return their new end."""
    _, value, profile = states
    for state in range(first, end):
        if _dominates(value, profile, state, end, block, picks):
            return end
    kept = first
    for state in range(first, end + 1):
        if state == end or not _dominates(value, profile, end, state, block, picks):
            if kept < state:
                value[kept], origin[kept] = value[state], origin[state]
                for step in range(profile.shape[1]):
                    profile[kept, step] = profile[state, step]
            kept += 1
    return kept


@kernel
def _dominates(value: Array, profile: Array, one: int, other: int, block: int, picks: int) -> bool:
    """Whether `one` leads by at least what `other` could gain on it with `picks` more vertices."""
    lead = value[one] - value[other]
    if lead < 0:
        return False
    total = largest = 0
    for step in range(profile.shape[1]):
        lag = int(profile[other, step] - profile[one, step])
        if lag > 0:
            total, largest = total + lag, max(largest, lag)
            if lead < block * min(total, picks * largest):
                return False
    return True
