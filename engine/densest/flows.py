"""Moves load along edges: roughly, by levelling neighbours, and exactly, by push-relabel.

Edge `e` carries `scale` times its weight. Its head holds `share[e]` of that and its tail holds the rest.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Edges, degrees, ends, induced

__all__ = ["densest_beside", "drain", "level", "loads", "most_profitable", "restricted"]

_STREAMS = 4
_LEAST_SCALE = 64


def most_profitable(edges: Edges, bonus: Array, price: Fraction, stopped: Callable[[], bool]) -> Array | None:
    """The mask of the largest set with the most edge weight and bonus, less `price` a vertex. None if stopped."""
    scale = price.denominator * -(-_LEAST_SCALE // price.denominator)
    if scale * (edges.total() + int(bonus.sum()) + abs(price) + 1) >= 2**62:
        edges = edges._replace(weights=edges.weights.astype(object))
    share = np.zeros(len(edges.tails), edges.weights.dtype) + (edges.weights if len(edges.weights) else 1) * (
        scale // 2
    )
    excess = loads(edges, scale, share) + bonus.astype(share.dtype) * scale - int(price * scale)
    for _ in range(2):
        level(edges, scale, share, excess)
    return drain(edges, scale, share, excess, stopped)


def restricted(edges: Edges, chosen: Array, free: Array) -> tuple[Edges, Array]:
    """The edges among the `free` vertices, and what each of them would add to the `chosen` ones. Both are masks."""
    inner, either = induced(edges, free)[0], chosen | free
    return inner, degrees(induced(edges, either)[0])[free[either]] - degrees(inner)


def densest_beside(
    edges: Edges, chosen: Array, free: Array, stopped: Callable[[], bool]
) -> tuple[Array, Fraction] | None:
    """The largest densest set of all `chosen` vertices and any `free` ones, and its density. None if stopped."""
    while True:
        whole = chosen | free
        density = Fraction(induced(edges, whole)[0].total(), int(whole.sum()))
        stays = most_profitable(*restricted(edges, chosen, free), density, stopped)
        if stays is None:
            return None
        if stays.all():
            return whole, density
        free = free.copy()
        free[free] = stays


class _Network(NamedTuple):
    """A vertex holds `held[arc]` of the edge to `neighbour[arc]`, and can push that much along it."""

    start: Array
    neighbour: Array
    reverse: Array
    held: Array


@kernel
def loads(edges: Edges, scale: int, share: Array) -> Array:
    """What each vertex holds."""
    (tails, heads), n, weights = ends(edges), edges.n, edges.weights
    load = np.zeros(n, share.dtype)
    for edge in range(len(tails)):
        load[tails[edge]] += (weights[edge] * scale if len(weights) else scale) - share[edge]
        load[heads[edge]] += share[edge]
    return load


@kernel
def level(edges: Edges, scale: int, share: Array, load: Array) -> None:
    """One sweep in which each edge evens out the loads of its ends, as far as its weight allows."""
    (tails, heads), weights = ends(edges), edges.weights
    stride = (len(tails) + _STREAMS - 1) // _STREAMS
    for first in range(stride):  # Interleaved, since consecutive edges wait on one tail's load.
        for stream in range(_STREAMS):
            if first + stream * stride < len(tails):
                edge = np.uint64(first + stream * stride)
                tail, head, before = tails[edge], heads[edge], share[edge]
                whole = weights[edge] * scale if len(weights) else scale
                # Halve towards zero. Rounding one way would scatter tiny deficits, each a long detour for `drain`.
                gap = load[tail] - load[head]
                after = min(max(before + ((gap + int(gap < 0)) >> 1), 0), whole)
                share[edge] = after
                load[tail] -= after - before
                load[head] += after - before


def drain(edges: Edges, scale: int, share: Array, excess: Array, stopped: Callable[[], bool]) -> Array | None:
    """Push load from positive `excess` to negative until no more can move, updating `share` and `excess`.

    Return the mask of the vertices that cannot reach one with room to spare, or None if stopped first.
    """
    network, head_arc = _network(edges, scale, share)
    height, queue = np.empty(edges.n, np.int32), np.empty(edges.n + 1, np.uint32)
    while (waiting := _measure_heights(network, excess, height, queue)) and not stopped():
        _discharge(network, excess, height, queue, waiting)
    _read_shares(network, head_arc, share)
    return None if waiting else np.asarray(height == edges.n)


@kernel
def _network(edges: Edges, scale: int, share: Array) -> tuple[_Network, Array]:
    (tails, heads), n, weights = ends(edges), edges.n, edges.weights
    m = len(tails)
    start = np.zeros(n + 2, np.uint32)
    for edge in range(m):
        start[tails[edge] + 2] += 1
        start[heads[edge] + 2] += 1
    for vertex in range(n):
        start[vertex + 2] += start[vertex + 1]
    neighbour, reverse, head_arc = np.empty(2 * m, np.uint32), np.empty(2 * m, np.uint32), np.empty(m, np.uint32)
    held = np.empty(2 * m, share.dtype)
    for edge in range(m):
        tail, head = tails[edge], heads[edge]
        out, back = start[tail + 1], start[head + 1]
        start[tail + 1], start[head + 1], head_arc[edge] = out + 1, back + 1, back
        neighbour[out], reverse[out] = head, back
        neighbour[back], reverse[back] = tail, out
        held[out], held[back] = (weights[edge] * scale if len(weights) else scale) - share[edge], share[edge]
    return _Network(start, neighbour, reverse, held), head_arc


@kernel
def _read_shares(network: _Network, head_arc: Array, share: Array) -> None:
    for edge in range(len(share)):
        share[edge] = network.held[head_arc[edge]]


@kernel
def _measure_heights(network: _Network, excess: Array, height: Array, queue: Array) -> int:
    """Set each height to the distance from spare room, or n. Queue the overloaded vertices, farthest first."""
    start, neighbour, reverse, held = network
    n = len(height)
    order, reached = np.empty(n, np.uint32), 0
    for vertex in range(n):
        height[vertex] = n
        if excess[vertex] < 0:
            height[vertex], order[reached] = 0, vertex
            reached += 1
    if reached > n // 8:  # With room nearly everywhere, it is quicker to look for it from the other side.
        first = reached
        for vertex in range(n):
            if height[vertex]:
                for arc in range(np.uint64(start[vertex]), np.uint64(start[vertex + 1])):
                    if held[arc] > 0 and height[neighbour[arc]] == 0:
                        height[vertex], order[reached] = 1, vertex
                        reached += 1
                        break
    else:
        first = 0
    while first < reached < n:
        vertex = order[first]
        first += 1
        for arc in range(np.uint64(start[vertex]), np.uint64(start[vertex + 1])):
            other = neighbour[arc]
            if height[other] == n and held[reverse[arc]] > 0:
                height[other], order[reached] = height[vertex] + 1, other
                reached += 1
    waiting = 0
    for place in range(reached - 1, -1, -1):
        if excess[order[place]] > 0:
            queue[waiting] = order[place]
            waiting += 1
    return waiting


@kernel
def _discharge(network: _Network, excess: Array, height: Array, queue: Array, waiting: int) -> None:
    """Push and relabel, first in first out, until measuring the heights afresh would be cheaper."""
    start, neighbour, reverse, held = network
    n = len(height)
    front, back, budget = 0, waiting, len(neighbour) + 4 * n
    while front != back and budget > 0:
        vertex = queue[front]
        front = front + 1 if front < n else 0
        left, here = excess[vertex], height[vertex]
        while left > 0 and here < n:
            lowest = n
            budget -= int(start[vertex + 1] - start[vertex]) + 4
            for arc in range(np.uint64(start[vertex]), np.uint64(start[vertex + 1])):
                other = neighbour[arc]
                reach = height[other] if held[arc] > 0 else n
                lowest = min(lowest, reach if reach >= here else n)
                if reach < here:
                    amount = min(left, held[arc])
                    held[arc] -= amount
                    held[reverse[arc]] += amount
                    if excess[other] <= 0 < excess[other] + amount:
                        queue[back] = other
                        back = back + 1 if back < n else 0
                    excess[other] += amount
                    left -= amount
                    if left == 0:
                        break
            if left > 0:
                here = min(lowest + 1, n)
        excess[vertex], height[vertex] = left, here
