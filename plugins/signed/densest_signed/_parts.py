"""A signed graph as two ordinary ones, so that no routine that assumes positive weights sees a negative one."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest import Graph
from densest.jit import Array
from densest.kernels import Edges, induced


class Parts(NamedTuple):
    """The edges of positive weight, and those of negative weight with their signs dropped."""

    gains: Edges
    losses: Edges

    @classmethod
    def of(cls, graph: Graph) -> Parts:
        edges = graph.exact_edges
        return cls(edges.only(edges.weights > 0), edges._replace(weights=-edges.weights).only(edges.weights < 0))

    def within(self, keep: Array) -> Parts:
        return Parts(induced(self.gains, keep)[0], induced(self.losses, keep)[0])

    def total(self) -> int:
        return self.gains.total() - self.losses.total()

    def weight_of(self, vertices: Array) -> int:
        return self.within(mask_of(vertices, self.gains.n)).total()


def mask_of(vertices: Array, n: int) -> Array:
    mask = np.zeros(n, np.bool_)
    mask[vertices] = True
    return mask
