from fractions import Fraction
from itertools import combinations
from math import comb

import networkx as nx
import pytest
from hypothesis import given, settings

import densest
from chordal.random_graphs import CHORDAL, PROPER, grown_chordal, unit_intervals


def optimum(graph, k):
    pairs = set(map(frozenset, graph.edges))
    return max(sum(frozenset(pair) in pairs for pair in combinations(each, 2)) for each in combinations(graph, k))


def edges_and_bound(graph, k, solver, **options):
    result = densest.solve(graph, "k-subgraph", k=k, solver=solver, **options)
    assert (result.size, list(result.warnings)) == (k, [])
    return result.density_exact * k, result.upper_bound_exact * k


def check_factor(graph, solver, share, **options):
    for k in range(1, len(graph) + 1):
        edges, bound = edges_and_bound(graph, k, solver, **options)
        assert share * bound <= edges <= optimum(graph, k) <= bound <= comb(k, 2)
        assert bound.denominator == 1


@pytest.mark.parametrize(("solver", "share"), [("chordal-greedy", Fraction(1, 3)), ("chordal-pick", 0)])
@settings(max_examples=30)
@given(graph=CHORDAL | PROPER)
def test_chordal_factors(either_way, solver, share, graph):
    check_factor(graph, solver, share)


@pytest.mark.parametrize(("solver", "share"), [("disjoint-cliques", Fraction(1, 3)), ("overlap-cliques", 1)])
@settings(max_examples=30)
@given(graph=PROPER)
def test_proper_interval_factors(either_way, solver, share, graph):
    check_factor(graph, solver, share)


@settings(max_examples=30)
@given(graph=PROPER)
def test_coarse_cells_against_exhaustive_search(either_way, graph):
    check_factor(graph, "overlap-cliques", Fraction(1, 4), epsilon=0.75)


@pytest.mark.parametrize("seed", range(4))
def test_the_sweep_agrees_with_treewidth(seed):
    graph = unit_intervals(60, 14, seed)
    assert edges_and_bound(graph, 25, "overlap-cliques") == edges_and_bound(graph, 25, "treewidth")


@pytest.mark.parametrize("epsilon", [0.125, 0.25, 0.5])
def test_coarse_cells_keep_epsilon(epsilon):
    graph = unit_intervals(90, 6, 1)
    best, _ = edges_and_bound(graph, 45, "overlap-cliques")
    edges, bound = edges_and_bound(graph, 45, "overlap-cliques", epsilon=epsilon)
    assert (1 - epsilon) * bound <= edges <= best <= bound


def test_pick_counts_edges_into_what_it_has_chosen():
    graph = nx.disjoint_union(nx.complete_graph(7), nx.complete_graph(4))
    graph.add_edges_from((member, 11 + ear) for ear in range(9) for member in (0, 1))
    assert edges_and_bound(graph, 16, "chordal-pick")[0] == comb(7, 2) + 2 * 9


@pytest.mark.parametrize("k", [10, 40])
def test_k_up_to_the_largest_clique_is_answered_at_once(k):
    graph = nx.disjoint_union(nx.complete_graph(40), nx.star_graph(60))
    result = densest.solve(graph, "k-subgraph", k=k)
    assert (result.solver, result.status, result.density_exact * k) == ("chordal-greedy", "optimal", comb(k, 2))


def test_small_cliques_go_to_treewidth():
    graph = grown_chordal(200, 0.85, 3, largest=5)
    assert not nx.is_planar(graph)
    result = densest.solve(graph, "k-subgraph", k=40)
    assert (result.solver, result.status) == ("treewidth", "optimal")


@pytest.mark.parametrize("solver", ["disjoint-cliques", "overlap-cliques"])
def test_a_star_is_refused(solver):
    with pytest.raises(densest.NoSolverError, match="proper-interval"):
        densest.solve(nx.star_graph(5), "k-subgraph", k=3, solver=solver)


@pytest.mark.parametrize("solver", ["chordal-pick", "overlap-cliques"])
def test_a_stopped_solver_keeps_an_answer_and_a_true_bound(solver, monkeypatch):
    graph = unit_intervals(12, 4, 2)
    declared = next(each for each in densest.solvers() if each.name == solver)
    solve = declared.solve

    def stopped_at_once(task):
        task.stop[0] = True
        return solve(task)

    monkeypatch.setattr(declared, "solve", stopped_at_once)
    result = densest.solve(graph, "k-subgraph", k=9, solver=solver)
    assert result.size == 9
    assert result.density_exact * 9 <= optimum(graph, 9) <= result.upper_bound_exact * 9
    assert result.status == "feasible"
