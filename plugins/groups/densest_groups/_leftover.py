"""What earlier groups leave for the next: the other vertices, or with `disjoint="edges"` the other edges."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest import Group
from densest.jit import Array
from densest.plugin import Inner, Input


class Leftover(NamedTuple):
    data: Input
    vertices: Array
    """The number in the whole input of each vertex of `data`, ascending."""
    shares_vertices: bool

    @classmethod
    def of(cls, data: Input, disjoint: object) -> Leftover:
        return cls(data, np.arange(data.n), disjoint == "edges")

    def without(self, group: Group, inner: Inner) -> Leftover:
        inside = np.isin(self.vertices, np.asarray(group.indices), assume_unique=True)
        if not self.shares_vertices or (graph := self.data.own_graph()) is None:
            return self._replace(data=self.data.subset(np.flatnonzero(~inside)), vertices=self.vertices[~inside])
        if (rest := inner.remainder(graph, group)) is not None:
            return self._replace(data=rest)
        if group.is_squared and group.sides:
            arcs, (sources, targets) = graph.arcs(), (graph.mask_of(graph.numbers_of(side)) for side in group.sides)
            return self._replace(data=graph.with_arcs(~(sources[arcs.tails] & targets[arcs.heads])))
        used = inside[graph.tails] & inside[graph.heads]
        if group.edges is not None:
            ends = graph.numbers_of(label for edge in group.edges for label in edge)
            used = np.isin(np.arange(graph.m), graph.edge_numbers(ends[::2], ends[1::2]))
        return self._replace(data=graph.with_edges(~used))
