"""Adjacency matrices, dense and sparse, as `Graph`."""

from __future__ import annotations

from typing import Any

import numpy as np

from densest import Graph, InputError
from densest.jit import Array
from densest.plugin import InputOptions, Note
from densest_objects._graph_libraries import ASK

_LAST_DIGIT = 8  # units in the last place


def is_symmetric(matrix: Array) -> bool:
    return _agree(matrix, matrix.T)


def _agree(one: Array, other: Array) -> bool:
    """Whether they are equal but for the last digit, as the halves of a matrix of correlations are."""
    if one.dtype.kind != "f":
        return bool((one == other).all())
    return bool(np.allclose(one, other, rtol=_LAST_DIGIT * np.finfo(one.dtype).eps, atol=0, equal_nan=True))


def from_dense(matrix: Array, weighted: bool, options: InputOptions) -> Graph:
    matrix = np.asarray(matrix)
    rows, columns = np.nonzero(np.triu(matrix) if (two_way := is_symmetric(matrix)) else matrix)
    return _graph(len(matrix), rows, columns, matrix[rows, columns], weighted, options, two_way)


def from_sparse(matrix: Any, weighted: bool, options: InputOptions) -> Graph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"An adjacency matrix has rows and columns, not the shape {matrix.shape}.")
    entries = matrix.tocsr(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    entries, mirror = entries.tocoo(), entries.T.tocsr().sorted_indices().tocoo()
    keep = np.ones(entries.nnz, np.bool_)
    if (
        two_way := _agree(entries.row, mirror.row)
        and _agree(entries.col, mirror.col)
        and _agree(entries.data, mirror.data)
    ):
        keep = entries.row <= entries.col  # A symmetric matrix states each edge once, in its two halves.
    return _graph(matrix.shape[0], entries.row[keep], entries.col[keep], entries.data[keep], weighted, options, two_way)


def _graph(
    n: int, rows: Array, columns: Array, values: Array, weighted: bool, options: InputOptions, two_way: bool
) -> Graph:
    def locate(entry: int) -> str:
        return f"entry ({rows[entry]}, {columns[entry]})"

    if (is_missing := values != values).any():
        raise InputError(f"{locate(int(is_missing.argmax()))} is NaN. Put 0 where there is no edge.")
    graph = Graph(n, rows, columns, values if weighted else None, options=options, locate=locate, two_way=two_way)
    unused = not weighted and (values != 1).any()
    graph = graph.with_reading("an adjacency matrix")
    return (
        graph.with_warnings(Note("unused-weights", f"The matrix's values were not used as weights. {ASK}"))
        if unused
        else graph
    )
