"""A NetworkX graph as arrays."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from densest import Graph
from densest.jit import Array


@dataclass(frozen=True)
class Arcs:
    """`number` is the inverse of `nodes`. An undirected edge is two arcs, and parallel edges count once."""

    nodes: list[Hashable]
    number: dict[Hashable, int]
    tails: Array
    heads: Array
    is_directed: bool

    @classmethod
    def of(cls, source: Any) -> Arcs:
        neighbours = dict(source.adjacency())
        number = {node: position for position, node in enumerate(neighbours)}
        counts = np.fromiter(map(len, neighbours.values()), np.int64, len(number))
        heads = np.fromiter(map(number.__getitem__, chain.from_iterable(neighbours.values())), np.int32, counts.sum())
        tails = np.repeat(np.arange(len(number), dtype=np.int32), counts)
        return cls(list(number), number, tails, heads, source.is_directed())

    def __contains__(self, node: object) -> bool:
        try:
            return node in self.number
        except TypeError:  # What cannot be hashed is no node.
            return False

    def graph(self) -> Graph:
        """The graph on the nodes' numbers, without loops. In a digraph, a pair weighs the number of its arcs."""
        keep = self.tails != self.heads if self.is_directed else self.tails < self.heads
        duplicates = "count" if self.is_directed else None
        return Graph(len(self.nodes), self.tails[keep], self.heads[keep], duplicates=duplicates)

    def nodes_of(self, numbers: list[Any]) -> set[Hashable]:
        return set(map(self.nodes.__getitem__, numbers))
