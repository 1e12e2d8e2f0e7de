"""Graphs on which pruning removes little, so that load must travel far."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow
from scipy.spatial import Delaunay

import densest
from densest import flows
from densest_general import _flow, _orientation
from support import exhaustive_densest, graphs, solve


def triangulation(seed):
    corners = Delaunay(np.random.default_rng(seed).random((500, 2))).simplices
    return nx.Graph(np.r_[corners[:, :2], corners[:, 1:], corners[:, ::2]].tolist())


def attachment(seed):
    """Some vertices draw one neighbour twice, and so take several cuts to shed."""
    rng, ends = np.random.default_rng(seed), [0, 1]
    for vertex in range(2, 3_000):
        for other in {ends[place] for place in rng.integers(0, len(ends), 3)}:
            ends += [vertex, other]
    return nx.Graph(np.reshape(ends, (-1, 2)).tolist())


KINDS = {
    "uniform": lambda seed: nx.gnm_random_graph(500, 5_000, seed),
    "square": lambda seed: nx.grid_graph([20 + seed, 30]),
    "cubic": lambda seed: nx.grid_graph([7 + seed, 8, 9]),
    "path": lambda seed: nx.path_graph(500 + seed),
    "forest": lambda seed: nx.disjoint_union_all([nx.random_labeled_tree(n, seed=seed) for n in (300, 40, 300)]),
    "triangulation": triangulation,
    "attachment": attachment,
}


def best_at(n, pairs, weights, density):
    """By SciPy's maximum flow in Goldberg's network: whether any set is denser, and the largest that gains most."""
    capacity = weights * density.denominator
    excess = np.bincount(pairs.ravel(), np.repeat(capacity, 2), n).astype(int) - 2 * density.numerator
    over, vertices = excess > 0, np.arange(n)
    tails = np.r_[pairs[:, 0], pairs[:, 1], np.where(over, n, vertices)].astype(np.int32)
    heads = np.r_[pairs[:, 1], pairs[:, 0], np.where(over, vertices, n + 1)].astype(np.int32)
    network = csr_array((np.r_[capacity, capacity, abs(excess)].astype(np.int32), (tails, heads)), shape=(n + 2, n + 2))
    flow = maximum_flow(network, n, n + 1)
    reaches_sink = breadth_first_order((network - flow.flow > 0).T, n + 1, return_predecessors=False)
    return flow.flow_value < excess[over].sum(), set(range(n)) - set(reaches_sink.tolist())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("seed", "shuffled", "heaviest"), [(0, False, 1), (1, True, 1), (2, True, 1), (3, True, 3)])
def test_flow_agrees_with_another_maximum_flow(monkeypatch, kind, seed, shuffled, heaviest):
    monkeypatch.setattr(flows, "_FITS_THE_CACHE", 0)
    monkeypatch.setattr(flows, "_WORTH_LEVELLING", 0)
    monkeypatch.setattr(flows, "_NEAR", 4)
    monkeypatch.setattr(_flow, "_WORTH_GUESSING", 100)
    rng, graph = np.random.default_rng(seed), nx.convert_node_labels_to_integers(KINDS[kind](seed))
    pairs = (rng.permutation(len(graph)) if shuffled else np.arange(len(graph)))[np.array(graph.edges)]
    weights = rng.integers(1, heaviest + 1, len(pairs))
    result = densest.solve(densest.Graph.from_edges(pairs, weights), weight=heaviest > 1, solver="flow")
    inside = np.isin(pairs, result.vertices).all(axis=1)
    assert (result.status, result.density_exact) == ("optimal", Fraction(int(weights[inside].sum()), result.size))
    assert best_at(len(graph), pairs, weights, result.density_exact) == (False, set(result.vertices))


@given(graph=graphs())
def test_a_start_from_an_orientation_finds_the_largest_densest_set(either_way, graph):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_flow, "_NEARLY", 1)
        patch.setattr(_orientation, "_LEAST_FRINGE", 0)
        result = solve(graph, solver="flow")
    assert (result.status, result.density_exact, set(result.vertices)) == ("optimal", *exhaustive_densest(graph))


@given(seed=st.integers(0, 999))
def test_an_orientation_gives_no_vertex_too_many_edges(seed):
    edges = densest.Graph.from_edges(np.array(nx.barabasi_albert_graph(40, 3, seed).edges)).edges
    assert np.bincount(np.where(_orientation.orientation(edges, 3), edges.heads, edges.tails)).max() == 3
    assert _orientation.orientation(edges, 2) is None
