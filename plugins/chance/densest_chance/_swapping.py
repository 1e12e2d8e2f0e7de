"""A random graph with the same degrees, by swapping the ends of two edges again and again.

A swap that would make a loop or repeat an edge still counts as a step, so that in the long run all such graphs are
equally likely.
"""

from __future__ import annotations

import numpy as np

from densest import Graph
from densest.jit import Array, compiled, kernel
from densest.plugin import InputOptions

_SWAPS_AN_EDGE = 8  # On real networks, the copies' densities have settled by 3.
_FEWEST_SWAPS = 500
_BATCH = 64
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
    swaps = max(_SWAPS_AN_EDGE * m, _FEWEST_SWAPS) if m > 1 else 0
    keys = tails.astype(np.int64) << 32 | heads
    chains = np.full(4 * m + 1, -1, np.int32), np.empty(m, np.int32)
    with compiled(m > _HEAVY_EDGES):
        _chain(keys, *chains)
        for done in range(0, swaps, _BLOCK):
            if stop[0]:
                break
            picks = random.integers(0, 2 * m, (min(_BLOCK, swaps - done), 2), np.int32)
            _swap(keys, *chains, picks, is_oriented)
    weights = edges.weights[random.permutation(m)] if graph.weighted else None
    options = InputOptions({"directed": graph.directed, "signed": True})
    copy = Graph(graph.n, keys >> 32, keys & 0xFFFFFFFF, weights, labels=graph.labels, unit=graph.unit, options=options)
    if graph.sides is None:
        return copy
    copy = copy.with_sides(graph.sides, graph.side_names)
    return copy.with_directions() if graph.directed else copy


@kernel
def _bucket(key: int, count: int) -> int:
    """No product leaves 63 bits."""
    mixed = (int(key) >> 32) * 0x9E3779B1 + (int(key) & _LOW) * 0x85EBCA77
    return (((mixed ^ mixed >> 29) & _LOW) * 0x9E3779B1 >> 2 & _LOW) * count >> 30


@kernel
def _chain(keys: Array, first: Array, following: Array) -> None:
    """A hash table of the edges: `first` has an edge of each bucket, and `following` the next; -1 ends a chain."""
    for edge in range(len(keys)):
        bucket = _bucket(keys[edge], len(first))
        following[edge], first[bucket] = first[bucket], edge


@kernel
def _swap(keys: Array, first: Array, following: Array, picks: Array, is_oriented: bool) -> None:
    """Each pick is twice an edge's number, and its last bit turns that edge round."""
    count = len(first)

    def is_present(key: int) -> bool:
        edge = int(first[np.uint64(_bucket(key, count))])
        while edge >= 0 and keys[np.uint64(edge)] != key:
            edge = int(following[np.uint64(edge)])
        return edge >= 0

    def rekey(edge: int, key: int) -> None:
        bucket = np.uint64(_bucket(keys[np.uint64(edge)], count))
        before = int(first[bucket])
        if before == edge:
            first[bucket] = following[np.uint64(edge)]
        else:
            while following[np.uint64(before)] != edge:
                before = int(following[np.uint64(before)])
            following[np.uint64(before)] = following[np.uint64(edge)]
        bucket = np.uint64(_bucket(key, count))
        keys[np.uint64(edge)], following[np.uint64(edge)], first[bucket] = key, first[bucket], edge

    def swapped(step: int) -> tuple[int, int]:
        """The two new keys, of which a loop's is 0."""
        one, other = int(keys[np.uint64(picks[step, 0] >> 1)]), int(keys[np.uint64(picks[step, 1] >> 1)])
        turn = 0 if is_oriented else int(picks[step, 1]) & 1
        a, b, c, d = one >> 32, one & _LOW, other >> 32 * (1 - turn) & _LOW, other >> 32 * turn & _LOW
        if not is_oriented:
            a, d, c, b = min(a, d), max(a, d), min(c, b), max(c, b)
        return (a << 32 | d if a != d else 0), (c << 32 | b if c != b else 0)

    fetched = np.zeros(_BATCH, np.int64)
    for start in range(0, len(picks), _BATCH):
        stop = min(start + _BATCH, len(picks))
        # Loads that wait for nothing overlap, so this loop fetches what the next would wait for.
        for step in range(start, stop):
            total = 0
            for key in swapped(step):
                total += int(first[np.uint64(_bucket(key, count))])
            for end in range(2):
                edge = np.uint64(picks[step, end] >> 1)
                total += int(first[np.uint64(_bucket(keys[edge], count))]) + int(following[edge])
            fetched[step - start] = total
        for step in range(start, stop):
            new, other = swapped(step)
            if new and other and not is_present(new) and not is_present(other):
                rekey(int(picks[step, 0]) >> 1, new)
                rekey(int(picks[step, 1]) >> 1, other)
