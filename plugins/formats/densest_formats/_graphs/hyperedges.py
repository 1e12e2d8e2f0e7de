"""Hypergraphs with one hyperedge per line, and tables of a number for each vertex."""

from __future__ import annotations

import csv
import re
from collections.abc import Hashable
from typing import Any

from densest import Hypergraph, InputError
from densest.plugin import InputOptions, Note, Source
from densest_formats._graphs.records import text_labels
from densest_formats._tables.delimited import read_table
from densest_formats._text.decoding import decode

_PAIRS = Note(
    "pairs-as-hyperedges",
    "Each line, the first included, was read as a whole hyperedge of two members. If a line pairs a group with one "
    "of its members, put each group's members on one line, or leave out --format and pass --two-sided yes.",
)
_VALUE_NAMES = ("vertex", "node", "id", "label", "name", "weight", "bonus", "value")


def read_hypergraph(source: Source, options: InputOptions) -> Hypergraph:
    """Members are separated by tabs, commas or spaces. With weights, each line ends in its weight."""
    text = decode(source, options.take("encoding"))
    numbered = enumerate(re.split(r"\r\n?|\n", text.content.decode()), 1)
    lines = [(number, line) for number, line in numbered if line.strip() and line.lstrip()[0] not in "#%"]
    delimiter = next((each for each in "\t," if any(each in line for _, line in lines)), " ")
    rows: list[list[Any]] = []
    for number, line in lines:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True))
        except csv.Error as error:
            raise InputError(f"{source.name}, line {number}: {error}. Check its quotes.") from None
        rows.append([cell.strip() for cell in cells if cell.strip()])
    if not isinstance(weighted := options.take("weight", False), bool):
        raise InputError(f"{source.name} has no columns. Pass --weighted to take each line's last item as its weight.")
    weights = [row.pop() if row else None for row in rows] if weighted else None
    labels = iter(text_labels([cell for row in rows for cell in row]))
    rows = [[next(labels) for _ in row] for row in rows]
    locate = lambda row: f"{source.name}, line {lines[row][0]}"  # noqa: E731
    warnings = list(text.warnings)
    if len(rows) > 2 and all(len(row) == 2 for row in rows):
        warnings.append(_PAIRS)
    return Hypergraph(rows, weights, duplicates=options.take("duplicates"), locate=locate).with_warnings(*warnings)


def read_vertex_values(source: Source) -> list[tuple[Hashable, Any]]:
    table = read_table(source, InputOptions({}), _VALUE_NAMES)
    if len(columns := table.data_columns() if table.width > 2 else list(range(table.width))) != 2:
        raise InputError(f"{source.name} must have two columns, a vertex and its number. {table.listing()}")
    return list(zip(table.objects(columns[0]), table.numbers(columns[1]), strict=True))
