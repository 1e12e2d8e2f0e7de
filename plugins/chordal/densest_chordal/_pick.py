"""Li's algorithm for chordal graphs: maximum-density steps with vertex bonuses, then Pick."""

from __future__ import annotations

import math

import numpy as np

from densest.flows import densest_beside, restricted
from densest.jit import Array, kernel
from densest.kernels import Adjacency, degrees, places
from densest.plugin import Answer, Task
from densest_chordal._greedy import bounded


def densest_steps_then_pick(task: Task) -> Answer:
    """Add densest sets until half of k is reached. One that would pass k is thinned by Pick."""
    graph, k = task.graph, task.options["k"]
    chosen, bound = np.zeros(graph.n, np.bool_), graph.m
    while 2 * (count := int(chosen.sum())) < k:
        task.progress(f"{count:,} of {k:,} vertices")
        step = densest_beside(graph.edges, chosen, ~chosen, lambda: task.stopped, count_chosen=False)
        if step is None:
            break
        densest, density = step
        if not count:
            bound = min(bound, math.floor(k * density))
        if count + int(densest.sum()) > k:
            order = task.finding("chordal").witness
            chosen |= _pick(graph.adjacency, order, places(order), densest, math.ceil(density / 2), k)
            break
        chosen |= densest
    return bounded(_filled(task, chosen), bound)


@kernel
def _pick(arcs: Adjacency, order: Array, place: Array, densest: Array, enough: int, k: int) -> Array:
    """Take more than k/4 and at most k/2 vertices of `densest`, rounded up, along an elimination order.

    A vertex with `enough` later neighbours (Li's predecessors) brings that clique. Any other comes alone: in a densest
    set its bonus and degree reach the density, so Li's second test always passes.
    """
    start, neighbour, _ = arcs
    picked, count, most = np.zeros(len(order), np.bool_), 0, (k + 1) // 2
    for vertex in order:
        if 4 * count > k:
            break
        if not densest[vertex]:
            continue
        count += int(not picked[vertex])
        picked[vertex] = True
        later = 0
        for arc in range(start[vertex], start[vertex + 1]):
            later += int(densest[neighbour[arc]] and place[neighbour[arc]] > place[vertex])
        if later >= enough:
            for arc in range(start[vertex], start[vertex + 1]):
                other = neighbour[arc]
                if count < most and densest[other] and place[other] > place[vertex] and not picked[other]:
                    picked[other] = True
                    count += 1
    return picked


def _filled(task: Task, chosen: Array) -> Array:
    """Li fills up with any vertices. These have the most chosen neighbours, and then the highest degree."""
    edges, free = task.graph.edges, np.flatnonzero(~chosen)
    inner, bonus = restricted(edges, chosen, ~chosen)
    ranked = free[np.lexsort((-degrees(inner), -bonus))]
    return np.concatenate([np.flatnonzero(chosen), ranked])[: task.options["k"]]
