"""What a graph holds, and what can be asked of it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from densest._base.text import counted
from densest._inputs.base import Columns, Input, Lazy
from densest._inputs.rows import Rows, places_among
from densest._inputs.weights import Weighted, lowest_terms
from densest.jit import Array, frozen, in_parallel, kernel, spans
from densest.kernels import NO_WEIGHTS, Adjacency, Edges, Wide, adjacency


class GraphArrays(Weighted, Input):
    kind = "graph"

    tails: Array
    heads: Array
    sides: Array | None = None
    """In a two-sided graph, whether each vertex is of the second kind."""

    _arcs: Edges | None = None
    _edge_rows = Lazy()

    @property
    def m(self) -> int:
        """The number of edges."""
        return len(self.tails)

    @property
    def edges(self) -> Edges:
        """The arrays, in the form that kernels take."""
        return Edges(self.n, self.tails, self.heads, NO_WEIGHTS if self.weights is None else self.weights)

    @property
    def exact_edges(self) -> Edges:
        """The `edges` with a `Wide` in place of Python integers, for `densest.kernels` and `densest.flows`."""
        return Edges(self.n, self.tails, self.heads, NO_WEIGHTS if self.integers is None else self.integers)

    @cached_property
    def adjacency(self) -> Adjacency:
        """Each vertex's neighbours, in ascending order."""
        return Adjacency(*map(frozen, adjacency(self.exact_edges)))

    @property
    def directed(self) -> bool:
        """Whether it has `arcs`."""
        return self._arcs is not None

    @property
    def rows(self) -> Rows | None:
        """The edges as they were listed, with their further columns. They are kept wherever there are such columns.

        They have been through the recipe's steps that keep what they learned, such as `times`. `with_rows` makes
        the other steps. None where one of those changes the vertices, as a projection does.
        """
        rows = self.recipe.rows
        return rows if rows is not None and rows.n == self.n else None

    def edge_numbers(self, one: Array, other: Array) -> Array:
        """The number of the edge between each two vertex numbers, or -1 where there is none."""
        return places_among(self.exact_edges, one, other)

    def bulk(self) -> int:
        return self.n + self.m

    def spelled(self, count: int) -> list[str]:
        ends = zip(self.labels_of(self.tails[:count]), self.labels_of(self.heads[:count]), strict=True)
        if self.weights is None:
            return [f"{tail} -- {head}" for tail, head in ends]
        weights = (float(weight * self.unit) for weight in self.weights[:count].tolist())
        return [f"{tail} -- {head}, weight {weight:.15g}" for (tail, head), weight in zip(ends, weights, strict=True)]

    def sides_of(self, vertices: Array) -> tuple[Array, Array] | None:
        return None if self.sides is None else (vertices[~self.sides[vertices]], vertices[self.sides[vertices]])

    def is_divisible(self) -> bool:
        return True

    @property
    def has_edge_columns(self) -> bool:
        listed = None if self.recipe.afresh else self.recipe.listed
        table = None if listed is None else listed.table
        return self._edge_rows.fetch is not None or bool(table and table.further_columns())

    def edge_columns(self, pairs: list[tuple[Hashable, Hashable]], directed: bool = False) -> Columns:
        """The original attributes of some edges, by their labels. A pair that was listed twice gets its first row's."""
        if not self.has_edge_columns:
            return []
        listed, columns = (self._edge_rows.fetch or self._listed_among)({label for pair in pairs for label in pair})
        row_of: dict[tuple[Hashable, ...], int] = {}
        for row, pair in reversed(list(enumerate(listed))):
            row_of |= {pair: row} if directed else {pair: row, pair[::-1]: row}
        rows = [row_of.get(pair, row_of.get(pair[::-1])) for pair in pairs]
        return [(name, [None if row is None else cells[row] for row in rows]) for name, cells in columns]

    def _listed_among(self, labels: set[Hashable]) -> tuple[list[tuple[Hashable, Hashable]], Columns]:
        vertices = np.flatnonzero([label in labels for label in self.labels_of(np.arange(self.n))])
        if self.rows is None or (rows := self.rows.among(vertices)).table is None:
            return [], []
        ends = self.labels_of(vertices[rows.tails]), self.labels_of(vertices[rows.heads])
        return list(zip(*ends, strict=True)), rows.table.rows(np.arange(len(rows)), rows.table.further_columns())

    def weight_of(self, vertices: Array) -> Fraction:
        """The exact total weight of the edges among some vertex numbers."""
        inside, edges = self.mask_of(vertices), self.exact_edges
        if isinstance(edges.weights, Wide):
            return int(edges.weights[inside.take(self.tails) & inside.take(self.heads)].sum()) * self.unit
        parts = in_parallel(lambda span: _weight_inside(edges, inside, span.start, span.stop), spans(self.m))
        return sum(map(int, parts)) * self.unit

    def to_networkx(self) -> Any:
        """A NetworkX graph with the same labels, and the weights as floats in the attribute 'weight'."""
        import networkx

        graph, edges = networkx.DiGraph() if self._arcs else networkx.Graph(), self._arcs or self.exact_edges
        graph.add_nodes_from(self.labels_of(np.arange(self.n)))
        ends = self.labels_of(edges.tails), self.labels_of(edges.heads)
        if self.integers is None:
            graph.add_edges_from(zip(*ends, strict=True))
        else:
            weights = (float(weight * self.unit) for weight in edges.weights.tolist())
            graph.add_weighted_edges_from(zip(*ends, weights, strict=True))
        return graph

    def describe(self) -> str:
        noun, count = ("arc", len(self._arcs.tails)) if self._arcs else ("edge", self.m)
        edges = counted(count, f"weighted {noun}" if self.weighted else noun)
        kind = ("signed " if self.signed else "") + ("directed graph" if self.directed else "graph")
        return f"{kind} with {counted(self.n, 'vertex')} and {edges}"

    def content(self) -> Iterable[Array | str]:
        edges = self._arcs or self.exact_edges
        yield from (edges.tails, edges.heads)
        if self.directed:
            yield "directed"
        if self.integers is not None:
            weights, unit = lowest_terms(edges.weights, self.unit)
            yield from (np.asarray(weights), str(unit))


@kernel
def _weight_inside(edges: Edges, inside: Array, first: int, last: int) -> int:
    _, tails, heads, weights = edges
    total = 0
    for edge in range(first, last):
        if inside[tails[edge]] and inside[heads[edge]]:
            total += weights[edge] if len(weights) else 1
    return total
