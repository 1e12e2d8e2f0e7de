import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from densest.jit import frozen
from densest.kernels import NO_WEIGHTS, Edges
from densest_connectivity._separators import minimum_separator, separator_below, vertex_pieces
from support import graphs, subsets

GO = np.zeros(1, np.bool_)

pytestmark = pytest.mark.usefixtures("either_way")


def edges_of(graph):
    pairs = np.array(sorted(map(sorted, graph.edges)), np.int32).reshape(-1, 2)
    return Edges(len(graph), frozen(pairs[:, 0].copy()), frozen(pairs[:, 1].copy()), NO_WEIGHTS)


def pieces_of(graph, k):
    return sorted(piece.tolist() for piece in vertex_pieces(edges_of(graph), k, np.zeros(1, bool)))


def separates(graph, vertices):
    rest = set(graph) - set(vertices)
    frontier = [rest.pop()] if rest else []
    for vertex in frontier:
        frontier += rest.intersection(graph[vertex])
        rest.difference_update(graph[vertex])
    return bool(rest)


def exhaustive_separator(graph, k):
    candidates = (each for size in range(k) for each in combinations(graph, size))
    return next((set(each) for each in candidates if separates(graph, each)), None)


def pieces_by_exhaustive_splitting(graph, k):
    graph = nx.k_core(graph, k)
    separator = exhaustive_separator(graph, k)
    if separator is None:
        return [sorted(graph)] if graph else []
    sides = nx.connected_components(graph.subgraph(set(graph) - separator))
    return [each for side in sides for each in pieces_by_exhaustive_splitting(graph.subgraph(side | separator), k)]


@st.composite
def clustered_graphs(draw):
    """Overlapping dense groups, whose separators are smaller than their degrees."""
    chance = random.Random(draw(st.integers(0, 10**6)))
    graph = nx.empty_graph(chance.randint(10, 22))
    for _ in range(chance.randint(3, 8)):
        group = chance.sample(range(len(graph)), chance.randint(4, 6))
        graph.add_edges_from(pair for pair in combinations(group, 2) if chance.random() < 0.95)
    return nx.convert_node_labels_to_integers(nx.k_core(graph, 3))


@given(graphs(max_size=10) | clustered_graphs())
def test_separators_match_exhaustive_search(graph):
    edges = edges_of(graph)
    if 2 * graph.size() == len(graph) * (len(graph) - 1):
        assert minimum_separator(edges, GO) is None
        assert separator_below(edges, len(graph) + 1, GO) is None
        return
    size = len(exhaustive_separator(graph, len(graph)))
    assert len(minimum_separator(edges, GO)) == size
    assert separates(graph, minimum_separator(edges, GO))
    assert separator_below(edges, size, GO) is None
    for k in range(size + 1, len(graph) + 2):
        assert len(separator_below(edges, k, GO)) < k
        assert separates(graph, separator_below(edges, k, GO))


@given(graphs(max_size=8), st.integers(1, 5))
def test_pieces_are_the_maximal_connected_subsets(graph, k):
    large = (set(each) for each in subsets(graph) if len(each) > k)
    connected = [each for each in large if exhaustive_separator(nx.Graph(graph.subgraph(each)), k) is None]
    maximal = [sorted(each) for each in connected if not any(each < other for other in connected)]
    assert pieces_of(graph, k) == sorted(maximal)


@given(clustered_graphs())
def test_pieces_of_overlapping_groups(graph):
    for k in range(1, 6):
        assert pieces_of(graph, k) == sorted(pieces_by_exhaustive_splitting(graph, k))


@pytest.mark.parametrize("degree", [3, 4, 5])
def test_fans_reroute_their_paths_in_sparse_graphs(degree):
    for seed in range(10):
        graph = nx.random_regular_graph(degree, 40, seed=seed)
        assert len(minimum_separator(edges_of(graph), GO)) == nx.node_connectivity(graph)


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_a_chain_of_cliques_falls_apart_at_its_joints(k):
    cliques = [list(range(first, first + 5)) for first in range(0, 600, 6 - k)]
    graph = nx.Graph(pair for clique in cliques for pair in combinations(clique, 2))
    assert pieces_of(graph, k) == cliques


def test_a_long_ring_is_one_piece():
    assert pieces_of(nx.cycle_graph(5000), 2) == [list(range(5000))]
    assert pieces_of(nx.circular_ladder_graph(500), 3) == [list(range(1000))]


@pytest.mark.parametrize("k", [1, 2, 3])
def test_a_stopped_search_gives_no_pieces(k):
    assert vertex_pieces(edges_of(nx.petersen_graph()), k, np.ones(1, bool)) is None
