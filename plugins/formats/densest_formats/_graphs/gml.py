"""GML graphs. NetworkX's reader refuses repeated edges and repeated labels, which real files have."""

from __future__ import annotations

import html
import re
from collections import Counter
from typing import NamedTuple

from densest import Graph, InputError
from densest.plugin import InputOptions, Source, counted
from densest_formats._graphs.numerals import number_or_text
from densest_formats._graphs.records import Listing, Records, graph_of_listing
from densest_formats._text.decoding import decode

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|\w+);")
_VALUE = r'"[^"]*+"|[^\s\[\]"#][^\s\[\]"]*+'
_WORTH_A_PATTERN = 50  # records of one shape
_BATCH = 2000


class _Open(NamedTuple):
    """A list whose closing bracket is still to come."""

    kind: str
    offset: int
    fields: dict[str, str]


class _Shape(NamedTuple):
    """Matches a whole node or edge with given keys, and has a group for each of its own values."""

    pattern: re.Pattern[str]
    groups: dict[str, int]


def read_gml(source: Source, options: InputOptions) -> Graph:
    content, warnings = decode(source, options.take("encoding"))
    parser = _Parser(source, content.decode().replace("\r\n", "\n").replace("\r", "\n"))
    del content
    parser.run()
    graphs, nodes, edges = (parser.records[kind] for kind in ("graph", "node", "edge"))
    if len(graphs) != 1:
        place = graphs.locate(1) if len(graphs) else parser.locate(0)
        raise InputError(f"{place}: this file has {counted(len(graphs), 'GML graph')}. Save one graph to a file.")
    for records in (graphs, nodes, edges):
        _unquote(records)
    ids, directed = nodes.column(nodes.find("id")), graphs.take("directed") == ["1"]
    listing = Listing("GML", nodes, edges, ids, edges.take("source"), edges.take("target"), not directed)
    graph = graph_of_listing(source.name, listing, options)
    parser.text = ""  # The nodes' columns lead back to the parser.
    parser.records.clear()
    return graph.with_warnings(*warnings)


def _unquote(records: Records) -> None:
    """A field with no quoted value holds numbers."""
    for name, field in records.fields.items():
        joined = "".join(field.values)
        if '"' in joined:
            field.values = [value.strip('"') for value in field.values]
        else:
            records.types[name] = number_or_text
        if "&" in joined:
            field.values = [_ENTITY.sub(lambda each: html.unescape(each[0]), value) for value in field.values]


class _Parser:
    """Goes token by token. Once many records have had the same keys, it takes their like at one match each."""

    def __init__(self, source: Source, text: str) -> None:
        self.text, self._source = text, source
        self.records = {kind: Records(self.locate) for kind in ("graph", "node", "edge")}
        self._unclosed: list[_Open] = []
        self._seen: Counter[tuple[str, ...]] = Counter()
        self._shapes: dict[tuple[str, ...], _Shape] = {}

    def locate(self, offset: int) -> str:
        line = self.text.count("\n", 0, offset) + 1
        return f"{self._source.name}, line {line}"

    def run(self) -> None:
        unclosed, key, offset = self._unclosed, None, 0
        outline: list[str] = []  # The keys and brackets of the current record, with "" for each value.
        while match := _TOKEN.search(self.text, offset):
            token, offset = match[0], match.end()
            if token[0] == "#":
                continue
            if key is None and token == "]" and unclosed:
                outline.append(token)
                offset = self._close(outline, offset)
            elif key is None and _KEY.fullmatch(token):
                key = token
                if len(unclosed) < 2:
                    outline.clear()
                outline.append(key)
            elif key is None or token in ("]", '"'):
                wanted = f"the value of {key!r:.40}" if key else "a key"
                place = self.locate(match.start())
                raise InputError(f"{place}: {token!r:.40} stands where GML needs {wanted}. Correct it.")
            else:
                outline.append("[" if token == "[" else "")
                self._give(key, token, match.start())
                key = None
        if unclosed or key:
            place = self.locate(unclosed[-1].offset if unclosed else len(self.text) - 1)
            raise InputError(f"{place}: the file ends before this is complete. If it is cut off, get a fresh copy.")

    def _give(self, key: str, value: str, offset: int) -> None:
        unclosed, limits = self._unclosed, self._source.limits
        if value == "[":
            unclosed.append(_Open(key.lower(), offset, {}))
            if len(unclosed) > limits.max_nesting:  # Locating is too slow to do for every bracket.
                limits.check_nesting(self.locate(offset), len(unclosed))
        elif unclosed:
            unclosed[-1].fields[key] = value

    def _close(self, outline: list[str], offset: int) -> int:
        """End a list, and return the offset from which to go on."""
        closed = self._unclosed.pop()
        path = [each.kind for each in self._unclosed[:2]] + [closed.kind]
        if path not in (["graph"], ["graph", "node"], ["graph", "edge"]):
            return offset
        self.records[closed.kind].add(closed.offset, closed.fields)
        keys = tuple(outline)
        self._seen[keys] += 1
        if closed.kind == "graph" or self._seen[keys] < _WORTH_A_PATTERN:
            return offset
        if keys not in self._shapes:
            self._shapes[keys] = _shape_of(keys)
        return self._take_alike(self._shapes[keys], self.records[closed.kind], offset)

    def _take_alike(self, shape: _Shape, records: Records, offset: int) -> int:
        text, match_at = self.text, shape.pattern.match
        while True:
            batch = []
            for _ in range(_BATCH):
                if not (match := match_at(text, offset)):
                    break
                batch.append(match)
                offset = match.end()
            if not batch:
                return offset
            rows = range(len(records), len(records) + len(batch))
            records.places.extend([each.start(1) for each in batch])
            for name, group in shape.groups.items():
                records.fields[name].extend(rows, [each[group] for each in batch])


def _shape_of(outline: tuple[str, ...]) -> _Shape:
    """Group 1 is the opening bracket."""
    parts, groups, depth, count = [], {}, 0, 1
    for place, token in enumerate(outline):
        if token in ("[", "]"):
            parts.append(r"\s*+(\[)" if place == 1 else rf"\s*+\{token}")
            depth += 1 if token == "[" else -1
        elif token:
            parts.append(rf"\s*+{re.escape(token)}")
        elif depth == 1:
            parts.append(rf"\s++({_VALUE})")
            groups[outline[place - 1]] = count = count + 1
        else:
            parts.append(rf"\s++(?:{_VALUE})")
    return _Shape(re.compile("".join(parts)), groups)
