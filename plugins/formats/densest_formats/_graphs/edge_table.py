"""A table as a graph: which columns hold the ends and the weights, and which rows are edges."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from densest import Graph, InputError
from densest.jit import Array, in_parallel, spans
from densest.plugin import InputOptions, counted
from densest_formats._patterns import pattern
from densest_formats._tables.table import Table
from densest_formats._text.layout import COUNTS, folded

_END_NAMES = (
    ("source", "target"),
    ("source", "destination"),
    ("sourceid", "targetid"),
    ("from", "to"),
    ("fromid", "toid"),
    ("fromnode", "tonode"),
    ("fromnodeid", "tonodeid"),
    ("src", "dst"),
    ("src", "dest"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("tail", "head"),
    ("u", "v"),
    *(
        (noun + one, noun + other)
        for noun in ("node", "vertex", "id", "gene", "protein", "user")
        for one, other in ("12", "ab")
    ),
)
_BLOCK_ROWS = 1 << 16
_WEIGHT_NAMES = ("weight", "weights")
_DECLARED_EDGES = pattern(r"#\s*Nodes:\s*[0-9]+\s+Edges:\s*([0-9]{1,18})\s*")
_KONECT_BANNER = pattern(r"%\s*(sym|asym|bip)\b")
_KONECT_SIZES = pattern(r"%\s*([0-9]{1,18})\s+[0-9]+\s+[0-9]+\s*")


def known_names(options: InputOptions) -> set[str]:
    """The column names that mark a first row as a header."""
    asked = (options.take(name) for name in ("source", "target", "weight"))
    named = {folded(key) for key in asked if isinstance(key, str) and not key.isdecimal()}
    return {*named, *_WEIGHT_NAMES, *(name for pair in _END_NAMES for name in pair)}


def graph_of(table: Table, options: InputOptions) -> Graph:
    for name in ("source", "target"):  # An empty table has no columns to choose, and is no misuse of these.
        options.take(name)
    weight = options.take("weight", False)
    duplicates = options.take("duplicates")
    _check_declared_size(table)
    if not table.height:
        return Graph.from_edges([]).with_warnings(*table.warnings, f"There are no edges in {table.origin}.")
    if "header" not in options:
        table = _without_counts(table)
    ends, assumptions = _ends(table, options, weight)
    spare = [column for column in table.data_columns() if column not in ends]
    weights = None
    if weight is not False:
        column = _own_weights(table, ends, spare) if weight is True else table.choose(weight, "--weight")
        weights = table.numbers(column)
        if weight is True and table.names and column != table.find(*_WEIGHT_NAMES):
            assumptions.append(f"Took the weights from {table.title(column)}.")
    elif spare:
        unused = ", ".join(map(table.title, spare[:4])) + (f" and {len(spare) - 4} more" if len(spare) > 4 else "")
        assumptions.append(f"Left unused: {unused}. For weights, pass --weighted or --weight COLUMN.")
    if _konect_kind(table) == "bip":
        assumptions.append("The file is bipartite and numbers each side from 1, so labels start with left: or right:.")
    return _build(table, ends, weights, duplicates).with_warnings(*table.warnings, *assumptions)


def _build(table: Table, ends: tuple[int, int], weights: Any, duplicates: str | None) -> Graph:
    for column in ends:
        table.require(column, "vertex")
    pairs: Any
    if _konect_kind(table) == "bip":
        pairs = ((f"left:{u}", f"right:{v}") for u, v in zip(*map(table.objects, ends), strict=True))
    elif (tails := table.integers(ends[0])) is not None and (heads := table.integers(ends[1])) is not None:
        pairs = _side_by_side(tails, heads)
        del tails, heads
    elif numbered := table.numbered(ends):
        (tails, heads), labels = _one_spelling(*numbered) if table.from_text else numbered
        graph = Graph(len(labels), tails, heads, weights, labels=labels, duplicates=duplicates, locate=table.locate)
        if joined := len(numbered[1]) - len(labels):
            return graph.with_warnings(f"Joined {counted(joined, 'label')} to the same with accents stored otherwise.")
        return graph
    else:
        pairs = zip(*map(table.objects, ends), strict=True)
    return Graph.from_edges(pairs, weights, duplicates=duplicates, locate=table.locate)


def _side_by_side(tails: Array, heads: Array) -> Array:
    """An (m, 2) array whose columns are contiguous, of 32 bits where that is enough."""
    columns = np.empty((2, len(tails)), np.int32)

    def narrow(span: slice) -> bool:
        for start in range(span.start, span.stop, _BLOCK_ROWS):
            rows = slice(start, min(start + _BLOCK_ROWS, span.stop))
            for narrowed, column in zip(columns[:, rows], (tails[rows], heads[rows]), strict=True):
                if column.min() < -(2**31) or column.max() >= 2**31:
                    return False
                narrowed[:] = column
        return True

    return (columns if all(in_parallel(narrow, spans(len(tails)))) else np.stack([tails, heads])).T


def _one_spelling(codes: Array, labels: Sequence[Any]) -> tuple[Array, Sequence[Hashable]]:
    """macOS stores an accent apart from its letter. Where a name comes both ways, its first spelling stands."""
    if all(map(str.isascii, labels)):
        return codes, labels
    import unicodedata

    if unicodedata.is_normalized("NFC", "\n".join(labels)):
        return codes, labels
    places: dict[str, int] = {}
    merged = np.array([places.setdefault(unicodedata.normalize("NFC", each), len(places)) for each in labels])
    _, firsts = np.unique(merged, return_index=True)
    return merged.astype(np.int32)[codes], [labels[first] for first in firsts.tolist()]


def usual_ends(table: Table) -> tuple[int, int] | None:
    for pair in _END_NAMES:
        tail, head = map(table.find, pair)
        if tail is not None and head is not None:
            return tail, head
    return None


def _ends(table: Table, options: InputOptions, weight: object) -> tuple[tuple[int, int], list[str]]:
    if named := table.choose_pair(options, "source", "target") or usual_ends(table):
        return named, []
    weights = table.find(*_WEIGHT_NAMES) if isinstance(weight, bool) else table.choose(weight, "--weight")
    columns = [column for column in table.data_columns() if column != weights]
    if len(columns) == 1 and weights is not None:
        raise InputError(
            f"{table.origin}: an edge needs two columns besides its weight. {table.listing()} "
            "Add the missing one, or name the ends with --source and --target."
        )
    if len(columns) < 2:
        raise InputError(
            f"{table.locate(0)}: an edge needs two columns. {table.listing()} "
            "Give two vertices a row, or name the delimiter with --delimiter."
        )
    if len(columns) > 2 and _numbers_the_rows(table, *columns[:3]):
        raise InputError(
            f"{table.locate(0)}: {table.title(columns[0])} counts up from here, so it seems to number the edges. "
            f"If so, pass --source {columns[1] + 1} --target {columns[2] + 1}. "
            f"If it holds vertices, pass --source {columns[0] + 1} --target {columns[1] + 1}."
        )
    if table.names and len(table.data_columns()) > 3:
        raise InputError(
            f"{table.origin}: it is not clear which columns hold the edges' ends. {table.listing()} "
            "Name two with --source and --target (source= and target= in Python)."
        )
    taken = f"Took the edges' ends from {table.title(columns[0])} and {table.title(columns[1])}."
    return (columns[0], columns[1]), [taken] if table.names and len(table.data_columns()) > 2 else []


def _numbers_the_rows(table: Table, first: int, second: int, third: int) -> bool:
    counter = table.integers(first)
    if counter is None or table.height < 4 or any((np.diff(part) != 1).any() for part in (counter[:64], counter)):
        return False
    following = table.integers(second)
    if following is None:
        return True
    is_path = (following[:-1] == counter[1:]).all()
    return not is_path and table.integers(third) is not None


def _own_weights(table: Table, ends: tuple[int, int], spare: list[int]) -> int:
    if (named := table.find(*_WEIGHT_NAMES)) is not None:
        return named
    if not spare:
        raise InputError(f"{table.origin} has no column of weights. {table.listing()} Solve without weights.")
    if spare[0] > max(ends) and (len(spare) == 1 or not table.names):
        return spare[0]
    raise InputError(
        f"{table.origin}: it is not clear which column holds the weights. {table.listing()} "
        "Name it with --weight COLUMN (weight= in Python)."
    )


def _konect_kind(table: Table) -> str | None:
    banner = _KONECT_BANNER.match(table.preamble[0][1]) if table.preamble else None
    return banner[1] if banner else None


def _check_declared_size(table: Table) -> None:
    for number, line in table.preamble:
        stated = _DECLARED_EDGES.fullmatch(line) or COUNTS.fullmatch(line)
        stated = stated or (_KONECT_SIZES.fullmatch(line) if _konect_kind(table) else None)
        if stated and table.height < (declared := int(stated.groups()[-1])):
            raise InputError(
                f"{table.origin}, line {number}: this declares {counted(declared, 'edge')}, but the file has "
                f"{table.height:,}. If it is cut off, get a fresh copy; otherwise delete this line."
            )


def _without_counts(table: Table) -> Table:
    """Drop a first row `n m` that looks like an edge, if both numbers describe the rows below it."""
    if not table.from_text or table.names or table.width != 2 or table.height < 2:
        return table
    n, m = (table.sample(column, slice(1))[0] for column in (0, 1))
    if m != str(table.height - 1) or not COUNTS.fullmatch(f"{n} {m}"):
        return table
    rest = table.part(
        slice(1, None),
        f"Read the first row, '{n} {m}', as the numbers of vertices and edges. If it is an edge, pass --header no.",
    )
    tails, heads = rest.integers(0), rest.integers(1)
    if tails is None or heads is None:
        named = rest.numbered((0, 1))
        return rest if named and len(named[1]) <= int(n) else table
    ids = np.concatenate([tails, heads])
    if (top := int(ids.max())) <= int(n) and top - int(ids.min()) < int(n):
        return rest
    ids.sort()
    distinct = 1 + np.count_nonzero(np.diff(ids))
    return rest if distinct == int(n) or (distinct < int(n) and top <= int(n)) else table
