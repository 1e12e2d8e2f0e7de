"""The table algebra that every solver here shares: max-plus over sizes, a row for each choice on the boundary.

Entry (row, j) of a step's table is the most weight that its subtree's edges can have when the boundary vertices in
the bits of `row` and exactly j forgotten vertices are chosen. Entries that would choose more than k are not filled.
Where sums pass 64 bits, each entry and each weight is a row of words.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Edges, as_words, from_words, is_less, set_sum
from densest_planar._schedule import Schedule, entry_type, words_per_entry

_REPORTS = 50


class Tables(NamedTuple):
    """Step `s` has its rows at `entries[offset[s]:]`, and owns the `edges` from `first_owned[s]` on."""

    schedule: Schedule
    edges: Edges
    k: int
    offset: Array
    entries: Array
    first_owned: Array
    words: Array
    """The weights of the `edges`, as rows of words."""

    def table(self, step: int) -> Array:
        rows, columns = 1 << int(self.schedule.kept[step]), self.schedule.length[step]
        return self.entries[self.offset[step] :][: rows * columns].reshape(rows, columns)

    def optima(self) -> list[int]:
        """The most weight for each size from 0 to k."""
        first, count = self.offset[len(self.schedule.kept) - 1], self.schedule.length[len(self.schedule.kept) - 1]
        entries = self.entries[first : first + count]
        return list(entries.tolist() if entries.ndim == 1 else map(from_words, entries))

    def best_set(self) -> Array:
        """k vertices that have the most weight."""
        entries, words = self.entries.reshape(len(self.entries), -1), self.words.astype(self.entries.dtype, copy=False)
        sums = np.zeros((2, entries.shape[1]), entries.dtype)
        return np.flatnonzero(_trace(self._replace(entries=entries, words=words), _scratch(self), sums))


class _Scratch(NamedTuple):
    """One step in terms of the bits of a choice among its bag."""

    child_bits: Array
    """For each child, the bit of each of its boundary vertices."""
    edge_bits: Array
    edge_weights: Array


def _scratch(tables: Tables) -> _Scratch:
    most, entry = int(np.diff(tables.first_owned).max()), tables.entries.dtype
    return _Scratch(np.zeros((2, 64), np.int64), np.zeros(most, np.int64), np.zeros(most, entry))


def fill(schedule: Schedule, edges: Edges, k: int, stop: Array, progress: Callable[[str], None]) -> Tables | None:
    """Run the program, unless `stop[0]` turns true first."""
    steps = len(schedule.kept)
    offset = np.r_[0, np.cumsum(schedule.length[:-1] << schedule.kept)]
    first_owned = np.r_[0, np.cumsum(np.bincount(schedule.owner, minlength=steps))]
    width = words_per_entry(edges)
    entries = np.zeros(offset[-1] + 1 if width == 1 else (offset[-1] + 1, width), entry_type(edges))
    order = np.sort(schedule.owner << 30 | np.arange(len(edges.tails))) & (2**30 - 1)
    words = as_words(edges.weights[order] if len(edges.weights) else np.ones(len(order), np.int64), edges.total())
    by_owner = Edges(edges.n, edges.tails[order], edges.heads[order], np.ascontiguousarray(words[:, 0]))
    tables = Tables(schedule, by_owner, k, offset, entries, first_owned, words)
    scratch, done = _scratch(tables), 0
    for end in np.unique(np.searchsorted(offset, np.linspace(0, offset[-1], _REPORTS))).tolist():
        progress(f"filling tables, {offset[done] / offset[-1]:.0%}")
        if not (_fill_steps if width == 1 else _fill_wide_steps)(tables, scratch, done, end, stop):
            return None
        done = end
    return tables


@kernel
def _load(tables: Tables, scratch: _Scratch, step: int) -> int:
    """Set up the scratch for a step; return how many edges it owns."""
    start, bag, kept, children, _, _ = tables.schedule
    _, tails, heads, weights = tables.edges
    child_bits, edge_bits, edge_weights = scratch
    for side in range(2):
        child = children[step, side]
        for slot in range(kept[child] if child >= 0 else 0):
            child_bits[side, slot] = _bit(bag, start[step], bag[start[child] + slot])
    count = int(tables.first_owned[step + 1] - tables.first_owned[step])
    for place in range(count):
        edge = tables.first_owned[step] + place
        edge_bits[place] = 1 << _bit(bag, start[step], tails[edge]) | 1 << _bit(bag, start[step], heads[edge])
        edge_weights[place] = weights[edge]
    return count


@kernel
def _bit(bag: Array, first: int, vertex: int) -> int:
    bit = 0
    while bag[first + bit] != vertex:
        bit += 1
    return bit


@kernel
def _count(choice: int) -> int:
    count = 0
    while choice:
        choice &= choice - 1
        count += 1
    return count


@kernel
def _row(choice: int, child_bits: Array, side: int, width: int) -> int:
    row = 0
    for slot in range(width):
        row |= ((choice >> child_bits[side, slot]) & 1) << slot
    return row


@kernel
def _gain(choice: int, edge_bits: Array, edge_weights: Array, count: int) -> int:
    gain = 0
    for place in range(count):
        gain += edge_weights[place] * int(choice & edge_bits[place] == edge_bits[place])
    return gain


@kernel
def _fill_steps(tables: Tables, scratch: _Scratch, first: int, last: int, stop: Array) -> bool:
    start, _, kept, children, length, _ = tables.schedule
    offset, entries, k = tables.offset, tables.entries, tables.k
    child_bits, edge_bits, edge_weights = scratch
    narrowed = entries.dtype.type  # Keeps the innermost loop in the entries' own width.
    for step in range(first, last):
        owned = _load(tables, scratch, step)
        side = int(length[children[step, 0]] > length[children[step, 1]])
        short, long = children[step, side], children[step, 1 - side]
        short_width, long_width = kept[short] if short >= 0 else 0, kept[long] if long >= 0 else 0
        width = int(kept[step])
        for choice in range(1 << (start[step + 1] - start[step])):
            if stop[0]:
                return False
            room = k + 1 - _count(choice)
            gain = _gain(choice, edge_bits, edge_weights, owned)
            target = offset[step] + (choice & ((1 << width) - 1)) * length[step] + _count(choice >> width)
            one = offset[short] + _row(choice, child_bits, side, short_width) * length[short]
            other = np.uint64(offset[long] + _row(choice, child_bits, 1 - side, long_width) * length[long])
            for taken in range(min(length[short], room)):
                base, here = narrowed(gain + entries[one + taken]), np.uint64(target + taken)
                for more in range(min(length[long], room - taken)):
                    place = np.uint64(more)
                    entries[here + place] = max(entries[here + place], narrowed(base + entries[other + place]))
    return True


@kernel
def _set_gain(sums: Array, words: Array, first: int, choice: int, edge_bits: Array, count: int) -> None:
    """`_gain` in words, as the first row of `sums`."""
    set_sum(sums, 0, sums, 0, -1, sums, 0)
    for place in range(count):
        set_sum(sums, 0, sums, 0, int(choice & edge_bits[place] == edge_bits[place]), words, first + place)


@kernel
def _fill_wide_steps(tables: Tables, scratch: _Scratch, first: int, last: int, stop: Array) -> bool:
    start, _, kept, children, length, _ = tables.schedule
    offset, entries, (child_bits, edge_bits, _) = tables.offset, tables.entries, scratch
    sums = np.zeros((3, entries.shape[1]), np.int64)
    for step in range(first, last):
        owned, width = _load(tables, scratch, step), int(kept[step])
        left, right = children[step, 0], children[step, 1]
        for choice in range(1 << (start[step + 1] - start[step])):
            if stop[0]:
                return False
            room = tables.k + 1 - _count(choice)
            _set_gain(sums, tables.words, tables.first_owned[step], choice, edge_bits, owned)
            target = offset[step] + (choice & ((1 << width) - 1)) * length[step] + _count(choice >> width)
            one = offset[left] + _row(choice, child_bits, 0, kept[left] if left >= 0 else 0) * length[left]
            other = offset[right] + _row(choice, child_bits, 1, kept[right] if right >= 0 else 0) * length[right]
            for taken in range(min(length[left], room)):
                set_sum(sums, 1, sums, 0, 1, entries, one + taken)
                for more in range(min(length[right], room - taken)):
                    set_sum(sums, 2, sums, 1, 1, entries, other + more)
                    if is_less(entries, target + taken + more, sums, 2):
                        set_sum(entries, target + taken + more, sums, 2, 0, sums, 2)
    return True


@kernel
def _trace(tables: Tables, scratch: _Scratch, sums: Array) -> Array:
    """From the root down, find a choice and a split of the size that give each wanted entry, a row of words."""
    start, bag, kept, children, length, _ = tables.schedule
    offset, entries = tables.offset, tables.entries
    child_bits, edge_bits, _ = scratch
    chosen = np.zeros(tables.edges.n, np.bool_)
    row, size = np.zeros(len(kept) + 1, np.int64), np.zeros(len(kept) + 1, np.int64)
    size[len(kept) - 1] = tables.k
    for step in range(len(kept) - 1, -1, -1):
        if not size[step]:
            continue
        owned, width = _load(tables, scratch, step), int(kept[step])
        left, right = children[step, 0], children[step, 1]
        wanted, found = offset[step] + row[step] * length[step] + size[step], False
        for forgotten in range(1 << (start[step + 1] - start[step] - width)):
            choice, rest = row[step] | forgotten << width, size[step] - _count(forgotten)
            _set_gain(sums, tables.words, tables.first_owned[step], choice, edge_bits, owned)
            row[left] = _row(choice, child_bits, 0, kept[left] if left >= 0 else 0)
            row[right] = _row(choice, child_bits, 1, kept[right] if right >= 0 else 0)
            one, other = offset[left] + row[left] * length[left], offset[right] + row[right] * length[right]
            for taken in range(max(0, rest + 1 - length[right]), min(rest + 1, length[left])):
                set_sum(sums, 1, entries, one + taken, 1, entries, other + rest - taken)
                set_sum(sums, 1, sums, 1, 1, sums, 0)
                if not is_less(sums, 1, entries, wanted):
                    size[left], size[right], found = taken, rest - taken, True
                    break
            if found:
                for slot in range(width, start[step + 1] - start[step]):
                    chosen[bag[start[step] + slot]] = (choice >> slot) & 1
                break
    return chosen
