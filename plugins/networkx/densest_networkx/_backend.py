"""What NetworkX calls: five functions with its arguments and its errors, and the conversion.

NetworkX takes any name here that matches one of its functions for an implementation. It loads this file even for calls
that it then runs itself, so the engine is imported only where it is used.
"""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any

import networkx as nx

from densest_networkx._declining import can_run, should_run

if TYPE_CHECKING:
    from densest_networkx._arcs import Arcs

__all__ = [
    "can_run",
    "convert_from_nx",
    "convert_to_nx",
    "core_number",
    "densest_subgraph",
    "is_chordal",
    "k_edge_subgraphs",
    "node_connectivity",
    "should_run",
]


def convert_from_nx(graph: Any, **_: Any) -> Arcs:
    """None of the five functions reads an attribute, so none is kept."""
    from densest_networkx._arcs import Arcs

    # Opt out of NetworkX's cache: it warns on each reuse, and goes stale for a view whose graph has changed.
    (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("densest", None)
    return Arcs.of(graph)


def convert_to_nx(result: object, **_: Any) -> object:
    """No function returns a graph."""
    return result


def densest_subgraph(G: Arcs, iterations: int = 1, *, method: str = "fista") -> tuple[float, set[Hashable]]:
    from densest_networkx._algorithms import densest_part

    if method not in {"fista", "greedy++"}:
        raise ValueError(f"{method} is not a valid choice for an algorithm.")
    if not len(G.tails):
        return 0.0, set()
    if iterations < 1:
        raise ValueError(f"The number of iterations must be an integer >= 1. Provided: {iterations}")
    rounds = operator.index(iterations)
    return densest_part(G, rounds if method == "greedy++" else None)


def core_number(G: Arcs) -> dict[Hashable, int]:
    from densest_networkx._algorithms import core_numbers

    if (G.tails == G.heads).any():
        raise nx.NetworkXNotImplemented(
            "Input graph has self loops which is not permitted; "
            "Consider using G.remove_edges_from(nx.selfloop_edges(G))."
        )
    return core_numbers(G)


def k_edge_subgraphs(G: Arcs, k: float) -> Iterator[set[Hashable]]:
    from densest_networkx._algorithms import edge_connected_parts

    if k < 1:
        raise ValueError("k cannot be less than 1")
    return edge_connected_parts(G, k)


def node_connectivity(G: Arcs, s: Hashable = None, t: Hashable = None, flow_func: object = None) -> int:
    """Every flow function gives the same number, so `flow_func` is not called."""
    from densest_connectivity import vertex_connectivity
    from densest_networkx._algorithms import disjoint_paths

    if (s is None) != (t is None):
        raise nx.NetworkXError("Both source and target must be specified.")
    if s is not None:
        for node in (s, t):
            if node not in G:
                raise nx.NetworkXError(f"node {node} not in graph")
        return disjoint_paths(G, s, t)
    if not G.nodes:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    return vertex_connectivity(G.graph())


def is_chordal(G: Arcs) -> bool:
    import densest_chordal

    return densest_chordal.is_chordal(G.graph())
