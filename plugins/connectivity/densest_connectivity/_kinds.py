"""Vertex and edge connectivity behind one interface, so that each algorithm is written once.

A level is an integer: a count of vertices, or a weight in the graph's unit.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import TypeVar

import numpy as np

from densest import Graph
from densest.jit import Array
from densest.kernels import Edges, components, induced
from densest.plugin import Stopped
from densest_connectivity._edge_cuts import cut_below, edge_pieces, minimum_cut
from densest_connectivity._separators import minimum_separator, separator_below, vertex_pieces

_T = TypeVar("_T")


def among(edges: Edges, vertices: Array) -> Edges:
    """The edges among some ascending vertices, renumbered."""
    keep = np.zeros(edges.n, np.bool_)
    keep[vertices] = True
    return induced(edges, keep)[0]


def density(edges: Edges) -> Fraction:
    return Fraction(edges.total(), edges.n)


class Kind(ABC):
    """It holds the flag that stops its searches, so that no caller can forget it."""

    def __init__(self, graph: Graph, stop: Array) -> None:
        self.graph, self._stop = graph, stop

    def _unless_stopped(self, found: _T) -> _T:
        if self._stop[0]:
            raise Stopped
        return found

    @abstractmethod
    def level(self, k: Fraction | int) -> int: ...

    @abstractmethod
    def level_of_paths(self, count: int) -> int:
        """The level that this many disjoint paths between every two vertices ensure."""

    @abstractmethod
    def supporting(self, edges: Edges) -> Edges:
        """The edges, weighted as they count towards a level."""

    @abstractmethod
    def pieces(self, edges: Edges, level: int) -> list[Array] | None:
        """The maximal subgraphs of this level, or None if stopped."""

    @abstractmethod
    def connectivity(self, edges: Edges) -> int: ...

    @abstractmethod
    def sides(self, edges: Edges, level: int) -> list[Array] | None:
        """None if the graph has this level. Otherwise smaller sets, one of which holds each subgraph that has it."""


class ByVertices(Kind):
    def level(self, k: Fraction | int) -> int:
        return min(math.ceil(k), max(self.graph.n, 1))

    def level_of_paths(self, count: int) -> int:
        return count

    def supporting(self, edges: Edges) -> Edges:
        return edges._replace(weights=self.graph.unweighted().edges.weights)

    def pieces(self, edges: Edges, level: int) -> list[Array] | None:
        return vertex_pieces(edges, level, self._stop)

    def connectivity(self, edges: Edges) -> int:
        separator = self._unless_stopped(minimum_separator(edges, self._stop))
        return edges.n - 1 if separator is None else len(separator)

    def sides(self, edges: Edges, level: int) -> list[Array] | None:
        if edges.n <= level:
            return []
        if (separator := self._unless_stopped(separator_below(edges, level, self._stop))) is None:
            return None
        rest = np.setdiff1d(np.arange(edges.n), separator)
        count, component = components(among(edges, rest))
        return [np.union1d(rest[half], separator) for half in (component < count // 2, component >= count // 2)]


class ByEdges(Kind):
    def level(self, k: Fraction | int) -> int:
        return min(math.ceil(k / self.graph.unit), self.graph.exact_edges.total() + 1)

    def level_of_paths(self, count: int) -> int:
        return count * (int(self.graph.integers.min()) if self.graph.integers is not None else 1)

    def supporting(self, edges: Edges) -> Edges:
        return edges

    def pieces(self, edges: Edges, level: int) -> list[Array] | None:
        return edge_pieces(edges, level, self._stop)

    def connectivity(self, edges: Edges) -> int:
        return int(self._unless_stopped(minimum_cut(edges, self._stop))[0])

    def sides(self, edges: Edges, level: int) -> list[Array] | None:
        if edges.n < 2:
            return []
        side = self._unless_stopped(cut_below(edges, level, self._stop))
        return None if side is None else [np.flatnonzero(side), np.flatnonzero(~side)]


def kind_of(problem: str, graph: Graph, stop: Array) -> Kind:
    return ByVertices(graph, stop) if problem == "k-vertex-connected" else ByEdges(graph, stop)
