"""The graph of the first ends, in which two are joined by the second ends that they share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from densest import Graph, InputError, TooLargeError
from densest.jit import Array
from densest.plugin import Input, InputOptions, Note, counted, size_text
from densest_logs._sharing import Meetings, count_pairs, list_pairs
from densest_logs._together import Together

_BYTES_A_PAIR = 60
_MOST_PAIRS = 2**30 - 1
_STALE = ("weights", "sides", "labels-prefixed", "repeated-pairs")


def projected(data: Input, options: Mapping[str, Any]) -> Graph:
    graph = data.own_graph()
    if graph is None or (graph.sides is None and not graph.directed and graph.m):
        raise InputError(
            f"--project needs edges with a first and a second end, and this is a {data.describe()}. "
            "Give a table or a two-sided graph, or pass --directed yes."
        )
    if graph.weighted:
        raise InputError("--project makes the weights: how many second ends two share. Leave out the other weights.")
    actors, items = _oriented(graph)
    sizes = np.bincount(items, minlength=graph.n)
    together = None if options["together"] is None else Together(graph, options["time"], options["together"])
    warnings = []
    if large := int(np.count_nonzero(is_large := sizes > (options["max_members"] or graph.n))):
        warnings.append(Note("large-groups", f"--max-members left out {large:,} of the second ends."))
        actors, items = actors[~is_large[items]], items[~is_large[items]]
        sizes[is_large] = 0
    kept = np.flatnonzero(np.bincount(actors, minlength=graph.n) if graph.sides is None else ~graph.sides)
    number = np.zeros(graph.n, np.int32)
    number[kept] = np.arange(len(kept))
    if together:
        meetings, largest = together.meetings(len(kept), number, sizes > 0)
    else:
        meetings, largest = _meetings(len(kept), number[actors], items, sizes), int(sizes.max(initial=0))
    room = int(min(options["memory_limit"] // _BYTES_A_PAIR, _MOST_PAIRS))
    if largest * (largest - 1) // 2 > room or (counts := count_pairs(meetings, room)) is None:
        raise _too_many(graph, sizes, room, options["memory_limit"])
    joined = Graph(
        len(kept),
        *list_pairs(meetings, counts),
        labels=_labels(graph, kept),
        two_way=True,
        options=InputOptions({"directed": False}),
    )
    described = _described(joined, graph, kept).with_warnings(*warnings)
    if together:
        described.warnings = tuple(each for each in described.warnings if Note.code_of(each) != "unused-columns")
        return described.with_reading(together.described())
    return described.derived_from(graph, lambda other: projected(other, options))


def _oriented(graph: Graph) -> tuple[Array, Array]:
    if graph.sides is None:
        arcs = graph.arcs() if graph.m else graph.edges
        return arcs.tails, arcs.heads
    first = np.where(graph.sides[graph.tails], graph.heads, graph.tails)
    return first, graph.tails + graph.heads - first


def _meetings(n: int, actors: Array, items: Array, sizes: Array) -> Meetings:
    """Each item's visitors ascend, so a visit need only meet those after it."""
    keys = np.sort(items.astype(np.int64) << 32 | actors)
    visitors, item = keys.astype(np.int32), (keys >> 32).astype(np.int32)
    order = np.sort(visitors.astype(np.int64) << 32 | np.arange(len(keys))).astype(np.int32)
    start = np.concatenate([[0], np.cumsum(np.bincount(visitors, minlength=n))])
    return Meetings(start, item[order], order + np.int32(1), np.cumsum(sizes).astype(np.int32)[item[order]], visitors)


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


def _described(joined: Graph, graph: Graph, kept: Array) -> Graph:
    if (table := graph.table) is not None:
        joined = joined.with_table(table.part(kept))
    joined.file_name = graph.file_name
    joined = joined.with_warnings(*(each for each in graph.warnings if Note.code_of(each) not in _STALE))
    shared = "second end" if graph.sides is None or graph.side_names[1] == "right" else graph.side_names[1]
    phrases = (each for each in graph.reading if Note.code_of(each) not in _STALE)
    return joined.with_reading(
        *phrases,
        Note(
            "weights",
            f"projected, with weight 1 for each {shared} that two share",
            no_shuffle="it was cut after it was projected",
        ),
    )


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
