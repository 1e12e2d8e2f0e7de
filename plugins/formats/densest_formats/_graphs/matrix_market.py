"""Matrix Market files: a banner, a size line, then the entries of an adjacency matrix."""

from __future__ import annotations

import re

from densest import Graph
from densest.plugin import InputOptions, Source
from densest_formats._graphs.numbered_edges import Entries, filled_lines, is_count
from densest_formats._text.decoding import decode, error_at

_SIZES = re.compile(r"\s*(%*)\s*([0-9]{1,18})\s+([0-9]{1,18})\s+([0-9]{1,18})\s*")


def read_matrix_market(source: Source, options: InputOptions) -> Graph:
    origin, text = source.name, decode(source, options.take("encoding"))
    lines = [(number, line) for number, line in enumerate(text.lines(), 1) if line.strip()]
    banner = lines[0][1].lower().split() if lines and "matrixmarket" in lines[0][1].lower() else []
    if "complex" in banner:
        raise error_at(origin, lines[0][0], "only real matrices are read. Save its absolute values.")
    if "array" in banner:
        return _array(origin, options, list(filled_lines(text, "%")), banner).with_warnings(*text.warnings)
    size_line, n, declared = _sizes(origin, lines, "pattern" in banner)
    entries = Entries(origin, options, size_line, n)
    for number, line in lines:
        if number > size_line and not line.lstrip().startswith("%"):
            entries.add_stored(number, line.split())
    return entries.graph(declared).with_warnings(*text.warnings)


def _sizes(origin: str, lines: list[tuple[int, str]], is_pattern: bool) -> tuple[int, int, int]:
    """The size line's number, and its counts of vertices and entries. Some archives comment it out."""
    first = next((place for place, (_, line) in enumerate(lines) if not line.lstrip().startswith("%")), len(lines))
    nearby = [(number, _SIZES.fullmatch(line)) for number, line in lines[max(first - 1, 0) : first + 1]]
    stated = [(number, sizes) for number, sizes in nearby if sizes]
    if not stated:
        problem = "the numbers of rows, columns and entries are missing. Add them, or pass --format edgelist."
        raise error_at(origin, nearby[-1][0] if nearby else 1, problem)
    # Below a commented size line, three integers may be an entry with its value. The count of lines tells.
    counts_the_rest = int(stated[-1][1][4]) == len(lines) - first - 1 and stated[-1][1][2] == stated[-1][1][3]
    number, sizes = stated[-1] if is_pattern or counts_the_rest else stated[0]
    if int(sizes[2]) != int(sizes[3]):
        problem = f"an adjacency matrix is square, not {sizes[2]} by {sizes[3]}. Save the graph as an edge list."
        raise error_at(origin, number, problem)
    return number, int(sizes[2]), int(sizes[4])


def _array(origin: str, options: InputOptions, lines: list[tuple[int, str]], banner: list[str]) -> Graph:
    """Values column by column. A symmetric matrix has its lower triangle only, and a skew one no diagonal."""
    size_line, header = lines[0] if lines else (1, "")
    sizes = header.split()
    if len(sizes) != 2 or not all(map(is_count, sizes)) or int(sizes[0]) != int(sizes[1]):
        raise error_at(origin, size_line, "an adjacency matrix is square, and its size line is `n n`. Correct it.")
    n, skew = int(sizes[0]), "skew-symmetric" in banner
    triangle = skew or "symmetric" in banner
    places = ((row, column) for column in range(1, n + 1) for row in range(column + skew if triangle else 1, n + 1))
    values = [(number, cell) for number, line in lines[1:] for cell in line.split()]
    entries = Entries(origin, options, size_line, n)
    entries.add_dense(values, places, n * (n + 1) // 2 - skew * n if triangle else n * n, size_line)
    return entries.graph()
