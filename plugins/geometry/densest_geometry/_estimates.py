"""Theorem 3.5 of Har-Peled and Rahul, one query at a time. Unlike `RandomTree`, this keeps its nodes."""

from __future__ import annotations

import math

import numpy as np

from densest import Disks
from densest.jit import Array
from densest_geometry import _tree
from densest_geometry._tree import Ball, Tree

_DEPTH = 32


def threshold(n: int, epsilon: float) -> int:
    """A query descends only to nodes that hold more of its neighbours than this. docs/reference/disks.md derives it."""
    error = max(epsilon / (1 + epsilon), 1e-9)
    return math.ceil(3 * (1 + error) * math.log(8 * max(n, 2) ** 3) / error**2)


class Estimates:
    """Each disk gets a random path, and node i of a level holds the disks whose paths end in the bits of i."""

    def __init__(self, disks: Disks, random: np.random.Generator) -> None:
        self._disks, self._random = disks, random
        self._paths = random.integers(1 << _DEPTH, size=disks.n, dtype=np.uint32)
        self._nodes: dict[tuple[int, int], Tree] = {}

    def _node(self, level: int, index: int) -> Tree:
        if (level, index) not in self._nodes:
            members = np.flatnonzero(self._paths & ((1 << level) - 1) == index).astype(np.int32)
            tree = _tree.build(self._disks.balls[:, members], self._disks.lonlat)
            self._nodes[level, index] = tree._replace(number=members[tree.number])
        return self._nodes[level, index]

    def _climb(self, query: Ball, epsilon: float) -> tuple[int, int]:
        """The deepest level of one path at which enough disks meet the query, or else the root, and how many do.

        Climbing from below never asks a node that holds much more than twice the threshold.
        """
        enough = threshold(self._disks.n, epsilon)
        level = (self._disks.n // enough).bit_length()
        while (hits := int(_tree.count(self._node(level, 0), query))) <= enough and level:
            level -= 1
        return level, hits

    def count(self, query: Ball, epsilon: float) -> int:
        level, hits = self._climb(query, epsilon)
        return hits << level

    def sample(self, query: Ball, epsilon: float, size: int) -> Array:
        """Each draw takes a random node of the level, and a random neighbour in it. Draws share a node's report."""
        level, hits = self._climb(query, epsilon)
        rows = np.full(size if hits else 0, -1, np.int64)
        while len(waiting := np.flatnonzero(rows < 0)):  # A node may hold no neighbour, however unlikely that is.
            indices = self._random.integers(1 << level, size=len(waiting))
            for index in np.unique(indices).tolist():
                node, draws = self._node(level, index), waiting[indices == index]
                found = np.empty(len(node.number), np.int32)
                if reported := _tree.report(node, query, found):
                    rows[draws] = found[self._random.integers(reported, size=len(draws))]
        return rows
