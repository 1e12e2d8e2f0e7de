"""The graphs of NetworkX, igraph and rustworkx as `Graph`, without importing those libraries."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from densest import Graph, InputError
from densest.plugin import InputOptions, Note, Table, counted

ASK = "Pass weight=True to use them."


def from_library(data: Any, options: InputOptions) -> Graph | None:
    networkx, igraph, rustworkx = map(sys.modules.get, ("networkx", "igraph", "rustworkx"))
    if networkx and isinstance(data, networkx.Graph):
        nodes = list(data.nodes.values())
        return _graph(list(data), nodes, list(data.edges(data=True)), data.is_directed(), options)
    if igraph and isinstance(data, igraph.Graph):
        return _from_igraph(data, options)
    if rustworkx and isinstance(data, rustworkx.PyGraph | rustworkx.PyDiGraph):
        # Its vertices are known by their indices, and an edge holds any object: a number is its weight.
        rows = [
            (u, v, held if isinstance(held, Mapping) else {"weight": held}) for u, v, held in data.weighted_edge_list()
        ]
        nodes = [held if isinstance(held, Mapping) else {"name": held} for held in data.nodes()]
        return _graph(list(data.node_indices()), nodes, rows, isinstance(data, rustworkx.PyDiGraph), options)
    return None


def _from_igraph(source: Any, options: InputOptions) -> Graph:
    names = source.vs["name"] if "name" in source.vs.attributes() else [None]
    is_named = all(isinstance(name, str | int) for name in names) and len(set(names)) == source.vcount()
    labels: list[Any] = names if is_named else list(range(source.vcount()))
    columns = {name: source.es[name] for name in source.es.attributes()}
    rows = [
        (labels[u], labels[v], {name: cells[edge] for name, cells in columns.items()})
        for edge, (u, v) in enumerate(source.get_edgelist())
    ]
    graph = _graph(labels, [vertex.attributes() for vertex in source.vs], rows, source.is_directed(), options)
    if not is_named and "name" in source.vs.attributes():
        return graph.with_warnings(
            Note("labels-not-unique", "The vertices' names repeat or have gaps, so the labels are their indices.")
        )
    return graph


def _graph(
    labels: list[Hashable], nodes: list[Any], rows: list[tuple[Any, Any, Any]], is_directed: bool, options: InputOptions
) -> Graph:
    number = {label: position for position, label in enumerate(labels)}
    tails, heads = (np.fromiter((number[row[end]] for row in rows), np.int32, len(rows)) for end in (0, 1))
    weights, warnings = attribute_weights([row[2] for row in rows], options)
    names = list(dict.fromkeys(name for row in rows for name in row[2]))

    def locate(row: int) -> str:
        return f"edge {rows[row][:2]!r}"

    def cells(column: int) -> list[Any]:
        return [row[2].get(names[column]) for row in rows]

    table = Table("the graph", len(names), len(rows), names, cells, locate)
    graph = Graph(
        len(labels),
        tails,
        heads,
        weights,
        labels=labels,
        locate=locate,
        two_way=not is_directed,
        table=table,
        options=options,
    )
    if is_directed:
        warnings.insert(0, Note("directions-ignored", "Edge directions were ignored."))
    graph = graph.with_warnings(*warnings)
    keys = list(dict.fromkeys(key for node in nodes for key in node))
    return graph.with_columns(lambda chosen: _columns([nodes[vertex] for vertex in chosen], keys)) if keys else graph


def _columns(records: list[Mapping[Any, Any]], keys: list[Any]) -> list[tuple[str, list[Any]]]:
    return [(key, [record.get(key) for record in records]) for key in keys]


def attribute_weights(edges: Sequence[Mapping[Any, Any]], options: InputOptions) -> tuple[list[Any] | None, list[str]]:
    """The weights that the user asks for among each edge's attributes, and warnings."""
    weight = options.take("weight", False)
    attribute = "weight" if isinstance(weight, bool) else weight
    values = [attributes.get(attribute) for attributes in edges]
    missing = sum(value is None for value in values)
    if weight is False:
        return None, [Note("unused-weights", f"The edges' weights were not used. {ASK}")] if missing < len(
            edges
        ) else []
    if edges and missing == len(edges):
        present = sorted({str(name) for each in edges for name, value in each.items() if value is not None})
        choice = f"Choose weight= from: {', '.join(present)}." if present else "Leave out weight=."
        raise InputError(f"No edge has the attribute {attribute!r}. {choice}")
    assumed = Note("assumed-weights", f"Assumed weight 1 for {counted(missing, 'edge')} without {attribute!r}.")
    return [1 if value is None else value for value in values], [assumed] if missing else []
