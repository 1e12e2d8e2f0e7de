"""GraphML and GEXF. NetworkX's readers expand entities and name no lines."""

from __future__ import annotations

import codecs
import re
from typing import Any

import numpy as np

from densest import Graph
from densest.jit import Array
from densest.plugin import InputOptions, Note, Source, counted
from densest_formats._graphs.numbered_edges import check_declared, is_count
from densest_formats._graphs.numerals import number_or_text
from densest_formats._graphs.records import Listing, Records, graph_of_listing, names_or_ids
from densest_formats._graphs.xml_elements import TIMES, Document, Items, Key
from densest_formats._text.decoding import decode, error_at

_DECLARED_ENCODING = re.compile(
    rb"""<\?xml[^>]*encoding\s*=\s*["']((?:iso|windows|cp|latin|koi|gb|shift|euc|big)[\w-]*)""", re.I
)
_TITLES = {"graphml": "GraphML", "gexf": "GEXF"}
_NUMBER_TYPES = ("int", "integer", "long", "short", "byte", "float", "double")
_TIMES_DROPPED = Note("times-dropped", "The file's times were dropped: every node and edge counts, whenever it exists.")


def read_xml_graph(source: Source, options: InputOptions) -> Graph:
    origin, document = source.name, Document(source.name, source.limits)
    content, warnings = decode(source, options.take("encoding") or _declared_encoding(source))
    document.parse(content)
    del content
    _check_whole(origin, document)
    is_gexf, stated = document.root == "gexf", document.graphs[0].attributes
    if is_gexf and _has_times(document):
        warnings += (_TIMES_DROPPED,)
    nodes, edges = _named(document.nodes, document.keys, "node"), _named(document.edges, document.keys, "edge")
    if is_gexf and options.take("weight") in (True, "weight") and not edges.find("weight", "value"):
        edges.defaults["weight"] = "1"
        warnings += (Note("assumed-weights", "No edge states a weight, so each has GEXF's default of 1."),)
    two_way = _two_way(edges, "directed" not in (stated.get("edgedefault"), stated.get("defaultedgetype")))
    stated_names = zip(nodes.column(nodes.find("label")), nodes.column(nodes.find("name")), strict=True)
    names = [(name or "") if label is None else label for label, name in stated_names]
    labels = names_or_ids(names, [each or "" for each in document.ids])
    if document.drawn_labels.values:  # They are names, and never the vertices' labels.
        document.drawn_labels.values = [each.strip() for each in document.drawn_labels.values]
        nodes.fields["label"].fill_gaps(document.drawn_labels)
    listing = Listing(_TITLES[document.root], nodes, edges, document.ids, document.sources, document.targets, two_way)
    return graph_of_listing(origin, listing, options, labels).with_warnings(*warnings)


def _two_way(edges: Records, default: bool) -> bool | Array:
    """An edge may depart from its graph's default: by `directed` in GraphML, and by `type` in GEXF."""
    meanings = {
        "directed": {"true": False, "false": True},
        "type": {"directed": False, "undirected": True, "mutual": True},
    }
    each = np.full(len(edges), default)
    for name in meanings.keys() & edges.fields.keys():
        field = edges.fields[name]
        each[field.rows] = [
            meanings[name].get(value, each[row]) for row, value in zip(field.rows, field.values, strict=True)
        ]
    return default if (each == default).all() else bool(each.all()) or each


def _declared_encoding(source: Source) -> str | None:
    declared = _DECLARED_ENCODING.match(source.head)
    try:
        return codecs.lookup(declared[1].decode()).name if declared else None
    except LookupError:
        raise error_at(source.name, 1, "the declared encoding is unknown. Name one with --encoding.") from None


def _check_whole(origin: str, document: Document) -> None:
    if document.root not in _TITLES:
        problem = "this is XML, but not GraphML or GEXF. Save the graph as one of them."
        raise error_at(origin, document.root_line, problem)
    if len(graphs := document.graphs) != 1:
        problem = f"this file has {counted(len(graphs), 'graph')}. Save one graph to a file."
        raise error_at(origin, graphs[1].line if graphs else document.root_line, problem)
    for line, attributes in (*graphs, *document.edge_lists):
        if is_count(declared := attributes.get("parse.edges") or attributes.get("count", "")):
            check_declared(origin, line, int(declared), len(document.sources))


def _has_times(document: Document) -> bool:
    both = document.nodes, document.edges
    return document.has_spells or any(items.timed or not TIMES.isdisjoint(items.records.fields) for items in both)


def _named(items: Items, keys: list[Key], kind: str) -> Records:
    """The records with their data under its declared names. An element's own attribute comes before its data."""
    records, names = items.records, {}
    for key in (each for each in keys if each.kind in (kind, "all")):
        stated, key_id = key.attributes, key.attributes.get("id", "")
        name = stated.get("attr.name") or stated.get("title") or key_id
        is_gephi_weight = (kind, key_id, stated.get("title")) == ("edge", "weight", "Weight")
        name = names[key_id] = "weight" if is_gephi_weight else name
        if key.defaults:
            records.defaults[name] = key.defaults[0]
        if (declared := stated.get("attr.type") or stated.get("type")) in _NUMBER_TYPES:
            records.types[name] = number_or_text
        elif declared == "boolean":
            records.types[name] = _truth_or_text
    for key_id, field in items.data.items():
        if field.values:
            records.fields[names.get(key_id, key_id)].fill_gaps(field)
    for key_id, field in items.timed.items():
        name = names.get(key_id, key_id)
        if kind == "edge":  # Weights over time stand in for the fixed one.
            field, records.fields[name] = records.fields[name], field
        records.fields[name].fill_gaps(field)
    return records


def _truth_or_text(cell: str) -> Any:
    return {"true": True, "1": True, "false": False, "0": False}.get(cell.strip().lower(), cell)
