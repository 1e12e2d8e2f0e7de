"""What earlier groups leave for the next: the other vertices, or with `disjoint="edges"` the other edges."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array
from densest.plugin import Input


class Leftover(NamedTuple):
    data: Input
    vertices: Array
    """The number in the whole input of each vertex of `data`, ascending."""
    shares_vertices: bool

    @classmethod
    def of(cls, data: Input, disjoint: object) -> Leftover:
        return cls(data, np.arange(data.n), disjoint == "edges")

    def without(self, group: Array) -> Leftover:
        """`group` has numbers of the whole input."""
        inside = np.isin(self.vertices, group, assume_unique=True)
        if self.shares_vertices and (graph := self.data.own_graph()) is not None:
            return self._replace(data=graph.with_edges(~(inside[graph.tails] & inside[graph.heads])))
        return self._replace(data=self.data.subset(np.flatnonzero(~inside)), vertices=self.vertices[~inside])
