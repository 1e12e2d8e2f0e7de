"""A packed tree over disks, which counts whole subtrees without listing them.

The radius is a fourth axis to split on, so the few very large disks of a tower file do not widen every box.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, frozen, in_parallel, kernel
from densest.kernels import meet

NONE, SOME, ALL = 0, 1, 2
_LEAF = 160
_BLOCK = 16
_MARGIN = 1e-12  # Rounding must not let a box decide otherwise than its disks would.
_BATCH = 512

Ball = tuple[float, float, float, float, float]


class Tree(NamedTuple):
    """Node i has the children 2i and 2i + 1, and holds the places `first[i]` to `last[i]`. The root is node 1."""

    balls: Array
    """Five rows as in `Disks.balls`, by place."""
    number: Array
    """The column of the given balls that each place holds."""
    first: Array
    last: Array
    box: Array
    """For each node, the least x, y, z and sine with that sine's cosine, then the greatest."""
    lonlat: bool


def build(balls: Array, lonlat: bool) -> Tree:
    n = balls.shape[1]
    nodes = 2 << (max(n - 1, 0) // _LEAF).bit_length()
    first, last = np.zeros(nodes, np.uint32), np.full(nodes, n, np.uint32)
    tree = Tree(np.array(balls, order="C"), np.arange(n, dtype=np.int32), first, last, np.zeros((nodes, 10)), lonlat)
    if n:
        _split(tree)
    return tree


@kernel
def _split(tree: Tree) -> None:
    balls, number, first, last, box, _ = tree
    for node in range(1, len(first)):
        low, high, widest = int(first[node]), int(last[node]), 0
        for axis in range(4):
            least, most = low, low
            for place in range(low, high):
                least = place if balls[axis, place] < balls[axis, least] else least
                most = place if balls[axis, place] > balls[axis, most] else most
            box[node, axis], box[node, 5 + axis] = balls[axis, least], balls[axis, most]
            box[node, 4], box[node, 9] = balls[4, least], balls[4, most]
            if box[node, 5 + axis] - box[node, axis] > box[node, 5 + widest] - box[node, widest]:
                widest = axis
        if 2 * node < len(first):
            # Vector instructions take whole blocks, and leave the rest to slow scalar code.
            middle = low + (high - low + _BLOCK) // (2 * _BLOCK) * _BLOCK
            _select(balls, number, widest, low, high - 1, middle)
            first[2 * node], last[2 * node], first[2 * node + 1], last[2 * node + 1] = low, middle, middle, high


@kernel
def _select(balls: Array, number: Array, axis: int, low: int, high: int, middle: int) -> None:
    """Hoare's selection: no key before `middle` is greater than a key from there on."""
    key = balls[axis]
    while low < high:
        pivot, left, right = key[low + (low * 7919 + high * 104729) // 11 % (high - low + 1)], low, high
        while left <= right:
            while key[left] < pivot:
                left += 1
            while key[right] > pivot:
                right -= 1
            if left <= right:
                for row in range(5):
                    balls[row, left], balls[row, right] = balls[row, right], balls[row, left]
                number[left], number[right] = number[right], number[left]
                left, right = left + 1, right - 1
        if right < middle:
            low = left
        if middle < left:
            high = right


@kernel
def ball_at(balls: Array, place: int) -> Ball:
    return balls[0, place], balls[1, place], balls[2, place], balls[3, place], balls[4, place]


@kernel
def meets(query: Ball, other: Ball, lonlat: bool) -> bool:
    x, y, z = query[0] - other[0], query[1] - other[1], query[2] - other[2]
    if not lonlat:  # The same test, without the terms that are constant in the plane.
        return meet(x * x + y * y, query[3], 1.0, other[3], 1.0, False)
    return meet(x * x + y * y + z * z, query[3], query[4], other[3], other[4], True)


@kernel
def overlap(query: Ball, box: Array, node: int, lonlat: bool) -> int:
    """Whether the query meets NONE, SOME or ALL of a node's disks."""
    near, far = 0.0, 0.0
    for axis in range(3):
        below, above = box[node, axis] - query[axis], query[axis] - box[node, 5 + axis]
        gap, span = max(max(below, above), 0.0), min(below, above)
        near, far = near + gap * gap, far + span * span
    if not meet(near * (1 - _MARGIN), query[3], query[4], box[node, 8], box[node, 9], lonlat):
        return NONE
    return ALL if meet(far * (1 + _MARGIN), query[3], query[4], box[node, 3], box[node, 4], lonlat) else SOME


@kernel
def skip(node: int) -> int:
    """The next node in preorder outside this one's subtree, or 0 after the last."""
    while node & 1:
        node >>= 1
    return node + 1 if node else 0


@kernel
def report(tree: Tree, query: Ball, found: Array) -> int:
    """Write the numbers of the disks that meet the query into `found`, until it is full. Return how many."""
    balls, number, first, last, box, lonlat = tree
    node, count = 1, 0
    while node and count < len(found):
        state = overlap(query, box, node, lonlat)
        if state == SOME and 2 * node < len(first):
            node *= 2
            continue
        if state != NONE:
            for place in range(first[node], last[node]):
                if count == len(found):
                    break
                found[count] = number[place]
                count += int(state == ALL or meets(query, ball_at(balls, place), lonlat))
        node = skip(node)
    return count


@kernel
def count(tree: Tree, query: Ball) -> int:
    """How many disks meet the query."""
    balls, _, first, last, box, lonlat = tree
    node, total = 1, 0
    while node:
        state = overlap(query, box, node, lonlat)
        if state == ALL:
            total += int(last[node] - first[node])
        elif state == SOME and 2 * node < len(first):
            node *= 2
            continue
        elif state == SOME:
            for place in range(np.uint64(first[node]), np.uint64(last[node])):
                total += int(meets(query, ball_at(balls, place), lonlat))
        node = skip(node)
    return total


def batches(n: int) -> list[slice]:
    """Many short runs, since queries in a cluster cost far more than the rest."""
    size = max(_BATCH, n // 256)
    return [slice(first, min(first + size, n)) for first in range(0, n, size)]


def degrees(tree: Tree, places: Array | None = None) -> Array:
    """How many other disks meet each disk, by place."""
    places = np.arange(len(tree.number)) if places is None else places
    degree = np.empty(len(places), np.int64)
    in_parallel(lambda batch: _count_each(tree, places[batch], degree[batch]), batches(len(places)))
    return degree


@kernel
def _count_each(tree: Tree, places: Array, degree: Array) -> None:
    for row in range(len(places)):
        degree[row] = count(tree, ball_at(tree.balls, places[row])) - 1


def pairs(tree: Tree, degree: Array) -> tuple[Array, Array]:
    """Every intersecting pair once, sorted, as two arrays of numbers. `degree` is what `degrees` gave."""
    tails, heads = (np.empty(int(degree.sum()) // 2, np.int32) for _ in range(2))
    _list_pairs(tree, np.argsort(tree.number), np.empty(int(degree.max(initial=0)) + 1, np.int32), tails, heads)
    return frozen(tails), frozen(heads)


@kernel
def _list_pairs(tree: Tree, place_of: Array, found: Array, tails: Array, heads: Array) -> None:
    """Count each tail's pairs, then deal out the heads in ascending order, which leaves nothing to sort."""
    free = np.zeros(len(place_of) + 1, np.int64)
    for place in range(len(place_of)):
        tail = tree.number[place]
        for head in found[: report(tree, ball_at(tree.balls, place), found)]:
            free[tail + 1] += int(head > tail)
    for tail in range(len(place_of)):
        free[tail + 1] += free[tail]
        tails[free[tail] : free[tail + 1]] = tail
    for head in range(len(place_of)):
        for tail in found[: report(tree, ball_at(tree.balls, place_of[head]), found)]:
            if tail < head:
                heads[free[tail]] = head
                free[tail] += 1


@kernel
def keep_meeting(balls: Array, query: Array, lonlat: bool, rows: Array) -> int:
    """Move the rows whose disks meet the query to the front, and return how many they are."""
    kept = 0
    for row in rows:
        rows[kept] = row
        kept += int(meets(ball_at(query, 0), ball_at(balls, row), lonlat))
    return kept
