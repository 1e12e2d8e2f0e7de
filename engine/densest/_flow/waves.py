"""Carries excess a long way in a few passes. Along a thin part, pseudoflow takes the square of the distance."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from densest._flow.network import Network
from densest.jit import Array, kernel

_PROGRESS, _MOST_IDLE = 0.9, 2
_HUB = 64  # arcs


def gather(network: Network, excess: Array, stopped: Callable[[], bool]) -> None:
    """Send each amount of the commoner sign to the nearest of the other, for as long as that makes them fewer."""
    height, order = np.empty((2, len(excess)), np.uint32)
    fewest, least_total, idle = math.inf, math.inf, 0
    while not stopped():
        over, under = int(np.count_nonzero(excess > 0)), int(np.count_nonzero(excess < 0))
        total = min(int(excess[excess > 0].sum()), -int(excess[excess < 0].sum()))
        idle = 0 if over + under < _PROGRESS * fewest or total < _PROGRESS * least_total else idle + 1
        if not total or idle >= _MOST_IDLE:
            return
        if not idle:
            fewest, least_total = min(fewest, over + under), min(total, least_total)
        _wave(network, excess, 1 if over >= under else -1, height, order)


@kernel
def _wave(network: Network, excess: Array, sign: int, height: Array, order: Array) -> None:
    """Amounts of this sign flow downhill, from the farthest in.

    A hub waits until all is reached that can be without it. It can then pour into all of its many narrow arcs at once.
    """
    start, neighbour, reverse, spare, _ = network
    n, first, reached, sought, hubs = len(height), 0, 0, 0, 0
    for vertex in range(n):
        height[vertex], sought = n + 1, sought + int(sign * excess[vertex] > 0)
        if sign * excess[vertex] < 0:
            height[vertex], order[reached], reached = 0, vertex, reached + 1
    while (first < reached or hubs) and sought:
        if first == reached:  # Waiting hubs are stacked from the far end.
            hub, hubs = order[n - hubs], hubs - 1
            height[hub], order[reached], reached = height[order[reached - 1]] + 1, hub, reached + 1
            sought -= int(sign * excess[hub] > 0)
        vertex, first = order[first], first + 1
        for arc in range(np.uint64(start[vertex]), np.uint64(start[vertex + 1])):
            other = neighbour[arc]
            if height[other] > n and (spare[reverse[arc]] if sign > 0 else spare[arc]) > 0:
                if start[other + 1] - start[other] > _HUB:
                    height[other], order[n - 1 - hubs], hubs = n, other, hubs + 1
                else:
                    height[other], order[reached], reached = height[vertex] + 1, other, reached + 1
                    sought -= int(sign * excess[other] > 0)
    for vertex in order[:reached][::-1]:
        for arc in range(np.uint64(start[vertex]), np.uint64(start[vertex + 1])):
            if sign * excess[vertex] <= 0:
                break
            if height[neighbour[arc]] < height[vertex]:
                moved = sign * min(sign * excess[vertex], spare[arc] if sign > 0 else spare[reverse[arc]])
                spare[arc] -= moved
                spare[reverse[arc]] += moved
                excess[vertex] -= moved
                excess[neighbour[arc]] += moved
