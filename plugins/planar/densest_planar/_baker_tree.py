"""Baker's tree of an outerplanar graph, as a table program.

The vertices stand round a circle. Neighbours on it that no edge joins get an exterior edge that counts nothing,
which settles bridges, cut vertices and separate components alike. Each edge (x, z) then closes one face, and its
table merges, left to right, the tables of the face's other edges.
"""

from __future__ import annotations

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Edges
from densest_planar._program import Program


def baker_tree(edges: Edges, circle: Array) -> Program:
    n = edges.n
    if n < 3:
        owner = np.zeros(len(edges.tails), np.int64)
        return Program(np.array([0, n]), circle.copy(), np.zeros(1, np.int32), np.full(1, -1, np.int32), owner)
    position = np.empty(n, np.int32)
    position[circle] = np.arange(n)
    ends = position[edges.tails], position[edges.heads]
    left, right = np.minimum(*ends), np.maximum(*ends)
    inner_first = np.argsort(right.astype(np.int64) * n - left)
    left, right, owner = left[inner_first], right[inner_first], np.empty(len(left), np.int64)
    bag, parent, forgotten_at, closes = _merge_faces(n, left, right)
    owner[inner_first] = np.where(closes >= 0, closes, np.minimum(forgotten_at[left], forgotten_at[right]))
    start, kept = np.r_[0 : 3 * n - 5 : 3, 3 * n - 4], np.full(n - 1, 2, np.int32)
    kept[-1] = 0
    return Program(start, circle[bag], kept, parent, owner)


@kernel
def _merge_faces(n: int, left: Array, right: Array) -> tuple[Array, Array, Array, Array]:
    """Sweep the circle. The stack holds where the open tables end, and their steps; an exterior edge has none."""
    bag, parent = np.empty(3 * n - 4, np.int64), np.full(n - 1, -1, np.int32)
    forgotten_at, closes = np.full(n, n - 2, np.int64), np.full(len(left), -1, np.int64)
    corner, table = np.zeros(n, np.int64), np.full(n, -1, np.int64)
    top, swept, step = 0, 0, 0
    for edge in range(len(left) + 1):
        x, z = (left[edge], right[edge]) if edge < len(left) else (0, n - 1)
        while swept < z:
            top, swept = top + 1, swept + 1
            corner[top], table[top] = swept, -1
        base = top
        while corner[base] > x:
            base -= 1
        for slot in range(base + 2, top + 1):
            y = corner[slot - 1]
            bag[3 * step], bag[3 * step + 1], bag[3 * step + 2] = x, corner[slot], y
            for child in table[slot - 1 : slot + 1]:
                if child >= 0:
                    parent[child] = step
            forgotten_at[y] = table[slot] = step
            step += 1
        if edge < len(left):
            closes[edge] = table[top]
        corner[base + 1], table[base + 1] = z, table[top]
        top = base + 1
    bag[-2], bag[-1], parent[n - 3] = 0, n - 1, n - 2
    return bag, parent, forgotten_at, closes
