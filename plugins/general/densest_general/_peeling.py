"""Charikar's greedy peeling, and Greedy++, which peels again and again with each vertex's load as a head start."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest.jit import Array, shape_kernel
from densest.kernels import Edges, Integers, Wide, peeling_order, places, with_room
from densest.plugin import Answer, Task, load_certificate

_NOTHING = np.empty(0, np.int64)


def peel(task: Task) -> Answer:
    graph = task.graph
    order, taken = peeling_order(graph.exact_edges, graph.adjacency)
    layers = load_certificate(places(order), np.ones(graph.n, np.int64), _NOTHING, _NOTHING)
    return Answer(_densest_tail(order, taken)[0], certificate=layers)


def greedy_plus_plus(task: Task, rounds: int, ratio: Fraction) -> Answer:
    """Stop after `rounds`, or once the answer is proven to have `ratio` of the optimum."""
    graph = task.graph
    edges = graph.exact_edges
    if not edges.total():
        return peel(task)
    largest = edges.total() * rounds if graph.weighted else 0
    edges = edges._replace(weights=with_room(edges.weights, largest))
    load, to_head = with_room(np.zeros(graph.n, np.int64), largest), np.zeros(graph.m, np.int64)
    best, density, bound = np.arange(graph.n), Fraction(0), Fraction(2 * edges.total())
    done = 0
    while not done or (done < rounds and density < ratio * bound and not task.stopped):
        order, taken = peeling_order(edges, graph.adjacency, load)
        load += taken
        done += 1
        _count_heads_first(edges, places(order), to_head)
        tail, reached = _densest_tail(order, taken)
        if (reached, len(tail)) > (density, len(best)):
            best, density = tail, reached
        if Fraction(int(load.max()), done) < bound:
            bound, kept = Fraction(int(load.max()), done), (done, to_head.copy())
        task.progress(f"round {done:,}, at least {float(density / bound):.2%} of the optimum")
    amounts = kept[1] * edges.weights if graph.weighted else kept[1]
    moved = np.flatnonzero(amounts != 0)
    certificate = load_certificate(np.zeros(graph.n, np.int32), np.array([kept[0]]), moved, amounts[moved])
    return Answer(best, certificate=certificate, details={"rounds": done})


def _densest_tail(order: Array, taken: Integers) -> tuple[Array, Fraction]:
    """The densest of the sets that peeling passed through; the largest of them in a tie."""
    if not len(order):
        return order, Fraction(0)
    weight = taken[order[::-1]].cumsum()
    rough = (weight.proportions() if isinstance(weight, Wide) else weight) / np.arange(1, len(order) + 1)
    close = np.flatnonzero(rough >= rough.max() * (1 - 1e-14))[-64:]
    density, size = max((Fraction(int(weight[last]), last + 1), last + 1) for last in close.tolist())
    return order[-size:], density


@shape_kernel
def _count_heads_first(edges: Edges, place: Array, to_head: Array) -> None:
    for edge in range(len(to_head)):
        to_head[edge] += int(place[edges.heads[edge]] < place[edges.tails[edge]])
