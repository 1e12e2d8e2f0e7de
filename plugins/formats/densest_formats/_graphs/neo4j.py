"""Finds the nodes and relationships in Neo4j's JSON: APOC's exports, the Browser's records and the HTTP API's."""

from __future__ import annotations

from typing import Any

_END_KEYS = (("start", "end"), ("startNode", "endNode"), ("startNodeElementId", "endNodeElementId"))
_ID_KEYS = ("identity", "id", "elementId")

_Item = dict[str, Any]


def neo4j_items(document: Any) -> tuple[list[_Item], list[_Item]] | None:
    """As node-link items. A query's rows repeat them, and may leave out the nodes."""
    nodes: dict[Any, _Item] = {}
    edges: dict[Any, _Item] = {}
    waiting = [document]
    while waiting:
        item = waiting.pop()
        if isinstance(item, list):
            waiting.extend(reversed(item))
        elif not isinstance(item, dict):
            continue
        elif ends := _ends(item):
            source, target = (_note(nodes, end) for end in ends)
            fields = {"type": item.get("label", item.get("type"))} | _properties(item)
            own_id = _id(item)
            edges[(len(edges),) if own_id is None else own_id] = fields | {"source": source, "target": target}
        elif _id(item) is not None and (isinstance(item.get("labels"), list) or item.get("type") == "node"):
            _note(nodes, item)
        else:
            waiting.extend(reversed(item.values()))
    return (list(nodes.values()), list(edges.values())) if edges else None


def _ends(item: _Item) -> tuple[Any, Any] | None:
    """A path and its segments have a start and an end too, but no type."""
    if not isinstance(item.get("type"), str) or item["type"] == "node" or "labels" in item:
        return None
    if item["type"] != "relationship" and (_id(item) is None or "properties" not in item):
        return None
    return next(((item[start], item[end]) for start, end in _END_KEYS if start in item and end in item), None)


def _id(item: Any) -> int | str | None:
    stated = next((item[key] for key in _ID_KEYS if key in item), None) if isinstance(item, dict) else item
    match stated:
        case {"low": int(low), "high": int(high)}:  # The JavaScript driver's 64-bit integers.
            return high * 2**32 + low % 2**32
        case int() | str():
            return stated
    return None


def _properties(item: _Item) -> _Item:
    return stated if isinstance(stated := item.get("properties"), dict) else {}


def _note(nodes: dict[Any, _Item], node: Any) -> int | str | None:
    """Keep a node, or the bare id of one, and return its id."""
    if (key := _id(node)) is None:
        return None
    fields = nodes.setdefault(key, {"id": key})
    if isinstance(node, dict):
        fields |= {"labels": node["labels"]} if "labels" in node else {}
        fields |= {"properties.id" if name == "id" else name: value for name, value in _properties(node).items()}
    return key
