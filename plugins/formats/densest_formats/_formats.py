"""Every format: its name, its code, its extensions and what its files start with. The first of equals wins."""

from __future__ import annotations

from densest_formats import _signatures as signatures
from densest_formats._declarations import FileReader, FileWriter, TableReader, TextReader
from densest_formats._signatures import XML_PROLOGUE, starts

_BED_SUFFIXES = ".bed .bedgraph .bdg .narrowpeak .broadpeak .gappedpeak .tagalign"
_JSON_GRAPH = "_graphs.json_graphs:read_json_graph"
_XML_GRAPH = "_graphs.xml_graphs:read_xml_graph"

FORMATS = (
    # These three differ only in layout, which is detected.
    *(TextReader(name, "_tables.delimited:read_table") for name in ("edgelist", "csv", "tsv")),
    TableReader("parquet", "_tables.parquet:parquet_table", ".parquet", lambda head: head.startswith(b"PAR1\x15")),
    TableReader(
        "feather", "_tables.parquet:feather_table", ".feather .arrow .ipc", lambda head: head.startswith(b"ARROW1")
    ),
    TableReader(
        "xlsx",
        "_tables.xlsx:xlsx_table",
        ".xlsx .xlsm",
        starts(b"xl/", rb"(?s)PK\x03\x04.*xl/(workbook|worksheets/|_rels/|theme/|styles)"),
    ),
    FileReader("matrix", "_graphs.adjacency_matrix:read_matrix"),
    FileReader("metis", "_graphs.metis:read_metis", ".graph .metis", title="METIS"),
    FileReader("gal", "_graphs.gal:read_gal", ".gal", signatures.is_gal, 2, title="GAL"),
    FileReader("gwt", "_graphs.named_lists:read_gwt", ".gwt .kwt", signatures.is_gwt, 2, title="GWT", has_columns=True),
    FileReader("adjlist", "_graphs.named_lists:read_adjacency_list", ".adjlist", title="adjacency list"),
    FileReader("sif", "_graphs.named_lists:read_sif", ".sif", signatures.is_sif, 2, title="SIF", has_columns=True),
    FileReader(
        "gml",
        "_graphs.gml:read_gml",
        ".gml",
        starts(b"[", rb'(\s*+(#.*+|(Creator|Version|[Cc]omment)\s+("[^"]*"|\S+)))*+\s*graph\s*\['),
    ),
    FileReader(
        "mtx",
        "_graphs.matrix_market:read_matrix_market",
        ".mtx",
        starts(b"matrixmarket", rb"(?i)\s*%+\s*MatrixMarket"),
        title="Matrix Market",
    ),
    FileReader("pajek", "_graphs.pajek:read_pajek", ".net .paj", signatures.is_pajek, title="Pajek"),
    FileReader("dimacs", "_graphs.dimacs:read_dimacs", ".clq .col .gr .dimacs", signatures.is_dimacs, title="DIMACS"),
    FileReader("smat", "_graphs.smat:read_smat", ".smat", signatures.is_smat, 2, title="SMAT"),
    FileReader("graphml", _XML_GRAPH, ".graphml", starts(b"<", XML_PROLOGUE + rb"graphml[\s>]")),
    FileReader("gexf", _XML_GRAPH, ".gexf", starts(b"<", XML_PROLOGUE + rb"gexf[\s>]")),
    FileReader("hypergraph", "_graphs.hyperedges:read_hypergraph", ".hypergraph .hyperedges", title="hyperedge list"),
    FileReader("gff", "_intervals.gff:read_gff", ".gff .gff2 .gff3 .gtf", signatures.is_gff, 2, has_columns=True),
    FileReader("bed", "_intervals.bed:read_bed", _BED_SUFFIXES, signatures.is_bed, 2, has_columns=True),
    FileReader("geojson", "_maps.geojson:read_geojson", ".geojson", signatures.is_geojson, title="GeoJSON"),
    FileReader("node-link", _JSON_GRAPH, "", signatures.is_node_link, 2),
    FileReader("cytoscape", _JSON_GRAPH, ".cyjs", signatures.is_cytoscape, 2),
    FileReader("neo4j", _JSON_GRAPH, "", signatures.is_neo4j, 2),
    TableReader("json", "_tables.json_rows:json_table", ".jsonl .ndjson", signatures.is_records, 2),
    FileReader("shapefile", "_maps.features:read_shapefile", ".shp", title="Shapefile"),
    FileReader("geopackage", "_maps.features:read_geopackage", ".gpkg", title="GeoPackage"),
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
