"""The simple undirected graph that every graph solver works on."""

from __future__ import annotations

import copy
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np

from densest._base.errors import InputError
from densest._base.notes import Note
from densest._base.options import InputOptions
from densest._base.text import counted
from densest._inputs.base import Columns, Input, Labels, Lazy, row_name
from densest._inputs.bulk import unmasked
from densest._inputs.directions import UNDIRECTED_CODES, arcs_of
from densest._inputs.numbering import number_integers, number_labels
from densest._inputs.rows import Rows, places_among
from densest._inputs.simplify import DUPLICATE_RULES, UnequalRepeats, counting, out_of_range, simple_edges
from densest._inputs.table import Table
from densest._inputs.weights import Locate, Weighted, fitted, lowest_terms, scaled_integers, signed_integers
from densest.jit import Array, frozen, in_parallel, kernel, spans
from densest.kernels import NO_WEIGHTS, Adjacency, Edges, Integers, Wide, adjacency, induced

EdgeRows = Callable[[set[Hashable]], tuple[list[tuple[Hashable, Hashable]], Columns]]
SIGNED = "signed graph"
_MOST_EDGES = 2**30 - 1  # Both directions of every edge get a 32-bit number.
_NOTHING_TO_MERGE = (
    "No weights are in use, so --duplicates {} did nothing. To weigh a pair by its rows, use --duplicates count."
)


