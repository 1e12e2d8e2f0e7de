"""Which calls the backend cannot match, and which are too small to gain. Both see NetworkX's own graph."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import networkx as nx

_REMOVE_LOOPS = "remove them with G.remove_edges_from(nx.selfloop_edges(G))"
_COUNTS_DISTINCT_NEIGHBOURS = tuple(map(int, nx.__version__.split(".")[:2])) >= (3, 7)
_FEWEST_EDGES = {
    "core_number": 1000,
    "densest_subgraph": 1000,
    "is_chordal": 50,
    "k_edge_subgraphs": 300,
    "node_connectivity": 50,
}


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """True, or the reason why not."""
    return _OBSTACLES[name](*args, **kwargs) or True


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """True, or the reason why not. NetworkX does not ask where the call names the backend."""
    graph = args[0] if args else kwargs["G"]
    if name == "k_edge_subgraphs" and (args[1] if len(args) > 1 else kwargs["k"]) == 1:
        return "NetworkX finds connected components in less time than it takes to convert the graph"
    if graph.number_of_edges() < _FEWEST_EDGES[name]:
        return f"a graph of fewer than {_FEWEST_EDGES[name]} edges is too small to gain"
    return True


def _has_loops(graph: Any) -> bool:
    return any(node in neighbours for node, neighbours in graph.adjacency())


def _core_number(G: Any) -> None:
    return None


def _densest_subgraph(G: Any, iterations: object = 1, *, method: object = "fista") -> str | None:
    return (
        f"NetworkX counts self-loops towards density, and densest does not; {_REMOVE_LOOPS}" if _has_loops(G) else None
    )


def _is_chordal(G: Any) -> str | None:
    if len(G) > 3 and _has_loops(G):
        return f"with self-loops, NetworkX answers or raises by the order of the nodes; {_REMOVE_LOOPS}"
    return None


def _k_edge_subgraphs(G: Any, k: Any) -> str | None:
    if G.is_directed():
        return "densest finds k-edge-connected subgraphs in undirected graphs only"
    if k != k:
        return "k is not a number"
    if _has_loops(G) and k > 2:
        return f"NetworkX lets self-loops hide some cuts, and densest does not; {_REMOVE_LOOPS}"
    return None


def _node_connectivity(G: Any, s: object = None, t: object = None, flow_func: object = None) -> str | None:
    flow = nx.algorithms.flow
    own = (flow.boykov_kolmogorov, flow.dinitz, flow.edmonds_karp, flow.preflow_push, flow.shortest_augmenting_path)
    if flow_func is not None and flow_func not in own:
        return "densest would not call this flow_func; leave it out"
    if s is not None or t is not None:
        return None
    if G.is_directed():
        return "densest finds the connectivity of a digraph only between two nodes, s and t"
    if not _COUNTS_DISTINCT_NEIGHBOURS and (G.is_multigraph() or _has_loops(G)):
        return f"before 3.7, NetworkX counts parallel edges and self-loops; pass nx.Graph(G), and {_REMOVE_LOOPS}"
    return None


_OBSTACLES: dict[str, Callable[..., str | None]] = {
    "core_number": _core_number,
    "densest_subgraph": _densest_subgraph,
    "is_chordal": _is_chordal,
    "k_edge_subgraphs": _k_edge_subgraphs,
    "node_connectivity": _node_connectivity,
}
