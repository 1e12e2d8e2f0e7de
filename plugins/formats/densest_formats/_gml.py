"""GML graphs. NetworkX's reader refuses repeated edges and repeated labels, which real files have."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

import numpy as np

from densest import Graph, InputError
from densest.jit import Array
from densest.plugin import InputOptions, Source, counted
from densest_formats._decoding import decode

_TOKEN = re.compile(r'#[^\r\n]*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|\w+);")
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_WEIGHT_NAMES = ("weight", "value")

_Locate = Callable[[int], str]


class _Record(NamedTuple):
    kind: str
    offset: int
    fields: dict[str, str]


def read_gml(source: Source, options: InputOptions) -> Graph:
    decoded = decode(source, options.take("encoding"))
    text = "".join(line.rstrip("\r\n") + "\n" for line in decoded.lines())

    def locate(offset: int) -> str:
        line = text.count("\n", 0, offset) + 1
        return f"{source.name}, line {line}"

    records = list(_records(text, locate))
    graphs, nodes, edges = ([each for each in records if each.kind == kind] for kind in ("graph", "node", "edge"))
    if len(graphs) != 1:
        place = locate(graphs[1].offset if graphs else 0)
        raise InputError(f"{place}: this file has {counted(len(graphs), 'GML graph')}. Save one graph to a file.")
    ends = _ends(nodes, edges, locate)
    labels, label_warnings = _labels(nodes)
    weights, weight_warnings = _weights(source.name, edges, options.take("weight", False))
    directed = ["The graph is directed, and was read as undirected."] if graphs[0].fields.get("directed") == "1" else []
    return Graph(
        len(nodes),
        ends[::2],
        ends[1::2],
        weights,
        labels=labels,
        duplicates=options.take("duplicates"),
        locate=lambda row: locate(edges[row].offset),
    ).with_warnings(*decoded.warnings, *directed, *label_warnings, *weight_warnings)


def _records(text: str, locate: _Locate) -> Iterator[_Record]:
    """Each graph, and its nodes and edges, with their plain fields."""
    unclosed: list[_Record] = []
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and unclosed:
            record = unclosed.pop()
            path = [each.kind for each in unclosed[:2]] + [record.kind]
            if path in (["graph"], ["graph", "node"], ["graph", "edge"]):
                yield record
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is None or token in ("]", '"'):
            wanted = f"the value of {key!r:.40}" if key else "a key"
            raise InputError(f"{locate(match.start())}: {token!r:.40} stands where GML needs {wanted}. Correct it.")
        else:
            if token == "[":
                unclosed.append(_Record(key.lower(), match.start(), {}))
            elif unclosed:
                unclosed[-1].fields[key.lower()] = _ENTITY.sub(lambda each: html.unescape(each[0]), token.strip('"'))
            key = None
    if unclosed or key:
        place = locate(unclosed[-1].offset if unclosed else len(text) - 1)
        raise InputError(f"{place}: the file ends before this is complete. If it is cut off, get a fresh copy.")


def _ends(nodes: list[_Record], edges: list[_Record], locate: _Locate) -> Array:
    numbers: dict[str | None, int] = {}
    for node in nodes:
        if "id" not in node.fields or node.fields["id"] in numbers:
            raise InputError(f"{locate(node.offset)}: this node's id is missing or repeated. Give it one of its own.")
        numbers[node.fields["id"]] = len(numbers)
    ends = []
    for edge in edges:
        for name in ("source", "target"):
            if edge.fields.get(name) not in numbers:
                raise InputError(f"{locate(edge.offset)}: this edge's {name} is not the id of a node. Correct it.")
            ends.append(numbers[edge.fields[name]])
    return np.array(ends, np.int64)


def _labels(nodes: list[_Record]) -> tuple[list[Hashable], list[str]]:
    names = [node.fields["label"] for node in nodes if node.fields.get("label")]
    warnings = []
    if len(set(names)) < len(nodes):
        warnings = ["The nodes' labels repeat or have gaps, so their ids are used."] if names else []
        names = [node.fields["id"] for node in nodes]
    are_integers = all(map(_PLAIN_INTEGER.fullmatch, names))
    return [int(name) if are_integers else name for name in names], warnings


def _weights(origin: str, edges: list[_Record], asked: object) -> tuple[list[str] | None, list[str]]:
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
    return [edge.fields.get(str(name), "1") for edge in edges], warnings
