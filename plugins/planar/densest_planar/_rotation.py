"""From the clockwise order of each vertex's edges to an embedding and its faces."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, frozen, kernel
from densest_planar._embedding import Embedding


class Faces(NamedTuple):
    """Face f walks along `arcs[start[f]:start[f + 1]]`, and `of_arc` gives each arc's face."""

    start: Array
    arcs: Array
    of_arc: Array


def with_twins(start: Array, neighbour: Array, edge: Array) -> Embedding:
    """The read-only embedding that has these arcs."""
    return Embedding(frozen(start.view()), frozen(neighbour), frozen(_twins(edge)), frozen(edge))


@kernel
def _twins(edge: Array) -> Array:
    twin, seen_at = np.empty(len(edge), np.int32), np.full(len(edge) // 2, -1, np.int32)
    for arc in range(len(edge)):
        other = seen_at[edge[arc]]
        if other < 0:
            seen_at[edge[arc]] = arc
        else:
            twin[arc], twin[other] = other, arc
    return twin


@kernel
def trace_faces(embedding: Embedding) -> Faces:
    """Walk round every face. Each component that has an edge has an outer face of its own."""
    start, neighbour, twin, _ = embedding
    size = len(twin)
    first, arcs, of_arc = np.zeros(size + 1, np.int32), np.empty(size, np.int32), np.full(size, -1, np.int32)
    count = walked = 0
    for origin in range(size):
        if of_arc[origin] >= 0:
            continue
        arc = origin
        while of_arc[arc] < 0:
            of_arc[arc], arcs[walked] = count, arc
            walked += 1
            far, arc = neighbour[arc], twin[arc] + 1
            if arc == start[far + 1]:
                arc = start[far]
        count += 1
        first[count] = walked
    return Faces(first[: count + 1], arcs, of_arc)
