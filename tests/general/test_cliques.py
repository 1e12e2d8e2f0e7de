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
from densest_general import _clique_check, _cliques
from densest_general._clique_check import cliques_by_lowest, count_cliques, list_cliques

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
