"""The residual network of a split of the edges, and breadth-first searches in it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Edges, ends


class Network(NamedTuple):
    """A vertex can push `spare[arc]` to `neighbour[arc]`. The share of edge e is `spare[share_arc[e]]`."""

    start: Array
    neighbour: Array
    reverse: Array
    spare: Array
    share_arc: Array


def residual_network(edges: Edges, scale: int, share: Array, mirrored: bool) -> Network:
    """Load moves away from the end that holds it. In the mirrored network room moves, the opposite way."""
    m = len(share)
    # NumPy asks for huge pages and a kernel does not, so large arrays are made here.
    neighbour, reverse, share_arc = (np.empty(size, np.uint32) for size in (2 * m, 2 * m, m))
    network = Network(np.zeros(edges.n + 2, np.uint32), neighbour, reverse, np.empty(2 * m, share.dtype), share_arc)
    _list_arcs(edges, scale, share, mirrored, network)
    return network


@kernel
def _list_arcs(edges: Edges, scale: int, share: Array, mirrored: bool, network: Network) -> None:
    (tails, heads), weights = ends(edges), edges.weights
    start, neighbour, reverse, spare, share_arc = network
    if mirrored:
        tails, heads = heads, tails
    for edge in range(len(tails)):
        start[tails[edge] + 2] += 1
        start[heads[edge] + 2] += 1
    for vertex in range(edges.n):
        start[vertex + 2] += start[vertex + 1]
    for edge in range(len(tails)):
        tail, head = tails[edge], heads[edge]
        out, back = start[tail + 1], start[head + 1]
        start[tail + 1], start[head + 1], share_arc[edge] = out + 1, back + 1, back
        neighbour[out], reverse[out] = head, back
        neighbour[back], reverse[back] = tail, out
        spare[out], spare[back] = (weights[edge] * scale if len(weights) else scale) - share[edge], share[edge]


@kernel
def read_shares(network: Network, share: Array) -> None:
    _, _, _, spare, share_arc = network
    for edge in range(len(share)):
        share[edge] = spare[share_arc[edge]]


@kernel
def measure_heights(network: Network, excess: Array, height: Array, everywhere: bool) -> None:
    """Set each height to the distance to a negative excess, or n.

    Unless `everywhere`, stop at the farthest positive excess, and give what lies beyond a lower bound.
    """
    start, neighbour, reverse, spare, _ = network
    n = len(height)
    order, first, reached, sought = np.empty(n, np.uint32), 0, 0, int(everywhere)
    for vertex in range(n):
        height[vertex] = n
        sought += int(excess[vertex] > 0)
        if excess[vertex] < 0:
            height[vertex], order[reached] = 0, vertex
            reached += 1
    if reached > n // 8:  # With a goal nearly everywhere, it is quicker to look for one from the other side.
        first = reached
        for vertex in range(n):
            if height[vertex]:
                for arc in range(np.uint64(start[vertex]), np.uint64(start[vertex + 1])):
                    if spare[arc] > 0 and height[neighbour[arc]] == 0:
                        height[vertex], order[reached] = 1, vertex
                        reached += 1
                        break
    while first < reached < n:
        vertex = order[first]
        if not sought:
            for beyond in range(n):
                height[beyond] = min(height[beyond], height[vertex] + 1)
            return
        first, sought = first + 1, sought - int(excess[vertex] > 0)
        for arc in range(np.uint64(start[vertex]), np.uint64(start[vertex + 1])):
            other = neighbour[arc]
            if height[other] == n and spare[reverse[arc]] > 0:
                height[other], order[reached] = height[vertex] + 1, other
                reached += 1


@kernel
def spread(network: Network, reached: Array) -> None:
    """Add to the mask every vertex that those in it can push to, in any number of steps."""
    start, neighbour, _, spare, _ = network
    order, first, count = np.empty(len(reached), np.uint32), 0, 0
    for vertex in range(len(reached)):
        if reached[vertex]:
            order[count] = vertex
            count += 1
    while first < count < len(reached):
        vertex = order[first]
        first += 1
        for arc in range(np.uint64(start[vertex]), np.uint64(start[vertex + 1])):
            if spare[arc] > 0 and not reached[neighbour[arc]]:
                reached[neighbour[arc]], order[count] = True, neighbour[arc]
                count += 1


@kernel
def number_by_nearness(network: Network, widest: int, number: Array) -> bool:
    """Number the vertices breadth first. Give up once `widest` are waiting: then no order keeps neighbours close.

    A hub is passed over, as its neighbours cannot all be close to it.
    """
    start, neighbour, _, _, _ = network
    n = len(number)
    order, root, count = np.empty(n, np.uint32), 0, 0
    for vertex in range(n):
        number[vertex] = -1
    for place in range(n):
        if count - place > widest:
            return False
        if place == count:
            while number[root] >= 0:
                root += 1
            number[root], order[count] = count, root
            count += 1
        if start[order[place] + 1] - start[order[place]] > widest // 8:
            continue
        for arc in range(np.uint64(start[order[place]]), np.uint64(start[order[place] + 1])):
            if number[neighbour[arc]] < 0:
                number[neighbour[arc]], order[count] = count, neighbour[arc]
                count += 1
    return True


@kernel
def arcs_across(network: Network, first: int, last: int, found: Array) -> int:
    """List the arcs from the vertices `first` to `last` to the others. Return how many, or -1 if they do not fit."""
    start, neighbour, _, _, _ = network
    count = 0
    for arc in range(np.uint64(start[first]), np.uint64(start[last])):
        if not first <= neighbour[arc] < last:
            if count == len(found):
                return -1
            found[count], count = arc, count + 1
    return count
