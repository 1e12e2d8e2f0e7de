"""One partition at a time: reading it, and putting all in one numbering and one unit."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from densest import Graph, InputError
from densest.jit import Array, frozen, in_parallel
from densest.kernels import Edges
from densest.plugin import Input, InputOptions, Note, Rows, part_reader
from densest_distributed._accounts import Account, account_of, merged, names_of
from densest_distributed._places import joined_places
from densest_distributed._stacking import stacked


@dataclass(frozen=True)
class PieceReader:
    """Steps such as --project need the whole graph, so none is applied to a piece."""

    read: Callable[[Any], Input]
    is_weighted: bool
    duplicates: str | None
    directed: bool

    @classmethod
    def of(cls, options: InputOptions) -> PieceReader:
        read, duplicates = part_reader(options), options.take("duplicates")
        return cls(read, bool(options.take("weight")) or duplicates == "count", duplicates, bool(options.directed))

    def input_of(self, piece: Any) -> Input:
        try:
            data = self.read(piece)
        except InputError as error:
            if error.code != "no-rows":
                raise
            return Graph.from_edges([]).with_warnings(Note("no-rows", "No row meets --where."))  # Others may have some.
        return data.with_directions() if self.directed and isinstance(data, Graph) else data

    def graph_of(self, piece: Any) -> Graph:
        if not isinstance(graph := self.input_of(piece), Graph):
            raise InputError(
                f"A partition is a {graph.describe()}, and Dask takes only edges. "
                "Leave out the cluster's options, or raise --memory-limit."
            )
        return graph


class Census(NamedTuple):
    """What some partitions hold."""

    labels: Array
    """Sorted: integers if all are, otherwise text."""
    unit: Fraction
    """A weight of which all are multiples; 0 without any."""
    weight: Fraction
    edges: int
    account: Account
    sides: tuple[Array, Array] | None
    """The sorted ids on each of two sides, without the side's name."""
    is_prefixed: bool
    """Whether labels start with their side's name."""

    def is_second(self) -> Array:
        """Which labels are on the second of two sides."""
        assert self.sides is not None
        assert self.account.side_names is not None
        second = _prefixed(self.sides[1], self.account.side_names[1]) if self.is_prefixed else self.sides[1]
        mask = np.zeros(len(self.labels), np.bool_)
        mask[_search(self.labels)(second)] = True
        return mask

    def marked(self, graph: Graph) -> Graph:
        """The graph of all partitions with its labels and sides."""
        graph, names = graph.with_labels(self.labels), self.account.side_names
        return graph if names is None else graph.with_sides(self.is_second(), names)

    def weight_type(self) -> type:
        return np.int64 if self.weight < 2**61 * (self.unit or 1) else object


def _own_labels(graph: Graph) -> Array:
    labels = graph.labels
    if isinstance(labels, range):
        labels = np.arange(labels.start, labels.stop, labels.step)
    elif not isinstance(labels, np.ndarray) and all(type(label) is int and abs(label) < 2**63 for label in labels):
        labels = np.array(labels, np.int64)
    if isinstance(labels, np.ndarray) and labels.dtype.kind == "i":
        is_narrow = labels.min(initial=0) > -(2**31) and labels.max(initial=0) < 2**31
        return labels.astype(np.int32, copy=False) if is_narrow else labels
    return _as_text(labels)


def _as_text(labels: Any) -> Array:
    return np.array([str(label) for label in labels], object)


def _prefixed(ids: Array, side: str) -> Array:
    return np.array([f"{side}:{each}" for each in ids.tolist()], object)


def _ids_by_side(graph: Graph) -> tuple[tuple[Array, Array], bool]:
    """The ids on each side of a two-sided graph, and whether its labels have the side's name before them."""
    assert graph.sides is not None
    labels = _own_labels(graph)
    first, second = labels[~graph.sides], labels[graph.sides]
    named = list(zip((first, second), (f"{name}:" for name in graph.side_names), strict=True))
    if not labels.dtype.hasobject or not all(label.startswith(prefix) for side, prefix in named for label in side):
        return (first, second), False
    first, second = (_as_text(label.removeprefix(prefix) for label in side) for side, prefix in named)
    return (first, second), True


