"""GraphML and GEXF. NetworkX's readers expand entities and name no lines."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from densest import Graph
from densest.plugin import InputOptions, Limits, Source, counted
from densest_formats._graphs.numbered_edges import check_declared, is_count
from densest_formats._graphs.records import DIRECTED, Record, graph_of_records
from densest_formats._text.decoding import Text, decode, error_at

_DECLARED_ENCODING = re.compile(
    rb"""<\?xml[^>]*encoding\s*=\s*["']((?:iso|windows|cp|latin|koi|gb|shift|euc|big)[\w-]*)""", re.I
)
_STRUCTURE = {"graph", "nodes", "node", "edges", "edge", "hyperedge"}
_TAGS = _STRUCTURE | {"key", "default", "data", "attributes", "attribute", "attvalues", "attvalue"}


@dataclass(slots=True)
class _Element:
    tag: str
    line: int
    attributes: dict[str, str]
    children: list[_Element] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces)

    def all(self, tag: str) -> list[_Element]:
        return [child for child in self.children if child.tag == tag]

    def descendants(self) -> Iterator[_Element]:
        """In the file's order."""
        waiting = self.children[::-1]
        while waiting:
            yield (element := waiting.pop())
            waiting.extend(reversed(element.children))


def read_xml_graph(source: Source, options: InputOptions) -> Graph:
    origin, text = source.name, decode(source, options.take("encoding") or _declared_encoding(source))
    root = _parse(origin, text, source.limits)
    if root.tag not in ("graphml", "gexf"):
        raise error_at(origin, root.line, "this is XML, but not GraphML or GEXF. Save the graph as one of them.")
    if len(graphs := root.all("graph")) != 1:
        problem = f"this file has {counted(len(graphs), 'graph')}. Save one graph to a file."
        raise error_at(origin, graphs[1].line if graphs else root.line, problem)
    graph = graphs[0]
    nodes, edges = _records(origin, root, graph, "node"), _records(origin, root, graph, "edge")
    for element in (graph, *graph.all("edges")):
        if is_count(declared := element.attributes.get("parse.edges") or element.attributes.get("count", "")):
            check_declared(origin, element.line, int(declared), len(edges))
    is_directed = "directed" in map(graph.attributes.get, ("edgedefault", "defaultedgetype")) or any(
        edge.fields.get("directed") == "true" or edge.fields.get("type") == "directed" for edge in edges
    )
    return graph_of_records(
        origin, nodes, edges, options, lambda record: f"{origin}, line {record.place}"
    ).with_warnings(*text.warnings, *([DIRECTED] if is_directed else []))


def _declared_encoding(source: Source) -> str | None:
    declared = _DECLARED_ENCODING.match(source.head)
    try:
        return codecs.lookup(declared[1].decode()).name if declared else None
    except LookupError:
        raise error_at(source.name, 1, "the declared encoding is unknown. Name one with --encoding.") from None


def _parse(origin: str, text: Text, limits: Limits) -> _Element:
    """The root, without namespaces and without the elements that only say how to draw."""
    parser = expat.ParserCreate("utf-8")
    unclosed = [_Element("", 1, {})]

    def start(tag: str, attributes: dict[str, str]) -> None:
        limits.check_nesting(f"{origin}, line {parser.CurrentLineNumber}", len(unclosed))
        element = _Element(tag.rpartition(":")[2], parser.CurrentLineNumber, attributes)
        if len(unclosed) == 1 or element.tag in _TAGS:
            unclosed[-1].children.append(element)
        unclosed.append(element)

    def characters(piece: str) -> None:
        if unclosed[-1].tag in ("data", "default"):
            unclosed[-1].pieces.append(piece)

    def refuse_entity(*_: object) -> None:
        raise error_at(origin, parser.CurrentLineNumber, "XML entities are not expanded. Write their text in place.")

    parser.StartElementHandler, parser.CharacterDataHandler = start, characters
    parser.EndElementHandler = lambda _: unclosed.pop()
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(text.content, True)
    except expat.ExpatError as error:
        problem = f"the XML is malformed ({expat.ErrorString(error.code)}). If it is cut off, get a fresh copy."
        raise error_at(origin, error.lineno, problem) from None
    return unclosed[0].children[0]


def _records(origin: str, root: _Element, graph: _Element, kind: str) -> list[Record]:
    """The nodes or the edges, nested ones included, with their data and its defaults as fields."""
    keys = [key for key in root.all("key") if key.attributes.get("for", "all") in (kind, "all")]
    keys += [
        key for group in graph.all("attributes") if group.attributes.get("class") == kind for key in group.children
    ]
    names, defaults = {}, {}
    for key in keys:
        key_id = key.attributes.get("id", "")
        name = names[key_id] = (key.attributes.get("attr.name") or key.attributes.get("title") or key_id).lower()
        if name not in ("id", "source", "target") and (stated := key.all("default")):
            defaults[name] = stated[0].text
    records = []
    for element in graph.descendants():
        if element.tag == "hyperedge":
            raise error_at(origin, element.line, "hyperedges are not read. Replace this one with edges.")
        if element.tag == kind:
            fields = defaults | _data(element, names) | element.attributes
            if kind == "node" and "name" in fields:
                fields.setdefault("label", fields["name"])
            records.append(Record(kind, element.line, fields))
    return records


def _data(element: _Element, names: dict[str, str]) -> dict[str, str]:
    """Values that change over time are joined, so that none of them passes for the weight."""
    pairs = [(data.attributes.get("key", ""), data.text) for data in element.all("data")]
    for group in element.all("attvalues"):
        stated = (each.attributes for each in group.children)
        pairs += [(each.get("for", each.get("id", "")), each.get("value", "")) for each in stated]
    values: dict[str, list[str]] = {}
    for key, value in pairs:
        if value.strip():
            values.setdefault(names.get(key, key.lower()), []).append(value)
    return {name: " and ".join(dict.fromkeys(each)) for name, each in values.items()}
