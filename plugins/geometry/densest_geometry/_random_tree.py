"""From reporting with a limit to approximate counting and near-uniform sampling.

Section 3 of Har-Peled and Rahul, Approximating Densest Subgraph in Geometric Intersection Graphs.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, in_parallel, kernel
from densest_geometry import _tree
from densest_geometry._tree import Tree, ball_at, report

_DEPTH = 62


class Counts(NamedTuple):
    degree: Array
    """The estimated number of other disks that meet each disk."""
    level: Array
    """The level that each estimate comes from. At level 0 it is exact."""


class RandomTree:
    """Each disk gets a random path, and a node holds the disks whose paths begin with its own.

    A node's packed tree lasts only while it is asked, so memory stays linear. Disks go by their places in `tree`.
    Once `stop[0]` is set, results are incomplete.
    """

    def __init__(self, tree: Tree, limit: int, random: np.random.Generator, stop: Array) -> None:
        self._n = len(tree.number)
        self._root = tree._replace(number=np.arange(self._n, dtype=np.int32))
        self._limit, self._random, self._stop = min(limit, self._n), random, stop
        paths = random.integers(1 << _DEPTH, size=self._n)
        self._by_path = np.argsort(paths).astype(np.int32)
        self._paths = paths[self._by_path]

    def _node(self, level: int, index: int) -> Tree:
        if not level:
            return self._root
        first, last = np.searchsorted(self._paths, [index << (_DEPTH - level), (index + 1) << (_DEPTH - level)])
        members = self._by_path[first:last]
        tree = _tree.build(self._root.balls[:, members], self._root.lonlat)
        return tree._replace(number=members[tree.number])

    def count(self) -> Counts:
        """Walk down one path until a disk has at most `limit` neighbours in the node, and scale their number up."""
        counts = Counts(np.zeros(self._n, np.int64), np.zeros(self._n, np.int64))
        waiting, level = np.arange(self._n), 0
        while len(waiting):
            hits = self._hits(self._node(level, 0), waiting)
            counts.degree[waiting], counts.level[waiting] = hits << level, level
            waiting, level = waiting[hits > self._limit], level + 1
        return counts

    def _hits(self, node: Tree, disks: Array) -> Array:
        hits = np.zeros(len(disks), np.int64)

        def ask(batch: slice) -> None:
            found = np.empty(self._limit + 2, np.int32)  # Room for the disk itself, and for one too many.
            _count_each(node, self._root.balls, disks[batch], found, hits[batch], self._stop)

        in_parallel(ask, _tree.batches(len(disks)))
        return hits

    def neighbours(self, disks: Array, counts: Counts) -> Array:
        """For each of `disks`, a random neighbour from a random node of its level, or -1 if the node has none.

        The draws are independent. Repeats of a disk that stand together share their reports.
        """
        chosen = np.full(len(disks), -1, np.int32)
        if not len(disks):
            return chosen
        width = 1 << counts.level[disks]
        nodes = width + self._random.integers(width)  # Numbered as in a heap.
        order = np.argsort(nodes, kind="stable")
        for draws in np.split(order, np.flatnonzero(np.diff(nodes[order])) + 1):
            if self._stop[0]:
                break
            number = int(nodes[draws[0]])
            level = number.bit_length() - 1
            chosen[draws] = self._draw(self._node(level, number - (1 << level)), disks[draws])
        return chosen

    def _draw(self, node: Tree, disks: Array) -> Array:
        chosen, luck = np.full(len(disks), -1, np.int32), self._random.random(len(disks))

        def ask(batch: slice) -> None:
            found = np.empty(len(node.number), np.int32)
            _draw_each(node, self._root.balls, disks[batch], found, luck[batch], chosen[batch], self._stop)

        in_parallel(ask, _tree.batches(len(disks)))
        return chosen


@kernel
def _report_others(node: Tree, balls: Array, disk: int, found: Array) -> int:
    size = report(node, ball_at(balls, disk), found)
    for slot in range(size):
        if found[slot] == disk:
            found[slot] = found[size - 1]
            return size - 1
    return size


@kernel
def _count_each(node: Tree, balls: Array, disks: Array, found: Array, hits: Array, stop: Array) -> None:
    for row in range(len(disks)):
        if stop[0]:
            return
        hits[row] = _report_others(node, balls, disks[row], found)


@kernel
def _draw_each(node: Tree, balls: Array, disks: Array, found: Array, luck: Array, chosen: Array, stop: Array) -> None:
    size = 0
    for row in range(len(disks)):
        if stop[0]:
            return
        if row == 0 or disks[row] != disks[row - 1]:
            size = _report_others(node, balls, disks[row], found)
        if size:
            chosen[row] = found[int(luck[row] * size)]
