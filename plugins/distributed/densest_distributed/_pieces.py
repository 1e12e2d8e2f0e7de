"""One partition at a time: finding the files, reading them, and putting them in one numbering and one unit."""

from __future__ import annotations

import functools
import glob
import math
import re
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import densest
from densest import Graph, InputError
from densest.jit import Array
from densest.plugin import counted

BYTES_AN_EDGE = 100
"""What an edge takes while a graph is built and solved in memory."""
_TEXT_BYTES_AN_EDGE = 12


def partition_files(location: str) -> list[Path] | None:
    """The files of a folder or glob, in natural order; None for anything else. Markers such as _SUCCESS are skipped."""
    path = Path(location).expanduser()
    if path.is_dir():
        found = [each for each in path.rglob("*") if not any(part[0] in "._" for part in each.relative_to(path).parts)]
    elif not path.exists() and re.search(r"[*?[]", location):
        found = [Path(each) for each in glob.glob(str(path), recursive=True)]  # noqa: PTH207
    else:
        return None
    if not (files := [each for each in found if each.is_file()]):
        raise InputError(f"{location} holds no files. Give a folder or glob of Parquet or CSV files of edges.")
    if path.is_dir() and len(kinds := sorted({each.suffix.lower() or "no extension" for each in files})) > 1:
        raise InputError(
            f"{location} is a folder with several kinds of file ({', '.join(kinds[:5])}). "
            f"Name one file, or choose the partitions with a glob such as '{path / '*.csv'}'."
        )
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(file)))


def estimated_edges(file: Path) -> int:
    from pyarrow import ArrowException, parquet

    try:
        return int(parquet.read_metadata(file).num_rows)
    except (ArrowException, OSError):
        return file.stat().st_size * (4 if file.suffix in (".gz", ".bz2", ".xz", ".zip") else 1) // _TEXT_BYTES_AN_EDGE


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
        return labels.astype(np.int32) if np.abs(labels).max(initial=0) < 2**31 else labels
    return _as_text(labels)


def _as_text(labels: Any) -> Array:
    return np.array([str(label) for label in labels], object)


def census_of(graph: Graph) -> Census:
    weight = graph.edges.total() * graph.unit
    warnings = {re.sub(r"[\d,]+|s\b", "", text): (text, 1) for text in graph.warnings}
    return Census(np.sort(_own_labels(graph)), graph.unit if weight else Fraction(0), weight, graph.m, warnings)


def combined(one: Census, other: Census) -> Census:
    is_text = one.labels.dtype.hasobject or other.labels.dtype.hasobject
    labels = np.concatenate([_as_text(each.labels) if is_text else each.labels for each in (one, other)])
    labels.sort(kind="stable")
    labels = labels[np.append(True, labels[1:] != labels[:-1])[: len(labels)]]
    unit = Fraction(
        math.gcd(one.unit.numerator, other.unit.numerator), math.lcm(one.unit.denominator, other.unit.denominator)
    )
    warnings = one.warnings.copy()
    for key, (text, count) in other.warnings.items():
        text, before = warnings.get(key, (text, 0))
        warnings[key] = text, before + count
    return Census(labels, unit, one.weight + other.weight, one.edges + other.edges, warnings)


def renumbered(graph: Graph, census: Census) -> tuple[Array, Array, Array | None]:
    """A partition's tails, heads and weights in the numbers and unit of the whole."""
    own = _own_labels(graph)
    number = np.searchsorted(census.labels, _as_text(own) if census.labels.dtype.hasobject else own).astype(np.int32)
    ends = number[graph.tails], number[graph.heads]
    weights = graph.weights
    if weights is not None:
        weights = weights.astype(census.weight_type()) * (int(graph.unit / census.unit) if weights.any() else 0)
    return np.minimum(*ends), np.maximum(*ends), weights


def simplified(tails: Array, heads: Array, weights: Array | None, census: Census, duplicates: str | None) -> Graph:
    """The graph of these edges, without labels, with the repeats across partitions merged."""
    labels = census.labels

    def locate(row: int) -> str:
        return f"a partition's pair {labels[tails[row]]}, {labels[heads[row]]}"

    return Graph(len(labels), tails, heads, weights, unit=census.unit or 1, duplicates=duplicates, locate=locate)


def joined(files: list[Path], options: Mapping[str, Any]) -> Graph:
    """All partitions as one graph in this process."""
    graphs = [read_piece(file, options) for file in files]
    census = functools.reduce(combined, map(census_of, graphs))
    tails, heads, weights = zip(*(renumbered(graphs.pop(0), census) for _ in files), strict=True)
    tails, heads = np.concatenate(tails), np.concatenate(heads)  # type: ignore[assignment]
    weights = np.concatenate([each for each in weights if each is not None] or [np.empty(0, np.int64)])  # type: ignore[assignment]
    graph = simplified(tails, heads, weights if options.get("weight") else None, census, options.get("duplicates"))  # type: ignore[arg-type]
    return graph.with_labels(census.labels).with_warnings(*census.notes())
