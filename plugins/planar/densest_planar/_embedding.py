"""The witnesses of planarity and of the outerplanarity level."""

from __future__ import annotations

from typing import NamedTuple

from densest.jit import Array


class Embedding(NamedTuple):
    """The arcs of vertex v, `start[v]` to `start[v + 1]`, in clockwise order. All arrays are int32.

    A face goes on from an arc to the one that follows its `twin` at the far end.
    """

    start: Array
    neighbour: Array
    twin: Array
    edge: Array


class Levels(NamedTuple):
    """Level 1 is the outer face, and level i + 1 is the outer face once levels 1 to i are gone."""

    embedding: Embedding
    level: Array
    outer_arcs: Array
    """One arc on the outer face of each component that has an edge."""
