"""Hochbaum, *The Pseudoflow Algorithm*, highest label first.

The vertices form a forest in which only roots have an excess. A root with a positive one looks through its tree for an
arc to a lower vertex, hangs the tree from that arc, and pushes towards the new root. A full arc splits the tree again.

Heights never fall from parent to child, and drop by at most one along an arc with anything to spare. A negative excess
stays at height 0. The number n stands for no vertex, and is the height of one that cannot reach a negative excess.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from densest._flow.network import Network
from densest.jit import Array, kernel

_PARENT, _ARC_UP, _CHILD, _NEXT, _PREVIOUS, _CURRENT_ARC = range(6)
_POPULATION, _WAITING, _FIRST, _LAST = range(4)
_STEPS_BETWEEN_POLLS = 2_000_000
_STEPS_PER_VISIT = 4


class _Forest(NamedTuple):
    """`links` has a row per vertex, and `tiers` a row per height, with its queue of roots chained by `_NEXT`."""

    links: Array
    tiers: Array
    height: Array


def push(
    network: Network, excess: Array, height: Array, steps: int, stopped: Callable[[], bool], part: slice | None = None
) -> bool:
    """Work for about so many steps, starting from valid heights. Return whether no more excess can be cancelled.

    With a `part`, only those vertices take part. No arc that leaves them may have anything to spare.
    """
    n = len(height)
    forest = _Forest(np.empty((n + 1, 6), np.uint32), np.zeros((n + 1, 4), np.uint32), height)
    top = _plant(network, forest, excess, *(part or slice(n)).indices(n)[:2])
    while top >= 0 and steps > 0 and not stopped():
        top = _merge_trees(network, forest, excess, top, min(steps, _STEPS_BETWEEN_POLLS))
        steps -= _STEPS_BETWEEN_POLLS
    return top < 0


@kernel
def _plant(network: Network, forest: _Forest, excess: Array, first: int, last: int) -> int:
    """Make each vertex a tree. Return the greatest height at which a root waits, or -1."""
    (links, tiers, height), start = forest, network.start
    n, top = len(height), -1
    for vertex in range(max(first, 0), last):
        links[vertex, _PARENT], links[vertex, _CHILD], links[vertex, _CURRENT_ARC] = n, n, start[vertex]
        tiers[height[vertex], _POPULATION] += 1
        if excess[vertex] > 0 and height[vertex] < n:
            _enqueue(links, tiers, vertex, height[vertex])
            top = max(top, int(height[vertex]))
    return top


@kernel
def _merge_trees(network: Network, forest: _Forest, excess: Array, top: int, steps: int) -> int:
    """Serve the highest roots until the steps are spent. Return a height that no waiting root exceeds, or -1."""
    (start, neighbour, reverse, spare, _), (links, tiers, height) = network, forest
    n = len(height)
    while top >= 0 and steps > 0:
        if not tiers[top, _WAITING]:
            top -= 1
            continue
        root = tiers[top, _FIRST]
        tiers[top, _FIRST] = links[root, _NEXT]
        tiers[top, _WAITING] -= 1
        if top and not tiers[top - 1, _POPULATION]:
            steps -= _abandon(links, tiers, height, root)
            continue

        # Search the vertices that are level with the root, depth first, and lift each that leads nowhere lower.
        vertex, arc = root, links[root, _CURRENT_ARC]
        while vertex != n:
            arc, end = links[vertex, _CURRENT_ARC], start[vertex + 1]
            while arc < end and (height[neighbour[arc]] >= top or spare[arc] == 0):
                arc = np.uint32(arc + 1)
            steps -= int(arc - links[vertex, _CURRENT_ARC]) + _STEPS_PER_VISIT
            links[vertex, _CURRENT_ARC] = arc
            if arc < end:
                break
            child = links[vertex, _CHILD]
            while vertex != n:
                while child != n and height[child] != top:
                    child = links[child, _NEXT]
                if child != n:
                    vertex = child
                    break
                tiers[top, _POPULATION] -= 1
                tiers[top + 1, _POPULATION] += 1
                height[vertex], links[vertex, _CURRENT_ARC] = top + 1, start[vertex]
                vertex, child = links[vertex, _PARENT], links[vertex, _NEXT]
        if vertex == n:
            if top + 1 < n:
                top += 1
                _enqueue(links, tiers, root, top)
            continue

        # Turn the tree over, so that it hangs from the arc.
        parent = neighbour[arc]
        while vertex != root:
            above, arc_up = links[vertex, _PARENT], links[vertex, _ARC_UP]
            _detach(links, vertex, n)
            _attach(links, vertex, parent, arc, n)
            vertex, parent, arc = above, vertex, reverse[arc_up]
        _attach(links, root, parent, arc, n)

        # Push to the new root. What an arc cannot take stays behind, at the root of a tree of its own.
        amount = excess[root]
        excess[root] = 0
        while amount > 0 and links[vertex, _PARENT] != n:
            parent, arc = links[vertex, _PARENT], links[vertex, _ARC_UP]
            if spare[arc] < amount:
                excess[vertex], amount = amount - spare[arc], spare[arc]
                _detach(links, vertex, n)
                _enqueue(links, tiers, vertex, height[vertex])
            spare[arc] -= amount
            spare[reverse[arc]] += amount
            vertex = parent
            steps -= 1
        if excess[vertex] <= 0 < excess[vertex] + amount:
            _enqueue(links, tiers, vertex, height[vertex])
        excess[vertex] += amount
    return top


@kernel
def _abandon(links: Array, tiers: Array, height: Array, root: int) -> int:
    """Give up a tree that stands above an empty height. Return its size."""
    n, size = len(height), 0
    vertex, child = np.uint32(root), links[root, _CHILD]
    while vertex != n:
        if child != n:
            vertex, child = child, links[child, _CHILD]
        else:
            tiers[height[vertex], _POPULATION] -= 1
            height[vertex] = n
            vertex, child = links[vertex, _PARENT], links[vertex, _NEXT]
            size += 1
    return size


@kernel
def _enqueue(links: Array, tiers: Array, root: int, height: int) -> None:
    if tiers[height, _WAITING]:
        links[tiers[height, _LAST], _NEXT] = root
    else:
        tiers[height, _FIRST] = root
    tiers[height, _LAST] = root
    tiers[height, _WAITING] += 1


@kernel
def _attach(links: Array, vertex: int, parent: int, arc: int, n: int) -> None:
    sibling = links[parent, _CHILD]
    links[vertex, _PARENT], links[vertex, _ARC_UP] = parent, arc
    links[vertex, _NEXT], links[vertex, _PREVIOUS] = sibling, n
    links[sibling, _PREVIOUS], links[parent, _CHILD] = vertex, vertex


@kernel
def _detach(links: Array, vertex: int, n: int) -> None:
    before, after = links[vertex, _PREVIOUS], links[vertex, _NEXT]
    if before == n:
        links[links[vertex, _PARENT], _CHILD] = after
    else:
        links[before, _NEXT] = after
    links[after, _PREVIOUS], links[vertex, _PARENT] = before, n
