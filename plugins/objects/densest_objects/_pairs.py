"""Plain lists and arrays of edges."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from densest import Graph, InputError
from densest.jit import Array
from densest.plugin import InputOptions, Note
from densest_objects._graph_libraries import ASK, attribute_weights
from densest_objects._matrices import from_dense, is_symmetric


def from_pairs(data: Any, options: InputOptions) -> Graph:
    """Pairs, triples that end in a weight or in attributes, or a square array."""
    data = _unmasked(data)
    if isinstance(data, Mapping | bytes) or not isinstance(data, Iterable):
        raise InputError(
            f"Cannot read edges from this {type(data).__name__}. Give a file name, a NetworkX graph, a SciPy sparse "
            "matrix, a data frame, an (m, 2) array or an iterable of pairs."
        )
    if isinstance(data, np.ndarray) and data.ndim == 2 and _is_matrix(data):
        return from_dense(data, wants_own_weights(options, "A matrix"), options)
    rows = data if isinstance(data, np.ndarray) else list(data)
    if isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.shape[1] == 3:
        return _with_third(_ends(rows[:, :2]), rows[:, 2], options)
    if isinstance(rows, list) and rows and all(isinstance(row, tuple | list) and len(row) == 3 for row in rows):
        pairs = [row[:2] for row in rows]
        if all(isinstance(row[2], Mapping) for row in rows):
            weights, warnings = attribute_weights([row[2] for row in rows], options)
            return Graph.from_edges(pairs, weights, options=options).with_warnings(*warnings)
        return _with_third(pairs, [row[2] for row in rows], options)
    if wants_own_weights(options, "A list of edges") and len(rows):
        raise InputError("These edges have no weights. Give (u, v, weight) triples, or leave out weight=.")
    return Graph.from_edges(rows, options=options)


def _unmasked(data: Any) -> Any:
    """NumPy would quietly use whatever lies under a mask."""
    if not isinstance(data, np.ndarray) or not hasattr(data, "mask"):
        return data
    if np.any(data.mask):
        row = int(np.argwhere(np.atleast_1d(data.mask))[0, 0]) + 1
        raise InputError(f"row {row}: one of the entries is masked. Drop such rows, or fill them in with .filled().")
    return np.asarray(data)


def _is_matrix(array: Array) -> bool:
    """A square array of numbers is one, unless it is small enough to be edges too and has not a matrix's look."""
    side = len(array)
    if array.shape != (side, side) or array.dtype.kind not in "biuf":
        return False
    if side == 2:
        looks_so = (array % 1 > 0).any() or (is_symmetric(array) and array[0, 0] == array[1, 1])
        return array.dtype.kind == "b" or bool(array.dtype.kind == "f" and looks_so)
    if side != 3 or array.dtype.kind == "b" or is_symmetric(array) or (array[:, :2] % 1).any():
        return side > 0
    if not array.diagonal().any():
        raise InputError(
            "This 3 x 3 array may be a matrix or three weighted edges. "
            "Pass scipy.sparse.coo_array(array) for a matrix, or array.tolist() for edges."
        )
    return False


def _ends(pairs: Array) -> Array:
    """Beside a column of float weights, whole-numbered ends are floats too."""
    if pairs.dtype.kind != "f":
        return pairs
    with np.errstate(invalid="ignore"):
        whole = pairs.astype(np.int64)
    is_inexact = ((whole != pairs) | (abs(pairs) > 2 ** (np.finfo(pairs.dtype).nmant + 1))).any(axis=1)
    if is_inexact.any():
        row = int(is_inexact.argmax())
        raise InputError(
            f"row {row + 1}: the ends {pairs[row].tolist()} are not whole numbers that a float holds exactly. "
            "Give (u, v, weight) rows, or use densest.Disks for points."
        )
    return whole


def _with_third(pairs: Any, third: Any, options: InputOptions) -> Graph:
    weighted = wants_own_weights(options, "A list of edges")
    graph = Graph.from_edges(pairs, third if weighted else None, options=options)
    return (
        graph
        if weighted
        else graph.with_warnings(Note("unused-weights", f"The third items of the edges were not used. {ASK}"))
    )


def wants_own_weights(options: InputOptions, what: str) -> bool:
    weight = options.take("weight", False)
    if not isinstance(weight, bool):
        raise InputError(f"{what} has no column {weight!r}. Pass weight=True to use its own weights.")
    return weight