def _labels_in(census: Census, graph: Graph) -> Array:
    """A partition's labels as the whole has them. Its own sides may share no id, though those of the whole do."""
    labels = _own_labels(graph)
    if not census.is_prefixed or graph.sides is None:
        return labels
    labels, (ids, _) = labels.astype(object), _ids_by_side(graph)
    labels[~graph.sides], labels[graph.sides] = map(_prefixed, ids, graph.side_names)
    return labels


def _listed(graph: Graph) -> Edges:
    return graph.arcs() if graph.directed else graph.exact_edges


def census_of(graph: Graph, name: str) -> Census:
    edges = _listed(graph)
    weight = (int(abs(np.asarray(edges.weights)).sum()) if graph.signed else edges.total()) * graph.unit
    sides, is_prefixed = (None, False) if graph.sides is None else _ids_by_side(graph)
    return Census(
        _distinct(_own_labels(graph)),
        graph.unit if weight else Fraction(0),
        weight,
        len(edges.tails),
        account_of(graph, name),
        sides and (_distinct(sides[0]), _distinct(sides[1])),
        is_prefixed,
    )


def _distinct(labels: Array) -> Array:
    if labels.dtype.hasobject:
        return np.array(sorted(set(labels.tolist())), object)
    if (labels[1:] > labels[:-1]).all():
        return labels
    labels = np.sort(labels)
    return labels.compress(np.append(True, labels[1:] != labels[:-1]))


def _table_size(parts: list[Array]) -> int | None:
    """The length of a table with a place for each of these sorted labels, if they are integers that lie close."""
    if any(part.dtype.hasobject or (len(part) and part[0] < 0) for part in parts):
        return None
    size = max((int(part[-1]) + 1 for part in parts if len(part)), default=0)
    return size if size <= 4 * sum(map(len, parts)) else None


def _union(parts: list[Array]) -> Array:
    if (size := _table_size(parts)) is not None:
        present = np.zeros(size, np.bool_)
        for part in parts:
            present[part] = True
        return np.flatnonzero(present).astype(np.result_type(*{part.dtype for part in parts}))
    is_text = any(part.dtype.hasobject for part in parts)
    return _distinct(np.concatenate([_as_text(part) if is_text else part for part in parts]))


def combined(*parts: Census) -> Census:
    unit = Fraction(
        math.gcd(*(part.unit.numerator for part in parts)), math.lcm(*(part.unit.denominator for part in parts))
    )
    account = merged([part.account for part in parts])
    weight, edges = sum((part.weight for part in parts), Fraction(0)), sum(part.edges for part in parts)
    labels = _union([part.labels for part in parts])
    if not (sided := [part.sides for part in parts if part.sides]) or account.side_names is None:
        return Census(labels, unit, weight, edges, account, None, False)
    sides = _union([first for first, _ in sided]), _union([second for _, second in sided])
    if is_prefixed := any(part.is_prefixed for part in parts) or len(labels) < len(sides[0]) + len(sides[1]):
        labels = _union(list(map(_prefixed, sides, account.side_names)))
    return Census(labels, unit, weight, edges, account, sides, is_prefixed)


def notes_on(census: Census) -> list[str]:
    """Each partition's warnings. It joins the spellings of an id in its own rows, but cannot see those of others."""
    notes = census.account.notes()
    if census.labels.dtype.hasobject:
        odd = {each: plain for each in census.labels if (plain := each.removesuffix(".0").strip("\u00a0")) != each}
        known = set(census.labels) if odd else set()
        if twice := next((each for each, plain in odd.items() if plain in known), None):
            notes.append(
                Note(
                    "labels-differ",
                    f"The files spell an id as both {odd[twice]!a:.40} and {twice!a:.40}, which are two vertices. "
                    "If they are one, save all files alike.",
                )
            )
    return notes


def _search(labels: Array) -> Callable[[Array], Array]:
    """From some of the sorted labels to their places."""
    return lambda own: np.searchsorted(labels, _as_text(own) if labels.dtype.hasobject else own).astype(np.int32)


