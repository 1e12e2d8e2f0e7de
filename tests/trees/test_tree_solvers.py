"""The path, tree and forest solvers against exhaustive search, and the two reductions of Leibovich's thesis."""

import random
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from densest_trees import _search
from support import SMALL_WEIGHTS, WIDE_WEIGHTS, graphs, solve, subsets, weight_of

ANY_GRAPH = graphs(7) | graphs(7, SMALL_WEIGHTS) | graphs(7, st.integers(20, 30)) | graphs(6, WIDE_WEIGHTS)
PROBLEMS = st.sampled_from(["path", "tree", "forest"])


def exhaustive(graph, problem):
    exact = nx.Graph()
    exact.add_nodes_from(graph)
    exact.add_weighted_edges_from((u, v, weight_of(graph, (u, v))) for u, v in graph.edges)
    if problem == "path":
        paths = (path for start in exact for path in nx.all_simple_paths(exact, start, set(exact) - {start}))
        return max((nx.path_weight(exact, path, "weight") / len(path) for path in paths), default=0)
    parts = (exact.subgraph(vertices) for vertices in subsets(exact))
    return max(
        sum((edge["weight"] for *_, edge in nx.maximum_spanning_edges(part)), Fraction(0)) / len(part)
        for part in parts
        if problem == "forest" or nx.is_connected(part)
    )


def weighted(graph, seed, weights):
    generator = random.Random(seed)
    nx.set_edge_attributes(graph, {edge: generator.choice(weights) for edge in graph.edges}, "weight")
    return graph


def assert_optimal(result, density):
    assert (result.density_exact, result.status, result.verified) == (density, "optimal", True)
    assert not [step for step in result.route if step.outcome == "failed"]


@given(ANY_GRAPH, PROBLEMS)
def test_exact_solvers_equal_exhaustive_search(either_way, graph, problem):
    optimum = exhaustive(graph, problem)
    for solver in (None, "tree-search", "enumerate"):
        assert_optimal(solve(graph, problem, solver=solver), optimum)


@given(ANY_GRAPH, PROBLEMS)
def test_forests_are_solved_by_dinkelbach_steps(either_way, graph, problem):
    forest = nx.minimum_spanning_tree(graph)
    result = solve(forest, problem)
    assert result.solver == "acyclic"
    assert_optimal(result, exhaustive(forest, problem))


@given(ANY_GRAPH, PROBLEMS, st.sampled_from([0.9, 0.5, 0.34, 0.25]), st.sampled_from(["enumerate", "tree-search"]))
def test_epsilon_keeps_its_factor_and_an_honest_bound(graph, problem, epsilon, solver):
    optimum, result = exhaustive(graph, problem), solve(graph, problem, solver=solver, epsilon=epsilon)
    assert result.density_exact >= (1 - Fraction(str(epsilon))) * optimum
    assert result.upper_bound >= float(optimum)


@pytest.mark.parametrize("problem", ["path", "tree"])
@pytest.mark.parametrize("scale", [1, 10**20 + Fraction(1, 3)], ids=["narrow", "wide"])
def test_search_equals_enumeration_where_the_start_is_not_enough(monkeypatch, problem, scale):
    monkeypatch.setattr(_search, "_FEW_EDGES", 0)
    weights = [int(scale * each) for each in (40, 44, 47, 50, 52, 55, 61, 70, 75)]
    for seed in range(60 if scale == 1 else 8):
        graph = weighted(nx.gnm_random_graph(12, 19 if scale == 1 else 15, seed), seed, weights)
        optimum = solve(graph, problem, solver="enumerate", time_limit=100).density_exact
        assert_optimal(solve(graph, problem, solver="tree-search", time_limit=100), optimum)


@pytest.mark.parametrize("problem", ["path", "tree", "forest"])
def test_a_graph_without_edges_gives_one_vertex(problem):
    result = solve(nx.empty_graph(3), problem)
    assert (result.size, len(result.edges), result.density_exact, result.status) == (1, 0, 0, "optimal")


@given(graphs(12, min_size=2), st.randoms(use_true_random=False))
def test_a_hamiltonian_path_is_the_densest(graph, generator):
    nx.add_path(graph, generator.sample(list(graph), len(graph)))
    assert_optimal(solve(graph, "path"), Fraction(len(graph) - 1, len(graph)))


@given(graphs(9, min_size=5), st.randoms(use_true_random=False), st.integers(2, 5))
def test_the_steiner_construction_gives_a_smallest_steiner_tree(graph, generator, k):
    nx.add_path(graph, generator.sample(list(graph), len(graph)))
    terminals = set(range(k))
    smallest = next(
        len(each) for each in subsets(graph) if terminals <= set(each) and nx.is_connected(graph.subgraph(each))
    )
    built = weighted(graph.copy(), 0, [k * k])
    built.add_weighted_edges_from((terminal, -1 - terminal, k * k + k + 1) for terminal in terminals)
    result = solve(built, "tree")
    tree = nx.Graph([edge for edge in result.edges if min(edge) >= 0])
    assert nx.is_tree(tree)
    assert terminals <= set(tree)
    assert (len(tree), result.status) == (smallest, "optimal")
