"""Matrix Market files: a banner, a size line, then the entries of an adjacency matrix."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator

import numpy as np

from densest import Graph, InputError
from densest.plugin import InputOptions, Source, counted
from densest_formats._decoding import decode
from densest_formats._neighbours import error_at

_MOST_ISOLATED = 50_000_000
_SIZES = re.compile(r"\s*(%*)\s*([0-9]{1,18})\s+([0-9]{1,18})\s+([0-9]{1,18})\s*")
_ENTRY = re.compile(r"\s*([0-9]{1,18})\s+([0-9]{1,18})(?:\s+(\S+))?\s*")
_ZERO = re.compile(r"[+-]?(0+\.?0*|\.0+)([eE][+-]?[0-9]+)?")


def read_matrix_market(source: Source, options: InputOptions) -> Graph:
    origin, text = source.name, decode(source, options.take("encoding"))
    lines = [(number, line) for number, line in enumerate(text.lines(), 1) if line.strip()]
    banner = lines[0][1].lower().split() if lines and "matrixmarket" in lines[0][1].lower() else []
    if "array" in banner or "complex" in banner:
        raise error_at(origin, lines[0][0], "only real matrices in coordinate form are read. Save it in that form.")
    size_line, n, declared = _sizes(origin, lines, "pattern" in banner)
    weight = options.take("weight", False)
    if not isinstance(weight, bool) and weight != "weight":
        raise InputError(f"{origin} is a matrix, which has no named columns. For its weights, pass --weighted.")

    ends, numbers, values, zeros = array("q"), array("q"), [], 0
    for number, row, column, value in _entries(origin, lines, size_line, n):
        if value is not None and _ZERO.fullmatch(value):
            zeros += 1
            continue
        if weight and value is None:
            raise error_at(origin, number, "this entry has no value. Add one, or solve without weights.")
        ends.extend((row - 1, column - 1))
        numbers.append(number)
        values.append(value)
    if (found := len(numbers) + zeros) < declared:
        problem = f"this declares {counted(declared, 'edge')}, but the file has {found:,}."
        raise error_at(origin, size_line, f"{problem} If it is cut off, get a fresh copy; otherwise correct this line.")
    if n > 2 * found + _MOST_ISOLATED:
        raise error_at(origin, size_line, f"over {_MOST_ISOLATED:,} vertices would have no edge. Correct the size.")

    warnings = list(text.warnings)
    if found > declared:
        warnings.append(f"The header declares {counted(declared, 'edge')}, but the file has {found:,}.")
    if zeros:
        warnings.append(f"Skipped {counted(zeros, 'stored zero')}: a zero is not an edge.")
    if not weight and any(values):
        warnings.append("Left unused: the entries' values. To use them as weights, pass --weighted.")
    pairs = np.asarray(ends, np.int64)
    return Graph(
        n,
        pairs[::2],
        pairs[1::2],
        values if weight else None,
        labels=range(1, n + 1),
        duplicates=options.take("duplicates"),
        locate=lambda row: f"{origin}, line {numbers[row]}",
    ).with_warnings(*warnings)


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


def _entries(
    origin: str, lines: list[tuple[int, str]], size_line: int, n: int
) -> Iterator[tuple[int, int, int, str | None]]:
    for number, line in lines:
        if number <= size_line or line.lstrip().startswith("%"):
            continue
        if not (entry := _ENTRY.fullmatch(line)):
            raise error_at(origin, number, "an entry is a row, a column and perhaps a value. Correct this line.")
        row, column = int(entry[1]), int(entry[2])
        if not (1 <= row <= n and 1 <= column <= n):
            raise error_at(origin, number, f"rows and columns count from 1 to {n}. Correct this line or the size.")
        yield number, row, column, entry[3]
