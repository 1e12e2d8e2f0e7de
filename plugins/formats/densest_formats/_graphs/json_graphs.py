"""Graphs in JSON: node-link, as NetworkX and D3 write it, Cytoscape's and Neo4j's. The structure tells which."""

from __future__ import annotations

import json
import re
from collections.abc import Hashable, Iterable
from typing import Any

from densest import Graph, InputError
from densest.plugin import InputOptions, Source
from densest_formats._graphs.neo4j import neo4j_items
from densest_formats._graphs.records import Listing, Records, graph_of_listing, names_or_ids
from densest_formats._text.decoding import Text, decode, parse_json

_ONE_A_LINE = re.compile(rb"\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*\{")

_Items = tuple[list[Any], list[Any]]


def read_json_graph(source: Source, options: InputOptions) -> Graph:
    origin, text = source.name, decode(source, options.take("encoding"))
    document = _unwrapped(origin, _document(origin, text))
    directed = document.get("directed") if isinstance(document, dict) else None
    if items := _cytoscape_items(document):
        title = "Cytoscape JSON"
    elif items := _node_link_items(document):
        title = "node-link JSON"
    elif items := neo4j_items(document):
        title, directed = "Neo4j JSON", True
    else:
        raise InputError(
            f"{origin} is JSON but not a node-link graph, nor Cytoscape's, nor Neo4j's with its relationships. "
            'Give lists of "nodes" and of "edges".'
        )
    nodes, edges = _records(origin, "node", items[0]), _records(origin, "edge", items[1])
    sources, targets = (list(map(_label, _ends(edges, *names))) for names in (("source", "from"), ("target", "to")))
    ids, labels = _identify(nodes, [*sources, *targets])
    two_way = directed is False if isinstance(directed, bool) else None
    listing = Listing(title, nodes, edges, ids, sources, targets, two_way)
    return graph_of_listing(origin, listing, options, labels).with_warnings(*text.warnings)


def _document(origin: str, text: Text) -> Any:
    """JSON Lines become a list."""
    if not _ONE_A_LINE.match(text.content):
        return parse_json(origin, text)
    lines = enumerate(text.content.splitlines(), 1)
    return [parse_json(f"{origin}, line {number}", Text(line)) for number, line in lines if line.strip()]


def _unwrapped(origin: str, document: Any) -> Any:
    """The outermost graph. A web service or a viewer puts it under keys of its own."""
    if _cytoscape_items(document) or neo4j_items(document):
        return document
    level = [document] if isinstance(document, dict | list) else []
    while level and not any(map(_node_link_items, level)):
        inner = (each for outer in level for each in (outer.values() if isinstance(outer, dict) else outer))
        level = [each for each in inner if isinstance(each, dict | list)]
    graphs = list(filter(_node_link_items, level))
    if len(graphs) > 1:
        raise InputError(f"{origin} holds {len(graphs):,} graphs. Save the one that you want in a file of its own.")
    return graphs[0] if graphs else document


def _node_link_items(document: Any) -> _Items | None:
    match document:
        case {"nodes": list(nodes), "links": list(edges)} | {"nodes": list(nodes), "edges": list(edges)}:
            return nodes, edges
        case {"items": list(nodes), "links": [{"source_id": _}, *_] as edges}:  # VOSviewer's
            return nodes, list(edges)
    return None


def _cytoscape_items(document: Any) -> _Items | None:
    """Its elements hold their fields in `data`, and come in two lists or in one."""
    is_marked = isinstance(document, dict) and "elements" in document and not _node_link_items(document)
    match document["elements"] if is_marked else document:
        case {"nodes": list(nodes), **rest} if isinstance(edges := rest.get("edges", [] if is_marked else None), list):
            is_own = is_marked or not any(isinstance(each, dict) and "source" in each for each in edges)
            if is_own and (is_marked or edges) and all(map(_has_data, [*nodes, *edges])):
                return [each["data"] for each in nodes], [each["data"] for each in edges]
        case list(elements) if (is_marked or elements) and all(map(_has_data, elements)):
            items: _Items = [], []
            for each in elements:
                is_edge = each["group"] == "edges" if "group" in each else {"source", "target"} <= each["data"].keys()
                items[is_edge].append(each["data"])
            return items if is_marked or items[1] else None
    return None


def _has_data(element: Any) -> bool:
    return isinstance(element, dict) and isinstance(element.get("data"), dict)


def _records(origin: str, kind: str, items: Iterable[Any]) -> Records:
    records = Records(lambda place: f"{origin}, {kind} {place + 1}")
    for place, item in enumerate(items):
        stated = item if isinstance(item, dict) else {"id": item}
        records.add(place, {name: value for name, value in stated.items() if value is not None})
    return records


def _ends(edges: Records, name: str, other: str) -> list[Any]:
    """Under its usual name, or else the other. Beside `from`, a `Source` is where the data came from."""
    if name not in edges.fields and other in edges.fields:
        return edges.take(other)
    ends = edges.take(name, f"{name}_id")
    if None not in ends:
        return ends
    return [second if first is None else first for first, second in zip(ends, edges.take(other), strict=True)]


def _label(value: Any) -> Hashable:
    """NetworkX writes a tuple as a list, and D3 replaces an edge's end with its node."""
    if isinstance(value, dict):
        value = value.get("id", value.get("index"))
    if isinstance(value, list):
        return tuple(json.dumps(each) if isinstance(each, list | dict) else each for each in value)
    return None if isinstance(value, dict) else value


def _identify(nodes: Records, ends: list[Hashable]) -> tuple[list[Hashable], tuple[list[Hashable], list[str]]]:
    """What the edges call each node, which may be its name or position, and the labels with their warnings."""
    by_position = all(type(end) is int for end in ends)
    positions: list[Hashable] = list(range(len(nodes)))
    if not (id_name := nodes.find("id")):
        stated = zip(nodes.column(nodes.find("name")), nodes.column(nodes.find("label")), strict=True)
        names = [str(next((each for each in pair if each is not None), "")) for pair in stated]
        ids = positions if by_position else list[Hashable](names)
        return ids, names_or_ids(names, list(map(str, ids)))
    ids = list(map(_label, nodes.column(id_name)))
    are_words = len(set(ids)) == len(ids) and all(isinstance(each, str) and not each.isdecimal() for each in ids)
    return positions if by_position and are_words else ids, (ids, [])
