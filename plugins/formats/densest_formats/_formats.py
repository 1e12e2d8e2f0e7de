"""Every format: its name, its code, its extensions and what its files start with. The first of equals wins."""

from __future__ import annotations

import re

from densest_formats._declarations import FileReader, FileWriter, TableReader, TextReader, starts

_XML_PROLOGUE = rb"(?s)(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+<(?:\w+:)?"


def _is_bed(head: bytes) -> object:
    expression = rb"(#.*\n)*+(track [^\n]*=|browser (position|hide) |chr\w+\t[0-9]+\t[0-9]+\s)"
    return any(word in head for word in (b"track ", b"browser ", b"chr")) and re.match(expression, head)


def _is_smat(head: bytes) -> bool:
    """`n n m` above at most m entries, all below n. As an edge, it would be a loop on a vertex of its own."""
    if len(set(head.split(maxsplit=2)[:2])) != 1:
        return False
    if not (sizes := re.match(rb"\s*([0-9]{1,18})[ \t]+\1[ \t]+([0-9]{1,18})[ \t]*\n", head)):
        return False
    lines = filter(bytes.strip, head[sizes.end() :].split(b"\n")[:-1])
    entries = [re.fullmatch(rb"\s*([0-9]{1,18})\s+([0-9]{1,18})\s+\S+\s*", line) for line in lines]
    fit = all(entry and max(int(entry[1]), int(entry[2])) < int(sizes[1]) for entry in entries)
    return fit and 0 < len(entries) <= int(sizes[2])


FORMATS = (
    # These three differ only in layout, which is detected.
    *(TextReader(name, "_tables.delimited:read_table") for name in ("edgelist", "csv", "tsv")),
    TableReader("parquet", "_tables.parquet:parquet_table", ".parquet", lambda head: head.startswith(b"PAR1\x15")),
    TableReader(
        "xlsx",
        "_tables.xlsx:xlsx_table",
        ".xlsx .xlsm",
        starts(b"xl/", rb"(?s)PK\x03\x04.*xl/(workbook|worksheets/|_rels/|theme/|styles)"),
    ),
    FileReader("matrix", "_graphs.adjacency_matrix:read_matrix"),
    FileReader("metis", "_graphs.metis:read_metis", ".graph .metis"),
    FileReader("gal", "_graphs.gal:read_gal", ".gal"),
    FileReader(
        "gml",
        "_graphs.gml:read_gml",
        ".gml",
        starts(b"[", rb'(\s*+(#.*+|(Creator|Version)\s+("[^"]*"|\S+)))*+\s*graph\s*\['),
    ),
    FileReader(
        "mtx", "_graphs.matrix_market:read_matrix_market", ".mtx", starts(b"matrixmarket", rb"(?i)\s*%+\s*MatrixMarket")
    ),
    FileReader(
        "pajek", "_graphs.pajek:read_pajek", ".net .paj", starts(b"*", rb"(?i)(\s*+%.*+)*+\s*\*(vertices|network)\s")
    ),
    FileReader(
        "dimacs",
        "_graphs.dimacs:read_dimacs",
        ".clq .col .gr .dimacs",
        starts(b"p", rb"(\s*+c.*+)*+\s*p[ \t]+(edges?|col|clq|sp|tw|td|ds|cep)[ \t]+[0-9]+[ \t]+[0-9]+"),
    ),
    FileReader("smat", "_graphs.smat:read_smat", ".smat", _is_smat, certainty=2),
    FileReader(
        "graphml", "_graphs.xml_graphs:read_xml_graph", ".graphml", starts(b"<", _XML_PROLOGUE + rb"graphml[\s>]")
    ),
    FileReader("gexf", "_graphs.xml_graphs:read_xml_graph", ".gexf", starts(b"<", _XML_PROLOGUE + rb"gexf[\s>]")),
    FileReader("hypergraph", "_graphs.hyperedges:read_hypergraph", ".hypergraph .hyperedges"),
    FileReader("bed", "_intervals.bed:read_bed", ".bed", _is_bed, certainty=2),
    FileReader(
        "geojson",
        "_maps.geojson:read_geojson",
        ".geojson",
        starts(b"{", rb'(?s)\s*\{.*"type"\s*:\s*"(Feature|(Feature|Geometry)Collection)"'),
    ),
    FileReader(
        "node-link",
        "_graphs.node_link:read_node_link",
        content=starts(b"{", rb'(?s)\s*\{.*"(nodes|links|edges)"\s*:\s*\['),
        certainty=2,
    ),
    FileReader("shapefile", "_maps.features:read_shapefile", ".shp"),
    FileReader("geopackage", "_maps.features:read_geopackage", ".gpkg"),
    FileWriter("json", "_writers.json_and_csv:write_json", ".json"),
    FileWriter("csv", "_writers.json_and_csv:write_csv", ".csv"),
    FileWriter("geojson", "_writers.geojson:write_geojson", ".geojson", "_writers.geojson:check_mapped"),
    FileWriter(
        "edgelist",
        "_writers.graph_files:write_edge_list",
        ".tsv .txt .edges .edgelist",
        "_writers.graph_files:check_graph",
    ),
    FileWriter("graphml", "_writers.graph_files:write_graphml", ".graphml", "_writers.graph_files:check_graph"),
    FileWriter("gexf", "_writers.graph_files:write_gexf", ".gexf", "_writers.graph_files:check_graph"),
)
