"""From listed pairs to a simple graph: numbered vertices, sorted edges, no loops and no repeats."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from densest._base.errors import InputError, unknown_name
from densest._base.text import counted
from densest._inputs.bulk import gathered, in_blocks, run_starts, sort, sort_stably
from densest._inputs.weights import Locate
from densest.jit import Array, in_parallel, kernel, spans

DUPLICATE_RULES = ("sum", "max", "min", "first")
_FEW_EDGES = 1 << 16


class SimpleEdges(NamedTuple):
    tails: Array
    heads: Array
    weights: Array | None
    warnings: list[str]


def number_integers(first: Array, second: Array, extra: Array) -> tuple[Array, Array, Array | range]:
    """Number integer labels in ascending order. Memory follows their count, never their size."""
    columns = [column for column in (first, second, extra) if len(column)]
    if not columns:
        return first, second, range(0)
    # The table's pages cost nothing until they are touched. A part of a large graph has few of its many labels.
    size = min(16 * (2 * len(first) + len(extra)) + 1024, 2**31 - 1)
    if len(first) < _FEW_EDGES:  # A long table alone would make the kernel seem worth compiling.
        size = min(size // 4, max(1, *(int(column.max()) + 1 for column in columns)))
    present = np.zeros(size, np.bool_)
    tops = in_parallel(lambda span: _mark(first[span], second[span], present), spans(len(first)))
    if len(extra):
        tops.append(_mark(extra, extra, present))
    if min(tops) < 0:
        labels = _distinct(np.concatenate(in_parallel(_distinct, columns)))
        first, second = in_parallel(lambda column: _positions(labels, column), [first, second])
        return first, second, labels
    present = present[: max(tops)]
    if present.all():
        return first, second, range(len(present))
    labels, number = np.flatnonzero(present), np.empty(len(present), np.int32)
    number[labels] = np.arange(len(labels), dtype=np.int32)
    return gathered(number, first), gathered(number, second), labels


def _distinct(values: Array) -> Array:
    ordered = np.sort(values)
    return ordered[run_starts(ordered)]


def _positions(labels: Array, column: Array) -> Array:
    order = np.argsort(column)  # Searching in order is several times faster than searching at random.
    positions = np.empty(len(column), np.int32)
    positions[order] = np.searchsorted(labels, column[order])
    return positions


@kernel
def _mark(first: Array, second: Array, present: Array) -> int:
    """Tick off the labels; return one past the largest, or -1 if one lies outside the table."""
    top = 0
    for row in range(len(first)):
        low, high = min(first[row], second[row]), max(first[row], second[row])
        if low < 0 or high >= len(present):
            return -1
        if not present[low]:  # Reading first keeps threads from fighting over cache lines.
            present[low] = True
        if not present[high]:
            present[high] = True
        top = max(top, int(high) + 1)
    return top


def number_labels(pairs: Iterable[Iterable[Hashable]], known: Iterable[Hashable]) -> tuple[Array, list[Hashable]]:
    """Number any hashable labels in order of first appearance."""
    number = {label: position for position, label in enumerate(dict.fromkeys(known))}
    ends = []
    for row, pair in enumerate(pairs):
        try:
            if isinstance(pair, str | bytes):
                raise TypeError
            first, second = pair
            ends += [number.setdefault(first, len(number)), number.setdefault(second, len(number))]
        except (TypeError, ValueError):
            raise InputError(
                f"row {row + 1}: {pair!r:.80} is not a pair of hashable labels. Give each edge as (u, v)."
            ) from None
        if any(label is None or (isinstance(label, float) and label != label) for label in (first, second)):
            raise InputError(f"row {row + 1}: {pair!r:.80} lacks a vertex. Fill it in or drop the row.")
    return np.array(ends, np.int32).reshape(-1, 2), list(number)


def simple_edges(
    n: int, first: Array, second: Array, weights: Array | None, unit: Fraction, duplicates: str | None, locate: Locate
) -> SimpleEdges:
    """Drop loops and merge repeats, counting both."""
    if duplicates is not None and duplicates not in DUPLICATE_RULES:
        raise unknown_name("rule for duplicates called", duplicates, DUPLICATE_RULES)
    tails, heads, tidy = _oriented(n, first, second)
    if tidy:
        return SimpleEdges(tails, heads, weights, [])

    head_bits = max(int(n) - 1, 1).bit_length()
    keys, loops = _packed(tails, heads, head_bits)
    del tails, heads
    if weights is None:
        sort(keys)
        starts = run_starts(keys := keys[loops:])
    else:
        rows = sort_stably(keys, 2 * head_bits)[loops:]
        starts = run_starts(keys := keys[loops:])
        weights = _merged(gathered(weights, rows), unit, starts, duplicates, lambda place: locate(int(rows[place])))
    simple = _unpacked(keys, starts, head_bits)
    warnings = [f"Dropped {counted(loops, 'self loop')}."] if loops else []
    if repeats := len(keys) - len(simple[0]):
        warnings.append(f"Merged {counted(repeats, 'repeated pair')}: a pair listed twice or both ways is one edge.")
    return SimpleEdges(*simple, weights, warnings)


def _packed(tails: Array, heads: Array, head_bits: int) -> tuple[Array, int]:
    """A key for each pair, and the number of loops. These get the key 0, which no edge has."""
    keys = np.empty(len(tails), np.int64)

    def pack(rows: slice) -> int:
        part, proper = keys[rows], tails[rows] != heads[rows]
        np.left_shift(tails[rows], head_bits, out=part, dtype=np.int64)
        part |= heads[rows]
        if loops := len(part) - int(np.count_nonzero(proper)):
            part *= proper
        return loops

    return keys, sum(in_blocks(pack, len(keys)))


def _unpacked(keys: Array, keep: Array, head_bits: int) -> tuple[Array, Array]:
    counts = in_blocks(lambda rows: (rows.start, int(np.count_nonzero(keep[rows]))), len(keys))
    places, total = {}, 0
    for start, count in counts:
        places[start], total = slice(total, total + count), total + count
    tails, heads = np.empty(total, np.int32), np.empty(total, np.int32)

    def unpack(rows: slice) -> None:
        part = keys[rows] if total == len(keys) else keys[rows][keep[rows]]
        np.right_shift(part, head_bits, out=tails[places[rows.start]], casting="unsafe")
        np.bitwise_and(part, (1 << head_bits) - 1, out=heads[places[rows.start]], casting="unsafe")

    in_blocks(unpack, len(keys))
    return tails, heads


def _oriented(n: int, first: Array, second: Array) -> tuple[Array, Array, bool]:
    tails, heads = np.empty(len(first), np.int32), np.empty(len(first), np.int32)
    pieces = spans(len(first))
    states = in_parallel(lambda span: _orient(n, first[span], second[span], tails[span], heads[span]), pieces)
    if min(states) < 0:
        raise InputError(f"Edge ends must be vertex numbers from 0 to {n - 1}. For labels, use Graph.from_edges.")
    seams = [(span.start - 1, span.start) for span in pieces[1:]]
    return tails, heads, all(states) and all((tails[a], heads[a]) < (tails[b], heads[b]) for a, b in seams)


@kernel
def _orient(n: int, first: Array, second: Array, tails: Array, heads: Array) -> int:
    """Put the smaller end first. Return 1 if the edges are already simple and sorted, 0 if not, -1 if out of range."""
    tidy, last_tail, last_head = 1, -1, -1
    for row in range(len(first)):
        tail, head = min(first[row], second[row]), max(first[row], second[row])
        if tail < 0 or head >= n:
            return -1
        if (tail == head) | (tail < last_tail) | ((tail == last_tail) & (head <= last_head)):
            tidy = 0
        tails[row], heads[row], last_tail, last_head = tail, head, tail, head
    return tidy


def _merged(weights: Array, unit: Fraction, starts: Array, rule: str | None, locate: Locate) -> Array:
    if starts.all():
        return weights
    if rule is None:
        differs = ~starts[1:] & (weights[1:] != weights[:-1])
        if differs.any():
            place = int(differs.argmax())
            one, other = (float(int(weights[i]) * unit) for i in (place, place + 1))
            raise InputError(
                f"{locate(place + 1)}: this pair has weight {other:.15g}, but {one:.15g} at {locate(place)}. "
                f"Say how to merge repeats with --duplicates {'|'.join(DUPLICATE_RULES)} (duplicates= in Python)."
            )
    if rule in (None, "first"):
        return weights[starts]
    merge = {"sum": np.add, "max": np.maximum, "min": np.minimum}[str(rule)]
    return np.asarray(merge.reduceat(weights, np.flatnonzero(starts)))
