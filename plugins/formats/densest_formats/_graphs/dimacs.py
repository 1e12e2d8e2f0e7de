"""DIMACS graphs: a line `p kind n m`, then an edge or an arc a line."""

from __future__ import annotations

from densest import Graph
from densest.plugin import InputOptions, Source
from densest_formats._graphs.numbered_edges import Entries, filled_lines, is_count
from densest_formats._graphs.records import DIRECTED
from densest_formats._text.decoding import decode, error_at

_VERTEX_LINES = ("n", "v", "d", "x")


def read_dimacs(source: Source, options: InputOptions) -> Graph:
    origin, text = source.name, decode(source, options.take("encoding"))
    rows = ((number, line.split()) for number, line in filled_lines(text, "c"))
    size_line, header = next(rows, (1, []))
    if len(header) < 4 or header[0] != "p" or not all(map(is_count, header[2:4])):
        problem = "a DIMACS graph starts with `p edge n m`, for n vertices and m edges."
        raise error_at(origin, size_line, f"{problem} Add that line, or name another format with --format.")
    entries = Entries(origin, options, size_line, int(header[2]))
    kinds = set()
    for number, cells in rows:
        kind, *rest = ["e", *cells] if is_count(cells[0]) else cells  # The PACE challenges leave the letter out.
        kinds.add(kind)
        if kind in ("e", "a") and len(rest) in (2, 3):
            entries.add(number, *rest)
        elif kind not in _VERTEX_LINES:
            raise error_at(origin, number, "an edge is `e` or `a`, two vertices and perhaps a weight. Correct it.")
    directed = [DIRECTED] if "a" in kinds else []
    unused = ["Left unused: the vertices' values on the `n` lines."] if "n" in kinds else []
    return entries.graph(int(header[3])).with_warnings(*text.warnings, *directed, *unused)
