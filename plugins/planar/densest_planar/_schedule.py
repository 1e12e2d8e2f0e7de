"""Prepares a table program to run: two children a step, the size of each table, and what the run will cost."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Edges, as_words
from densest_planar._program import Program

# Fitted to runs on meshes and road networks.
_SECONDS_A_STEP = 1.5e-7
_SECONDS_A_CHOICE = 4e-8
_SECONDS_A_PASS = 6e-9
_SECONDS_A_SUM = 2e-10
_SECONDS_A_WORD = 1.2e-9
_BYTES_A_STEP = 120


class Schedule(NamedTuple):
    """A program whose steps have at most two children. A missing child is -1, which indexes a table of one zero."""

    start: Array
    bag: Array
    kept: Array
    children: Array
    length: Array
    """A table has a column for each count of forgotten vertices, up to k or all that its subtree has."""
    owner: Array

    def seconds(self, edges: Edges | None = None) -> float:
        short, long = np.sort(self.length[self.children], axis=1).T.astype(np.float64)
        words = 1 if edges is None else words_per_entry(edges)
        a_sum = _SECONDS_A_SUM if words == 1 else _SECONDS_A_WORD * words
        each = _SECONDS_A_CHOICE + short * (_SECONDS_A_PASS + long * a_sum)
        return float(np.exp2(np.diff(self.start)) @ each + _SECONDS_A_STEP * len(self.kept))

    def memory(self, edges: Edges) -> float:
        entry = entry_type(edges).itemsize * words_per_entry(edges)
        return float(np.exp2(self.kept) @ self.length[:-1] * entry + _BYTES_A_STEP * len(self.kept))


def entry_type(edges: Edges) -> np.dtype[np.generic]:
    """Narrow entries halve the memory and double the speed."""
    return np.dtype(np.int32 if edges.total() < 2**31 else np.int64)


def words_per_entry(edges: Edges) -> int:
    return int(as_words(np.zeros(1, np.int64), edges.total()).shape[1])


def schedule(program: Program, n: int, k: int) -> Schedule:
    siblings = np.argsort(program.parent[:-1].astype(np.int64) * 256 + program.kept[:-1], kind="stable")
    counts = np.bincount(program.parent[:-1], minlength=len(program.kept))
    joins = np.maximum(counts - 2, 0)
    steps, room = len(counts) + int(joins.sum()), int((joins + 1) @ np.diff(program.start))
    start, bag, kept = np.zeros(steps + 1, np.int64), np.empty(room, np.int32), np.empty(steps, np.int32)
    children, length = np.full((steps, 2), -1, np.int32), np.ones(steps + 1, np.int64)
    paired = Schedule(start, bag, kept, children, length, program.owner)
    renumbered = _pair_children(program, siblings, counts, n, paired)
    _measure(paired, k)
    return paired._replace(owner=renumbered[program.owner])


@kernel
def _pair_children(program: Program, siblings: Array, counts: Array, n: int, paired: Schedule) -> Array:
    """Join surplus children in balanced trees, short boundaries first, so that few joins work on a large bag."""
    start, bag, kept, children, _, _ = paired
    renumbered, queue = np.empty(len(counts), np.int64), np.empty(2 * len(counts), np.int64)
    seen_by = np.full(n, -1, np.int64)
    new, place = 0, 0
    for step in range(len(counts)):
        front, back, last = 0, 0, place + counts[step]
        while place < last:
            width = program.kept[siblings[place]]
            while place < last and program.kept[siblings[place]] == width:
                queue[back] = renumbered[siblings[place]]
                back, place = back + 1, place + 1
            while back - front > (2 if place == last else 1):
                end = start[new]
                for side in range(2):
                    child = children[new, side] = queue[front + side]
                    for vertex in bag[start[child] : start[child] + kept[child]]:
                        if seen_by[vertex] != new:
                            seen_by[vertex], bag[end] = new, vertex
                            end += 1
                start[new + 1], kept[new], queue[back] = end, end - start[new], new
                front, back, new = front + 2, back + 1, new + 1
        for side in range(back - front):
            children[new, side] = queue[front + side]
        size = program.start[step + 1] - program.start[step]
        for slot in range(size):
            bag[start[new] + slot] = program.bag[program.start[step] + slot]
        start[new + 1], kept[new], renumbered[step] = start[new] + size, program.kept[step], new
        new += 1
    return renumbered


@kernel
def _measure(paired: Schedule, k: int) -> None:
    start, _, kept, children, length, _ = paired
    for step in range(len(kept)):
        forgotten = start[step + 1] - start[step] - kept[step]
        length[step] = min(k + 1, length[children[step, 0]] + length[children[step, 1]] - 1 + forgotten)
