"""The answers, in NetworkX's types. The arguments are already checked."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

import densest
from densest.kernels import peeling_order
from densest_connectivity import k_edge_connected_subgraphs
from densest_networkx._arcs import Arcs


def densest_part(arcs: Arcs, greedy_rounds: int | None) -> tuple[float, set[Hashable]]:
    """The optimum, or what so many rounds of Greedy++ reach."""
    options: dict[str, Any] = {"solver": "greedy++", "rounds": greedy_rounds} if greedy_rounds else {}
    result = densest.solve(arcs.graph(), progress=False, **options)
    return result.density or 0.0, arcs.nodes_of(result.vertices)


def core_numbers(arcs: Arcs) -> dict[Hashable, int]:
    """A vertex's core number is the largest degree that peeling has removed by the time that it goes."""
    graph = arcs.graph()
    order, degree = peeling_order(graph.edges, graph.adjacency)
    core = np.empty(graph.n, np.int64)
    core[order] = np.maximum.accumulate(degree[order]) * int(graph.unit)
    return dict(zip(arcs.nodes, core.tolist(), strict=True))


def edge_connected_parts(arcs: Arcs, k: float) -> Iterator[set[Hashable]]:
    """Every node is in one part, if need be alone. Parts come in the order of their first nodes."""
    count = len(arcs.nodes)
    parts: list[Any] = k_edge_connected_subgraphs(arcs.graph(), math.ceil(k)) if k < count else []
    alone = set(range(count)).difference(*parts)
    for part in sorted(parts + [[vertex] for vertex in alone], key=min):
        yield arcs.nodes_of(part)


def disjoint_paths(arcs: Arcs, source: Hashable, target: Hashable) -> int:
    """The most paths that share only their ends: a flow in which each vertex is an entrance, an arc and an exit."""
    from scipy.sparse import csgraph, csr_array

    count = len(arcs.nodes)
    entrances = np.arange(count, dtype=np.int32)
    ends = np.concatenate([entrances, arcs.tails + count]), np.concatenate([entrances + count, arcs.heads])
    network = csr_array((np.ones(len(ends[0]), np.int32), ends), shape=(2 * count, 2 * count))
    return int(csgraph.maximum_flow(network, arcs.number[source] + count, arcs.number[target]).flow_value)
