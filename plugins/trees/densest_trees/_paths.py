"""Exact depth-first search for the densest path."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest.jit import Array, compiled, kernel
from densest.kernels import Adjacency, components, greatest_ratio
from densest_trees._state import MOST_TIES, Part, State

_TIE_EFFORT, _EFFORT_OF_A_TIE = 20_000_000, 5_000  # roughly, visits to an edge


def search_paths(state: State, part: Part) -> None:
    """Search every path of `part` that could be the densest, until done."""
    edges, arcs, _ = part
    component = components(edges)[1]
    linked = np.flatnonzero(np.diff(arcs.start))
    heaviest = arcs.edge[arcs.start[linked]]
    rank = np.full(edges.n, len(edges.tails))  # Of each vertex's heaviest edge, among the distinct weights.
    rank[linked] = np.r_[0, np.cumsum(edges.weights[1:] != edges.weights[:-1])][heaviest]
    starts = np.lexsort((np.diff(arcs.start), rank))
    path, cursor, taken = (np.zeros(edges.n, np.int64) for _ in range(3))
    visited = np.zeros(edges.n, np.bool_)
    trail, stop = (path, cursor, taken, visited), state.task.stop
    place = depth = ties = 0
    most_ties = MOST_TIES + _TIE_EFFORT // (_EFFORT_OF_A_TIE + edges.n + len(edges.tails))
    while not state.done:
        density = state.density
        gain, needed = part.rounded_gains(density)
        slack = edges.n if ties >= most_ties else 0  # Rounding adds less than 1 to an edge.
        hope = np.zeros(edges.n, np.int64)
        hope[linked] = np.maximum(gain[heaviest], 0)
        unvisited = np.zeros_like(hope)
        np.add.at(unvisited, component[~visited], hope[~visited])
        gained = np.zeros(edges.n + 1, gain.dtype)
        gained[1 : max(depth, 1)] = np.cumsum(gain[taken[: max(depth - 1, 0)]])
        prospects = (gain, gained, hope, unvisited, component)
        with compiled(part.is_slow_to_search):
            place, depth, length = _advance(arcs, starts, trail, prospects, needed + slack, place, depth, stop)
        if length:
            # At the new density, another prefix of the same path may be better still.
            best = greatest_ratio(edges.weights[taken[: depth - 1]].cumsum(), np.arange(2, depth + 1))[0]
            ties += not state.consider(part, taken[: best + 1])
        elif place == len(starts) and not depth and slack:
            state.give_up_ties(density + Fraction(slack << part.shift(density), density.denominator))
        elif place == len(starts) and not depth:
            state.limit(density)


@kernel
def _advance(
    arcs: Adjacency,
    starts: Array,
    trail: tuple[Array, Array, Array, Array],
    prospects: tuple[Array, Array, Array, Array, Array],
    needed: int,
    place: int,
    depth: int,
    stop: Array,
) -> tuple[int, int, int]:
    """Go on from a path of `depth` vertices until a prefix gains more than `needed`, and return its length too."""
    path, cursor, taken, visited = trail
    gain, gained, hope, unvisited, component = prospects
    length = 0
    while not stop[0] and (depth or place < len(starts)):
        if depth:
            last = path[depth - 1]
            arc, so_far = cursor[depth - 1], gained[depth - 1]
            # No prefix of the densest path loses, or cutting it off would leave a denser one. Later arcs are lighter.
            is_spent = arc == arcs.start[last + 1] or so_far + gain[arcs.edge[arc]] < 0
            if is_spent or so_far + unvisited[component[last]] <= needed:
                if length:
                    break
                visited[last] = False
                unvisited[component[last]] += hope[last]
                depth -= 1
                continue
            cursor[depth - 1] += 1
            vertex = arcs.neighbour[arc]
            if visited[vertex]:
                continue
            taken[depth - 1], gained[depth] = arcs.edge[arc], so_far + gain[arcs.edge[arc]]
            if gained[depth] > needed:
                needed, length = gained[depth], depth
        else:
            vertex = starts[place]
            place += 1
        path[depth], cursor[depth], visited[vertex] = vertex, arcs.start[vertex], True
        unvisited[component[vertex]] -= hope[vertex]
        depth += 1
    return place, depth, length
