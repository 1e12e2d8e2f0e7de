"""Good sets of k vertices, without proof: Frank-Wolfe with diagonal loading, and tabu swap search with restarts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Adjacency, Edges

_FRANK_WOLFE_STEPS = 30
_PATIENCE = 150  # swaps without a gain
SHRINKING_EFFORT = 100  # for one try, times k squared


def top(score: Array, k: int) -> Array:
    return np.argpartition(-score, k - 1)[:k]


def frank_wolfe(edges: Edges, k: int, start: Array, stop: Array) -> Array:
    """Ascend x'(A + cI)x over fractional sets of size k. With c the heaviest weight, its maxima are whole sets."""
    loading, x = float(edges.weights.max()) if len(edges.weights) else 1.0, start * (k / max(start.sum(), 1))
    for step in range(_FRANK_WOLFE_STEPS):
        if stop[0]:
            break
        corner = top(_multiply(edges, x) + loading * x, k)
        x *= step / (step + 2) if step else 0.5
        x[corner] += 2 / (step + 2) if step else 0.5
    return top(x, k)


@kernel
def _multiply(edges: Edges, x: Array) -> Array:
    _, tails, heads, weights = edges
    product = np.zeros(len(x))
    for edge in range(len(tails)):
        weight = weights[edge] if len(weights) else 1
        product[tails[edge]] += weight * x[heads[edge]]
        product[heads[edge]] += weight * x[tails[edge]]
    return product


class _Set(NamedTuple):
    """`order` lists the members, then the outsiders that have an edge to one, then the rest."""

    order: Array
    place: Array
    gain: Array
    """Each vertex's weight to the members."""
    frozen_until: Array
    counters: Array
    """The members, those and the touched outsiders, their weight, the clock, the random state, the work done, and
    the weight of the last set returned."""


_SIZE, _NEAR, _WEIGHT, _CLOCK, _RANDOM, _WORK, _RETURNED = range(7)


def swap_search(edges: Edges, arcs: Adjacency, k: int, start: Array, seed: int, work: int, stop: Array) -> Array:
    """Grow or shrink `start` to k vertices and improve it; then restart, in turn near the best set and anywhere."""
    n = edges.n
    return np.arange(n) if k == n else _restart(_empty_set(n, seed), edges, arcs, k, start.astype(np.int64), work, stop)


def shrinking_search(
    edges: Edges, arcs: Adjacency, k: int, ranked: Array, seed: int, work: int, stop: Array
) -> Array | None:
    """Shrink good sets of up to 3k vertices. That finds parts which pay only together, where growth takes neither.

    They start from one vertex or from many, drawn among the first of `ranked`.
    """
    if k == edges.n or work < SHRINKING_EFFORT * k * k // 4:
        return None
    state, random = _empty_set(edges.n, seed), np.random.default_rng(seed % 2**63)
    best, most = None, -1
    while state.counters[_WORK] < work and not stop[0]:
        larger = int(random.integers(k, min(3 * k, edges.n)))
        pool, count = (ranked[: 8 * k], larger) if random.integers(3) else (ranked[: 64 * k], 1)
        start = random.choice(pool, count, replace=False).astype(np.int64)
        for size in (larger, k):
            start = _restart(state, edges, arcs, size, start, 0, stop)
        if state.counters[_RETURNED] > most:
            best, most = start, state.counters[_RETURNED]
    return best


def _empty_set(n: int, seed: int) -> _Set:
    counters = np.array([0, 0, 0, 0, 1 + seed % 2_147_483_646, 0, 0])
    return _Set(np.arange(n), np.arange(n), np.zeros(n, np.int64), np.zeros(n, np.int64), counters)


@kernel
def _draw(counters: Array, below: int) -> int:
    counters[_RANDOM] = counters[_RANDOM] * 48_271 % 2_147_483_647
    return int(counters[_RANDOM] % below)


@kernel
def _move(order: Array, place: Array, vertex: int, to: int) -> None:
    other = order[to]
    order[place[vertex]], place[other] = other, place[vertex]
    order[to], place[vertex] = vertex, to


