"""Formats that are not read. Each would pass for an edge list and give a wrong answer, so it is named instead."""

from __future__ import annotations

import re
from typing import NamedTuple

from densest import InputError
from densest_formats._signatures import XML_PROLOGUE

_GRAPH = "Save the graph as GraphML, GML or an edge list"
_MAP = "Save it as GeoJSON or a GeoPackage"
_RANGES = "Save its ranges as BED"
_TABLE = "Save the data as CSV or Parquet"
_C_COMMENTS = rb"(?:\s|//[^\n]*+|#[^\n]*+|/\*.*?\*/)*+"


class _Format(NamedTuple):
    title: str
    remedy: str
    word: bytes
    """Its files hold this, in any case. Only then is the expression compiled."""
    start: bytes
    suffixes: str = ""
    is_table: bool = False
    """Flags that name columns may read it."""


def _xml(title: str, remedy: str, root: bytes) -> _Format:
    return _Format(title, remedy, b"<", XML_PROLOGUE + root)


_FORMATS = (
    _Format(
        "Graphviz DOT",
        _GRAPH,
        b"graph",
        rb'(?is)%b(strict\s+)?(di)?graph\b\s*("[^"]*"|[^\s{"]+)?%b\{' % (_C_COMMENTS, _C_COMMENTS),
    ),
    _Format("Mermaid", _GRAPH, b"--", rb"\s*(graph|flowchart)[ \t]+(TD|TB|BT|LR|RL)\b"),
    _Format("LEDA", _GRAPH, b"leda.graph", rb"(\s*+#.*+)*+\s*LEDA\.GRAPH"),
    _Format("UCINET DL", _GRAPH, b"dl", rb"(?i)\s*dl[\s,]+(n[rcm]?(\s*=\s*|\s+(?=[0-9]+[\s,]+format))[0-9]|format\b)"),
    _Format("NetDraw VNA", _GRAPH, b"*", rb"(?i)\s*\*(node|tie) (data|properties)"),
    _Format("Network Workbench", _GRAPH, b"*nodes", rb"(?i)(\s*+#.*+)*+\s*\*nodes\b[ \t0-9]*\n"),
    _Format("Tulip", _GRAPH, b"(tlp", rb"(\s*+;.*+)*+\s*\(tlp\s"),
    _Format("GUESS GDF", _GRAPH, b"def>", rb"(?i)\s*(node|edge)def>"),
    _Format("SteinLib STP", _GRAPH, b"33d32945", rb"(?i)\s*33D32945"),
    _Format("TSPLIB", _GRAPH, b"dimension", rb"\s*(NAME|TYPE|COMMENT)\s*:.*\n(.*\n){0,8}\s*DIMENSION\s*:"),
    _Format("graph6 or sparse6", _GRAPH, b">>", rb">>(graph|sparse|digraph)6<<", ".g6 .s6 .d6 .graph6 .sparse6"),
    _Format("Trivial Graph Format", _GRAPH, b"\n#\n", rb"\s*1( .*)?\n(2( .*)?\n)([0-9]+( .*)?\n)*+#\n[0-9]", ".tgf"),
    _Format("Large Graph Layout", _GRAPH, b"", b"", ".lgl"),
    _Format("Harwell-Boeing", "Save the matrix as Matrix Market", b"", b"", ".rb .hb .rua .rsa .psa .pua"),
    _Format("hMETIS", "List a hyperedge per line, and pass --format hypergraph", b"", b"", ".hgr"),
    _Format("Cypher", "Export the graph as JSON, CSV or GraphML", b"", b"", ".cypher .cql"),
    _Format("RDF Turtle", _GRAPH, b"@", rb"(\s*+#.*+)*+\s*@(prefix|base)\s[^\n<]*<", ".ttl"),
    _Format("RDF N-Triples", _GRAPH, b"> <", rb"(\s*+#.*+)*+\s*(<[^>\s]+>|_:\S+) <[^>\s]+> .* \.[ \t]*\n", "", True),
    _Format(
        "a DIMACS file without edges", _GRAPH, b"p ", rb"(\s*+c.*+)*+\s*p +(w?cnf|sat|hs|geom|aux)( [a-z]+)* +[0-9]"
    ),
    _Format("VCF", _RANGES, b"#", rb"\s*(##fileformat=VCF|(##.*\n)*+#CHROM\tPOS\t)", ".vcf", True),
    _Format(
        "SAM",
        _RANGES,
        b"\t",
        rb"@(HD|SQ|RG|PG)\t[A-Z]{2}:|\S+\t[0-9]+\t\S+\t[0-9]+\t[0-9]+\t(\*|([0-9]+[MIDNSHP=X])+)\t\S+\t-?[0-9]+\t",
        ".sam",
        True,
    ),
    _Format("BEDPE", "Name its columns with --source and --target, or --start and --end", b"", b"", ".bedpe", True),
    _Format("a wiggle track", _RANGES, b"step", rb"((#|track |browser ).*\n)*+(fixed|variable)Step\s+chrom="),
    _Format("FASTA or FASTQ", _RANGES, b"", rb"[>@].*\n[A-Za-z*-]{10,}\n", ".fasta .fastq"),
    _Format("iCalendar", "Save the events as CSV, with a start and an end", b"begin:", rb"\s*BEGIN:VCALENDAR"),
    _Format("well-known text", _MAP, b"(", rb"\s*(MULTI)?(POINT|LINESTRING|POLYGON) ?[ZM]* ?\(+-?[0-9]", "", True),
    _Format("TopoJSON", _MAP, b'"topology"', rb'(?s)\s*\{.*"type"\s*:\s*"Topology"', ".topojson"),
    _Format("Esri JSON", _MAP, b'"spatialreference"', rb"\s*\{"),
    _Format(
        "JSON, but not GeoJSON or a graph that is read",
        'Give lists of "nodes" and of "edges", or save the rows as CSV',
        b"",
        rb'(\s*+//.*+)*+\s*(\{\s*"|\[\s*(\{\s*"|\[[^\]\n]*\]\s*[,\]]|\[\s*\n))',
    ),
    _Format(
        "HTML", "If a download gave this page, get the raw file", b"<", rb"(?is)\s*(<!--.*?-->\s*)*+<(!doctype )?html"
    ),
    _xml("XGMML", _GRAPH, rb"graph\s[^>]*(?i:xgmml)"),
    _xml("GXL", _GRAPH, rb"gxl[\s>]"),
    _xml("KML", _MAP, rb"kml[\s>]"),
    _xml("GPX", _MAP, rb"gpx[\s>]"),
    _xml("OpenStreetMap XML", _MAP, rb"osm[\s>]"),
    _xml("Geography Markup Language", _MAP, rb"FeatureCollection[\s>]"),
    _Format(
        "XML, but not GraphML or GEXF",
        _GRAPH,
        b"<",
        rb"""(?s)\s*(<\?xml|<!--|<!DOCTYPE|<([\w:]+)(\s+[\w:.-]+\s*=\s*["']|>\s*<[\w:]+\s+[\w:]+=|>.*</\2>))""",
    ),
    _Format("a Git LFS pointer", "Fetch the file itself with `git lfs pull`", b"git-lfs", rb"version https://git-lfs"),
    _Format("PDF", _TABLE, b"%pdf", rb"%PDF-[0-9]"),
    _Format("Rich Text", _TABLE, b"rtf", rb"\{\\rtf"),
    _Format("Weka ARFF", _TABLE, b"@relation", rb"(?i)(\s*+%.*+)*+\s*@relation\s"),
)


def _is_all_numbers(head: bytes) -> bool:
    """As most edge lists are, but for their comments. They need not wait for any expression to be compiled."""
    rows = b"".join(line for line in head.split(b"\n", 200)[:200] if not line.startswith((b"#", b"%")))
    return bool(rows.strip()) and not rows.translate(None, b"0123456789 \t,;.-")


def refuse_unread_format(origin: str, suffix: str, head: bytes, has_named_columns: bool) -> None:
    lowered, is_plain = head.lower(), _is_all_numbers(head)
    for each in _FORMATS:
        may_match = each.start and not is_plain and each.word in lowered
        is_found = suffix in each.suffixes.split() or (may_match and re.match(each.start, head))
        if is_found and not (each.is_table and has_named_columns):
            raise InputError(
                f"{origin} is {each.title}: a format that is not read. {each.remedy}. "
                "If it is something else, name its format with --format."
            )
