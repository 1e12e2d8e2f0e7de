from fractions import Fraction
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest._flow import cutting
from support import SMALL_WEIGHTS, WIDE_WEIGHTS, density_of, exhaustive_densest, graphs, solve

ANY_GRAPH = graphs() | graphs(weights=SMALL_WEIGHTS) | graphs(weights=WIDE_WEIGHTS)


@given(graph=ANY_GRAPH)
def test_flow_finds_the_largest_densest_set(either_way, graph):
    result = solve(graph, solver="flow")
    assert (result.density_exact, set(result.vertices)) == exhaustive_densest(graph)
    assert (result.status, result.bound_kind) == ("optimal", "certificate")


@pytest.mark.parametrize("solver", ["peel", "greedy++"])
@given(graph=ANY_GRAPH)
def test_peeling_keeps_half_and_bounds_the_optimum(either_way, solver, graph):
    result, (optimum, _) = solve(graph, solver=solver), exhaustive_densest(graph)
    assert result.density_exact == density_of(graph, result.vertices)
    assert result.upper_bound_exact / 2 <= result.density_exact <= optimum <= result.upper_bound_exact
    assert result.bound_kind == "certificate"


def test_greedy_plus_plus_goes_on_until_epsilon_is_proven():
    result = densest.solve(nx.karate_club_graph(), solver="greedy++", epsilon=0.01)
    assert result.density >= 0.99 * result.upper_bound
    assert result.details["rounds"] > 1


@pytest.mark.parametrize(
    ("graph", "density", "size"),
    [
        (nx.karate_club_graph(), Fraction(21, 8), 16),
        (nx.cycle_graph(5), 1, 5),
        (nx.complete_graph("abc"), 1, 3),
        (nx.disjoint_union(nx.star_graph(20_000), nx.cycle_graph(3)), 1, 3),
        (nx.empty_graph(0), 0, 0),
        (nx.empty_graph(4), 0, 4),
        (nx.path_graph(5_000), Fraction(4_999, 5_000), 5_000),
    ],
)
def test_known_answers(graph, density, size):
    result = densest.solve(graph)
    assert (result.status, result.density_exact, result.size) == ("optimal", density, size)


def test_a_tenth_still_counts_beside_a_huge_weight():
    result = densest.solve([("a", "b", 1e15), ("c", "d", 1e15), ("d", "e", 1e15), ("c", "e", 0.1)], weight=True)
    assert (result.status, result.density_exact) == ("optimal", (2 * 10**15 + Fraction(1, 10)) / 3)


def random_graph(seed, n, weights):
    rng = np.random.default_rng(seed)
    tails = rng.integers(0, n, 3 * n)
    pairs = np.c_[tails, (tails + rng.integers(1, 9, 3 * n)) % n]
    values = {"none": None, "whole": rng.integers(0, 50, 3 * n), "floats": rng.random(3 * n)}[weights]
    return densest.Graph.from_edges(pairs, values, duplicates="first")


@given(seed=st.integers(0, 999), weights=st.sampled_from(["none", "whole", "floats"]))
def test_flow_proves_graphs_large_enough_for_guessing(seed, weights):
    graph = random_graph(seed, 4_000, weights)
    result = densest.solve(graph, weight=graph.weighted)
    assert (result.status, result.solver, result.bound_kind) == ("optimal", "flow", "certificate")


def test_flow_on_wide_weights_stopped_at_once_gets_an_honest_bound():
    graph = random_graph(1, 500, "floats")
    optimum = densest.solve(graph, weight=True).density_exact
    result = densest.solve(graph, weight=True, solver="flow", time_limit=1e-9)
    assert result.density_exact <= optimum <= result.upper_bound_exact


def test_flow_stopped_at_once_still_has_an_answer_and_a_bound():
    graph = random_graph(2, 4_000, "none")
    result = densest.solve(graph, solver="flow", time_limit=1e-9)
    assert result.density_exact <= densest.solve(graph).density_exact <= result.upper_bound_exact


def test_a_long_path_takes_no_rounds_of_pushing(monkeypatch):
    push = mock.Mock(wraps=cutting.push)
    monkeypatch.setattr(cutting, "push", push)
    assert densest.solve(np.c_[np.arange(99_999), np.arange(1, 100_000)]).status == "optimal"
    assert push.call_count == 0