@kernel
def _toggle(state: _Set, edges: Edges, arcs: Adjacency, vertex: int) -> None:
    (order, place, gain, _, counters), (start, neighbour, edge), weights = state, arcs, edges.weights
    sign = -1 if place[vertex] < counters[_SIZE] else 1
    if place[vertex] >= counters[_NEAR]:
        _move(order, place, vertex, counters[_NEAR])
        counters[_NEAR] += 1
    _move(order, place, vertex, counters[_SIZE] + min(sign, 0))
    counters[_SIZE] += sign
    counters[_WEIGHT] += sign * gain[vertex]
    counters[_WORK] += 2 * (start[vertex + 1] - start[vertex])
    for arc in range(start[vertex], start[vertex + 1]):
        other = neighbour[arc]
        gain[other] += sign * (weights[edge[arc]] if len(weights) else 1)
        if place[other] >= counters[_NEAR]:
            _move(order, place, other, counters[_NEAR])
            counters[_NEAR] += 1
        elif gain[other] == 0 and place[other] >= counters[_SIZE]:
            counters[_NEAR] -= 1
            _move(order, place, other, counters[_NEAR])


@kernel
def _pick(state: _Set, first: int, last: int, sign: int, otherwise: int) -> int:
    """The vertex of greatest signed gain that is not frozen, with ties broken at random."""
    order, _, gain, frozen_until, counters = state
    best, most, ties, clock = otherwise, -(2**62), 0, counters[_CLOCK]
    counters[_WORK] += max(last - first, 0) + 30
    for vertex in order[first:last]:
        if sign * gain[vertex] >= most and frozen_until[vertex] <= clock:
            ties = ties + 1 if sign * gain[vertex] == most else 1
            if ties == 1 or _draw(counters, ties) == 0:
                best, most = vertex, sign * gain[vertex]
    return best


@kernel
def _resize(state: _Set, edges: Edges, arcs: Adjacency, size: int, tenure: int, stop: Array) -> None:
    """Add the best or drop the worst vertices, freezing each for up to `tenure` swaps."""
    order, _, _, frozen_until, counters = state
    while counters[_SIZE] != size:
        count, looks = counters[_SIZE], int(not stop[0])
        if count < size:
            anyone = order[count + _draw(counters, len(order) - count)]
            vertex = _pick(state, count, counters[_NEAR] * looks, 1, anyone)
        else:
            vertex = _pick(state, 0, count * looks, -1, order[0])
        _toggle(state, edges, arcs, vertex)
        frozen_until[vertex] = counters[_CLOCK] + (1 + _draw(counters, tenure) if tenure else 0)


@kernel
def _restart(state: _Set, edges: Edges, arcs: Adjacency, k: int, start: Array, work: int, stop: Array) -> Array:
    order, place, _, _, counters = state
    best, most, anchor, anchored = start, -1, start, -1
    while most < 0 or (counters[_WORK] < work and not stop[0]):
        while counters[_SIZE]:
            _toggle(state, edges, arcs, order[0])
        is_afresh = most >= 0 and _draw(counters, 3) == 0
        for vertex in anchor[: 0 if is_afresh else len(anchor)]:
            _toggle(state, edges, arcs, vertex)
        if most >= 0 and len(edges.tails):
            # A random edge starts a new part. Cutting round one member lets a whole weak part go.
            edge, kept = _draw(counters, len(edges.tails)), 0 if is_afresh else k - 1 - _draw(counters, 1 + k // 2)
            if kept and _draw(counters, 2):
                _toggle(state, edges, arcs, order[_draw(counters, k)])
            _resize(state, edges, arcs, kept, 3, stop)
            for vertex in (edges.tails[edge], edges.heads[edge]):
                if place[vertex] >= counters[_SIZE]:
                    _toggle(state, edges, arcs, vertex)
        _resize(state, edges, arcs, k, 0, stop)
        peak, idle = -1, 0
        while idle < _PATIENCE and (peak < 0 or not stop[0]):
            idle += 1
            if counters[_WEIGHT] > peak:
                peak, idle = counters[_WEIGHT], 0
                if peak >= anchored or (peak >= 0.97 * most and _draw(counters, 200) == 0):
                    anchor, anchored = order[:k].copy(), peak
                if peak > most:
                    best, most = order[:k].copy(), peak
            counters[_CLOCK] += 1
            _resize(state, edges, arcs, k + 1, min(5, k), stop)
            _resize(state, edges, arcs, k, 10, stop)
    counters[_RETURNED] = most
    return best
