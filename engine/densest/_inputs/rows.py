"""A graph's edges as they were listed, before repeats were merged."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from densest._inputs.table import Table
from densest._inputs.weights import Locate, fitted
from densest.jit import Array
from densest.kernels import Edges, Integers, Wide

Reweighing = Callable[[Integers], tuple[Integers, Array]]


def row_name(row: int) -> str:
    return f"row {row + 1}"


@dataclass(frozen=True, eq=False, repr=False)
class Rows:
    """Row `r` joins the vertex numbers `tails[r]` and `heads[r]`, and weighs `weights[r] * unit`."""

    n: int
    tails: Array
    heads: Array
    weights: Integers
    unit: Fraction
    duplicates: str | None
    """How the weights of a repeated pair are merged."""
    two_way: bool | Array | None
    """Whether all rows, or each, stand for both directions. None where directions are not known."""
    locate: Locate = row_name
    table: Table | None = None
    """Every column of the source, row for row."""
    sign_rule: Reweighing | None = None
    """What becomes of negative weights once repeats are merged, in the form that `Graph.with_weights` takes."""

    @classmethod
    def of(cls, edges: Edges, unit: Fraction | None, two_way: bool | None, present: Array) -> Rows:
        """A row for each edge, and a loop for each vertex that is `present`. `unit` is None without weights."""
        weights = None if unit is None else fitted(np.append(np.asarray(edges.weights), np.zeros(len(present), int)))
        tails, heads = (np.append(ends, present).astype(np.int32) for ends in (edges.tails, edges.heads))
        return cls(edges.n, tails, heads, weights, unit or Fraction(1), None, two_way)

    def __len__(self) -> int:
        return len(self.tails)

    def __reduce__(self) -> tuple[Any, ...]:
        """The table may be an open file, so a pickle goes without it."""
        kept = replace(self, locate=row_name, table=None, sign_rule=None)
        return Rows, tuple(vars(kept).values())

    def take(self, chosen: Array) -> Rows:
        """The rows with these row numbers."""
        return replace(
            self,
            tails=self.tails[chosen],
            heads=self.heads[chosen],
            weights=None if self.weights is None else self.weights[chosen],
            two_way=self.two_way[chosen] if isinstance(self.two_way, np.ndarray) else self.two_way,
            locate=lambda row: self.locate(int(chosen[row])),
            table=self.table and self.table.part(chosen),
        )

    def one_way(self) -> Rows:
        """With a second row, turned round, for each that stands for both directions."""
        if self.two_way is None or self.two_way is False:
            return self
        mirrored = np.flatnonzero((self.tails != self.heads) & self.two_way)
        tails, heads = np.append(self.tails, self.heads[mirrored]), np.append(self.heads, self.tails[mirrored])
        return replace(self.take(np.append(np.arange(len(self)), mirrored)), tails=tails, heads=heads, two_way=False)

    def without(self, pairs: Edges, are_arcs: bool = False) -> Rows:
        """Without the rows of some sorted edges, or of some arcs."""
        if not len(pairs.tails):
            return self
        if not are_arcs:  # Loops go too: saved certificates count the rows that way.
            is_kept = (places_among(pairs, self.tails, self.heads) < 0) & (self.tails != self.heads)
            return self.take(np.flatnonzero(is_kept))
        rows = self.one_way()
        return rows.take(np.flatnonzero(~np.isin(_keys(rows.tails, rows.heads), _keys(pairs.tails, pairs.heads))))

    def times(self, pairs: Edges, unit: Fraction) -> Rows:
        """With each row's weight multiplied by that of its pair among some sorted pairs, or by 0 if it is not there."""
        places = places_among(pairs, self.tails, self.heads)
        factors = np.append(pairs.weights, 0)[places]
        weights = factors if self.weights is None else fitted(Wide.of(self.weights) * factors)
        duplicates = None if self.weights is None else self.duplicates
        return replace(self, weights=weights, unit=self.unit * unit, duplicates=duplicates)

    def among(self, vertices: Array) -> Rows:
        """The rows that have both ends among some ascending vertex numbers. Its vertex `i` is `vertices[i]`."""
        number = np.full(self.n, -1, np.int32)
        number[vertices] = np.arange(len(vertices))
        inside = number >= 0
        kept = self.take(np.flatnonzero(inside[self.tails] & inside[self.heads]))
        return replace(kept, n=len(vertices), tails=number[kept.tails], heads=number[kept.heads])


def places_among(pairs: Edges, one: Array, other: Array) -> Array:
    """The number of each pair, in either order, among the sorted edges of a graph; -1 for a stranger."""
    keys = np.append(_keys(pairs.tails, pairs.heads), np.iinfo(np.int64).max)
    wanted = _keys(np.minimum(one, other), np.maximum(one, other))
    order, places = np.argsort(wanted), np.empty(len(wanted), np.int64)
    places[order] = np.searchsorted(keys, wanted[order])  # Searching in order is several times faster.
    return np.where(keys[places] == wanted, places, -1)


def _keys(tails: Array, heads: Array) -> Array:
    return np.asarray(tails.astype(np.int64) << 32 | heads)
