"""GML graphs. NetworkX's reader refuses repeated edges and repeated labels, which real files have."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Iterator

from densest import Graph, InputError
from densest.plugin import InputOptions, Limits, Source, counted
from densest_formats._graphs.records import DIRECTED, Record, graph_of_records
from densest_formats._text.decoding import decode

_TOKEN = re.compile(r'#[^\r\n]*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|\w+);")

_Locate = Callable[[int], str]


def read_gml(source: Source, options: InputOptions) -> Graph:
    decoded = decode(source, options.take("encoding"))
    text = "".join(line.rstrip("\r\n") + "\n" for line in decoded.lines())

    def locate(offset: int) -> str:
        line = text.count("\n", 0, offset) + 1
        return f"{source.name}, line {line}"

    records = list(_records(text, locate, source.limits))
    graphs, nodes, edges = ([each for each in records if each.kind == kind] for kind in ("graph", "node", "edge"))
    if len(graphs) != 1:
        place = locate(graphs[1].place if graphs else 0)
        raise InputError(f"{place}: this file has {counted(len(graphs), 'GML graph')}. Save one graph to a file.")
    directed = [DIRECTED] if graphs[0].fields.get("directed") == "1" else []
    graph = graph_of_records(source.name, nodes, edges, options, lambda record: locate(record.place))
    return graph.with_warnings(*decoded.warnings, *directed)


def _records(text: str, locate: _Locate, limits: Limits) -> Iterator[Record]:
    """Each graph, and its nodes and edges, with their plain fields."""
    unclosed: list[Record] = []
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
                unclosed.append(Record(key.lower(), match.start(), {}))
                if len(unclosed) > limits.max_nesting:  # Locating is too slow to do for every bracket.
                    limits.check_nesting(locate(match.start()), len(unclosed))
            elif unclosed:
                unclosed[-1].fields[key.lower()] = _ENTITY.sub(lambda each: html.unescape(each[0]), token.strip('"'))
            key = None
    if unclosed or key:
        place = locate(unclosed[-1].place if unclosed else len(text) - 1)
        raise InputError(f"{place}: the file ends before this is complete. If it is cut off, get a fresh copy.")
