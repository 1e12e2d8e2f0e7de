"""One partition at a time: reading it, and putting all in one numbering and one unit."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import densest
from densest import Graph, InputError
from densest.jit import Array, frozen, in_parallel
from densest.plugin import counted


def read_piece(piece: Any, options: Mapping[str, Any]) -> Graph:
    graph = densest.read(piece, **options)
    if not isinstance(graph, Graph):
        raise InputError(f"A partition is a {graph.describe()}. Only edges can be split over several files.")
    return graph


class Census(NamedTuple):
    """What some partitions hold."""

    labels: Array
    """Sorted: integers if all are, otherwise text."""
    unit: Fraction
    """A weight of which all are multiples; 0 without any."""
    weight: Fraction
    edges: int
    warnings: dict[str, tuple[str, int]]
    """By its wording without numbers, a warning and how many partitions gave it."""

    def notes(self) -> list[str]:
        return [f"In {counted(count, 'partition')}, as in this one: {text}" for text, count in self.warnings.values()]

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


def census_of(graph: Graph) -> Census:
    weight = graph.edges.total() * graph.unit
    warnings = {re.sub(r"[\d,]+|s\b", "", text): (text, 1) for text in graph.warnings}
    return Census(_distinct(_own_labels(graph)), graph.unit if weight else Fraction(0), weight, graph.m, warnings)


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
    warnings: dict[str, tuple[str, int]] = {}
    for part in parts:
        for key, (text, count) in part.warnings.items():
            text, before = warnings.get(key, (text, 0))
            warnings[key] = text, before + count
    weight, edges = sum((part.weight for part in parts), Fraction(0)), sum(part.edges for part in parts)
    return Census(_union([part.labels for part in parts]), unit, weight, edges, warnings)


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
        return None
    return graph.weights.astype(census.weight_type()) * (int(graph.unit / census.unit) if graph.weights.any() else 0)


def renumbered(graph: Graph, census: Census) -> tuple[Array, Array, Array | None]:
    """A partition's tails, heads and weights in the numbers and unit of the whole."""
    number = _search(census.labels)(_own_labels(graph))
    ends = number[graph.tails], number[graph.heads]
    return np.minimum(*ends), np.maximum(*ends), _scaled_weights(graph, census)


def simplified(tails: Array, heads: Array, weights: Array | None, census: Census, duplicates: str | None) -> Graph:
    """The graph of these edges, without labels, with the repeats across partitions merged."""
    labels = census.labels

    def locate(row: int) -> str:
        tail, head = sorted((tails[row], heads[row]))
        return f"a partition's pair {labels[tail]}, {labels[head]}"

    return Graph(len(labels), tails, heads, weights, unit=census.unit or 1, duplicates=duplicates, locate=locate)


def joined(files: list[Path], options: Mapping[str, Any]) -> Graph:
    """All partitions as one graph in this process."""

    def read(file: Path) -> tuple[Graph, Census]:
        graph = read_piece(file, options)
        if not (labels := _own_labels(graph)).dtype.hasobject:
            graph = graph.with_labels(frozen(labels))  # They take half the room.
        return graph, census_of(graph)

    pieces = dict(enumerate(in_parallel(read, files)))
    census = combined(*(part for _, part in pieces.values()))
    starts, index = [0, *accumulate(part.edges for _, part in pieces.values())], _index(census.labels)
    tails, heads = np.empty((2, census.edges), np.int32)
    weights: Array | None = np.empty(census.edges, census.weight_type()) if options.get("weight") else None

    def fill(place: int) -> None:
        (graph, _), rows = pieces.pop(place), slice(starts[place], starts[place + 1])
        number = index(_own_labels(graph))
        number.take(graph.tails, out=tails[rows], mode="clip")
        number.take(graph.heads, out=heads[rows], mode="clip")
        if weights is not None and graph.m:
            weights[rows] = _scaled_weights(graph, census)

    in_parallel(fill, list(pieces))
    graph = simplified(tails, heads, weights, census, options.get("duplicates"))
    return graph.with_labels(census.labels).with_warnings(*census.notes())
