"""Hypergraphs: a set of vertices gains a hyperedge's weight when it holds all of its members."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any, Self

import numpy as np

from densest._base.errors import InputError
from densest._base.notes import Note
from densest._base.text import counted
from densest._inputs.base import Input
from densest._inputs.rows import row_name
from densest._inputs.simplify import counting, simple_edges
from densest._inputs.weights import Locate, Weighted, fitted, scaled_integers
from densest.jit import Array, frozen


class Hypergraph(Weighted, Input):
    """Each hyperedge is a collection of hashable labels. One that is listed twice, in any order, counts once.

    Hyperedge `e` has the ascending vertex numbers `members[start[e]:start[e + 1]]` and the weight `weights[e] * unit`.
    The other arguments are those of `Graph.from_edges`.

    >>> Hypergraph(["abc", "bcd"])
    <hypergraph with 4 vertices and 2 hyperedges>
    """

    kind = "hypergraph"
    joins_pairs = False

    def __init__(
        self,
        hyperedges: Iterable[Iterable[Hashable]],
        weights: Iterable[Any] | None = None,
        *,
        vertices: Iterable[Hashable] = (),
        duplicates: str | None = None,
        locate: Locate = row_name,
    ) -> None:
        number = {label: place for place, label in enumerate(dict.fromkeys(vertices))}
        distinct: dict[tuple[int, ...], int] = {}
        listed = []
        for row, hyperedge in enumerate(hyperedges):
            try:
                members = tuple(sorted({number.setdefault(label, len(number)) for label in hyperedge}))
            except TypeError:
                members = ()
            if not members:
                raise InputError(f"{locate(row)}: {hyperedge!r:.80} is not a collection of one or more labels.")
            listed.append(distinct.setdefault(members, len(distinct)))
        super().__init__(len(number), list(number))
        self.start = frozen(np.cumsum([0, *map(len, distinct)]))
        self.members = frozen(np.array([vertex for members in distinct for vertex in members], np.int32))
        self.unit = Fraction(1)
        weights, duplicates = counting(weights, duplicates, len(listed))
        if weights is not None:
            integers, self.unit = scaled_integers(weights, locate)
            if len(integers) != len(listed):
                raise InputError("The hyperedges and weights differ in length. Give one weight per hyperedge.")
            rows = np.array(listed, np.int64)  # As the edges of a path, repeats merge by the rules for graphs.
            self.weights = simple_edges(self.m + 1, rows, rows + 1, integers, self.unit, duplicates, locate).weights
        if len(listed) > self.m:
            self.warnings = (
                Note("repeated-hyperedges", f"Merged {counted(len(listed) - self.m, 'repeated hyperedge')}."),
            )

    @property
    def m(self) -> int:
        """The number of hyperedges."""
        return len(self.start) - 1

    def spelled(self, count: int) -> list[str]:
        groups = (self.members[self.start[edge] : self.start[edge + 1]] for edge in range(min(count, self.m)))
        return [", ".join(map(str, self.labels_of(group[:20]))) for group in groups]

    def bulk(self) -> int:
        return self.n + len(self.members)

    def unweighted(self) -> Self:
        other = copy.copy(self)
        other.weights, other.unit = None, Fraction(1)
        return other

    def is_divisible(self) -> bool:
        return True

    def subset(self, vertices: Array) -> Self:
        """With the hyperedges that lie wholly among the vertices."""
        inside, sizes, part = self.mask_of(vertices), np.diff(self.start), copy.copy(self)
        kept = np.logical_and.reduceat(inside[self.members], self.start[:-1])
        part.start = frozen(np.append(0, np.cumsum(sizes[kept])))
        part.members = frozen((np.cumsum(inside, dtype=np.int32) - np.int32(1))[self.members[np.repeat(kept, sizes)]])
        part.weights = None if self.integers is None else fitted(self.integers[kept])
        Input.__init__(part, len(vertices), self.labels_of(vertices))
        return self._linked(part, vertices)

    def weight_of(self, vertices: Array) -> Fraction:
        """The exact total weight of the hyperedges within some vertex numbers."""
        within = np.logical_and.reduceat(np.isin(self.members, vertices), self.start[:-1])
        return int(within.sum() if self.integers is None else self.integers[within].sum()) * self.unit

    def describe(self) -> str:
        hyperedges = counted(self.m, "weighted hyperedge" if self.weighted else "hyperedge")
        return f"hypergraph with {counted(self.n, 'vertex')} and {hyperedges}"

    def content(self) -> Iterable[Array | str]:
        yield from (self.start, self.members)
        if self.weights is not None:
            yield from (self.weights, str(self.unit))
