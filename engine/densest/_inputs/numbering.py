"""From the labels in listed pairs to vertex numbers."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

import numpy as np

from densest._base.errors import InputError
from densest._inputs.bulk import run_starts
from densest.jit import Array, frozen, in_parallel, kernel, runs_compiled, spans

_FEW = 10_000  # Threads would take longer to start than these rows take to sort.


def number_integers(first: Array, second: Array, extra: Array) -> tuple[Array, Array, Array | range]:
    """Number integer labels in ascending order. Memory follows their count, never their size."""
    columns = [column for column in (first, second, extra) if len(column)]
    if not columns:
        return first, second, range(0)
    present = _present(first, second, extra) if runs_compiled(_mark, len(first)) else None
    if present is None:
        if len(first) + len(extra) < _FEW:
            labels, numbers = np.unique(np.concatenate(columns), return_inverse=True)
            if labels[0] or labels[-1] != len(labels) - 1:
                ends = numbers[: 2 * len(first)].astype(np.int32).reshape(2, -1)
                return ends[0], ends[1], frozen(labels.astype(np.int64, copy=False))
        labels = _distinct(np.concatenate(in_parallel(_distinct, columns)))
        if labels[0] == 0 and labels[-1] == len(labels) - 1:
            return first, second, range(len(labels))
        first, second = in_parallel(lambda column: _positions(labels, column), [first, second])
        return first, second, frozen(labels.astype(np.int64, copy=False))
    counts = np.bitwise_count(present)
    before = np.cumsum(counts, dtype=np.int32) - counts
    n = int(before[-1]) + int(counts[-1])
    if n == 32 * (len(present) - 1) + int(present[-1]).bit_length():
        return first, second, range(n)
    tails, heads = np.empty((2, len(first)), np.int32)
    in_parallel(
        lambda span: _rank(first[span], second[span], present, before, tails[span], heads[span]), spans(len(first))
    )
    bits = np.unpackbits(present.astype("<u4", copy=False).view(np.uint8), bitorder="little")
    return tails, heads, frozen(np.flatnonzero(bits.view(np.bool_)))


def _present(first: Array, second: Array, extra: Array) -> Array | None:
    """A bit for each integer up to the largest label, in words of 32. None if labels are negative or far apart."""

    def marked(ends: tuple[Array, Array]) -> Array | None:
        words = np.zeros(len(first) + len(extra) // 2 + 4096, np.uint32)  # Pages cost nothing until they are touched.
        size = _mark(*ends, words)
        return None if size < 0 else words[:size]

    parts = [(first[span], second[span]) for span in spans(len(first))]
    tables = in_parallel(marked, parts) + ([marked((extra, extra))] if len(extra) else [])
    if len(usable := [table for table in tables if table is not None]) < len(tables):
        return None
    *others, present = sorted(usable, key=len)
    for other in others:
        present[: len(other)] |= other
    return present


def _distinct(values: Array) -> Array:
    ordered = np.sort(values)
    return ordered[run_starts(ordered)]


def _positions(labels: Array, column: Array) -> Array:
    order = np.argsort(column)  # Searching in order is several times faster than searching at random.
    positions = np.empty(len(column), np.int32)
    positions[order] = np.searchsorted(labels, column[order])
    return positions


@kernel
def _mark(first: Array, second: Array, words: Array) -> int:
    """Set the labels' bits; return how many words are in use, or -1 if a label lies outside them."""
    size = 0
    for row in range(len(first)):
        one, other = int(first[row]), int(second[row])
        if min(one, other) < 0 or max(one, other) >> 5 >= len(words):
            return -1
        words[np.uint64(one >> 5)] |= 1 << (one & 31)
        words[np.uint64(other >> 5)] |= 1 << (other & 31)
        size = max(size, (max(one, other) >> 5) + 1)
    return size


@kernel
def _rank(first: Array, second: Array, words: Array, before: Array, tails: Array, heads: Array) -> None:
    """A label's number is the count of bits below its own. Bits stay in the cache where numbers would not."""

    def rank(label: int) -> int:
        bits = int(words[np.uint64(label >> 5)]) & (1 << (label & 31)) - 1
        bits -= bits >> 1 & 0x55555555
        bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333)
        return int(before[np.uint64(label >> 5)]) + ((bits + (bits >> 4) & 0x0F0F0F0F) * 0x01010101 >> 24 & 0xFF)

    for row in range(len(first)):
        tails[row], heads[row] = rank(int(first[row])), rank(int(second[row]))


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
