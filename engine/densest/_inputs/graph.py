"""The simple undirected graph that every graph solver works on."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any, Self

import numpy as np

from densest._base.errors import InputError
from densest._base.notes import Note
from densest._base.options import InputOptions
from densest._inputs.base import Labels
from densest._inputs.bulk import unmasked
from densest._inputs.graph_edits import GraphEdits
from densest._inputs.numbering import number_integers, number_labels
from densest._inputs.recipe import Recipe
from densest._inputs.rows import Rows, row_name
from densest._inputs.simplify import DUPLICATE_RULES, UnequalRepeats, counting
from densest._inputs.table import Table
from densest._inputs.weights import Locate, scaled_integers, signed_integers
from densest.jit import Array, frozen
from densest.kernels import Integers, Wide

_MOST_EDGES = 2**30 - 1  # Both directions of every edge get a 32-bit number.
_NOTHING_TO_MERGE = (
    "No weights are in use, so --duplicates {} did nothing. To weigh a pair by its rows, use --duplicates count."
)


class Graph(GraphEdits):
    """A simple undirected graph as read-only arrays.

    Edge `e` joins `tails[e] < heads[e]`, and edges are sorted by that pair. Its weight is exactly
    `weights[e] * unit`. `weights` is None, or int64 with a total below 2**61, or else holds Python integers.

    >>> Graph.from_edges([("a", "b"), ("b", "c"), ("b", "a")])
    <graph with 3 vertices and 2 edges>
    """

    def __init__(
        self,
        n: int,
        tails: Array,
        heads: Array,
        weights: Iterable[Any] | None = None,
        *,
        labels: Labels | None = None,
        unit: Fraction | int = 1,
        duplicates: str | None = None,
        locate: Locate = row_name,
        two_way: bool | Array | None = False,
        table: Table | None = None,
        options: InputOptions | None = None,
    ) -> None:
        """Build from vertex numbers 0 to n - 1, in any order and with any repeats.

        Each weight is multiplied by `unit`. `locate` names the place of a row, counted from 0, in an error message.
        For a problem that uses directions, a row runs from tail to head unless `two_way` is true, for all rows or as
        a mask. With None, the directions are not known. `table` has the source's columns for each row.

        A reader passes its `options`, which say how to merge repeats and whether directions and negative weights are
        wanted. Without them the graph is ready for both, and a request that wants neither refuses it if it must.
        """
        super().__init__(n, labels)
        tails, heads = _vertex_numbers(tails), _vertex_numbers(heads)
        directed = options and options.directed
        duplicates = options.take("duplicates", duplicates) if options else duplicates
        weights, duplicates = counting(weights, duplicates, len(tails))
        if duplicates in DUPLICATE_RULES and weights is None:
            self.warnings = (Note("nothing-to-merge", _NOTHING_TO_MERGE.format(duplicates)),)
        integers, step = (None, Fraction(1)) if weights is None else self._exact(weights, locate, options)
        if len(heads) != len(tails) or (integers is not None and len(integers) != len(tails)):
            raise InputError("The edges' ends and weights differ in length. Give two ends and one weight per edge.")
        if max(n, len(tails)) > _MOST_EDGES:
            raise InputError(f"A graph in memory holds at most {_MOST_EDGES:,} vertices and edges. Split the input.")
        rows = Rows(n, tails, heads, integers, step * unit, duplicates, two_way, locate, table)
        if directed and two_way is not None:
            self._direct(rows)
        else:
            self._merge(rows, may_direct=options is None and two_way is not None)
        self._is_two_way = two_way is True
        # Rows cost memory, and a plain solve of two bare columns has no use for them.
        may_need_arcs = two_way is not None and (directed is None or bool(options and "two_sided" in options))
        if may_need_arcs or (table and table.further_columns()):
            listed = replace(rows, tails=frozen(tails.astype(np.int32)), heads=frozen(heads.astype(np.int32)))
            self.recipe = Recipe(listed)

    def _exact(self, weights: Iterable[Any], locate: Locate, options: InputOptions | None) -> tuple[Integers, Fraction]:
        if options:
            return (signed_integers if options.signed else scaled_integers)(weights, locate)
        weights = weights if isinstance(weights, np.ndarray | Wide) else list(weights)
        try:
            return scaled_integers(weights, locate)
        except InputError as fault:
            if fault.code != "negative-weight":
                raise
            self._faults = (InputError(*fault.args),)
            return signed_integers(weights, locate)

    def _accepted(self, options: InputOptions) -> Self:
        """The graph as a request with these options may have it. Raises InputError."""
        for fault in self._faults:
            if not (options.directed if isinstance(fault, UnequalRepeats) else options.signed):
                raise InputError(*fault.args)
        other = copy.copy(self)
        other._faults = ()
        return other

    @classmethod
    def from_edges(
        cls,
        pairs: Iterable[Any],
        weights: Iterable[Any] | None = None,
        *,
        vertices: Iterable[Hashable] = (),
        duplicates: str | None = None,
        locate: Locate = row_name,
        **more: Any,
    ) -> Self:
        """Build from an (m, 2) integer array, or from any iterable of pairs of hashable labels.

        `vertices` adds labels that may be on no edge. `duplicates` is 'sum', 'max', 'min' or 'first', and is needed
        where a pair is repeated with different weights. With 'count', a pair weighs the number of its repeats.
        The other keywords are those of `Graph`.
        """
        pairs = unmasked(pairs, "ends")
        vertices = vertices.tolist() if isinstance(vertices, np.ndarray) else list(vertices)
        if isinstance(pairs, np.ndarray) and pairs.size and (pairs.ndim != 2 or pairs.shape[1] != 2):
            raise InputError(
                f"An array of edges has shape (m, 2), not {pairs.shape}. Pass weights to Graph.from_edges "
                "separately, and an adjacency matrix as scipy.sparse.coo_array(matrix)."
            )
        labels: Labels
        if _are_small_integers(pairs, vertices):
            ends = np.asarray(pairs).reshape(-1, 2)
            first, second = _vertex_numbers(ends[:, 0]), _vertex_numbers(ends[:, 1])
            first, second, labels = number_integers(first, second, np.array(vertices, np.int64))
        else:
            ends, labels = number_labels(pairs.tolist() if isinstance(pairs, np.ndarray) else pairs, vertices)
            first, second = ends[:, 0], ends[:, 1]
        return cls(len(labels), first, second, weights, labels=labels, duplicates=duplicates, locate=locate, **more)

    def own_graph(self) -> Self:
        return self


def _are_small_integers(pairs: Iterable[Any], vertices: list[Hashable]) -> bool:
    if not isinstance(pairs, np.ndarray) or pairs.dtype.kind not in "iu":
        return False
    fits = pairs.dtype != np.uint64 or pairs.max(initial=0) < 2**63
    return bool(fits) and all(isinstance(label, int | np.integer) and abs(int(label)) < 2**63 for label in vertices)


def _vertex_numbers(column: Array) -> Array:
    column = np.asarray(unmasked(column, "ends"))
    if column.ndim != 1 or (column.size and column.dtype.kind not in "iu"):
        raise InputError("Edge ends must be flat arrays of vertex numbers. For labels, use Graph.from_edges.")
    return column if column.dtype in (np.int32, np.int64) else column.astype(np.int64)
