"""NetworkX graphs, SciPy matrices and plain pairs as `Graph`."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from densest._base.errors import InputError
from densest._base.options import InputOptions
from densest._base.text import counted
from densest._inputs.base import Input
from densest._inputs.graph import Graph

_ASK = "Pass weight=True to use them."


def adopt(data: Any, options: InputOptions) -> Input | None:
    """Convert the objects that the engine knows by type, without importing their libraries."""
    networkx, sparse = sys.modules.get("networkx"), sys.modules.get("scipy.sparse")
    if isinstance(data, Input):
        return _own(data, options)
    if networkx and isinstance(data, networkx.Graph):
        return _from_networkx(data, options)
    if sparse and sparse.issparse(data):
        return _from_sparse(data, options)
    return None


def from_pairs(data: Any, options: InputOptions) -> Graph:
    """Pairs, or triples that end in a weight."""
    if isinstance(data, Mapping | bytes) or not isinstance(data, Iterable):
        raise InputError(
            f"Cannot read edges from this {type(data).__name__}. Give a file name, a NetworkX graph, a SciPy sparse "
            "matrix, a data frame, an (m, 2) array or an iterable of pairs."
        )
    weighted, duplicates = _wants_own_weights(options, "A list of edges"), options.take("duplicates")
    rows = data if isinstance(data, np.ndarray) else list(data)
    if isinstance(rows, list) and rows and all(isinstance(row, tuple | list) and len(row) == 3 for row in rows):
        weights = [row[2] for row in rows] if weighted else None
        graph = Graph.from_edges([row[:2] for row in rows], weights, duplicates=duplicates)
        return graph if weighted else graph.with_warnings(f"The third items of the edges were not used. {_ASK}")
    if weighted and len(rows):
        raise InputError("These edges have no weights. Give (u, v, weight) triples, or leave out weight=.")
    return Graph.from_edges(rows, duplicates=duplicates)


def _wants_own_weights(options: InputOptions, what: str) -> bool:
    weight = options.take("weight", False)
    if not isinstance(weight, bool):
        raise InputError(f"{what} has no column {weight!r}. Pass weight=True to use its own weights.")
    return weight


def _own(data: Input, options: InputOptions) -> Input:
    if _wants_own_weights(options, f"This {data.kind} input"):
        if not data.weighted:
            raise InputError(f"This {data.describe()} has no weights. Build it with weights, or leave out weight=.")
        return data
    return data.unweighted().with_warnings(f"The input's weights were not used. {_ASK}") if data.weighted else data


def _from_networkx(source: Any, options: InputOptions) -> Graph:
    weight = options.take("weight", False)
    attribute = "weight" if isinstance(weight, bool) else weight
    labels = list(source)
    number = {label: position for position, label in enumerate(labels)}
    rows = list(source.edges(data=attribute, default=None))
    tails, heads = (np.fromiter((number[row[end]] for row in rows), np.int32, len(rows)) for end in (0, 1))
    missing = sum(row[2] is None for row in rows)
    warnings = ["Edge directions were ignored."] if source.is_directed() else []
    weights = None
    if weight is False:
        if missing < len(rows):
            warnings.append(f"The edges' weights were not used. {_ASK}")
    elif rows and missing == len(rows):
        present = sorted({str(name) for *_, attributes in source.edges(data=True) for name in attributes})
        choice = f"Choose weight= from: {', '.join(present)}." if present else "Leave out weight=."
        raise InputError(f"No edge has the attribute {attribute!r}. {choice}")
    else:
        weights = [1 if row[2] is None else row[2] for row in rows]
        if missing:
            warnings.append(f"Assumed weight 1 for {counted(missing, 'edge')} without {attribute!r}.")
    return Graph(
        len(labels),
        tails,
        heads,
        weights,
        labels=labels,
        duplicates=options.take("duplicates"),
        locate=lambda row: f"edge {rows[row][:2]!r}",
    ).with_warnings(*warnings)


def _from_sparse(matrix: Any, options: InputOptions) -> Graph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"An adjacency matrix is square, not {matrix.shape}. "
            "For a two-mode matrix B, pass scipy.sparse.block_array([[None, B], [B.T, None]])."
        )
    weighted = _wants_own_weights(options, "A sparse matrix")
    entries = matrix.tocsr(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    if not (entries != entries.T).nnz:  # A symmetric matrix states each edge once, in its two halves.
        entries = sys.modules["scipy.sparse"].triu(entries, format="csr")
    entries = entries.tocoo()
    graph = Graph(
        matrix.shape[0],
        entries.row,
        entries.col,
        entries.data if weighted else None,
        duplicates=options.take("duplicates"),
        locate=lambda row: f"entry ({entries.row[row]}, {entries.col[row]})",
    )
    unused = not weighted and (entries.data != 1).any()
    return graph.with_warnings(f"The matrix's values were not used as weights. {_ASK}") if unused else graph
