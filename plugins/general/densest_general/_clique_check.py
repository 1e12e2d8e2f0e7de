"""Counts and lists cliques for the checks. No solver uses this code.

Counting is by Jain and Seshadhri, *The Power of Pivoting for Exact Clique Counting*. Where few edges are missing,
a sweep over those takes its place.
"""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from densest import Graph
from densest.jit import Array, compiled, kernel
from densest.kernels import peeling_order
from densest.plugin import interruptible

_WIDEST = 4_096
_HEAVY_EDGES = 300
_FEW_BRANCHES = 10_000
_FEW_GAPS = 12
_MOST_STATES = 4_096
_FEW_WANTED = 4


def count_cliques(graph: Graph, k: int) -> int:
    """Exact, however many they are."""
    if k <= 2:
        return graph.m if k == 2 else graph.n
    rank = np.argsort(peeling_order(graph.edges, graph.adjacency)[0])
    return _counted(graph, k, rank, np.ones(graph.n, np.bool_))[0]


def cliques_by_lowest(graph: Graph, k: int, layers: Array) -> Array:
    """For each vertex below the highest layer, the cliques in which it is lowest. Floats, exact below 2^53."""
    degree = np.diff(graph.adjacency.start)
    rank, is_low = np.argsort(np.lexsort((degree, layers))), layers < layers.max()
    first, later = _upwards(graph, rank)
    is_wide = np.diff(first) > _WIDEST
    counts = _counted(graph, k, rank, is_low & ~is_wide)[1]
    for vertex in np.flatnonzero(is_low & is_wide).tolist():  # Its neighbours' matrix would be too large.
        around = np.sort(later[first[vertex] : first[vertex + 1]])
        counts[vertex] = min(count_cliques(graph.subgraph(around), k - 1), 2**60)
    return counts


def list_cliques(graph: Graph, k: int) -> Array:
    """A row for each, in lexicographic order."""
    rows = np.empty((count_cliques(graph, k), k), np.int32)
    with compiled(graph.m > _HEAVY_EDGES):
        _fill(*_upwards(graph, np.arange(graph.n)), rows)
    return rows


def _upwards(graph: Graph, rank: Array) -> tuple[Array, Array]:
    """Each vertex's neighbours of higher rank, as starts and a list."""
    low = np.where(rank[graph.tails] < rank[graph.heads], graph.tails, graph.heads)
    order = np.argsort(low, kind="stable")
    return np.searchsorted(low[order], np.arange(graph.n + 1)), (graph.tails ^ graph.heads ^ low)[order]


def _counted(graph: Graph, k: int, rank: Array, is_root: Array) -> tuple[int, Array]:
    """The cliques whose lowest member is a root: their number, and as floats each root's."""
    first, later = _upwards(graph, rank)
    swept = {}
    for root in _nearly_complete(graph, k, first, later, is_root).tolist():
        count = _sweep(_gaps_above(root, first, later), k - 1)
        if count is not None:
            swept[root] = count
    is_left = is_root.copy()
    is_left[list(swept)] = False
    total, counts = _pivoted(graph, k, first, later, is_left)
    counts[list(swept)] = [min(count, 2**60) for count in swept.values()]
    return total + sum(swept.values()), counts


def _nearly_complete(graph: Graph, k: int, first: Array, later: Array, is_root: Array) -> Array:
    """The roots whose higher neighbours lack few edges. Each of those can double the work of pivoting."""
    width = np.diff(first)
    wide = [size for size in np.flatnonzero(np.bincount(width)).tolist() if math.comb(size, k - 3) > _FEW_BRANCHES]
    is_wide = is_root & np.isin(width, wide)
    gaps = width * (width - 1) // 2 - _pivoted(graph, 3, first, later, is_wide)[1]
    return np.flatnonzero(is_wide & (gaps > _FEW_GAPS) & (gaps <= 2 * width))


def _gaps_above(root: int, first: Array, later: Array) -> dict[int, set[int]]:
    """For each higher neighbour of the root, the others to which it has no edge."""
    around = set(later[first[root] : first[root + 1]].tolist())
    unlisted = {vertex: around.difference(later[first[vertex] : first[vertex + 1]].tolist()) for vertex in around}
    return {vertex: {other for other in unlisted[vertex] if vertex in unlisted[other]} for vertex in around}


def _sweep(gaps: dict[int, set[int]], k: int) -> int | None:
    """Take or leave each vertex in turn, merging the choices that bar the same later ones. None if too many differ.

    A tally has a digit of n bits for each size of clique. Following the missing edges keeps the barred vertices few.
    """
    n = len(gaps)
    waiting, ahead = list(gaps), set(gaps)
    tallies = Counter({frozenset[int](): 1})
    while ahead:
        if (vertex := waiting.pop()) not in ahead:
            continue
        ahead.remove(vertex)
        strangers = ahead & gaps[vertex]
        waiting += strangers
        before, tallies = tallies, Counter()
        for barred, tally in before.items():
            tallies[barred - {vertex}] += tally
            if vertex not in barred:
                tallies[barred | strangers] += tally << n
        if len(tallies) > _MOST_STATES:
            return None
    return (tallies.total() >> n * k) % (1 << n)


def _pivoted(graph: Graph, k: int, first: Array, later: Array, is_root: Array) -> tuple[int, Array]:
    widest = int(np.diff(first)[is_root].max(initial=0))
    table, counts = np.zeros((widest + 2, min(k, widest + 2)), np.int64), np.zeros(graph.n)
    roots = np.flatnonzero(is_root & (np.diff(first) >= k - 1))

    def count(stop: Array) -> None:
        with compiled(graph.m > _HEAVY_EDGES):
            _pivot(first, later, roots, table, counts, stop)

    if len(roots):
        interruptible(count)
    return sum(int(table[p, q]) * math.comb(p, q) for p, q in np.argwhere(table).tolist()), counts


