"""Node-link JSON, as NetworkX and D3 write it."""

from __future__ import annotations

import json
from collections.abc import Hashable
from typing import Any

from densest import Graph, InputError
from densest.plugin import InputOptions, Source
from densest_formats._graphs.records import DIRECTED, Record, graph_of_records, names_or_ids
from densest_formats._text.decoding import decode, parse_json

_END_NAMES = {"from": "source", "to": "target"}


def read_node_link(source: Source, options: InputOptions) -> Graph:
    origin, text = source.name, decode(source, options.take("encoding"))
    match document := parse_json(origin, text):
        case {"nodes": list(listed_nodes), "links": list(listed_edges)}:
            pass
        case {"nodes": list(listed_nodes), "edges": list(listed_edges)}:
            pass
        case _:
            raise InputError(f'{origin} is JSON but not a node-link graph. Give lists of "nodes" and of "edges".')

    def locate(record: Record) -> str:
        return f"{origin}, {record.kind} {record.place + 1}"

    nodes = [Record("node", place, _fields(each)) for place, each in enumerate(listed_nodes)]
    edges = [Record("edge", place, _fields(each)) for place, each in enumerate(listed_edges)]
    for edge in edges:
        for other, name in _END_NAMES.items():
            if name not in edge.fields and other in edge.fields:
                edge.fields[name] = _label(edge.fields.pop(other))
    labels, warnings = _identify(nodes, edges)
    directed = [DIRECTED] if document.get("directed") is True else []
    graph = graph_of_records(origin, nodes, edges, options, locate, labels)
    return graph.with_warnings(*text.warnings, *directed, *warnings)


def _fields(item: Any) -> dict[str, Any]:
    stated = item if isinstance(item, dict) else {"id": item}
    fields = {name.lower(): value for name, value in stated.items() if value is not None}
    return fields | {
        name: _label(stated.get(name, fields[name])) for name in ("id", "source", "target") if name in fields
    }


def _label(value: Any) -> Hashable:
    """NetworkX writes a tuple as a list, and D3 replaces an edge's end with its node."""
    if isinstance(value, dict):
        value = value.get("id", value.get("index"))
    if isinstance(value, list):
        return tuple(json.dumps(each) if isinstance(each, list | dict) else each for each in value)
    return value if isinstance(value, Hashable) else None


def _identify(nodes: list[Record], edges: list[Record]) -> tuple[list[Hashable], list[str]]:
    """The labels. Where the edges refer to nodes by name or by position, those become the nodes' ids."""
    ends = [edge.fields.get(name) for edge in edges for name in ("source", "target")]
    by_position = all(type(end) is int for end in ends)
    if not any("id" in node.fields for node in nodes):
        names = [str(node.fields.get("name", node.fields.get("label", ""))) for node in nodes]
        for node, name in zip(nodes, names, strict=True):
            node.fields["id"] = node.place if by_position else name
        return names_or_ids(names, [str(node.fields["id"]) for node in nodes])
    ids = [node.fields.get("id") for node in nodes]
    if (
        by_position
        and len(set(ids)) == len(ids)
        and all(isinstance(each, str) and not each.isdecimal() for each in ids)
    ):
        for node in nodes:
            node.fields["id"] = node.place
    return ids, []
