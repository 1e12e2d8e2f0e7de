"""Exact depth-first search for the densest path."""

from __future__ import annotations

import numpy as np

from densest.jit import Array, compiled, kernel
from densest.kernels import Adjacency, components
from densest_trees._state import Part, State


def search_paths(state: State, part: Part) -> None:
    """Search every path of `part` that could be the densest, until done."""
    edges, arcs, _ = part
    component = components(edges)[1]
    heaviest = np.zeros(edges.n, edges.weights.dtype)
    np.maximum.at(heaviest, edges.tails, edges.weights)
    np.maximum.at(heaviest, edges.heads, edges.weights)
    starts = np.lexsort((np.diff(arcs.start), -np.unique(heaviest, return_inverse=True)[1]))
    path, cursor, taken = (np.zeros(edges.n, np.int64) for _ in range(3))
    visited = np.zeros(edges.n, np.bool_)
    trail, stop = (path, cursor, taken, visited), state.task.stop
    place = depth = 0
    while not state.done:
        density = state.density
        hope = np.maximum(heaviest * density.denominator - density.numerator, 0)
        unvisited = np.zeros_like(hope)
        np.add.at(unvisited, component[~visited], hope[~visited])
        gain = part.gains(density)
        gained = np.zeros(edges.n + 1, gain.dtype)
        gained[1 : max(depth, 1)] = np.cumsum(gain[taken[: max(depth - 1, 0)]])
        prospects = (gain, gained, hope, unvisited, component)
        with compiled(part.is_slow_to_search):
            place, depth, length = _advance(arcs, starts, trail, prospects, density.numerator, place, depth, stop)
        if length:
            # At the new density, another prefix of the same path may be better still.
            weights = np.cumsum(edges.weights[taken[: depth - 1]])
            while state.consider(part, taken[:length]):
                totals = weights * state.density.denominator
                totals -= np.arange(1, depth).astype(weights.dtype) * state.density.numerator
                length = int(totals.argmax()) + 1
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
