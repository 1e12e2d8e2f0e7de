"""Lists of neighbours as a graph. They name each edge from both ends, which is no cause for a warning."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from densest import Graph
from densest.jit import Array
from densest.plugin import InputOptions


class Mentions(NamedTuple):
    """Every naming of a neighbour: vertex `owners[i]` lists vertex `neighbours[i]`."""

    owners: Array
    neighbours: Array
    locate: Callable[[int], str]

    def unanswered(self) -> Array:
        """The mentions whose neighbour does not list the owner in return."""
        forward, backward = self.owners << 32 | self.neighbours, self.neighbours << 32 | self.owners
        if np.array_equal(np.sort(forward), np.sort(backward)):
            return np.empty(0, np.int64)
        return np.flatnonzero(~np.isin(forward, backward))

    def graph(
        self,
        labels: Sequence[Hashable],
        rows: Array,
        weights: Array | None,
        options: InputOptions,
        two_way: bool = True,
    ) -> Graph:
        """The graph whose edges are the mentions numbered in `rows`."""
        return Graph(
            len(labels),
            self.owners[rows],
            self.neighbours[rows],
            None if weights is None else weights[rows],
            labels=labels,
            options=options,
            two_way=two_way,
            locate=lambda row: self.locate(int(rows[row])),
        )


def mentions_of(origin: str, lines: Sequence[int], degrees: Sequence[int], neighbours: Array) -> Mentions:
    """Vertex `v` lists the next `degrees[v]` of the neighbours, on line `lines[v]`."""
    owners = np.repeat(np.arange(len(degrees), dtype=np.int64), np.asarray(degrees, np.int64))
    return Mentions(owners, neighbours, lambda row: f"{origin}, line {lines[owners[row]]}")
