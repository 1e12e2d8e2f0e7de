"""From numbered pairs to a simple graph: sorted edges, no loops and no repeats."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from densest._base.errors import InputError, unknown_name
from densest._base.notes import Note
from densest._base.text import counted
from densest._inputs.bulk import gathered, in_blocks, run_starts, sort, sort_stably
from densest._inputs.weights import Locate
from densest.jit import Array, in_parallel, kernel, spans
from densest.kernels import Integers, Wide

DUPLICATE_RULES = ("sum", "max", "min", "first")


class UnequalRepeats(InputError):
    """A pair is listed with two weights, and no rule says how to merge them."""


class SimpleEdges(NamedTuple):
    tails: Array
    heads: Array
    weights: Integers
    warnings: list[str]


def counting(weights: Any, duplicates: str | None, rows: int) -> tuple[Any, str | None]:
    """The weights and the rule to merge them by. To count a pair's rows is to sum a 1 for each."""
    if duplicates != "count":
        return weights, duplicates
    if weights is not None:
        raise InputError("--duplicates count makes the weights. Leave out the weight, or use --duplicates sum.")
    return np.ones(rows, np.int64), "sum"


def simple_edges(
    n: int, first: Array, second: Array, weights: Integers, unit: Fraction, duplicates: str | None, locate: Locate
) -> SimpleEdges:
    """Drop loops and merge repeats, counting both."""
    if duplicates is not None and duplicates not in DUPLICATE_RULES:
        raise unknown_name("rule for duplicates called", duplicates, (*DUPLICATE_RULES, "count"))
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
        weights = weights.take(rows) if isinstance(weights, Wide) else gathered(weights, rows)
        weights = _merged(weights, unit, starts, duplicates, lambda place: locate(int(rows[place])))
    simple = _unpacked(keys, starts, head_bits)
    warnings: list[str] = [Note("self-loops", f"Dropped {counted(loops, 'self loop')}.", count=loops)] if loops else []
    if repeats := len(keys) - len(simple[0]):
        warnings.append(
            Note(
                "repeated-pairs",
                f"Merged {counted(repeats, 'repeated pair')}: a pair listed twice or both ways is one edge.",
                count=repeats,
            )
        )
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


def out_of_range(n: int) -> InputError:
    return InputError(f"Edge ends must be vertex numbers from 0 to {n - 1}. For labels, use Graph.from_edges.")


def _oriented(n: int, first: Array, second: Array) -> tuple[Array, Array, bool]:
    tails, heads = np.empty(len(first), np.int32), np.empty(len(first), np.int32)
    pieces = spans(len(first))
    states = in_parallel(lambda span: _orient(n, first[span], second[span], tails[span], heads[span]), pieces)
    if min(states) < 0:
        raise out_of_range(n)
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


def _merged(weights: Integers, unit: Fraction, starts: Array, rule: str | None, locate: Locate) -> Integers:
    if starts.all():
        return weights
    if rule is None:
        differs = ~starts[1:] & (weights[1:] != weights[:-1])
        if differs.any():
            place = int(differs.argmax())
            one, other = (float(int(weights[i]) * unit) for i in (place, place + 1))
            raise UnequalRepeats(
                f"{locate(place + 1)}: this pair has weight {other:.15g}, but {one:.15g} at {locate(place)}. "
                f"Say how to merge repeats with --duplicates {'|'.join(DUPLICATE_RULES)} (duplicates= in Python)."
            )
    if rule in (None, "first"):
        return weights[starts]
    if isinstance(weights, Wide):
        group = np.cumsum(starts) - 1
        if rule == "sum":
            return weights.sums_by(group, int(group[-1]) + 1)
        order = weights.argsort()
        return weights[order[_merged(np.argsort(order), unit, starts, rule, locate)]]
    merge = {"sum": np.add, "max": np.maximum, "min": np.minimum}[str(rule)]
    return np.asarray(merge.reduceat(weights, np.flatnonzero(starts)))
