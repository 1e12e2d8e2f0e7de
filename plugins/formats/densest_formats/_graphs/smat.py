"""SMAT files: a line `rows columns entries`, then the entries of an adjacency matrix, counted from 0."""

from __future__ import annotations

from densest import Graph
from densest.plugin import InputOptions, Source
from densest_formats._graphs.numbered_edges import Entries, filled_lines, is_count
from densest_formats._text.decoding import decode, error_at


def read_smat(source: Source, options: InputOptions) -> Graph:
    text = decode(source, options.take("encoding"))
    lines = filled_lines(text, "%")
    size_line, header = next(lines, (1, ""))
    sizes = header.split()
    if len(sizes) != 3 or not all(map(is_count, sizes)) or int(sizes[0]) != int(sizes[1]):
        problem = "an SMAT graph starts with `n n m`, for a square matrix with m entries."
        raise error_at(source.name, size_line, f"{problem} Correct this line, or pass --format edgelist.")
    entries = Entries(source.name, options, size_line, int(sizes[0]), first=0)
    for number, line in lines:
        entries.add_stored(number, line.split())
    return entries.graph(int(sizes[2])).with_warnings(*text.warnings)
