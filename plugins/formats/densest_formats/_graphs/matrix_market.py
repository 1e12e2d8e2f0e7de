"""Matrix Market files: a banner, a size line, then the entries of a matrix. A rectangular one is two-sided."""

from __future__ import annotations

import re

import numpy as np

from densest import Graph
from densest.plugin import InputOptions, Source
from densest_formats._graphs.numbered_edges import Entries, filled_lines, is_count, marked_two_sided
from densest_formats._text.decoding import decode, error_at

_SIZES = re.compile(r"\s*(%*)\s*([0-9]{1,18})\s+([0-9]{1,18})\s+([0-9]{1,18})\s*")
_FORTRAN_EXPONENT = re.compile(r"(?<=[0-9.])[dD](?=[+-]?[0-9]+$)")
_MIRRORED = ("symmetric", "skew-symmetric", "hermitian")


def read_matrix_market(source: Source, options: InputOptions) -> Graph:
    origin, text = source.name, decode(source, options.take("encoding"))
    lines = [(number, line) for number, line in enumerate(text.lines(), 1) if line.strip()]
    banner = lines[0][1].lower().split() if lines and "matrixmarket" in lines[0][1].lower() else []
    if "complex" in banner:
        raise error_at(origin, lines[0][0], "only real matrices are read. Save its absolute values.")
    if "array" in banner:
        return _array(origin, options, list(filled_lines(text, "%")), banner).with_warnings(*text.warnings)
    size_line, height, width, declared = _sizes(origin, lines, "pattern" in banner)
    entries = _Matrix(origin, options, size_line, (height, width), banner)
    rows = [(number, line) for number, line in lines if number > size_line and not line.lstrip().startswith("%")]
    # Some archives declare values and give none at all.
    has_values = "pattern" not in banner and len(rows) > 1 and all(len(line.split()) == 3 for _, line in rows[:-1])
    if has_values and banner and len(rows[-1][1].split()) < 3:
        raise error_at(origin, rows[-1][0], "this entry has no value. If the file is cut off, get a fresh copy.")
    for number, line in rows:
        cells = line.split()
        entries.add_entry(number, [*cells[:2], *map(_numeral, cells[2:])])
    return entries.matrix_graph(declared).with_warnings(*text.warnings)


class _Matrix(Entries):
    """Where the rows and the columns are different vertices, the columns come after the rows."""

    def __init__(
        self, origin: str, options: InputOptions, size_line: int, shape: tuple[int, int], banner: list[str]
    ) -> None:
        self.height, self.width = shape
        is_mirrored = any(word in banner for word in _MIRRORED)
        if self.height != self.width and (is_mirrored or not banner):
            problem = f"this matrix must be square, not {self.height} by {self.width}."
            raise error_at(origin, size_line, f"{problem} Correct its size, or declare it `general` in a banner.")
        is_asked = not is_mirrored and options.take("two_sided", self.height != self.width)
        if self.height != self.width and not is_asked:
            raise error_at(origin, size_line, "a rectangular matrix has two sides. Leave out --two-sided.")
        self.shift = self.height if is_asked else 0
        super().__init__(origin, options, size_line, self.shift + self.width)
        self.two_way = is_mirrored

    def add_entry(self, line: int, cells: list[str]) -> None:
        if self.shift and len(cells) > 1:
            sizes = self.height, self.width
            if not all(is_count(cell) and 0 < int(cell) <= size for cell, size in zip(cells, sizes, strict=False)):
                problem = f"this entry is outside the matrix of {self.height} by {self.width}."
                raise error_at(self.origin, line, f"{problem} Correct this line or the size.")
            cells[1] = str(int(cells[1]) + self.shift)
        self.add_stored(line, cells)

    def matrix_graph(self, declared: int | None = None) -> Graph:
        if not self.shift:
            return self.graph(declared)
        sides = (("row", self.height), ("column", self.width))
        graph = self.graph(declared, [f"{side}:{place + 1}" for side, size in sides for place in range(size)])
        return marked_two_sided(graph, np.arange(self.n) >= self.shift, ("row", "column"))


def _numeral(cell: str) -> str:
    """Fortran writes 1.5D+00."""
    return _FORTRAN_EXPONENT.sub("e", cell) if "D" in cell or "d" in cell else cell


def _sizes(origin: str, lines: list[tuple[int, str]], is_pattern: bool) -> tuple[int, int, int, int]:
    """The size line's number, and its counts of rows, columns and entries. Some archives comment it out."""
    first = next((place for place, (_, line) in enumerate(lines) if not line.lstrip().startswith("%")), len(lines))
    nearby = [(number, _SIZES.fullmatch(line)) for number, line in lines[max(first - 1, 0) : first + 1]]
    stated = [(number, sizes) for number, sizes in nearby if sizes]
    if not stated:
        problem = "the numbers of rows, columns and entries are missing. Add them, or pass --format edgelist."
        raise error_at(origin, nearby[-1][0] if nearby else 1, problem)
    # Below a commented size line, three integers may be an entry with its value. The count of lines tells.
    counts_the_rest = int(stated[-1][1][4]) == len(lines) - first - 1 and stated[-1][1][2] == stated[-1][1][3]
    number, sizes = stated[-1] if is_pattern or counts_the_rest else stated[0]
    return number, int(sizes[2]), int(sizes[3]), int(sizes[4])


def _array(origin: str, options: InputOptions, lines: list[tuple[int, str]], banner: list[str]) -> Graph:
    """Values column by column. A symmetric matrix has its lower triangle only, and a skew one no diagonal."""
    size_line, header = lines[0] if lines else (1, "")
    sizes = header.split()
    if len(sizes) != 2 or not all(map(is_count, sizes)):
        raise error_at(origin, size_line, "an array's size line is its numbers of rows and columns. Correct it.")
    (n, width), skew = map(int, sizes), "skew-symmetric" in banner
    entries, triangle = _Matrix(origin, options, size_line, (n, width), banner), skew or "symmetric" in banner
    places = (
        (row, entries.shift + column)
        for column in range(1, width + 1)
        for row in range(column + skew if triangle else 1, n + 1)
    )
    values = [(number, _numeral(cell)) for number, line in lines[1:] for cell in line.split()]
    entries.add_dense(values, places, n * (n + 1) // 2 - skew * n if triangle else n * width, size_line)
    return entries.matrix_graph()
