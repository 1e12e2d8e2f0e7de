"""The decomposition framework of Leibovich's thesis (Lemma 3.1).

If every answer splits into pieces of at most k vertices that share no edge, and its size is at least beta times the
sum of theirs, then the densest such piece has beta times the optimum. Paths and trees differ only in k and in degree.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from densest.jit import Array, compiled, kernel
from densest.kernels import Adjacency, Edges, Wide, shift_to_fit
from densest.plugin import Answer, Task
from densest_trees._state import MOST_TIES, Part, State

_MOST_RIVALS = 200_000  # edges in all


def decomposition(task: Task) -> tuple[int, Fraction]:
    """The lemma's k and beta. A path splits into pieces of l edges, and a tree into pieces of l to 3l (Lemma 3.2)."""
    n = task.data.n
    length = max(1, math.ceil(1 / Fraction(str(task.epsilon))) - 1) if task.epsilon else n
    size = (length if task.problem == "path" else 3 * length) + 1
    return (n, Fraction(1)) if size >= n else (size, Fraction(length, length + 1))


def approximate(task: Task) -> Answer:
    state = State(task)
    size, beta = decomposition(task)
    try_every_piece(state, state.whole, size, beta)
    return state.answer()


def try_every_piece(state: State, part: Part, size: int, beta: Fraction = Fraction(1)) -> None:
    """Consider every path or tree of at most `size` vertices. Given time, bound the optimum by the best over `beta`."""
    degree, stop, edges, shift = 2 if state.is_path else size, state.task.stop, part.edges, 0
    if isinstance(edges.weights, Wide):
        shift = shift_to_fit(max(edges.total(), math.ceil(state.density)) * edges.n**2, 2**60)
        edges = edges._replace(weights=edges.weights.rounded(shift, up=True))

    def search(rivals: Array) -> Fraction:
        record = np.array([state.density.numerator >> shift, state.density.denominator])
        with compiled(part.is_slow_to_search):
            state.consider(part, _densest_piece(edges, part.arcs, size, degree, record, rivals, stop))
        return Fraction(int(record[0]) << shift, int(record[1]))

    bound = search(np.empty((0, size), np.int64))
    if stop[0]:
        return
    if bound > state.density:  # Rounding leaves a gap: weigh exactly each piece that may lie in it.
        state.limit(bound / beta)
        search(rivals := np.full((_MOST_RIVALS // size + MOST_TIES, size), -1))
        for rival in rivals[rivals[:, 0] >= 0]:
            state.consider(part, rival[rival >= 0])
        if stop[0]:
            return
        if rivals[-1, 0] >= 0:
            state.give_up_ties(bound / beta)
            return
    state.limit(state.density / beta)


@kernel
def _densest_piece(
    edges: Edges, arcs: Adjacency, size: int, most_degree: int, record: Array, rivals: Array, stop: Array
) -> Array:
    """Grow each piece once, from its heaviest edge. `record` is the weight and the size of the one to beat.

    If `rivals` has rows, the record stands, and the pieces that beat it are listed there until it is full.
    """
    listed = 0
    n, tails, heads, weights = edges
    frontier, degree = np.zeros(2 * len(tails), np.int64), np.zeros(n, np.int64)
    piece, best, best_count = np.zeros(n, np.int64), np.zeros(n, np.int64), 0
    cursor, end = np.zeros(n + 1, np.int64), np.zeros(n + 1, np.int64)
    for first in range(len(tails)):
        frontier[0], cursor[0], end[0] = first, 0, 1
        count = weight = 0
        while not stop[0]:
            at_best = weight + (size - 1 - count) * weights[first]
            if count == size - 1 or cursor[count] == end[count] or at_best * record[1] <= record[0] * size:
                if not count:
                    break
                count -= 1
                weight -= weights[piece[count]]
                degree[tails[piece[count]]] -= 1
                degree[heads[piece[count]]] -= 1
                continue
            edge = frontier[cursor[count]]
            cursor[count] += 1
            one, other = degree[tails[edge]], degree[heads[edge]]
            if min(one, other) > 0 or max(one, other) == most_degree:
                continue
            piece[count], cursor[count + 1], end[count + 1] = edge, cursor[count], end[count]
            count += 1
            weight += weights[edge]
            for vertex in (tails[edge], heads[edge]):
                degree[vertex] += 1
                if degree[vertex] == 1:
                    for arc in range(arcs.start[vertex], arcs.start[vertex + 1]):
                        if arcs.edge[arc] > first and not degree[arcs.neighbour[arc]]:
                            frontier[end[count]] = arcs.edge[arc]
                            end[count] += 1
            if weight * record[1] <= record[0] * (count + 1):
                continue
            if len(rivals):
                for place in range(count):
                    rivals[listed, place] = piece[place]
                listed += 1
                if listed == len(rivals):
                    return best[:0]
            else:
                record[0], record[1], best_count = weight, count + 1, count
                for place in range(count):
                    best[place] = piece[place]
    return best[:best_count]
