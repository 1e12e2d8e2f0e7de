"""Li's scheme for proper interval graphs: choose among cells of cliques that overlap.

docs/internals/k-subgraph-solvers.md has the proof.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from densest.jit import Array
from densest.plugin import Answer, Bid, Task, counted
from densest_chordal._cell_sweep import BYTES_A_CELL, Cells, best_unions
from densest_chordal._greedy import bounded, largest_cliques_first
from densest_chordal._proper_order import neighbourhoods

_FIRST_PARTS = 2
# Fitted to the time of all rounds together, on random unit intervals.
_PARTS_TIMES_EPSILON = 1.1
_SECONDS_A_CELL = 1e-5
_SECONDS_AN_ENTRY = 1e-8


class Round(NamedTuple):
    places: Array
    edges: int
    bound: int


def bid(task: Task) -> Bid:
    """The parts that epsilon needs and the number of undominated states are estimates."""
    greedy, n = largest_cliques_first(task), task.graph.n
    if greedy.edges == greedy.bound:
        return Bid(1, _SECONDS_A_CELL, 32 * n, "the largest cliques are optimal")
    parts = math.ceil(min(greedy.largest_clique, _PARTS_TIMES_EPSILON / task.epsilon if task.epsilon else math.inf))
    cells = min(n, n * parts / (1 + task.graph.m / n))
    each = 1.5 + parts**2 / 150
    states = (task.options["k"] + 1) * each
    seconds = cells * (_SECONDS_A_CELL + _SECONDS_AN_ENTRY * states * each * (parts + 8))
    memory = 32 * n + cells * (BYTES_A_CELL + 4 * states) + 12 * states * (parts + 4)
    return Bid(1 - task.epsilon, seconds, memory, f"cliques in about {counted(parts, 'part')}")


def solve(task: Task) -> Answer:
    """Cut the columns ever finer, until the answer is near enough to the bound. 16 / epsilon parts always suffice."""
    greedy, share = largest_cliques_first(task), 1 - Fraction(task.epsilon)
    vertices, edges, bound = greedy.vertices, greedy.edges, greedy.bound
    if edges >= share * bound:
        return bounded(vertices, bound)
    order = task.finding("proper-interval").witness
    reach = neighbourhoods(task.graph.adjacency, order)[1]
    # The states cannot be counted beforehand, so other solvers keep a share of the time.
    spare = 0 if task.forced or math.isinf(task.seconds_left) else task.seconds_left / 3
    parts = _FIRST_PARTS
    while edges < share * bound:
        task.offer(bounded(vertices, bound))
        if 2 * parts > greedy.largest_clique:  # Cells this small would save no work over the exact round.
            parts = greedy.largest_clique
        if (found := choose_cells(task, reach, parts, spare)) is None:
            break
        if found.edges > edges:
            vertices, edges = order[found.places], found.edges
        bound = min(bound, found.bound)
        parts = _finer(parts, 1 - found.edges / found.bound, task.epsilon)
    return bounded(vertices, bound)


def _finer(parts: int, gap: float, epsilon: float) -> int:
    """The gap falls about as fast as the parts grow, and the work grows much faster."""
    return 2 * parts if gap >= 2 * epsilon else max(parts + 1, math.ceil(parts * gap / epsilon))


def choose_cells(task: Task, reach: Array, parts: int, spare: float) -> Round | None:
    """k places whose edges are within 16 / `parts` times the optimum of the bound. None if time runs out."""
    k, cells = task.options["k"], _cut(reach, parts)
    largest = int(cells.size.max())
    unions = best_unions(task, cells, k - largest + 1, k + largest - 1, spare)
    if unions is None:
        return None
    bound, size = _interpolate(unions.edges, k, largest)
    union = np.flatnonzero(np.repeat(unions.cells_of(size), cells.size))
    places = max(union[-k:], union[:k], key=lambda trimmed: _edges_among(trimmed, reach))
    return Round(places, _edges_among(places, reach), bound)


def _cut(reach: Array, parts: int) -> Cells:
    """A column runs from its first vertex to that vertex's reach. Cut each into at most `parts` even cells."""
    starts, last = [0], reach.tolist()
    while starts[-1] < len(last):
        starts.append(last[starts[-1]] + 1)
    heights = np.diff(starts)
    first, height = np.repeat(starts[:-1], heights), np.repeat(heights, heights)
    keys = first + (np.arange(len(reach)) - first) * np.minimum(height, parts) // height
    _, cell, size = np.unique(keys, return_inverse=True, return_counts=True)
    return Cells(size, cell[reach[np.cumsum(size) - 1]])


def _interpolate(edges: Array, k: int, largest: int) -> tuple[int, int]:
    """The most edges on k vertices with one cell taken in part, and a size from k up whose union has no fewer."""
    best = int(edges[k]), k
    for above in range(k + 1, k + largest):
        below = np.arange(above - largest, k)
        below = below[edges[below] >= 0]
        if edges[above] >= 0 and len(below):
            low = np.minimum(edges[below], edges[above])
            chords = low + (edges[above] - low) * (k - below) // (above - below)
            best = max(best, (int(chords.max()), above))
    return best


def _edges_among(places: Array, reach: Array) -> int:
    return int((np.searchsorted(places, reach[places], "right") - np.arange(1, len(places) + 1)).sum())
