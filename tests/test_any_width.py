"""Every solver of weighted graphs against exhaustive search, with weights at the edges of each integer width."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import densest

WIDTHS = [31, 53, 61, 63, 64, 127, 960]


@st.composite
def values(draw, count, least=0):
    """Each value, or their total, is close to a power of two. Most differ only in their last bits."""
    size = 2 ** draw(st.sampled_from(WIDTHS)) // draw(st.sampled_from([1, 2, max(count, 1), 2048]))
    near = st.builds(lambda part, off: max(least, size * part // 2 + off), st.integers(0, 2), st.integers(-2, 2))
    return draw(st.lists(near | near | st.integers(least, size), min_size=count, max_size=count))


@st.composite
def graphs(draw, most=7):
    n = draw(st.integers(3, most))
    pairs = sorted(draw(st.sets(st.sampled_from(list(combinations(range(n), 2))), min_size=2)))
    return n, dict(zip(pairs, draw(values(len(pairs))), strict=True))


def built(n, weights):
    return densest.Graph.from_edges(list(weights), list(weights.values()), vertices=range(n))


def subsets(n, least=1):
    return [set(chosen) for size in range(least, n + 1) for chosen in combinations(range(n), size)]


def inside(weights, chosen):
    return sum(weight for members, weight in weights.items() if chosen.issuperset(members))


def assert_optimal(data, expected, problem="densest", **options):
    result = densest.solve(data, problem, weight=True, **options)
    assert not [warning for warning in result.warnings if "failed" in warning]
    assert (result.status, result.density_exact) == ("infeasible" if expected is None else "optimal", expected)
    return result


@given(graphs())
def test_densest(case):
    (n, weights), graph = case, built(*case)
    best, size = max((Fraction(inside(weights, chosen), len(chosen)), len(chosen)) for chosen in subsets(n))
    for solver in ("flow", "hyperflow"):
        result = assert_optimal(graph, best, solver=solver)
        assert (result.size, result.bound_kind) == (size, "certificate")
        assert all(type(array) is np.ndarray for array in result.certificate.arrays.values())
    for solver in ("peel", "greedy++"):
        result = densest.solve(graph, weight=True, solver=solver)
        assert best / 2 <= result.density_exact <= best <= result.upper_bound_exact


@given(graphs(), st.data())
def test_vertex_values_and_hyperedges(case, data):
    n, weights = case
    weights |= {(0, 1, 2): max(weights.values())}
    costs, bonuses = data.draw(values(n, least=1)), data.draw(values(n))
    best = max(
        Fraction(inside(weights, chosen) + sum(bonuses[v] for v in chosen), sum(costs[v] for v in chosen))
        for chosen in subsets(n)
    )
    hypergraph = densest.Hypergraph(list(weights), list(weights.values()), vertices=range(n))
    assert_optimal(hypergraph, best, vertex_weights=dict(enumerate(costs)), vertex_bonuses=dict(enumerate(bonuses)))


def test_a_denominator_of_64_bits_is_saved_and_verified(tmp_path):
    club, costs = nx.karate_club_graph(), dict(enumerate(np.random.default_rng(68).random(34).tolist()))
    result = densest.solve(club, vertex_weights=costs)
    assert result.status == "optimal"
    assert 2**63 <= result.certificate.arrays["denominator"][0] < 2**64
    result.save(tmp_path / "result.json")
    densest.verify(club, tmp_path / "result.json")


@given(graphs())
def test_decomposition(case):
    n, weights = case
    placed, expected = set(), []
    while len(placed) < n:
        density, _, placed = max(
            (Fraction(inside(weights, more) - inside(weights, placed), len(more - placed)), len(more), more)
            for more in subsets(n)
            if more > placed
        )
        expected.append(density)
    assert densest.decompose(built(*case), weight=True).densities == expected


@given(graphs(), st.integers(1, 3), st.sampled_from(["k-search", "treewidth"]))
def test_k_subgraph(case, k, solver):
    n, weights = case
    k = min(k + 1, n)
    best = max(inside(weights, set(chosen)) for chosen in combinations(range(n), k))
    assert_optimal(built(*case), Fraction(best, k), "k-subgraph", k=k, solver=solver)


@given(graphs(most=6), st.data())
def test_connectivity(case, data):
    n, weights = case

    def least_cut(chosen):
        sides = [side for side in subsets(n) if side < chosen]
        return min(inside(weights, chosen) - inside(weights, side) - inside(weights, chosen - side) for side in sides)

    def best_of(sets):
        return max((Fraction(inside(weights, chosen), len(chosen)) for chosen in sets), default=None)

    cuts = [(chosen, least_cut(chosen)) for chosen in subsets(n, 2)]
    k = max(1, data.draw(st.sampled_from(sorted({cut for _, cut in cuts}))) + data.draw(st.integers(0, 1)))
    assert_optimal(built(*case), best_of(chosen for chosen, cut in cuts if cut >= k), "k-edge-connected", k=k)
    parts = (nx.Graph(list(weights)).subgraph(chosen) for chosen in subsets(n, 3))
    blocks = [set(part) for part in parts if len(part) > 2 and nx.is_biconnected(part)]
    assert_optimal(built(*case), best_of(blocks), "k-vertex-connected", k=2)


@given(graphs(most=6), st.sampled_from(["path", "tree"]), st.sampled_from([None, "enumerate"]))
def test_paths_and_trees(case, problem, solver):
    n, weights = case
    best, grown = Fraction(0), {frozenset([pair]) for pair in weights}
    while grown:
        best = max(best, *(Fraction(sum(weights[pair] for pair in tree), len(tree) + 1) for tree in grown))
        ends = {tree: [vertex for pair in tree for vertex in pair] for tree in grown}
        most = 1 if problem == "path" else n
        grown = {
            tree | {(one, other)}
            for tree, seen in ends.items()
            for one, other in weights
            if (one in seen) != (other in seen) and seen.count(one) + seen.count(other) <= most
        }
    assert_optimal(built(*case), best, problem, solver=solver)


@settings(max_examples=6)
@given(st.integers(0, 999))
def test_the_integer_program_proves_trees_of_floats(seed):
    pairs = list(combinations(range(9), 2))[::2]
    graph = densest.Graph.from_edges(pairs, 1 + np.random.default_rng(seed).random(len(pairs)))
    best = densest.solve(graph, "tree", weight=True, solver="enumerate").density_exact
    assert_optimal(graph, best, "tree", solver="tree-search")


@pytest.mark.parametrize(("problem", "options"), [("k-subgraph", {"k": 8, "solver": "k-search"}), ("tree", {})])
def test_a_search_that_is_down_to_its_rounding_stops_and_says_so(problem, options):
    random = np.random.default_rng(0)
    pairs = list(combinations(range(30), 2))
    weights = [10**40 + int(last) for last in random.integers(0, 1000, len(pairs))]
    if problem == "tree":  # A path, and leaves that each add just about the density.
        pairs = [(0, 1), *((end, leaf) for end in (0, 1) for leaf in range(2, 30))]
        weights = [2 * 10**40, *(weight - 990 for weight in weights[: len(pairs) - 1])]
    result = densest.solve(densest.Graph.from_edges(pairs, weights), problem, weight=True, time_limit=60, **options)
    assert result.upper_bound_exact <= result.density_exact * (1 + Fraction(1, 10**9))
    assert result.status == "optimal" or any("last digits" in warning for warning in result.warnings)
    assert "stopped" not in [step.outcome for step in result.route]
