"""The decompositions and the connectivity, on any input and in the user's own labels."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from typing import Any

import densest
from densest.jit import Array
from densest.plugin import interruptible
from densest_connectivity._problems import EDGE_K, VERTEX_K


def k_vertex_connected_subgraphs(data: object, k: int, **options: Any) -> list[list[Hashable]]:
    """The maximal sets of more than k vertices that stay connected when any k - 1 of them fail, largest first.

    Two sets share fewer than k vertices. `data` and `options` are those of `densest.read`.

    >>> k_vertex_connected_subgraphs([(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 3)], 2)
    [[1, 2, 3], [3, 4, 5]]
    """
    return _subgraphs("k-vertex-connected", VERTEX_K.read(k), densest.as_graph(data, **options))


def k_edge_connected_subgraphs(data: object, k: float | Fraction, **options: Any) -> list[list[Hashable]]:
    """The maximal sets of two or more vertices in which every cut weighs at least k, largest first.

    The sets are disjoint. `data` and `options` are those of `densest.read`; pass `weight` for weighted cuts.

    >>> k_edge_connected_subgraphs([(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 3)], 2)
    [[1, 2, 3, 4, 5]]
    """
    return _subgraphs("k-edge-connected", EDGE_K.read(k), densest.as_graph(data, **options))


def vertex_connectivity(data: object, **options: Any) -> int:
    """The fewest vertices whose loss disconnects the graph, or leaves one vertex. Takes the options of `densest.read`.

    >>> vertex_connectivity([(1, 2), (2, 3), (3, 4), (4, 1)])
    2
    """
    from densest_connectivity._separators import minimum_separator

    graph = densest.as_graph(data, **options)
    separator = interruptible(lambda stop: minimum_separator(graph.exact_edges, stop))
    return max(graph.n - 1, 0) if separator is None else len(separator)


def _subgraphs(problem: str, k: Fraction | int, graph: densest.Graph) -> list[list[Hashable]]:
    from densest_connectivity._kinds import kind_of

    def search(stop: Array) -> list[Array]:
        kind = kind_of(problem, graph, stop)
        return kind.pieces(graph.exact_edges, kind.level(k)) or []

    pieces = interruptible(search)
    return [graph.labels_of(piece) for piece in sorted(pieces, key=lambda piece: (-len(piece), piece.tolist()))]
