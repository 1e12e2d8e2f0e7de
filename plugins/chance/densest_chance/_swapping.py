"""A random graph with the same degrees, by swapping the ends of two edges again and again.

A swap that would make a loop or repeat an edge still counts as a step, so that in the long run all such graphs are
equally likely.
"""

from __future__ import annotations

import numpy as np

from densest import Graph
from densest.jit import Array, compiled, kernel
from densest.plugin import InputOptions

_SWAPS_AN_EDGE = 20
_BLOCK = 1 << 18
_HEAVY_EDGES = 300
_LOW = (1 << 30) - 1


def kept_by_shuffle(graph: Graph) -> str:
    kept = "its side and its number of edges" if graph.sides is not None else "its number of edges"
    kept = "its numbers of arcs in and out" if graph.directed and graph.sides is None else kept
    return f"each vertex kept {kept}" + (", and the weights were dealt out at random" if graph.weighted else "")


def shuffled(graph: Graph, random: np.random.Generator, stop: Array) -> Graph:
    edges = graph.arcs() if graph.directed else graph.exact_edges
    tails, heads = edges.tails, edges.heads
    if graph.sides is not None:
        tails = np.where(graph.sides[tails], heads, tails)
        heads = edges.tails + heads - tails
    is_oriented, m = graph.directed or graph.sides is not None, len(tails)
    keys = tails.astype(np.int64) << 32 | heads
    slots = np.zeros(1 << (3 * m).bit_length(), np.int64)
    with compiled(m > _HEAVY_EDGES):
        _fill(keys, slots)
        for done in range(0, _SWAPS_AN_EDGE * m, _BLOCK):
            if stop[0]:
                break
            picks = random.integers(0, 2 * m, (min(_BLOCK, _SWAPS_AN_EDGE * m - done), 2), np.int32)
            _swap(keys, slots, picks, is_oriented)
    weights = edges.weights[random.permutation(m)] if graph.weighted else None
    options = InputOptions({"directed": graph.directed, "negative": "keep"})
    copy = Graph(graph.n, keys >> 32, keys & 0xFFFFFFFF, weights, labels=graph.labels, unit=graph.unit, options=options)
    if graph.sides is None:
        return copy
    copy = copy.with_sides(graph.sides, graph.side_names)
    return copy.with_directions() if graph.directed else copy


@kernel
def _home(key: int, mask: int) -> int:
    """No product leaves 63 bits."""
    mixed = (int(key) >> 32) * 0x9E3779B1 + (int(key) & _LOW) * 0x85EBCA77
    return (((mixed ^ mixed >> 29) & _LOW) * 0x9E3779B1 & 0xFFFFFFFF) * (mask // 4 + 1) >> 30 & mask


@kernel
def _slot(slots: Array, key: int) -> int:
    """Where a key is, or the empty slot where it would go. No edge has the key 0, which is a loop."""
    mask = len(slots) - 1
    slot = _home(key, mask)
    while slots[np.uint64(slot)] != 0 and slots[np.uint64(slot)] != key:
        slot = slot + 1 & mask
    return slot


@kernel
def _fill(keys: Array, slots: Array) -> None:
    for edge in range(len(keys)):
        slots[_slot(slots, keys[edge])] = keys[edge]


@kernel
def _remove(slots: Array, key: int) -> None:
    """Later keys of the run move back into the gap, unless that would put them before their homes."""
    mask = len(slots) - 1
    gap = _slot(slots, key)
    slot = gap + 1 & mask
    while slots[np.uint64(slot)] != 0:
        if (slot - _home(slots[np.uint64(slot)], mask) & mask) >= (slot - gap & mask):
            slots[np.uint64(gap)], gap = slots[np.uint64(slot)], slot
        slot = slot + 1 & mask
    slots[np.uint64(gap)] = 0


@kernel
def _swap(keys: Array, slots: Array, picks: Array, is_oriented: bool) -> None:
    """Each pick is twice an edge's number, and its last bit turns that edge round."""
    for step in range(len(picks)):
        one, other = picks[step, 0] >> 1, picks[step, 1] >> 1
        a, b = int(keys[one]) >> 32, int(keys[one]) & _LOW
        c, d = int(keys[other]) >> 32, int(keys[other]) & _LOW
        if not is_oriented and picks[step, 1] & 1:
            c, d = d, c
        if a == d or c == b or one == other:
            continue
        first = a << 32 | d if is_oriented or a < d else d << 32 | a
        second = c << 32 | b if is_oriented or c < b else b << 32 | c
        place = _slot(slots, first)
        if slots[place] != 0 or slots[_slot(slots, second)] != 0:
            continue
        slots[place] = first
        slots[_slot(slots, second)] = second
        _remove(slots, keys[one])
        _remove(slots, keys[other])
        keys[one], keys[other] = first, second
