"""Splits every edge between its disks by their potentials, without listing the edges.

Of the `whole` that an edge counts, a disk takes half, plus what the other's potential exceeds its own by, kept
between 0 and `whole`.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, in_parallel, kernel
from densest_geometry._tree import ALL, NONE, Tree, ball_at, batches, meets, overlap, skip


class Shares(NamedTuple):
    load: Array
    degree: Array
    split: Array
    """How many of its edges a disk shares with the other end. Only these respond to its potential."""


def shares(tree: Tree, potential: Array, whole: int, stop: Array, places: Array | None = None) -> Shares | None:
    """For the given places, or all. None once `stop[0]` is true."""
    wanted = np.arange(len(potential)) if places is None else places
    result = np.empty((len(wanted), 3), np.int64)
    summary = _summarise(tree, potential, whole)

    def work(batch: slice) -> None:
        if not stop[0]:
            _share_each(tree, potential, summary, whole, wanted[batch], result[batch])

    in_parallel(work, batches(len(wanted)))
    return None if stop[0] else Shares(*result.T)


@kernel
def _summarise(tree: Tree, potential: Array, whole: int) -> Array:
    """Each node's least and greatest potential and, if those are close, the sum of the excesses over the least."""
    summary = np.zeros((len(tree.first), 3), np.int64)
    for node in range(1, len(summary)):
        values = potential[tree.first[node] : tree.last[node]]
        least, most, excess = values[0], values[0], 0
        for value in values:
            least, most = min(least, value), max(most, value)
        if most - least <= whole:
            for value in values:
                excess += value - least
        summary[node, 0], summary[node, 1], summary[node, 2] = least, most, excess
    return summary


@kernel
def _share_each(tree: Tree, potential: Array, summary: Array, whole: int, places: Array, result: Array) -> None:
    balls, _, first, last, box, lonlat = tree
    for row, own in enumerate(places):
        query, base = ball_at(balls, own), whole // 2 - potential[own]
        node, load, degree, split = 1, -(whole // 2), -1, -1  # A disk meets itself.
        while node:
            state, size = overlap(query, box, node, lonlat), int(last[node] - first[node])
            least, most = base + summary[node, 0], base + summary[node, 1]
            if state == ALL and (most <= 0 or least >= whole):
                load, degree = load + (size * whole if most > 0 else 0), degree + size
            elif state == ALL and least >= 0 and most <= whole:
                load, degree, split = load + size * least + summary[node, 2], degree + size, split + size
            elif state != NONE and 2 * node < len(first):
                node *= 2
                continue
            elif state != NONE:
                for place in range(np.uint64(first[node]), np.uint64(last[node])):
                    joined, share = meets(query, ball_at(balls, place), lonlat), base + potential[place]
                    load += min(max(share, 0), whole) & -int(np.int64(joined))
                    degree += int(joined)
                    split += int(joined & (share > 0) & (share < whole))
            node = skip(node)
        result[row, 0], result[row, 1], result[row, 2] = load, degree, split
