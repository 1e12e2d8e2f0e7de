"""The graph of the first ends, in which two are joined by the second ends that they share."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, cast

import numpy as np

from densest import Graph, InputError, TooLargeError
from densest.jit import Array
from densest.kernels import Edges
from densest.plugin import Input, InputOptions, Note, Rows, counted, size_text
from densest_logs._clock import TIME_WARNINGS
from densest_logs._sharing import Meetings, count_pairs, list_pairs
from densest_logs._together import Together

_BYTES_A_PAIR = 60
_MOST_PAIRS = 2**30 - 1
_STALE = ("weights", "sides", "labels-prefixed", "repeated-pairs", "directions-ignored", "self-loops")


def projected(data: Input, options: Mapping[str, Any]) -> Graph:
    flag = "--project" if options["together"] is None else "--together"
    graph = _two_ended(data, flag)
    projection = Projection(graph, options)
    together = projection.together
    joined = Graph(
        *projection.pairs(graph.rows if together else _as_rows(graph)),
        labels=projection.labels,
        two_way=True,
        options=InputOptions({"directed": False}),
    )
    joined = _described(joined, graph, projection.kept, together)
    if projection.left_out:
        sentence = f"--max-members left out {projection.left_out:,} of the second ends."
        joined = joined.with_warnings(Note("large-groups", sentence))
    again = None if together else lambda other: projected(other, options)
    return joined.derived_from(graph, again, on_rows=projection.on_rows, is_monotone=True, behind=projection.behind)


def _two_ended(data: Input, flag: str) -> Graph:
    if (graph := data.own_graph()) is None:
        raise InputError(f"{flag} needs edges with a first and a second end, not a {data.describe()}. Leave it out.")
    if any(step.behind for step in graph.recipe.steps):
        raise InputError(f"This input is a projection already. Read it again for {flag}.")
    if graph.weighted:
        raise InputError(f"{flag} makes the weights: how many second ends two share. Leave out the other weights.")
    has_order = graph.directed or (graph.rows is not None and graph.rows.two_way is not None)
    if graph.m and graph.sides is None and not (has_order and _as_rows(graph).two_way is not True):
        raise InputError(
            f"{flag} needs edges with a first and a second end, and this {graph.describe()} has no directions. "
            "Give a table or a directed graph, or give its vertices the attribute 'bipartite'."
        )
    return graph


def _as_rows(graph: Graph) -> Rows:
    """Its edges with their two ends. Without sides a loop counts too: user 1 may have bought item 1."""
    if graph.sides is None and graph.rows is not None and not graph.recipe.afresh:
        return graph.rows
    edges = graph.arcs() if graph.directed else graph.exact_edges
    return Rows(graph.n, edges.tails, edges.heads, None, graph.unit, None, False)


class Projection:
    """Which vertices are first ends, and which items are too large, is settled on the whole graph."""

    def __init__(self, graph: Graph, options: Mapping[str, Any]) -> None:
        self._graph, self._memory_limit = graph, options["memory_limit"]
        self.together = None if options["together"] is None else Together(graph, options["time"], options["together"])
        actors, items = self._ends(_as_rows(graph))
        if graph.sides is None:
            items, actors = _distinct(items, actors)
        sizes = np.bincount(items, minlength=graph.n)
        self._is_small = sizes <= (options["max_members"] or graph.n)
        self._sizes, self.left_out = sizes * self._is_small, int(np.count_nonzero(~self._is_small))
        is_actor = graph.mask_of(actors[self._is_small[items]]) if graph.sides is None else ~graph.sides
        self.kept = np.flatnonzero(is_actor)
        self._number = np.where(is_actor, np.cumsum(is_actor) - 1, -1).astype(np.int32)
        self.labels = _labels(graph, self.kept)

    def _ends(self, rows: Rows) -> tuple[Array, Array]:
        if (sides := self._graph.sides) is None:
            rows = rows.one_way()
            return rows.tails, rows.heads
        first = np.where(sides[rows.tails], rows.heads, rows.tails)
        return first, rows.tails + rows.heads - first

    def _visits(self, rows: Rows) -> tuple[Array, Array, Array | None]:
        """Each visit's visitor by its new number, its item, and for --together its time."""
        rows = rows.one_way() if self._graph.sides is None else rows
        actors, items = self._ends(rows)
        return self._number[actors], items, self.together.ticks_of(rows) if self.together else None

    def pairs(self, rows: Rows | None) -> tuple[int, Array, Array, Array]:
        """The number of vertices, the pairs that meet in some rows, and at how many items."""
        n, (actors, items, ticks) = len(self.kept), self._visits(cast("Rows", rows))
        counted_rows = self._is_small[items] if self.left_out else slice(None)
        actors, items = actors[counted_rows], items[counted_rows]
        if self.together and ticks is not None:
            meetings, largest = self.together.meetings(n, actors, items, ticks[counted_rows])
        else:
            meetings, largest = _meetings(n, actors, items)
        room = int(min(self._memory_limit // _BYTES_A_PAIR, _MOST_PAIRS))
        if largest * (largest - 1) // 2 > room or (counts := count_pairs(meetings, room)) is None:
            raise _too_many(self._graph, self._sizes, room, self._memory_limit)
        return n, *list_pairs(meetings, counts)

    def on_rows(self, rows: Rows) -> Rows:
        actors = np.unique(self._number[self._ends(rows)[0]])
        return Rows.of(Edges(*self.pairs(rows)), Fraction(1), True, actors[actors >= 0])

    @cached_property
    def _number_of(self) -> dict[Hashable, int]:
        return {label: number for number, label in enumerate(self.labels)}

    def behind(self, rows: Rows, labels: list[Hashable]) -> Array:
        """The rows by which one of these first ends meets another."""
        actors, items, ticks = self._visits(rows)
        members = [self._number_of[label] for label in labels if label in self._number_of]
        visits = np.flatnonzero(np.isin(actors, members) & self._is_small[items])
        ranks = lows = np.zeros(len(visits), np.int64)
        highs = ranks + 1
        if self.together and ticks is not None:
            ranks, lows, highs = self.together.spans(ticks[visits])
        keys = items[visits].astype(np.int64) << 32
        order = np.argsort(keys | ranks)
        # A visit meets another vertex if the visitor changes anywhere among the visits within its reach.
        changes = np.cumsum(np.diff(actors[visits[order]], prepend=-1) != 0)
        first, last = (np.searchsorted((keys | ranks)[order], keys | ends) for ends in (lows, highs))
        meets = np.zeros(len(actors), np.bool_)
        meets[visits] = changes[first] != changes[last - 1]
        if len(meets) > len(rows):  # A row that stands for both directions is two visits.
            meets[np.flatnonzero((rows.tails != rows.heads) & rows.two_way)] |= meets[len(rows) :]
        return meets[: len(rows)]


def _distinct(items: Array, actors: Array) -> tuple[Array, Array]:
    """Each pair once, in order of item and then of visitor."""
    keys = np.sort(items.astype(np.int64) << 32 | actors)
    keys = keys[np.diff(keys, prepend=-1) != 0]
    return (keys >> 32).astype(np.int32), keys.astype(np.int32)


def _meetings(n: int, actors: Array, items: Array) -> tuple[Meetings, int]:
    """Each item's visitors ascend, so a visit need only meet those after it. Also the most visitors of one item."""
    item, visitors = _distinct(items, actors)
    order = np.sort(visitors.astype(np.int64) << 32 | np.arange(len(item))).astype(np.int32)
    start, sizes = np.concatenate([[0], np.cumsum(np.bincount(visitors, minlength=n))]), np.bincount(item)
    last = np.cumsum(sizes).astype(np.int32)[item[order]]
    return Meetings(start, item[order], order + np.int32(1), last, visitors), int(sizes.max(initial=0))


def _labels(graph: Graph, vertices: Array) -> list[Any]:
    """Without the name of their side, which is the only one left."""
    labels: list[Any] = graph.labels_of(vertices)
    if graph.sides is None or not len(vertices):
        return labels
    prefix = f"{graph.side_names[int(graph.sides[vertices[0]])]}:"
    if not all(isinstance(label, str) and label.startswith(prefix) for label in labels):
        return labels
    labels = [label.removeprefix(prefix) for label in labels]
    are_numbers = all(label.isascii() and label.isdecimal() and str(int(label[:18])) == label for label in labels)
    return list(map(int, labels)) if are_numbers else labels


def _described(joined: Graph, graph: Graph, kept: Array, together: Together | None) -> Graph:
    if (table := graph.table) is not None:
        joined = joined.with_table(table.part(kept))
    joined.file_name = graph.file_name
    stale = (*_STALE, "unused-weights", *(TIME_WARNINGS if together else ()))
    warnings = (_without_advice_on_weights(each) for each in graph.warnings if Note.code_of(each) not in stale)
    shared = "second end" if graph.sides is None or graph.side_names[1] == "right" else graph.side_names[1]
    return joined.with_warnings(*warnings, *(together.doubts() if together else ())).with_reading(
        *(each for each in graph.reading if Note.code_of(each) not in _STALE),
        Note("weights", f"projected, with weight 1 for each {shared} that two share"),
        *([together.described()] if together else []),
    )


def _without_advice_on_weights(warning: str) -> str:
    if isinstance(warning, Note) and warning.code == "unused-columns":
        return Note(warning.code, f"Left unused: {warning.facts['listed']}.", **warning.facts | {"may_weigh": False})
    return warning


def _too_many(graph: Graph, sizes: Array, room: int, memory_limit: float) -> TooLargeError:
    largest = np.argsort(-sizes, kind="stable")[:3]
    named = ", ".join(
        f"{label!s:.60} ({counted(size, 'member')})"
        for label, size in zip(graph.labels_of(largest), sizes[largest].tolist(), strict=True)
    )
    ascending = np.sort(sizes)
    fitting = ascending[np.searchsorted(np.cumsum(ascending * (ascending - 1) // 2), room, "right")] - 1
    sentence = (
        f"The projection has more than the {room:,} pairs that fit in {size_text(memory_limit)}. The most shared are "
        f"{named}. Leave out such items with --max-members {max(fitting, 2)} or less, or raise --memory-limit."
    )
    return TooLargeError(Note("too-large", sentence))
