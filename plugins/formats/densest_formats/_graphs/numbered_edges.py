"""Edges between numbered vertices as a graph: what Matrix Market, SMAT, DIMACS and Pajek have in common."""

from __future__ import annotations

import io
from array import array
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from densest import Graph, InputError
from densest.jit import Array
from densest.plugin import InputOptions, Limits, Note, counted
from densest_formats._graphs.numerals import weights_of
from densest_formats._patterns import pattern
from densest_formats._text.decoding import Text, error_at

REAL = pattern(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
ZERO = pattern(r"[+-]?(0+(\.0*)?|\.0+)([eE][+-]?[0-9]+)?")
_MOST_DIGITS = 18
_PAIR = rb"[ \t]*+[0-9]{1,18}+[ \t]++[0-9]{1,18}+"
_PAIRS = pattern(rb"(?:%b[ \t]*+\n)++" % _PAIR)
_VALUED_PAIRS = pattern(rb"(?:%b[ \t]++[0-9.][-+.0-9eE]*+[ \t]*+\n)++" % _PAIR)


def is_count(cell: str) -> bool:
    return cell.isascii() and cell.isdecimal() and len(cell) <= _MOST_DIGITS


def filled_lines(text: Text, comment: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither empty nor comments, stripped and with their numbers."""
    stripped = enumerate(map(str.strip, text.lines()), 1)
    return ((number, line) for number, line in stripped if line and not line.startswith(comment))


def wants_weights(origin: str, options: InputOptions, name: str = "weight") -> bool:
    weight = options.take("weight", False)
    if not isinstance(weight, bool) and weight not in ("weight", name):
        raise InputError(f"{origin} has no named columns of weights. For its own weights, pass --weighted.")
    return bool(weight)


def check_declared(origin: str, line: int, declared: int, found: int, noun: str = "edge") -> list[str]:
    """Refuse fewer than declared, and warn of more."""
    if found < declared:
        problem = f"this declares {counted(declared, noun)}, but the file has {found:,}."
        raise error_at(origin, line, f"{problem} If it is cut off, get a fresh copy; otherwise correct this line.")
    return (
        [Note("size-differs", f"The header declares {counted(declared, noun)}, but the file has {found:,}.")]
        if found > declared
        else []
    )


def marked_two_sided(graph: Graph, is_second: Array, names: tuple[str, str] = ("left", "right")) -> Graph:
    """With the sides that its file declares, unless an edge belies them."""
    if within := int(np.count_nonzero(is_second[graph.tails] == is_second[graph.heads])):
        return graph.with_warnings(
            Note("sides-belied", f"The file declares two sides, but has {counted(within, 'edge')} within a side.")
        )
    return graph.with_sides(is_second, names).with_reading(Note("sides", "two sides: {} and {}".format(*names)))


class Entries:
    """Collects the edges among the `n` vertices that `size_line` declares, which count from `first`."""

    def __init__(
        self, origin: str, options: InputOptions, size_line: int, n: int, first: int = 1, value_name: str = "value"
    ) -> None:
        Limits.of(options).check_vertices(f"{origin}, line {size_line}", n)
        self.origin, self.size_line, self.n, self._first = origin, size_line, n, first
        self._weighted, self._options = wants_weights(origin, options, value_name), options
        self._value_name = value_name
        self._ends, self._lines = array("q"), array("q")
        self._values: list[str | None] = []
        self._zeros = 0
        self.two_way: bool | Array = False
        """Whether the entries have no direction: all of them, or each."""

    def __len__(self) -> int:
        return len(self._lines)

    def vertex(self, line: int, cell: str) -> int:
        """The vertex's number from 0."""
        if is_count(cell) and 0 <= (vertex := int(cell) - self._first) < self.n:
            return vertex
        problem = f"vertices count from {self._first} to {self._first + self.n - 1}, so {cell!r:.40} is not one."
        raise error_at(self.origin, line, f"{problem} Correct this line or the size.")

    def add(self, line: int, tail: str, head: str, value: str | None = None) -> None:
        self._ends.extend((self.vertex(line, tail), self.vertex(line, head)))
        self._lines.append(line)
        self._values.append(value)

    def add_regular(self, line: int, rows: bytes) -> bool:
        """Add the lines from `line` on at once. False unless all are plain pairs, or all have a value too."""
        has_values = bool(_VALUED_PAIRS.fullmatch(rows))
        if not has_values and not _PAIRS.fullmatch(rows):
            return False
        ends = np.loadtxt(io.BytesIO(rows), np.int64, usecols=(0, 1), ndmin=2) - self._first
        if ends.min() < 0 or ends.max() >= self.n:
            return False
        self._ends.frombytes(ends.tobytes())
        self._lines.frombytes(np.arange(line, line + len(ends), dtype=np.int64).tobytes())
        if has_values and self._weighted:
            self._values += rows.decode().split()[2::3]
        else:
            self._values += ["unused" if has_values else None] * len(ends)
        return True

    def add_stored(self, line: int, cells: list[str]) -> None:
        """An entry of a sparse matrix."""
        if len(cells) not in (2, 3):
            raise error_at(self.origin, line, "an entry is a row, a column and perhaps a value. Correct this line.")
        if len(cells) == 3 and ZERO.fullmatch(cells[2]):
            self.vertex(line, cells[0])
            self.vertex(line, cells[1])
            self._zeros += 1
        elif len(cells) == 2 and self._weighted:
            raise error_at(self.origin, line, "this entry has no value. Add one, or solve without weights.")
        else:
            self.add(line, *cells)

    def graph(self, declared: int | None = None, labels: Sequence[Hashable] | None = None) -> Graph:
        origin, lines, found = self.origin, self._lines, len(self._lines) + self._zeros
        warnings = [] if declared is None else check_declared(origin, self.size_line, declared, found)
        if self._zeros:
            warnings.append(
                Note("stored-zeros", f"Skipped {counted(self._zeros, 'stored zero')}: a zero is not an edge.")
            )
        gaps = self._values.count(None)
        if not self._weighted and gaps < len(lines):
            flag = "--weighted" if self._value_name == "value" else f"--weight {self._value_name}"
            warnings.append(
                Note("unused-weights", f"Left unused: the entries' values. To use them as weights, pass {flag}.")
            )
        elif self._weighted and gaps == len(lines) > 0:
            raise InputError(f"{origin}: the edges have no weights. Solve without weights.")
        elif self._weighted and gaps:
            warnings.append(Note("assumed-weights", f"Gave the weight 1 to {counted(gaps, 'edge')} with none."))
        pairs = np.asarray(self._ends, np.int64)
        graph = Graph(
            self.n,
            pairs[::2],
            pairs[1::2],
            weights_of([value or "1" for value in self._values]) if self._weighted else None,
            labels=range(self._first, self._first + self.n) if labels is None else labels,
            options=self._options,
            locate=lambda row: f"{origin}, line {lines[row]}",
            two_way=self.two_way,
        ).with_warnings(*warnings)
        return (
            graph.with_reading(Note("weights", f"weights: each entry's {self._value_name}"))
            if self._weighted
            else graph
        )

    def add_dense(self, values: list[tuple[int, str]], places: Iterator[tuple[int, int]], size: int, line: int) -> None:
        """The `size` values of a full matrix that begins at `line`, each with its own line. `places` count from 1."""
        if check_declared(self.origin, line, size, len(values), "value"):
            raise error_at(self.origin, values[size][0], "the matrix is full before this value. Correct its size.")
        for (number, value), (row, column) in zip(values, places, strict=False):
            if not REAL.fullmatch(value):
                raise error_at(self.origin, number, f"{value!r:.40} is not a number. Correct it.")
            if not ZERO.fullmatch(value):
                self.add(number, str(row), str(column), value)
