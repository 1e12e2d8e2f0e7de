"""An answer as a graph, with the attributes that its vertices and edges had in the input."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from densest._inputs.base import Columns, Input
from densest._inputs.graph import Graph
from densest.jit import Array
from densest.kernels import Edges

if TYPE_CHECKING:
    from densest._results.result import Result


class AnswerGraph(NamedTuple):
    """Columns are pairs of a name and a cell for each vertex or edge, with None for a gap."""

    labels: list[Hashable]
    vertex_columns: Columns
    edges: list[tuple[int, int]]
    """Places in `labels`."""
    weights: list[int] | None
    """Each edge weighs this many of `unit`."""
    unit: Fraction
    edge_columns: Columns
    directed: bool

    def to_networkx(self) -> Any:
        import networkx

        graph = networkx.DiGraph() if self.directed else networkx.Graph()
        graph.add_nodes_from((label, _row(self.vertex_columns, row)) for row, label in enumerate(self.labels))
        weights = [] if self.weights is None else [("weight", [float(each * self.unit) for each in self.weights])]
        columns = [*self.edge_columns, *weights]
        graph.add_edges_from(
            (self.labels[u], self.labels[v], _row(columns, row)) for row, (u, v) in enumerate(self.edges)
        )
        return graph


def _row(columns: Columns, row: int) -> dict[str, Any]:
    return {name: cells[row] for name, cells in columns if cells[row] is not None}


def everyone_in(result: Result) -> Array:
    """The vertex numbers of the answer and of all its groups."""
    parts = [each for each in (result.indices, *(group.indices for group in result.groups)) if each is not None]
    return np.unique(np.concatenate([np.arange(0), *parts]))


def answer_edges(result: Result, graph: Graph) -> tuple[Edges, bool]:
    """Those edges of a graph on the chosen vertices that count towards the answer, and whether they are arcs."""
    labels, directed = (
        graph.labels_of(np.arange(graph.n)),
        graph.directed and result.sides is not None and result.is_squared,
    )
    edges = graph.arcs() if directed else graph.exact_edges
    if result.edges is not None:
        kept = set(map(frozenset, result.edges))
        pairs = zip(edges.tails.tolist(), edges.heads.tolist(), strict=True)
        edges = edges.only(np.array([frozenset((labels[u], labels[v])) in kept for u, v in pairs], np.bool_))
    elif directed and result.sides:
        is_source, is_target = (
            np.array([label in side for label in labels], np.bool_) for side in map(set, result.sides)
        )
        edges = edges.only(is_source[edges.tails] & is_target[edges.heads])
    return edges, directed


def answer_graph(result: Result, data: Input, chosen: Array, graph: Graph) -> AnswerGraph:
    """`graph` is that of the `chosen` vertices."""
    labels, (edges, directed) = data.labels_of(chosen), answer_edges(result, graph.with_labels(data.labels_of(chosen)))
    ends = list(zip(edges.tails.tolist(), edges.heads.tolist(), strict=True))
    added: Columns = []
    edge_columns = (
        graph.edge_columns([(labels[u], labels[v]) for u, v in ends], directed) if graph.has_edge_columns else []
    )
    if result.groups:
        vertex_group, edge_group = np.zeros(len(chosen), np.int64), np.zeros(len(ends), np.int64)
        for number, group in reversed(list(enumerate(result.groups, 1))):  # Where groups meet, the first counts.
            inside = np.isin(chosen, np.asarray(group.indices))
            vertex_group[inside], edge_group[inside[edges.tails] & inside[edges.heads]] = number, number
        added.append(("group", vertex_group.tolist()))
        edge_columns = beside(edge_columns, [("group", [number or None for number in edge_group.tolist()])])
    if side := result.side_of():
        added.append(("side", [side[label] for label in labels]))
    if graph.weighted:  # The weights in use take this name.
        edge_columns = [(name, cells) for name, cells in edge_columns if name != "weight"]
    weights = edges.weights.tolist() if graph.weighted else None
    return AnswerGraph(
        labels, beside(data.columns_of(chosen), added), ends, weights, graph.unit, edge_columns, directed
    )


def beside(own: Columns, added: Columns) -> Columns:
    """The user's columns and ours. One of the user's that has the name of one of ours gets `input_` before it."""
    taken = {name for name, _ in added}
    return [*((f"input_{name}" if name in taken else name, cells) for name, cells in own), *added]
