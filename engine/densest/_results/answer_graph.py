"""An answer as a graph, with the attributes that its vertices and edges had in the input."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from densest._base.options import InputOptions
from densest._inputs.base import Columns, Input
from densest._inputs.graph import Graph
from densest._inputs.recipe import Recipe
from densest._inputs.rows import Rows
from densest._inputs.weights import signed_integers
from densest.jit import Array
from densest.kernels import Edges

if TYPE_CHECKING:
    from densest._results.parts import Group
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


def parts_of(result: Result) -> list[Group | Result]:
    return [*result.groups] or [result]


def in_scopes(result: Result, data: Input) -> Input:
    """The input with only the edges that the answers' scopes have among their members."""
    graph, parts = data.own_graph(), [(part, part.scope.own_graph()) for part in parts_of(result) if part.scope]
    if graph is None or not parts:
        return data
    tails, heads, weights = [], [], []
    for part, scope in parts:
        among = cast("Graph", scope).subgraph(cast("Graph", scope).numbers_of(part.vertices))
        edges, numbers = among.arcs() if among.directed else among.exact_edges, np.asarray(part.indices)
        tails.append(numbers[edges.tails])
        heads.append(numbers[edges.heads])
        weights += [each * among.unit for each in edges.weights.tolist()]
    integers, unit = signed_integers(weights, str) if graph.weighted and weights else (None, Fraction(1))
    rows = Rows(graph.n, np.concatenate(tails), np.concatenate(heads), integers, unit, "sum", False)
    return graph._with_recipe(Recipe()).with_rows(rows)


def counted_edges(part: Group | Result, graph: Graph) -> tuple[Edges, Array]:
    """The edges or arcs of a graph that holds an answer's vertices, and a mask of those that count towards it."""
    labels, is_directed = graph.labels_of(np.arange(graph.n)), graph.directed and part.is_squared
    edges = graph.arcs() if is_directed else graph.exact_edges
    if part.edges is not None:
        kept = set(map(frozenset, part.edges))
        pairs = zip(edges.tails.tolist(), edges.heads.tolist(), strict=True)
        return edges, np.array([frozenset((labels[u], labels[v])) in kept for u, v in pairs], np.bool_)
    sides = part.sides if is_directed and part.sides else (part.vertices, part.vertices)
    is_source, is_target = (np.array([label in side for label in labels], np.bool_) for side in map(set, sides))
    return edges, is_source[edges.tails] & is_target[edges.heads]


def edges_within(result: Result, graph: Graph) -> Iterator[tuple[Graph, Array, Edges]]:
    """For each part: the graph that it is about, its vertices there, and the edges that count for it."""
    is_taken = np.zeros(graph.n, np.bool_)
    for number, part in enumerate(parts_of(result)):
        own = (part.scope.own_graph() if part.scope else None) or graph
        vertices = np.asarray(part.indices if own is graph and part.size else own.numbers_of(part.vertices))
        among = own.subgraph(vertices)
        edges, counts = counted_edges(part, among)
        if own is graph:
            for earlier in result.groups[:number] if is_taken[vertices].any() else ():
                counts &= ~counted_edges(earlier, among)[1]
            is_taken[vertices] = True
        yield own, vertices, edges.only(counts)


def ties_of(result: Result, graph: Graph) -> list[Graph]:
    """For each group, or for the answer: the input's vertices with only the edges that count towards it."""
    ties = []
    for part, (own, _, edges) in zip(parts_of(result), edges_within(result, graph), strict=True):
        members = np.asarray(part.indices if part.size else np.arange(0))
        weights, rule = (edges.weights, "sum") if own.weighted else (None, None)
        options = InputOptions({"signed": True, "duplicates": rule})
        ties.append(Graph(graph.n, members[edges.tails], members[edges.heads], weights, unit=own.unit, options=options))
    return ties


def _answer_edges(result: Result, graph: Graph) -> tuple[Edges, Array]:
    """Those to show, and the number of the first group that each counts towards. An edge between groups has 0."""
    parts = [counted_edges(part, graph) for part in parts_of(result)]
    edges, group = parts[0][0], np.zeros(len(parts[0][1]), np.int64)
    for number, (_, counts) in reversed(list(enumerate(parts, 1))):
        group[counts] = number
    if result.edges is None and not result.is_squared:
        return edges, group
    return edges.only(group > 0), group[group > 0]


def answer_graph(result: Result, data: Input, chosen: Array, graph: Graph) -> AnswerGraph:
    """`graph` is that of the `chosen` vertices."""
    labels, directed = data.labels_of(chosen), graph.directed and result.is_squared
    edges, edge_group = _answer_edges(result, graph.with_labels(labels))
    ends = list(zip(edges.tails.tolist(), edges.heads.tolist(), strict=True))
    added: Columns = []
    edge_columns = (
        graph.edge_columns([(labels[u], labels[v]) for u, v in ends], directed) if graph.has_edge_columns else []
    )
    if result.groups:
        vertex_group = np.zeros(len(chosen), np.int64)
        for number, group in reversed(list(enumerate(result.groups, 1))):  # Where groups meet, the first counts.
            vertex_group[np.isin(chosen, np.asarray(group.indices))] = number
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
