"""Seeded small inputs and options for the conformance kit."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations
from random import Random
from typing import Any

import numpy as np

from densest._base.errors import InputError
from densest._base.options import InputOptions, label_list
from densest._inputs.base import Input
from densest._inputs.disks import Disks
from densest._inputs.graph import Graph
from densest._inputs.graph_merging import SIGNED
from densest._inputs.hypergraph import Hypergraph
from densest._inputs.intervals import Intervals
from densest._inputs.set_function import SetFunction
from densest._plugins.contracts import Problem, Solver

_MOST_VERTICES = 8
_WEIGHTS = (0, 0.1, 1, 2, 2.5, 7, 40)


def _graph(random: Random, n: int) -> Graph:
    """A tree, a unit interval graph or any graph, so that the common classes all turn up."""
    shape, share = random.random(), random.choice((0.25, 0.4, 0.6, 0.85))
    if shape < 0.2:
        pairs = [(random.randrange(vertex), vertex) for vertex in range(1, n)]
    elif shape < 0.4:
        place = [random.random() for _ in range(n)]
        pairs = [(u, v) for u, v in combinations(range(n), 2) if abs(place[u] - place[v]) < share / 2]
    else:
        pairs = [pair for pair in combinations(range(n), 2) if random.random() < share]
    return Graph.from_edges(pairs, vertices=range(n))


def _signed_graph(random: Random, n: int) -> Graph:
    graph = _graph(random, n)
    weights = [random.choice((-1, 1, 1)) * weight for weight in random.choices(_WEIGHTS, k=graph.m)]
    return Graph(n, graph.tails, graph.heads, weights, options=InputOptions({"signed": True}))


def _disks(random: Random, n: int) -> Disks:
    x, y, radius = ([random.randint(1, most) for _ in range(n)] for most in (12, 12, 4))
    return Disks(x, y, radius)


def _intervals(random: Random, n: int) -> Intervals:
    starts = [random.randrange(10) for _ in range(n)]
    return Intervals(starts, [start + random.randint(1, 5) for start in starts])


def _hyperedges(random: Random, n: int) -> list[tuple[int, ...]]:
    return sorted({tuple(sorted(random.sample(range(n), min(n, random.randint(2, 4))))) for _ in range(n)})


def _hypergraph(random: Random, n: int) -> Hypergraph:
    groups = _hyperedges(random, n)
    weights = random.choices(_WEIGHTS, k=len(groups)) if random.random() < 0.5 else None
    return Hypergraph(groups, weights, vertices=range(n))


def _set_function(random: Random, n: int) -> SetFunction:
    groups = _hyperedges(random, n)
    return SetFunction(range(n), lambda chosen: sum(map(chosen.issuperset, groups)))


_MAKERS: dict[str, Callable[[Random, int], Input]] = {
    Graph.kind: _graph,
    SIGNED: _signed_graph,
    Disks.kind: _disks,
    Intervals.kind: _intervals,
    Hypergraph.kind: _hypergraph,
    SetFunction.kind: _set_function,
}


def sample_inputs(kinds: tuple[str, ...], count: int, random: Random) -> Iterator[Input]:
    """Inputs of those kinds that can be generated, smallest first, so that a failure is easy to read."""
    makers = [_MAKERS[kind] for kind in kinds if kind in _MAKERS]
    for index in range(count if makers else 0):
        n = min(_MOST_VERTICES, 1 + int(_MOST_VERTICES * (index / count) ** 0.5))
        yield makers[index % len(makers)](random, n)


def with_random_weights(data: Input, random: Random) -> Input:
    """A weighted copy of an unweighted graph. Any other input comes back as it is."""
    graph = data.own_graph()
    if graph is None or graph.weighted or not graph.m:
        return data
    return Graph(graph.n, graph.tails, graph.heads, random.choices(_WEIGHTS, k=graph.m), labels=graph.labels)


def with_random_directions(data: Input, random: Random) -> Input:
    """A graph without arcs gets them: each edge runs one way, the other or both."""
    if (graph := data.own_graph()) is None or graph.directed:
        return data
    turned, two_way = (np.array([random.random() < share for _ in range(graph.m)], np.bool_) for share in (0.5, 0.3))
    ends = np.where(turned, graph.heads, graph.tails), np.where(turned, graph.tails, graph.heads)
    return Graph(graph.n, *ends, graph.weights, labels=graph.labels, unit=graph.unit, two_way=two_way).with_directions()


def sample_options(problem: Problem, solver: Solver | None, data: Input, random: Random) -> dict[str, Any]:
    """A value for each required option and for some honoured ones: a size, a number per vertex or some labels."""
    chosen: dict[str, Any] = {}
    for option in (*problem.options, *(solver.options if solver else ())):
        if option.required or (option.name in (solver.honours if solver else ()) and random.random() < 0.5):
            size = random.randint(1, max(1, random.choice((data.n // 2, data.n))))
            by_vertex = {label: random.randint(1, 4) for label in data.labels_of(np.arange(data.n))}
            labels = [random.choice(list(by_vertex))] if by_vertex else []
            for value in (labels,) if option.parse is label_list else (by_vertex, size):
                with suppress(InputError):
                    option.read(value)
                    chosen[option.name] = value
    return chosen