def _index(labels: Array) -> Callable[[Array], Array]:
    """Like `_search`, but dearer to make and cheaper to ask."""
    if labels.dtype.hasobject:
        places = {label: place for place, label in enumerate(labels.tolist())}
        return lambda own: np.fromiter((places[str(label)] for label in own.tolist()), np.int32, len(own))
    if (size := _table_size([labels])) is None:
        return _search(labels)
    table = np.empty(size, np.int32)
    table[labels] = np.arange(len(labels), dtype=np.int32)
    return table.take


def _scaled_weights(graph: Graph, census: Census) -> Array | None:
    if graph.weights is None:
        return None if graph.m else np.empty(0, census.weight_type())
    weights: Array = np.asarray(_listed(graph).weights).astype(census.weight_type())
    return weights * (int(graph.unit / census.unit) if weights.any() else 0)


def renumbered(graph: Graph, census: Census) -> tuple[Array, Array, Array | None]:
    """A partition's tails, heads and weights in the numbers and unit of the whole."""
    number = _search(census.labels)(_labels_in(census, graph))
    ends = number[graph.tails], number[graph.heads]
    return np.minimum(*ends), np.maximum(*ends), _scaled_weights(graph, census)


def simplified(
    tails: Array, heads: Array, weights: Array | None, census: Census, duplicates: str | None, directed: bool = False
) -> Graph:
    """The graph of these edges, without labels, with the repeats across partitions merged."""
    labels = census.labels
    if duplicates == "count":
        duplicates = "sum"  # Each partition has counted its own rows.

    def locate(row: int) -> str:
        tail, head = sorted((tails[row], heads[row]))
        return f"a partition's pair {labels[tail]}, {labels[head]}"

    return Graph(
        len(labels),
        tails,
        heads,
        weights,
        unit=census.unit or 1,
        options=InputOptions({"duplicates": duplicates, "directed": directed, "signed": True}),
        locate=locate,
        two_way=False if directed else None,
    )


def joined(files: list[Path], reader: PieceReader) -> Input:
    """All partitions as one input in this process."""

    def read(named: tuple[Path, str]) -> tuple[Input, Census | None]:
        file, name = named
        if not isinstance(graph := reader.input_of(file), Graph):
            return graph, None
        if not (labels := _own_labels(graph)).dtype.hasobject:
            graph = graph.with_labels(frozen(labels))  # They take half the room.
        return graph, census_of(graph, name)

    found = in_parallel(read, list(zip(files, names_of(files), strict=True)))
    pieces = {place: (data, part) for place, (data, part) in enumerate(found) if part and isinstance(data, Graph)}
    if len(pieces) < len(files):
        return joined_places(files, [data for data, _ in found])
    del found  # Each piece is let go once its edges are copied.
    census = combined(*(part for _, part in pieces.values()))
    starts, index = [0, *accumulate(part.edges for _, part in pieces.values())], _index(census.labels)
    tails, heads = np.empty((2, census.edges), np.int32)
    weights: Array | None = np.empty(census.edges, census.weight_type()) if reader.is_weighted else None
    listed: dict[int, tuple[Rows | None, Array]] = {}

    def fill(place: int) -> None:
        (graph, _), rows = pieces.pop(place), slice(starts[place], starts[place + 1])
        number = index(_labels_in(census, graph))
        number.take(_listed(graph).tails, out=tails[rows], mode="clip")
        number.take(_listed(graph).heads, out=heads[rows], mode="clip")
        if weights is not None and graph.m:
            weights[rows] = _scaled_weights(graph, census)
        if graph.n:
            listed[place] = graph.rows, number if graph.rows else number[:0]

    in_parallel(fill, list(pieces))
    graph = simplified(tails, heads, weights, census, reader.duplicates, reader.directed)
    graph.recipe = replace(graph.recipe, listed=stacked(graph.n, [listed[place] for place in sorted(listed)]))
    graph = census.marked(graph).with_warnings(*notes_on(census), *census.account.case_notes(census.labels))
    return graph.with_reading(*census.account.phrases(files), first_rows=census.account.first_rows)
