"""A table as an adjacency matrix, with or without the vertices' names along its top and its side."""

from __future__ import annotations

from collections import Counter
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from densest import Graph, InputError
from densest.jit import Array
from densest.plugin import InputOptions, Note, Source, counted
from densest_formats._graphs import two_mode
from densest_formats._graphs.numbered_edges import REAL, ZERO, wants_weights
from densest_formats._graphs.records import text_labels
from densest_formats._graphs.typed_matrix import UNUSED_VALUES, described
from densest_formats._tables.delimited import read_table
from densest_formats._tables.table import Table

_WIDEST_EDGE_LIST = 3
_LONG_FRACTION = 6  # digits


class Matrix(NamedTuple):
    table: Table
    cells: Array
    """Strings, without the names."""
    columns: list[str] | None
    rows: list[str] | None
    first_row: int = 0

    def filled(self) -> Array:
        """Which cells are neither empty nor zero."""
        zeros = {cell for cell in set(self.cells.flat) if not cell or ZERO.fullmatch(cell)}
        return np.array([cell not in zeros for cell in self.cells.flat], np.bool_).reshape(self.cells.shape)

    def is_symmetric(self) -> bool:
        differs = np.triu(self.cells != self.cells.T) if len(set(self.cells.shape)) == 1 else None
        return differs is not None and all(map(_agree, self.cells[differs], self.cells.T[differs]))


def _agree(one: str, other: str) -> bool:
    """Whether two cells are one number, or long fractions that differ only in the last digit."""
    if not all(REAL.fullmatch(cell) and len(cell.lower().partition("e")[2]) < 5 for cell in (one, other)):
        return False
    first, second = Decimal(one), Decimal(other)
    _, digits, exponent = min(first.as_tuple(), second.as_tuple(), key=lambda parts: int(parts.exponent))
    if int(exponent) > -_LONG_FRACTION or len(digits) < _LONG_FRACTION:
        return first == second
    return abs(first - second) <= max(Decimal(1).scaleb(int(exponent)), abs(first) * Decimal("2e-15"))


def read_matrix(source: Source, options: InputOptions) -> Graph:
    return graph_of(_matrix(read_table(source, options, ())), options)


def evident_matrix(table: Table, has_usual_names: bool) -> Matrix | None:
    """The table as a matrix, if it can hardly be anything else."""
    if not table.from_text or table.width < _WIDEST_EDGE_LIST or not 2 <= table.height <= table.width + 1:
        return None
    matrix = _matrix(table)
    if matrix.rows is not None and set(matrix.rows) <= set(matrix.columns or ()):
        return None if has_usual_names and len(set(matrix.rows)) < table.height else matrix
    values = set(matrix.cells.flat)
    if has_usual_names or matrix.rows is not None or not all(map(REAL.fullmatch, values)):
        return None
    height, width = matrix.cells.shape
    loopless = height == width and not matrix.filled().diagonal().any()
    if width > _WIDEST_EDGE_LIST:
        is_binary = all(float(value) in (0, 1) for value in values)
        return matrix if loopless or is_binary or matrix.is_symmetric() else None
    if loopless and (matrix.is_symmetric() or values <= {"0", "1"}):
        raise InputError(
            f"{table.locate(0)}: these rows may be an adjacency matrix or weighted edges. "
            "Pass --format matrix, or --source 1 --target 2."
        )
    return None


def _matrix(table: Table) -> Matrix:
    cells = np.array([table.objects(column) for column in range(table.width)], object).T
    cells = cells.reshape(table.height, table.width)
    names, first_row = list(table.names) if table.names else None, 0
    if names is None and table.height == table.width + 1:
        counting = [[str(start + place) for place in range(table.width)] for start in (0, 1)]
        if cells[0].tolist() in counting:  # The header that pandas gives to unnamed columns.
            names, cells, first_row = cells[0].tolist(), cells[1:], 1
    rows = None
    if names and not first_row and table.height != table.width:
        rows, names, cells = cells[:, 0].tolist(), names[1:], cells[:, 1:]
    if table.decimal_comma:
        cells = np.array([cell.replace(",", ".") for cell in cells.flat], object).reshape(cells.shape)
    return Matrix(table, cells, names, rows, first_row)


def graph_of(matrix: Matrix, options: InputOptions) -> Graph:
    table, (height, n) = matrix.table, matrix.cells.shape
    has_other_names = matrix.rows is not None and set(matrix.rows).isdisjoint(matrix.columns or ())
    if has_other_names or options.take("two_sided"):
        return two_mode.graph_of_table(table, options)
    if height != n:
        raise InputError(
            f"{table.locate(table.height - 1) if table.height else table.origin}: an adjacency matrix is square, but "
            f"this one has {counted(height, 'row')} and {counted(n, 'column')}. If it is cut off, get a fresh copy. "
            "If its rows and columns are different things, pass --two-sided yes. "
            "If it lists edges, pass --source and --target."
        )
    matrix = _in_row_order(matrix)

    def locate(row: int) -> str:
        return table.locate(row + matrix.first_row)

    filled = matrix.filled()
    tails, heads = np.nonzero(np.triu(filled) if (two_way := matrix.is_symmetric()) else filled)
    values = matrix.cells[tails, heads].tolist()
    for row, value in zip(tails.tolist(), values, strict=True):
        if not REAL.fullmatch(value):
            raise InputError(f"{locate(row)}: {value!r:.40} is not a number. For no edge, write 0 or nothing.")
    weighted = wants_weights(table.origin, options)
    warnings = [each for each in table.warnings if Note.code_of(each) != "header-in-doubt"]
    warnings.append(
        Note(
            "read-as-matrix",
            f"Read the table as an adjacency matrix{'' if matrix.columns else ' of vertices counted from 1'}.",
        )
    )
    if not weighted and any(float(value) != 1 for value in set(values)):
        warnings.append(UNUSED_VALUES)
    graph = Graph(
        n,
        tails,
        heads,
        values if weighted else None,
        labels=text_labels(matrix.columns) if matrix.columns else range(1, n + 1),
        options=options,
        locate=lambda edge: locate(int(tails[edge])),
        two_way=two_way,
    )
    return described(graph, table).with_warnings(*warnings)


def _in_row_order(matrix: Matrix) -> Matrix:
    """With each column moved to the place of the row of its name."""
    table, columns = matrix.table, matrix.columns or []
    if repeated := [name for name, count in Counter(columns).items() if count > 1]:
        raise InputError(f"{table.origin}: several columns are called {repeated[0]!r:.40}. Give each its own name.")
    if matrix.rows is None:
        return matrix
    unclaimed = {name: place for place, name in enumerate(columns)}
    order = []
    for row, name in enumerate(matrix.rows):
        if name not in unclaimed:
            raise InputError(
                f"{table.locate(row)}: {name!r:.40} has no column of its own. Name rows and columns alike."
            )
        order.append(unclaimed.pop(name))
    return matrix._replace(cells=matrix.cells[:, order], columns=matrix.rows)