@kernel
def _pivot(first: Array, later: Array, roots: Array, table: Array, counts: Array, stop: Array) -> None:
    """`table[p, q]` counts the times that any q of p pivots complete a clique. It has k columns.

    The candidate with the most links is the pivot. A clique either lies among it and its neighbours, or has a first
    member among the others.
    """
    depth, k = table.shape
    linked, place = np.zeros((depth, depth), np.uint8), np.full(len(counts), -1, np.int64)
    candidates, states = np.zeros((depth, depth), np.uint32), np.zeros((depth, 5), np.int64)
    for root in roots:
        around = later[first[root] : first[root + 1]]
        for one in range(len(around)):
            place[around[one]], candidates[0, one] = one, one
            linked[one, : len(around)] = 0
        for one in range(len(around)):
            for other in later[first[around[one]] : first[around[one] + 1]]:
                if place[other] >= 0:
                    linked[one, place[other]] = linked[place[other], one] = 1
        for vertex in around:
            place[vertex] = -1
        level, size, pivots, wanted, pivot, done = 0, len(around), 0, k - 1, -1, 0
        while level >= 0 and not stop[0]:
            is_pivot = pivot < 0
            if is_pivot:
                most, ends = -1, 0
                for one in range(size if wanted > 1 and size + pivots >= wanted else 0):
                    links, row = 0, candidates[level, one]
                    for other in range(size):
                        links += int(linked[row, candidates[level, other]])
                    ends += links
                    if links > most:
                        most, done = links, one
                if wanted <= 2:
                    pairs = pivots * (pivots - 1) // 2 + pivots * size + ends // 2
                    table[1, 1] += pairs if wanted == 2 else pivots + size
                    counts[root] += pairs if wanted == 2 else pivots + size
                    size = 0
                elif ends == size * (size - 1) or size + pivots < wanted:
                    table[pivots + size, wanted] += 1
                    ways = 1.0 if pivots + size >= wanted else 0.0
                    for step in range(min(wanted, pivots + size - wanted)):  # The short way round stays exact.
                        ways = np.rint(ways * (pivots + size - step) / (step + 1))
                    counts[root], size = counts[root] + ways, 0
                else:
                    pivot = int(candidates[level, done])
            while not is_pivot and done < size and linked[pivot, candidates[level, done]]:
                done += 1
            if done >= size:
                level -= 1
                size, pivots, wanted = states[level, 0], states[level, 1], states[level, 2]
                pivot, done = states[level, 3], states[level, 4]
                continue
            row, shared, size = candidates[level, done], 0, size - 1
            candidates[level, done] = candidates[level, size]
            for other in range(size):
                candidates[level + 1, shared] = candidates[level, other]
                shared += int(linked[row, candidates[level, other]])
            states[level, 0], states[level, 1], states[level, 2] = size, pivots, wanted
            states[level, 3], states[level, 4] = pivot, 0 if is_pivot else done
            level, size, pivot, done = level + 1, shared, -1, 0
            pivots, wanted = pivots + int(is_pivot), wanted - int(not is_pivot)


@kernel
def _fill(first: Array, later: Array, rows: Array) -> None:
    """Each level keeps those of its parent's candidates that are neighbours of the newest member."""
    k, count, widest = rows.shape[1], 0, 0
    for vertex in range(len(first) - 1):
        widest = max(widest, first[vertex + 1] - first[vertex])
    candidates, clique = np.zeros((k, widest + 1), np.int32), np.zeros(k, np.int32)
    size, done, depth_of = np.zeros(k, np.int64), np.zeros(k, np.int64), np.zeros(len(first), np.int64)
    starts, colour = np.zeros(k, np.int64), np.zeros(len(first), np.int64)
    for root in range(len(first) - 1 if len(rows) else 0):
        level, newest = -1, root
        while level >= 0 or newest >= 0:
            if newest >= 0:
                level += 1
                clique[level], size[level], done[level] = newest, 0, 0
                for other in later[first[newest] : first[newest + 1]]:
                    if depth_of[other] == level:
                        depth_of[other], candidates[level, size[level]] = level + 1, other
                        size[level] += 1
                newest = -1
                wanted = k - 1 - level
                starts[level] = size[level] - wanted + 1
                if wanted > _FEW_WANTED and starts[level] > 1:
                    starts[level] = _starts(first, later, candidates[level, : size[level]], wanted, colour)
            if done[level] >= starts[level]:
                for one in range(size[level]):
                    depth_of[candidates[level, one]] = level
                level -= 1
            elif level < k - 2:
                newest, done[level] = candidates[level, done[level]], done[level] + 1
            else:
                clique[k - 1], done[level] = candidates[level, done[level]], done[level] + 1
                for one in range(k):
                    rows[count, one] = clique[one]
                count += 1


@kernel
def _starts(first: Array, later: Array, candidates: Array, wanted: int, colour: Array) -> int:
    """How many of the first candidates may start a clique. The rest have too few colours. `colour` is left at 0."""
    seen_at = np.full(wanted + 1, -1)
    place = len(candidates)
    newest = 0
    while place and newest < wanted:
        place -= 1
        vertex = candidates[place]
        for other in later[first[vertex] : first[vertex + 1]]:
            seen_at[colour[other]] = place
        newest = 1
        while seen_at[newest] == place:
            newest += 1
        colour[vertex] = newest
    for vertex in candidates:
        colour[vertex] = 0
    return place + 1 if newest == wanted else 0