class Graph(Weighted, Input):
    """A simple undirected graph as read-only arrays.

    Edge `e` joins `tails[e] < heads[e]`, and edges are sorted by that pair. Its weight is exactly
    `weights[e] * unit`. `weights` is None, or int64 with a total below 2**61, or else holds Python integers.

    >>> Graph.from_edges([("a", "b"), ("b", "c"), ("b", "a")])
    <graph with 3 vertices and 2 edges>
    """

    kind = "graph"

    sides: Array | None = None
    """In a two-sided graph, whether each vertex is of the second kind."""

    _arcs: Edges | None = None
    _rows: Rows | None = None
    _rows_cut: Array | None = None
    """In a subgraph, the number that each vertex has in `_rows`."""
    _row_factors: tuple[tuple[Edges, Fraction], ...] = ()
    """What `times` has done since, which is applied to `_rows` only if they are asked for."""
    _has_lost_edges = False
    _rows_give_arcs = False
    """False once edges were dropped or weighed anew."""
    _edge_rows = Lazy()
    _faults: tuple[InputError, ...] = ()
    """What is wrong with it unless a request asks for directions or negative weights."""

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
        # Rows cost memory, and a plain solve of two bare columns has no use for them.
        if (directed is None and two_way is not None) or (table and table.further_columns()):
            self._rows = replace(rows, tails=frozen(tails.astype(np.int32)), heads=frozen(heads.astype(np.int32)))
            self._rows_give_arcs = two_way is not None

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

    def _merge(self, rows: Rows, may_direct: bool) -> None:
        try:
            simple = simple_edges(self.n, rows.tails, rows.heads, rows.weights, rows.unit, rows.duplicates, rows.locate)
        except UnequalRepeats as fault:
            if not may_direct:
                raise
            self._direct(rows)  # It raises in its turn, unless the weights differ by direction alone.
            self._faults += (UnequalRepeats(*fault.args),)
            return
        self.tails, self.heads, self.unit = frozen(simple.tails), frozen(simple.heads), Fraction(1)
        if simple.weights is not None:
            self.weights, self.unit = lowest_terms(simple.weights, rows.unit)
        self.warnings = (*simple.warnings, *self.warnings)
        self._note_signs(self.weighted)

    def _accepted(self, options: InputOptions) -> Self:
        """The graph as a request with these options may have it. Raises InputError."""
        for fault in self._faults:
            if not (options.directed if isinstance(fault, UnequalRepeats) else options.signed):
                raise InputError(*fault.args)
        other = copy.copy(self)
        other._faults = ()
        return other

    def _note_signs(self, may_be_signed: bool) -> None:
        weights = self._arcs.weights if self._arcs else self.exact_edges.weights
        self.signed = may_be_signed and bool((weights < 0).any())
        self.kind = SIGNED if self.signed else type(self).kind

    def _direct(self, rows: Rows) -> None:
        tails, heads = rows.tails, rows.heads
        if len(rows) and not 0 <= min(tails.min(), heads.min()) <= max(tails.max(), heads.max()) < self.n:
            raise out_of_range(self.n)
        narrow = replace(rows, tails=tails.astype(np.int32, copy=False), heads=heads.astype(np.int32, copy=False))
        arcs, self.unit, warnings = arcs_of(narrow)
        self.warnings = (*warnings, *(each for each in self.warnings if Note.code_of(each) not in UNDIRECTED_CODES))
        self._take_arcs(arcs, rows.weights is not None)

    def _take_arcs(self, arcs: Edges, weighted: bool) -> None:
        """A pair that is joined both ways has the greater of its two weights."""
        weights = arcs.weights if weighted else None
        simple = simple_edges(self.n, arcs.tails, arcs.heads, weights, self.unit, "max", row_name)
        self.tails, self.heads, self._arcs = frozen(simple.tails), frozen(simple.heads), arcs
        self.weights = None if simple.weights is None else fitted(simple.weights)
        vars(self).pop("adjacency", None)
        self._note_signs(weighted)

    def with_directions(self) -> Self:
        """The same graph with its `arcs`. In a two-sided graph they run from the first kind to the second."""
        other = copy.copy(self)
        if self._arcs is None and self.sides is not None:
            first = np.where(self.sides[self.tails], self.heads, self.tails)
            other._direct(Rows(self.n, first, self.tails + self.heads - first, self.integers, self.unit, None, False))
            other.warnings = self.warnings
        elif self._arcs is None and self._rows is not None and self._rows_give_arcs:
            other._direct(self._rows)
        elif self._arcs is None:
            raise InputError(f"This {self.describe()} has lost its directions. Read it again, with directed=True.")
        other.warnings = tuple(each for each in other.warnings if Note.code_of(each) != "directions-ignored")
        return other

    @property
    def directed(self) -> bool:
        """Whether it has `arcs`."""
        return self._arcs is not None

    def arcs(self) -> Edges:
        """Like `exact_edges`, with each direction apart, sorted by tail and head. For a problem that is `directed`."""
        return self.with_directions().arcs() if self._arcs is None else self._arcs

    @property
    def rows(self) -> Rows | None:
        """The edges as they were listed, with their further columns. They are kept wherever there are such columns.

        Their weights follow `times`, as for a discount. An edge that a step has dropped loses its rows,
        unless that was for a negative weight, which other rows of it need not have.
        """
        if (rows := self._rows) is None:
            return None
        for pairs, unit in self._row_factors:
            rows = rows.times(pairs, unit)
        rows = rows if self._rows_cut is None else rows.among(self._rows_cut)
        return (
            rows.take(np.flatnonzero(self.edge_numbers(rows.tails, rows.heads) >= 0)) if self._has_lost_edges else rows
        )

    def edge_numbers(self, one: Array, other: Array) -> Array:
        """The number of the edge between each two vertex numbers, or -1 where there is none."""
        return places_among(self.exact_edges, one, other)

    def with_rows(self, rows: Rows) -> Self:
        """The same vertices, joined by other rows, such as some of its own."""
        other = self._reweighted(None, Fraction(1))
        vars(other).pop("adjacency", None)
        other._rows, other._rows_cut, other._rows_give_arcs = rows, None, rows.two_way is not None
        other._row_factors, other._has_lost_edges = (), False
        if self.directed and self.sides is None:
            other._direct(rows)
        else:
            other._merge(rows, may_direct=False)
        other.warnings = self.warnings
        return other.with_directions() if self.directed else other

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
        return cls(
            len(labels),
            first,
            second,
            weights,
            labels=labels,
            duplicates=duplicates,
            locate=locate,
            **more,
        )

    @property
    def m(self) -> int:
        """The number of edges."""
        return len(self.tails)

    @property
    def edges(self) -> Edges:
        """The arrays, in the form that kernels take."""
        return Edges(self.n, self.tails, self.heads, NO_WEIGHTS if self.weights is None else self.weights)

    @property
    def exact_edges(self) -> Edges:
        """The `edges` with a `Wide` in place of Python integers, for `densest.kernels` and `densest.flows`."""
        return Edges(self.n, self.tails, self.heads, NO_WEIGHTS if self.integers is None else self.integers)

    @cached_property
    def adjacency(self) -> Adjacency:
        """Each vertex's neighbours, in ascending order."""
        return Adjacency(*map(frozen, adjacency(self.exact_edges)))

    def own_graph(self) -> Self:
        return self

    def bulk(self) -> int:
        return self.n + self.m

    def spelled(self, count: int) -> list[str]:
        ends = zip(self.labels_of(self.tails[:count]), self.labels_of(self.heads[:count]), strict=True)
        if self.weights is None:
            return [f"{tail} -- {head}" for tail, head in ends]
        weights = (float(weight * self.unit) for weight in self.weights[:count].tolist())
        return [f"{tail} -- {head}, weight {weight:.15g}" for (tail, head), weight in zip(ends, weights, strict=True)]

    def with_sides(self, is_second: Array, names: tuple[str, str] = ("left", "right")) -> Self:
        """The same graph, known to be two-sided. The mask is true for the vertices of the second kind."""
        is_second = np.array(is_second, np.bool_)
        if is_second.shape != (self.n,) or (is_second[self.tails] == is_second[self.heads]).any():
            raise InputError("Each edge of a two-sided graph joins its two sides. Give each vertex its right side.")
        other = copy.copy(self)
        other.sides, other.side_names, other._arcs = frozen(is_second), names, None
        return other

    def sides_of(self, vertices: Array) -> tuple[Array, Array] | None:
        return None if self.sides is None else (vertices[~self.sides[vertices]], vertices[self.sides[vertices]])

    def is_divisible(self) -> bool:
        return True

    def unweighted(self) -> Self:
        other = self._reweighted(None, Fraction(1))
        other._arcs = self._arcs and self._arcs._replace(weights=NO_WEIGHTS)
        other._rows = None if self._rows is None else replace(self._rows, weights=None, unit=Fraction(1))
        other._rows_give_arcs = self._rows_give_arcs
        other._faults = other._row_factors = ()
        return other

    def rounded_up(self, total: int) -> Self:
        """This graph with its weights rounded up, if need be, to integers that sum to at most `total`.

        A bound on the rounded graph, in its own unit, is a bound on this one.
        """
        exact = self.exact_edges.total()
        if self.integers is None or exact <= total:
            return self
        step = -(-exact // max(1, total - self.m))
        if not isinstance(self.integers, Wide):
            return self._reweighted(-(-self.integers // step), self.unit * step)
        if total >= 2**61:
            return self._reweighted(fitted(-(-self.integers // step)), self.unit * step)
        shift = (step - 1).bit_length()
        return self._reweighted(self.integers.rounded(shift, up=True), self.unit * 2**shift)

    def _reweighted(self, weights: Integers, unit: Fraction) -> Self:
        other = copy.copy(self)
        other.weights, other.unit = weights, unit
        other._arcs, other._rows_give_arcs, other._derivation = None, False, Lazy()
        other._note_signs(self.signed)
        return other

    def subgraph(self, vertices: Array) -> Self:
        """The graph on some vertex numbers. Its vertex `i` is the i-th smallest of them, and its unit is the same."""
        keep = self.mask_of(vertices)
        edges, _ = induced(self.exact_edges, keep)
        other = object.__new__(type(self))
        kept = np.flatnonzero(keep)
        Input.__init__(other, edges.n, kept if self._labels_are_numbers else self.labels_of(kept))
        other.tails, other.heads, other.unit = edges.tails, edges.heads, self.unit
        if self.sides is not None:
            other.sides, other.side_names = frozen(self.sides[kept]), self.side_names
        other.weights = None if self.integers is None else fitted(edges.weights)
        other._arcs, other._edge_rows = self._arcs and induced(self._arcs, keep)[0], self._edge_rows
        other._rows, other._rows_cut = self._rows, kept if self._rows_cut is None else self._rows_cut[kept]
        other._faults, other._row_factors, other._has_lost_edges = self._faults, self._row_factors, self._has_lost_edges
        other._note_signs(self.signed)
        return other

    def with_edges(self, keep: Array) -> Self:
        """The same vertices, with the edges that a mask keeps."""
        other = self._reweighted(None if self.integers is None else fitted(self.integers[np.asarray(keep)]), self.unit)
        other.tails, other.heads = frozen(self.tails[keep]), frozen(self.heads[keep])
        other._has_lost_edges |= other.m < self.m
        vars(other).pop("adjacency", None)
        return other

    def with_weights(self, change: Callable[[Integers], tuple[Integers, Array]]) -> Self:
        """`change` takes the weights of the edges, or of the arcs, and gives new ones and a mask of those to keep."""
        weights, keep = change(self._arcs.weights if self._arcs else self.integers)
        if self._arcs is None:
            return self._reweighted(weights, self.unit).with_edges(keep)
        other = copy.copy(self)
        other._take_arcs(self._arcs._replace(weights=weights).only(keep), True)
        other._rows_give_arcs, other._derivation = False, Lazy()
        other._has_lost_edges |= other.m < self.m
        return other

    def with_arcs(self, keep: Array) -> Self:
        """The same vertices, with the `arcs` that a mask keeps."""
        other = self._reweighted(None, self.unit)
        other._take_arcs(self.arcs().only(keep), self.weighted)
        return other

    def with_edge_columns(self, fetch: EdgeRows) -> Self:
        """The same graph with a way back to its edges' attributes.

        Given some labels, `fetch` returns the listed pairs that have both ends among them, and those pairs' columns.
        """
        linked = copy.copy(self)
        linked._edge_rows = Lazy(fetch)
        return linked

    @property
    def has_edge_columns(self) -> bool:
        table = None if self._rows is None else self._rows.table
        return self._edge_rows.fetch is not None or bool(table and table.further_columns())

    def edge_columns(self, pairs: list[tuple[Hashable, Hashable]], directed: bool = False) -> Columns:
        """The original attributes of some edges, by their labels. A pair that was listed twice gets its first row's."""
        if not self.has_edge_columns:
            return []
        listed, columns = (self._edge_rows.fetch or self._listed_among)({label for pair in pairs for label in pair})
        row_of: dict[tuple[Hashable, ...], int] = {}
        for row, pair in reversed(list(enumerate(listed))):
            row_of |= {pair: row} if directed else {pair: row, pair[::-1]: row}
        rows = [row_of.get(pair, row_of.get(pair[::-1])) for pair in pairs]
        return [(name, [None if row is None else cells[row] for row in rows]) for name, cells in columns]

    def _listed_among(self, labels: set[Hashable]) -> tuple[list[tuple[Hashable, Hashable]], Columns]:
        vertices = np.flatnonzero([label in labels for label in self.labels_of(np.arange(self.n))])
        listed = vertices if self._rows_cut is None else self._rows_cut[vertices]
        if self._rows is None or (rows := self._rows.among(listed)).table is None:
            return [], []
        ends = self.labels_of(vertices[rows.tails]), self.labels_of(vertices[rows.heads])
        return list(zip(*ends, strict=True)), rows.table.rows(np.arange(len(rows)), rows.table.further_columns())

    def positive_part(self) -> Self:
        """Without the edges of negative weight."""
        if not self.signed:
            return self
        other = self.with_weights(lambda weights: (weights, np.asarray(weights >= 0)))
        other._has_lost_edges = self._has_lost_edges
        return other

    def times(self, factors: Array, unit: Fraction) -> Self:
        """With each edge's weight multiplied by its factor, an integer that counts in `unit`."""
        if self._arcs is None:
            weights = factors if self.integers is None else Wide.of(self.integers) * factors
            other = self._reweighted(*lowest_terms(weights, self.unit * unit))
        else:
            own = factors[self.edge_numbers(self._arcs.tails, self._arcs.heads)]
            weights, step = lowest_terms(
                own if self.integers is None else Wide.of(self._arcs.weights) * own, self.unit * unit
            )
            other = self._reweighted(None, step)
            other._take_arcs(
                self._arcs._replace(weights=weights if isinstance(weights, Wide) else frozen(weights)), True
            )
        if self._rows is not None:
            tails, heads = (
                ends if self._rows_cut is None else self._rows_cut[ends] for ends in (self.tails, self.heads)
            )
            other._row_factors += ((Edges(self.n, tails, heads, factors), unit),)
        return other

    def subset(self, vertices: Array) -> Self:
        return self._linked(self.subgraph(vertices).with_warnings(*self.warnings).with_reading(*self.reading), vertices)

    @property
    def _labels_are_numbers(self) -> bool:
        """Whether each vertex's label is its own number."""
        return isinstance(self.labels, range) and self.labels == range(self.n)

    def weight_of(self, vertices: Array) -> Fraction:
        """The exact total weight of the edges among some vertex numbers."""
        inside, edges = self.mask_of(vertices), self.exact_edges
        if isinstance(edges.weights, Wide):
            return int(edges.weights[inside.take(self.tails) & inside.take(self.heads)].sum()) * self.unit
        parts = in_parallel(lambda span: _weight_inside(edges, inside, span.start, span.stop), spans(self.m))
        return sum(map(int, parts)) * self.unit

    def to_networkx(self) -> Any:
        """A NetworkX graph with the same labels, and the weights as floats in the attribute 'weight'."""
        import networkx

        graph, edges = networkx.DiGraph() if self._arcs else networkx.Graph(), self._arcs or self.exact_edges
        graph.add_nodes_from(self.labels_of(np.arange(self.n)))
        ends = self.labels_of(edges.tails), self.labels_of(edges.heads)
        if self.integers is None:
            graph.add_edges_from(zip(*ends, strict=True))
        else:
            weights = (float(weight * self.unit) for weight in edges.weights.tolist())
            graph.add_weighted_edges_from(zip(*ends, weights, strict=True))
        return graph

    def describe(self) -> str:
        noun, count = ("arc", len(self._arcs.tails)) if self._arcs else ("edge", self.m)
        edges = counted(count, f"weighted {noun}" if self.weighted else noun)
        kind = ("signed " if self.signed else "") + ("directed graph" if self.directed else "graph")
        return f"{kind} with {counted(self.n, 'vertex')} and {edges}"

    def content(self) -> Iterable[Array | str]:
        edges = self._arcs or self.exact_edges
        yield from (edges.tails, edges.heads)
        if self.directed:
            yield "directed"
        if self.integers is not None:
            weights, unit = lowest_terms(edges.weights, self.unit)
            yield from (np.asarray(weights), str(unit))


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


@kernel
def _weight_inside(edges: Edges, inside: Array, first: int, last: int) -> int:
    _, tails, heads, weights = edges
    total = 0
    for edge in range(first, last):
        if inside[tails[edge]] and inside[heads[edge]]:
            total += weights[edge] if len(weights) else 1
    return total
