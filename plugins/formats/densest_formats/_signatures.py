"""What the start of a file looks like in each format."""

from __future__ import annotations

import re

from densest.plugin import Source

_XML_PROLOGUE = rb"(?s)(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+<(?:\w+:)?"

BED = re.compile(rb"(#.*\n)*+(track [^\n]*=|browser (position|hide) |chr\w+\t[0-9]+\t[0-9]+\s)")
DIMACS = re.compile(rb"(\s*+c.*+)*+\s*p[ \t]+(edges?|col|clq|sp|tw|td|ds|cep)[ \t]+[0-9]+[ \t]+[0-9]+")
GEOJSON = re.compile(rb'\s*\{.*"type"\s*:\s*"(Feature|(Feature|Geometry)Collection)"', re.DOTALL)
GEXF = re.compile(_XML_PROLOGUE + rb"gexf[\s>]")
GML = re.compile(rb'(\s*+(#.*+|(Creator|Version)\s+("[^"]*"|\S+)))*+\s*graph\s*\[')
GRAPHML = re.compile(_XML_PROLOGUE + rb"graphml[\s>]")
MATRIX_MARKET = re.compile(rb"\s*%+\s*MatrixMarket", re.IGNORECASE)
NODE_LINK = re.compile(rb'\s*\{.*"(nodes|links|edges)"\s*:\s*\[', re.DOTALL)
PAJEK = re.compile(rb"(\s*+%.*+)*+\s*\*(vertices|network)\s", re.IGNORECASE)
XLSX = re.compile(rb"PK\x03\x04.*xl/(workbook|worksheets/|_rels/|theme/|styles)", re.DOTALL)

_SMAT_SIZES = re.compile(rb"\s*([0-9]{1,18})[ \t]+\1[ \t]+([0-9]{1,18})[ \t]*\n")
_SMAT_ENTRY = re.compile(rb"\s*([0-9]{1,18})\s+([0-9]{1,18})\s+\S+\s*")


def plain_head(source: Source) -> bytes:
    """The file's start, with ASCII's letters as single bytes in any encoding, and LF for every line ending."""
    head = source.head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    return head.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def is_smat(head: bytes) -> bool:
    """`n n m` above at most m entries, all below n. As an edge, it would be a loop on a vertex of its own."""
    if not (sizes := _SMAT_SIZES.match(head)):
        return False
    entries = [_SMAT_ENTRY.fullmatch(line) for line in head[sizes.end() :].split(b"\n")[:-1] if line.strip()]
    fit = all(entry and max(int(entry[1]), int(entry[2])) < int(sizes[1]) for entry in entries)
    return fit and 0 < len(entries) <= int(sizes[2])
