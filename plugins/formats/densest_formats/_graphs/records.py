"""Nodes and edges with named fields as a graph: what GML, GraphML, GEXF and node-link JSON have in common."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from densest import Graph, InputError
from densest.jit import Array
from densest.plugin import InputOptions, counted
from densest_formats._patterns import pattern

DIRECTED = "The graph is directed, and was read as undirected."
_PLAIN_INTEGER = pattern(r"0|-?[1-9][0-9]{0,18}")
_WEIGHT_NAMES = ("weight", "value")


class Record(NamedTuple):
    kind: str
    place: int
    """Where it stands in the file, in the reader's own terms."""
    fields: dict[str, Any]
    """By their names in lower case."""


_Locate = Callable[[Record], str]


def graph_of_records(
    origin: str,
    nodes: list[Record],
    edges: list[Record],
    options: InputOptions,
    locate: _Locate,
    labels: Sequence[Hashable] | None = None,
) -> Graph:
    """Nodes have an `id` and edges a `source` and a `target`. Without `labels`, the nodes' fields give them."""
    ends = _ends(nodes, edges, locate)
    label_warnings: list[str] = []
    if labels is None:
        ids = [node.fields["id"] for node in nodes]
        labels, label_warnings = names_or_ids([node.fields.get("label", "") for node in nodes], ids)
    weights, weight_warnings = _weights(origin, edges, options.take("weight", False))
    return Graph(
        len(nodes),
        ends[::2],
        ends[1::2],
        weights,
        labels=labels,
        duplicates=options.take("duplicates"),
        locate=lambda row: locate(edges[row]),
    ).with_warnings(*label_warnings, *weight_warnings)


def text_labels(names: Sequence[str]) -> list[Hashable]:
    """Integers only if all are plain ones, so that a code such as 01001 keeps its zero."""
    if all(_PLAIN_INTEGER.fullmatch(name) and -(2**63) <= int(name) < 2**63 for name in names):
        return [int(name) for name in names]
    return list(names)


def names_or_ids(names: Sequence[str], ids: Sequence[str]) -> tuple[list[Hashable], list[str]]:
    """The names if they tell the nodes apart, or else the ids and a warning."""
    if len(set(names) - {""}) == len(ids):
        return text_labels(names), []
    return text_labels(ids), ["The nodes' labels repeat or have gaps, so their ids are used."] if any(names) else []


def _ends(nodes: list[Record], edges: list[Record], locate: _Locate) -> Array:
    numbers: dict[Hashable, int] = {}
    for node in nodes:
        if node.fields.get("id") is None or node.fields["id"] in numbers:
            raise InputError(f"{locate(node)}: this node's id is missing or repeated. Give it one of its own.")
        numbers[node.fields["id"]] = len(numbers)
    ends = []
    for edge in edges:
        for name in ("source", "target"):
            if edge.fields.get(name) not in numbers:
                raise InputError(f"{locate(edge)}: this edge's {name} is not the id of a node. Correct it.")
            ends.append(numbers[edge.fields[name]])
    return np.array(ends, np.int64)


def _weights(origin: str, edges: list[Record], asked: object) -> tuple[list[str] | None, list[str]]:
    present = {name for edge in edges for name in edge.fields} - {"source", "target"}
    usual = next((name for name in _WEIGHT_NAMES if name in present), None)
    if asked is False:
        return None, [f"Left unused: the edges' {usual!r}. For weights, pass --weighted."] if usual else []
    name = usual if asked is True else str(asked).lower()
    if edges and name not in present:
        wanted = "weight or value" if asked is True else repr(asked)
        others = f", or give --weight one of {sorted(present)!s:.200}" if present else ""
        raise InputError(f"{origin}: the edges have no {wanted}. Solve without weights{others}.")
    gaps = sum(name not in edge.fields for edge in edges)
    warnings = [f"Gave the weight 1 to {counted(gaps, 'edge')} with no {name!r}."] if gaps else []
    return [str(edge.fields.get(str(name), "1")) for edge in edges], warnings
