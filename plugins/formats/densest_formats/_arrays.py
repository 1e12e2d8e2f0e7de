"""Arrays that the engine does not take for edges or for an adjacency matrix: an `edge_index`, and a two-mode matrix."""

from __future__ import annotations

from typing import Any

import numpy as np

from densest import Graph, InputError
from densest.plugin import InputOptions, Note
from densest_formats._graphs import two_mode

_WIDEST_EDGE = 3


def input_of_array(data: Any, options: InputOptions) -> Graph | None:
    """`data` has two dimensions."""
    height, width = data.shape
    if hasattr(data, "tocoo"):
        entries = data.tocsr(copy=True)
        entries.sum_duplicates()
        entries.eliminate_zeros()
        entries = entries.tocoo()
        return _two_mode((entries.row, entries.col, entries.data), height, width, options)
    is_edge_index = height == 2 and width > _WIDEST_EDGE
    if not is_edge_index and not ("two_sided" in options and width > _WIDEST_EDGE):
        return None
    array = np.asarray(data)
    if "two_sided" in options:
        return _two_mode((*np.nonzero(array), array[np.nonzero(array)]), height, width, options)
    if array.dtype.kind == "f" and (abs(array) < np.float64(2**53)).all() and not (array % 1).any():
        array = array.astype(np.int64)
    if array.dtype.kind not in "iu":
        return None
    return Graph.from_edges(array.T, options=options).with_reading(Note("format", "edge_index"))


def _two_mode(entries: Any, height: int, width: int, options: InputOptions) -> Graph:
    def locate(entry: int) -> str:
        return f"entry ({entries[0][entry]}, {entries[1][entry]})"

    for entry in np.flatnonzero(entries[2] != entries[2])[:1]:
        raise InputError(f"{locate(entry)} is NaN. Put 0 where there is no edge.")
    return two_mode.graph_of("the matrix", entries, range(height), range(width), options, locate)
