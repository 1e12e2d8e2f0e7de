"""Nodes and edges with named fields as a graph: what GML, GraphML, GEXF and JSON have in common."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cache
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from densest import Graph, InputError
from densest.jit import Array
from densest.plugin import InputOptions, Note, Table, counted
from densest_formats._graphs.numerals import weights_of
from densest_formats._patterns import pattern

DIRECTED = Note("directions-ignored", "The graph is directed, and was read as undirected.")
_PLAIN_INTEGER = pattern(r"0|-?[1-9][0-9]{0,18}")
_WEIGHT_NAMES = ("weight", "value", "strength")


class Field:
    """Values, and the row of each. A row may have none, or several that change over time."""

    __slots__ = ("rows", "values")

    def __init__(self) -> None:
        self.rows = array("q")
        self.values: list[Any] = []

    def add(self, row: int, value: Any) -> None:
        self.rows.append(row)
        self.values.append(value)

    def extend(self, rows: Iterable[int], values: Iterable[Any]) -> None:
        self.rows.extend(rows)
        self.values.extend(values)

    def fills(self, height: int) -> bool:
        """Whether it has one value for each row, in order."""
        return len(self.rows) == height and np.array_equal(self.rows, np.arange(height))

    def fill_gaps(self, other: Field) -> None:
        """Take another field's values for the rows that have none."""
        if not self.rows:
            self.rows, self.values = other.rows, other.values
            return
        taken = set(self.rows)
        for row, value in zip(other.rows, other.values, strict=True):
            if row not in taken:
                self.add(row, value)


class Records:
    """A file's nodes or its edges, held by field. Names keep their case."""

    def __init__(self, describe: Callable[[int], str]) -> None:
        self.places = array("q")
        """Where each stands in the file, in the terms that `describe` takes."""
        self.fields: defaultdict[str, Field] = defaultdict(Field)
        self.defaults: dict[str, Any] = {}
        self.types: dict[str, Callable[[Any], Any]] = {}
        """How to turn a field's text into the type that the file gives it."""
        self._describe = describe

    def __len__(self) -> int:
        return len(self.places)

    def add(self, place: int, fields: Mapping[str, Any]) -> None:
        row = len(self.places)
        self.places.append(place)
        for name, value in fields.items():
            self.fields[name].add(row, value)

    def locate(self, row: int) -> str:
        return self._describe(self.places[row])

    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.fields, *self.defaults])) if self.places else []

    def find(self, *wanted: str) -> str | None:
        """The earliest of these names. Another case will do only where the file does not have this one."""
        names = self.names()
        for name in wanted:
            if found := [name] if name in names else [each for each in names if each.lower() == name.lower()]:
                return found[0]
        return None

    def column(self, name: str | None) -> list[Any]:
        """A value or None for each row. Values that change over time are joined."""
        field, default = self.fields.get(name or "", Field()), self.defaults.get(name or "")
        if field.fills(len(self)):
            return field.values
        cells, several = [default] * len(self), defaultdict(list)
        for row, value in zip(field.rows, field.values, strict=True):
            several[row].append(value)
        for row, values in several.items():
            cells[row] = values[0] if len(values) == 1 else " and ".join(dict.fromkeys(values))
        return cells

    def take(self, *wanted: str) -> list[Any]:
        """The column that `find` finds, which is then no longer a field."""
        cells = self.column(name := self.find(*wanted))
        self.fields.pop(name or "", None)
        return cells

    def table(self, origin: str) -> Table:
        """Every field with its typed values."""
        names = self.names()

        def cells(column: int) -> list[Any]:
            values, typed = self.column(names[column]), self.types.get(names[column])
            return [None if cell is None else typed(cell) for cell in values] if typed else values

        return Table(origin, len(names), len(self), names, cache(cells), self.locate)


class Listing(NamedTuple):
    """A graph as a file lists it."""

    title: str
    """The format's name."""
    nodes: Records
    edges: Records
    ids: Sequence[Hashable]
    sources: Sequence[Hashable]
    targets: Sequence[Hashable]
    two_way: bool | Array | None
    """Whether the edges have no direction: all of them, or each. None where the file does not say."""


