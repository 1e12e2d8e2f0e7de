"""Counting cliques in bundles, against listing them."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest import VerificationError
from densest.plugin import Answer, using
from densest_general import _clique_check, _cliques
from densest_general._clique_check import cliques_by_lowest, count_cliques, list_cliques
from fakes import Fake, plugin

GRAPHS = st.builds(nx.gnp_random_graph, st.integers(6, 13), st.sampled_from([0.3, 0.6, 0.8, 0.95]), st.integers(0, 999))
SIZES = st.integers(3, 6)


def listed(graph, k):
    return [each for each in combinations(graph, k) if all(graph.has_edge(*pair) for pair in combinations(each, 2))]


def optimum(graph, k):
    return densest.solve(densest.Hypergraph(listed(graph, k), vertices=graph)).density_exact


@given(GRAPHS, SIZES, st.sampled_from([2, 4096]))
def test_the_checks_count_and_list_as_brute_force_does(graph, k, widest):
    cliques, ours, layers = listed(graph, k), densest.read(graph), np.arange(len(graph))[::-1].copy()
    assert count_cliques(ours, k) == len(cliques)
    assert list(map(tuple, list_cliques(ours, k).tolist())) == cliques
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_clique_check, "_WIDEST", widest)
        counts = cliques_by_lowest(ours, k, layers)
    assert counts.tolist() == [sum(each[-1] == vertex for each in cliques) for vertex in graph]


@given(GRAPHS, SIZES, st.sampled_from([0, 0.2, 0.01, 0.0001]), st.sampled_from([10**6, 10]))
def test_levelling_gives_true_bounds_whether_or_not_the_bundles_fit(graph, k, epsilon, room):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_cliques, "_FEW_MEMBERS", 0)
        patch.setattr(_cliques, "_MOST_MEMBERS", room)
        result = densest.solve(graph, "clique", k=k, epsilon=epsilon or None)
    best = optimum(graph, k)
    assert (1 - Fraction(str(epsilon))) * best <= result.density_exact <= best <= result.upper_bound_exact
    assert densest.verify(graph, result).proven or epsilon


def test_a_core_with_too_many_cliques_to_list_gets_a_bound():
    graph = nx.complete_graph(90)
    graph.add_edges_from([(0, "far"), (1, "far")])
    result = densest.solve(graph, "clique", k=20)
    assert (result.density_exact, result.status) == (Fraction(math.comb(90, 20), 90), "optimal")
    graph.remove_edges_from([(2, 3), (4, 5), (4, 6)])
    result = densest.solve(graph, "clique", k=20)
    assert result.size == 90
    assert result.density <= result.upper_bound <= 1.001 * result.density
    assert "too-many-cliques" in [warning.code for warning in result.warnings]


def test_a_certificate_that_hides_the_best_set_is_rejected():
    graph = nx.disjoint_union(nx.complete_graph(7), nx.complete_graph(4))
    small = densest.solve(nx.complete_graph(4), "clique", k=3).certificate
    forged = replace(small, arrays={**small.arrays, "layers": np.array([0] * 7 + [1] * 4)})
    with pytest.raises(VerificationError, match="proves the bound"):
        densest.verify(graph, replace(densest.solve(graph, "clique", k=3), certificate=forged))


def complete_without(n, gaps):
    graph = nx.complete_graph(n)
    graph.remove_edges_from(gaps)
    return graph


def matching(pairs):
    return [(2 * pair, 2 * pair + 1) for pair in range(pairs)]


def count_without(n, gaps, k):
    """By inclusion and exclusion over the missing edges."""
    ends = ((size, len(set().union(*some))) for size in range(len(gaps) + 1) for some in combinations(gaps, size))
    return sum((-1) ** size * math.comb(n - fixed, k - fixed) for size, fixed in ends if fixed <= k)


def count_without_matching(n, pairs, k):
    sizes = range(min(pairs, k // 2) + 1)
    return sum((-1) ** size * math.comb(pairs, size) * math.comb(n - 2 * size, k - 2 * size) for size in sizes)


def planted(graph):
    return nx.compose(nx.gnm_random_graph(1_000, 5_000, seed=1), graph)


@pytest.mark.parametrize("seed", range(14))
def test_every_shortcut_agrees_with_brute_force_on_nearly_complete_graphs(seed, monkeypatch):
    graph = nx.complement(nx.gnm_random_graph(13, 1 + seed, seed=seed))
    monkeypatch.setattr(_cliques, "_MOST_SPLIT", [0.0, 3.0][seed % 2])
    monkeypatch.setattr(_clique_check, "_FEW_BRANCHES", 0)
    monkeypatch.setattr(_clique_check, "_FEW_GAPS", 0)
    monkeypatch.setattr(_clique_check, "_MOST_STATES", [2, 100, 100][seed % 3])
    for k in range(3, 14, 2):
        cliques, best = listed(graph, k), optimum(graph, k)
        assert list(map(tuple, list_cliques(densest.read(graph), k).tolist())) == cliques
        counts = cliques_by_lowest(densest.read(graph), k, np.arange(13))
        assert counts.tolist() == [sum(each[0] == vertex for each in cliques) for vertex in graph]
        result = densest.solve(graph, "clique", k=k)
        assert result.density_exact == best
        assert densest.verify(graph, result).proven
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(_cliques._Search, "_fits", lambda *_: False)
            rough = densest.solve(graph, "clique", k=k)
        assert rough.density_exact <= best <= rough.upper_bound_exact


@pytest.mark.parametrize(("n", "pairs", "k"), [(40, 0, 38), (40, 0, 40), (120, 0, 119), (60, 3, 56), (60, 10, 50)])
@pytest.mark.parametrize("setting", [nx.Graph, planted])
def test_k_near_the_size_of_a_large_clique_is_certified(n, pairs, k, setting):
    graph = setting(complete_without(n, [(n - 1 - u, n - 1 - v) for u, v in matching(pairs)]))
    result = densest.solve(graph, "clique", k=k)
    assert result.density_exact == Fraction(count_without_matching(n, pairs, k), n)
    assert densest.verify(graph, result).proven


@pytest.mark.parametrize(("pairs", "k"), [(30, 10), (30, 29), (30, 30), (30, 31), (25, 20), (25, 35), (4, 30), (0, 56)])
def test_a_complete_graph_without_a_matching_is_solved_however_many_its_cliques(pairs, k):
    graph = planted(nx.complete_graph(60))
    graph.remove_edges_from(matching(pairs))
    result = densest.solve(graph, "clique", k=k)
    assert (result.density_exact, result.status) == (Fraction(count_without_matching(60, pairs, k), 60), "optimal")


@pytest.mark.parametrize("k", [30, 55, 56])
def test_missing_edges_may_share_ends(k):
    gaps = [(50, 51), (51, 52), (52, 53), (54, 55), (55, 56), (54, 56)]
    result = densest.solve(complete_without(60, gaps), "clique", k=k)
    assert result.density_exact == Fraction(count_without(60, gaps, k), 60)
    assert result.upper_bound <= 1.001 * result.density


@pytest.mark.parametrize("k", [10, 40, 50, 51])
def test_the_checks_count_the_cliques_of_a_complete_graph_without_a_cycle(k):
    graph = densest.read(nx.complement(nx.cycle_graph(100)))
    assert count_cliques(graph, k) == 100 * math.comb(100 - k, k) // (100 - k)


def test_the_checks_stay_exact_where_k_is_near_the_size_of_a_clique():
    counts = cliques_by_lowest(densest.read(nx.complete_graph(90)), 84, np.arange(90))
    assert counts.tolist() == [math.comb(89 - vertex, 83) for vertex in range(90)]


@pytest.mark.parametrize(("size", "k"), [(4, 3), (30, 28), (40, 20), (40, 38)])
def test_the_first_answer_finds_a_clique_beside_vertices_of_higher_degree(size, k):
    graph = nx.disjoint_union(nx.complete_bipartite_graph(100, 100), nx.complete_graph(size))
    idle = Fake("idle", Answer(), problems=("clique",))
    with using(plugin(solvers=[idle]), disable=["hyperflow"]):
        result = densest.solve(graph, "clique", k=k, time_limit=600)
    assert (result.solver, result.density_exact) == ("first-answer", Fraction(math.comb(size, k), size))
