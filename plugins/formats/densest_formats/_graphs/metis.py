"""METIS graphs: a header, then a line of neighbours for each vertex."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from densest import Graph, InputError
from densest.jit import Array
from densest.plugin import InputOptions, Note, Source, counted
from densest_formats._graphs.neighbour_lists import Mentions, mentions_of
from densest_formats._text.decoding import decode, error_at

_HEADER = re.compile(r"\s*([0-9]{1,10})\s+([0-9]{1,18})(?:\s+([01]{1,3})(?:\s+([0-9]{1,9}))?)?\s*")
_NOT_WHOLE = re.compile(r"[^0-9\s]|[0-9]{19}")
_WEIGHT = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_CUT_OFF = "If it is cut off, get a fresh copy; otherwise correct this line."


class _Header(NamedTuple):
    line: int
    n: int
    m: int
    vertex_values: int
    """How many sizes and weights of the vertex itself open each line."""
    has_weights: bool


def read_metis(source: Source, options: InputOptions) -> Graph:
    text = decode(source, options.take("encoding"))
    lines = ((number, line) for number, line in enumerate(text.lines(), 1) if not line.lstrip().startswith("%"))
    header = _header(source.name, lines)
    source.limits.check_vertices(f"{source.name}, line {header.line}", header.n)
    weight = options.take("weight", False)
    if weight is not False and not header.has_weights:
        raise error_at(source.name, header.line, "this header declares no edge weights. Solve without weights.")
    if not isinstance(weight, bool) and weight != "weight":
        raise InputError(f"{source.name} is a METIS file, which has no columns. For its weights, pass --weighted.")

    mentions, weights = _lists(source.name, header, lines)
    rows = np.flatnonzero(mentions.owners <= mentions.neighbours)
    _check_complete(source.name, header, mentions)
    if weight:
        _check_weights_agree(mentions, weights)
    graph = mentions.graph(range(1, header.n + 1), rows, weights if weight else None, options)

    warnings = list(text.warnings)
    if graph.m > header.m:
        warnings.append(
            Note("size-differs", f"The header declares {counted(header.m, 'edge')}, but the file has {graph.m:,}.")
        )
    if header.vertex_values:
        warnings.append(Note("unused-vertex-values", "Left unused: the sizes or weights of the vertices."))
    if header.has_weights and not weight:
        warnings.append(Note("unused-weights", "Left unused: the edge weights. To use them, pass --weighted."))
    return graph.with_warnings(*warnings).with_reading(
        *([Note("weights", "weights: after each neighbour")] if weight else [])
    )


def _header(origin: str, lines: Iterator[tuple[int, str]]) -> _Header:
    number, line = next(((number, line) for number, line in lines if line.strip()), (1, ""))
    if not (stated := _HEADER.fullmatch(line)):
        raise error_at(
            origin,
            number,
            "a METIS file starts with the numbers of vertices and edges, and perhaps a code such as 011. "
            "Add that line, or name another format with --format.",
        )
    has_sizes, has_vertex_weights, has_weights = (digit == "1" for digit in (stated[3] or "").zfill(3))
    vertex_values = has_sizes + (max(1, int(stated[4] or 1)) if has_vertex_weights else 0)
    return _Header(number, int(stated[1]), int(stated[2]), vertex_values, has_weights)


def _lists(origin: str, header: _Header, lines: Iterator[tuple[int, str]]) -> tuple[Mentions, Array]:
    """The mentions and their weights. Empty lines are isolated vertices, and may be missing at the end."""
    numbers, degrees, entries = array("q"), array("q"), array("q")
    step = 1 + header.has_weights
    fractions: dict[int, Decimal] = {}
    for number, line in lines:
        cells = line.split()
        if len(degrees) == header.n:
            if cells:
                problem = f"the header's {counted(header.n, 'vertex')} ended above. Correct the header"
                raise error_at(origin, number, f"{problem}, or pass --format edgelist for a list of edges.")
            continue
        if _NOT_WHOLE.search(line):
            for place, cell in enumerate(cells, -header.vertex_values):
                if not _NOT_WHOLE.search(cell):
                    continue
                if not (place < 0 or place % step) or not _WEIGHT.fullmatch(cell):
                    raise error_at(
                        origin, number, f"{cell!r:.40} is not a whole number of up to 18 digits. Correct it."
                    )
                if place > 0:  # METIS itself wants whole weights, but other programs write any.
                    fractions[(len(entries) + place) // step], cells[header.vertex_values + place] = Decimal(cell), "0"
        listed = cells[header.vertex_values :]
        if len(cells) < header.vertex_values or len(listed) % step:
            raise error_at(origin, number, f"a weight that the header promises is missing. {_CUT_OFF}")
        entries.extend(map(int, listed))
        degrees.append(len(listed) // step)
        numbers.append(number)
    values = np.asarray(entries, np.int64)
    mentions = mentions_of(origin, numbers, degrees, values[::step] - 1)
    if len(strays := np.flatnonzero((mentions.neighbours < 0) | (mentions.neighbours >= header.n))):
        raise InputError(
            f"{mentions.locate(strays[0])}: there is no vertex {mentions.neighbours[strays[0]] + 1}. "
            f"Number the vertices from 1 to {header.n}, or correct the header."
        )
    weights = values[1::step] if header.has_weights else values[:0]
    if fractions:
        weights = weights.astype(object)
        weights[list(fractions)] = list(fractions.values())
    return mentions, weights


def _check_complete(origin: str, header: _Header, mentions: Mentions) -> None:
    found = int(np.count_nonzero(mentions.owners <= mentions.neighbours))
    if found < header.m:
        problem = f"this declares {counted(header.m, 'edge')}, but the file has {found:,}."
        raise error_at(origin, header.line, f"{problem} {_CUT_OFF}")
    if len(unanswered := mentions.unanswered()):
        row = unanswered[0]
        owner, neighbour = mentions.owners[row] + 1, mentions.neighbours[row] + 1
        raise InputError(
            f"{mentions.locate(row)}: vertex {owner} lists {neighbour}, but {neighbour} does not list {owner}. "
            "If the file is cut off, get a fresh copy; otherwise list each edge at both ends."
        )


def _check_weights_agree(mentions: Mentions, weights: Array) -> None:
    """Listed from either end and sorted, the weighted edges must be the same."""
    owners, neighbours, locate = mentions
    if weights.dtype.hasobject:
        weights = np.unique(weights, return_inverse=True)[1]
    forward, backward = np.lexsort((weights, neighbours, owners)), np.lexsort((weights, owners, neighbours))
    differs = (weights[forward] != weights[backward]) | (neighbours[forward] != owners[backward])
    if differs.any():
        row = forward[differs.argmax()]
        raise InputError(
            f"{locate(row)}: the edge between {owners[row] + 1} and {neighbours[row] + 1} is weighted differently "
            "at its two ends. Give it the same weight at both."
        )