def graph_of_listing(
    origin: str, listing: Listing, options: InputOptions, labels: tuple[Sequence[Hashable], list[str]] | None = None
) -> Graph:
    """`labels` come with their warnings. Without them, the nodes' field `label` or their ids give them."""
    nodes, edges = listing.nodes, listing.edges
    (tails, heads), table = _ends(listing), edges.table(origin)
    if labels is None:
        labels = names_or_ids([each or "" for each in nodes.column(nodes.find("label"))], list(map(str, listing.ids)))
    name, remarks = _weight_name(origin, edges, options.take("weight", False))
    weights, locate, two_way = None, edges.locate, False if listing.two_way is None else listing.two_way
    if name is not None:
        rows, weights, remarks = _weights(edges, name, options.take("duplicates"))
        tails, heads, locate = tails[rows], heads[rows], lambda row: edges.locate(int(rows[row]))
        table = table.part(rows)
        two_way = two_way if isinstance(two_way, bool) else two_way[rows]
    graph = Graph(
        len(nodes),
        tails,
        heads,
        weights,
        labels=labels[0],
        options=options,
        table=table,
        locate=locate,
        two_way=two_way,
    )
    if listing.two_way is not None and not np.all(two_way):
        remarks = [*remarks, DIRECTED]
    graph = graph.with_warnings(*labels[1], *remarks).with_table(nodes.table(origin))
    graph = graph.with_reading(Note("format", listing.title))
    return graph if name is None else graph.with_reading(Note("weights", f"weights: {name!r:.60}"))


def text_labels(names: Sequence[str]) -> list[Hashable]:
    """Integers only if all are plain ones, so that a code such as 01001 keeps its zero."""
    if all(map(_PLAIN_INTEGER.fullmatch, names)):
        numbers: list[Any] = list(map(int, names))
        if min(numbers, default=0) >= -(2**63) and max(numbers, default=0) < 2**63:
            return numbers
    return list(names)


def names_or_ids(names: Sequence[str], ids: Sequence[str]) -> tuple[list[Hashable], list[str]]:
    """The names if they tell the nodes apart, or else the ids and a warning."""
    if len(set(names) - {""}) == len(ids):
        return text_labels(names), []
    return text_labels(ids), [
        Note("labels-not-unique", "The nodes' labels repeat or have gaps, so their ids are used.")
    ] if any(names) else []


def _ends(listing: Listing) -> tuple[Array, Array]:
    numbers: dict[Hashable, int] = {}
    for row, name in enumerate(listing.ids):
        if name is None or numbers.setdefault(name, row) != row:
            place = listing.nodes.locate(row)
            fault = "is missing" if name is None else f"{name!r:.60} is repeated"
            raise InputError(f"{place}: this node's id {fault}. Give it one of its own.")
    tails, heads = (
        np.fromiter(map(numbers.get, ends, repeat(-1)), np.int64, len(ends))
        for ends in (listing.sources, listing.targets)
    )
    for row in np.flatnonzero((tails < 0) | (heads < 0))[:1].tolist():
        end, name = ("source", listing.sources[row]) if tails[row] < 0 else ("target", listing.targets[row])
        fault = "is missing" if name is None else f"{name!r:.60} is not the id of a node"
        raise InputError(f"{listing.edges.locate(row)}: this edge's {end} {fault}. Correct it.")
    return tails, heads


def _weight_name(origin: str, edges: Records, asked: object) -> tuple[str | None, list[str]]:
    usual = edges.find(*_WEIGHT_NAMES)
    if asked is False:
        return None, [
            Note("unused-weights", f"Left unused: the edges' {usual!r}. For weights, pass --weighted.")
        ] if usual else []
    name = usual if asked is True else edges.find(str(asked))
    if name is None and len(edges):
        wanted = "weight or value" if asked is True else repr(asked)
        others = f", or give --weight one of {sorted(edges.names())!s:.200}" if edges.names() else ""
        raise InputError(f"{origin}: the edges have no {wanted}. Solve without weights{others}.")
    return name or "weight", []


def _weights(edges: Records, name: str, duplicates: str | None) -> tuple[Array, Iterable[Any], list[str]]:
    """Each weight with its edge's row. An edge with several weights is listed once for each."""
    field = edges.fields.get(name, Field())
    rows, values = np.array(field.rows, np.int64), list(map(str, field.values))
    counts = np.bincount(rows, minlength=len(edges))
    if duplicates is None and counts.max(initial=0) > 1:
        firsts: dict[int, str] = {}
        for row, value in zip(field.rows, values, strict=True):
            if firsts.setdefault(row, value) != value:
                raise InputError(
                    f"{edges.locate(row)}: this edge's weight changes, from {firsts[row]:.40} to {value:.40}. "
                    "Say how to merge its values with --duplicates sum|max|min|first (duplicates= in Python)."
                )
    gaps = np.flatnonzero(counts == 0)
    rows = np.concatenate([rows, gaps])
    values += [str(edges.defaults.get(name, "1"))] * len(gaps)
    if (np.diff(rows) < 0).any():
        order = np.argsort(rows, kind="stable")
        rows, values = rows[order], [values[place] for place in order.tolist()]
    is_assumed = len(gaps) > 0 and name not in edges.defaults
    warnings: list[str] = (
        [Note("assumed-weights", f"Gave the weight 1 to {counted(len(gaps), 'edge')} with no {name!r}.")]
        if is_assumed
        else []
    )
    return rows, weights_of(values), warnings
