import json
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest.plugin import Certificate
from support import SMALL_WEIGHTS, WIDE_WEIGHTS, command, graphs, solve, subsets, weight_of

POSITIVE = st.sampled_from([1, 2, 0.3, 7.5, 1e18])


def exact(value):
    return Fraction(str(value))


def assert_best(result, elements, density):
    best = max(subsets(elements), key=lambda each: (density(set(each)), len(each)))
    assert (result.status, result.density_exact, set(result.vertices)) == ("optimal", density(set(best)), set(best))


@given(graph=graphs(7) | graphs(7, SMALL_WEIGHTS) | graphs(5, WIDE_WEIGHTS), data=st.data())
def test_vertex_weights_and_bonuses(either_way, graph, data):
    costs = {vertex: data.draw(POSITIVE) for vertex in graph}
    bonuses = data.draw(st.dictionaries(st.sampled_from(list(graph)), SMALL_WEIGHTS))
    result = solve(graph, vertex_weights=costs, vertex_bonuses=bonuses)
    assert result.bound_kind == "certificate"

    def density(chosen):
        gain = weight_of(graph, chosen) + sum(exact(bonuses.get(vertex, 0)) for vertex in chosen)
        return gain / sum(exact(costs[vertex]) for vertex in chosen)

    assert_best(result, graph, density)


@given(hyperedges=st.dictionaries(st.frozensets(st.integers(0, 6), min_size=1), SMALL_WEIGHTS, max_size=9))
def test_hypergraphs(either_way, hyperedges):
    result = densest.solve(densest.Hypergraph(hyperedges, hyperedges.values(), vertices=range(7)), weight=True)
    inside = lambda chosen: sum((exact(weight) for each, weight in hyperedges.items() if each <= chosen), Fraction(0))  # noqa: E731
    assert_best(result, range(7), lambda chosen: inside(chosen) / len(chosen))


@given(graph=graphs(min_size=5), k=st.integers(2, 5))
def test_clique_density(either_way, graph, k):
    cliques = [set(each) for each in combinations(graph, k) if weight_of(graph, each) == k * (k - 1) // 2]
    result = densest.solve(graph, "clique", k=k)
    assert result.bound_kind == "certificate"
    assert_best(result, graph, lambda chosen: Fraction(sum(each <= chosen for each in cliques), len(chosen)))


@given(graph=graphs(7, SMALL_WEIGHTS), cover=st.lists(st.frozensets(st.integers(0, 5), min_size=1), min_size=7))
def test_a_supermodular_function_over_a_submodular_one(graph, cover):
    def f(chosen):
        return weight_of(graph, chosen)

    def p(chosen):
        return len(frozenset().union(*(cover[vertex] for vertex in chosen)))

    assert_best(densest.solve(densest.SetFunction(graph, f, p)), graph, lambda chosen: f(chosen) / p(chosen))


def test_a_function_of_the_karate_club():
    graph = nx.karate_club_graph()
    function = densest.SetFunction(graph, lambda chosen: sum(u in chosen and v in chosen for u, v in graph.edges))
    assert densest.solve(function).density_exact == Fraction(21, 8)


def test_a_function_of_the_wrong_shape_is_refused():
    with pytest.raises(densest.InputError, match="f is not supermodular"):
        densest.solve(densest.SetFunction(range(6), lambda chosen: len(chosen) ** 0.5))


@given(
    place=st.integers(0, 10**6), name=st.sampled_from(["layers", "denominator", "amounts"]), change=st.integers(-3, 3)
)
def test_no_changed_certificate_proves_too_low_a_bound(place, name, change):
    graph = nx.karate_club_graph()
    result = densest.solve(graph, "clique", k=3)
    arrays = {key: array.copy() for key, array in result.certificate.arrays.items()}
    arrays[name][place % len(arrays[name])] += change
    arrays["amounts"] = arrays["amounts"] * 9 // 10
    with pytest.raises(densest.VerificationError):
        densest.verify(graph, replace(result, certificate=Certificate("shares", arrays)))


def test_a_bound_on_edges_proves_nothing_about_cliques():
    graph = nx.complete_graph(5)
    forged = replace(densest.solve(graph, "clique", k=3), certificate=densest.solve(graph).certificate)
    with pytest.raises(densest.VerificationError, match="proves nothing"):
        densest.verify(graph, forged)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({0: 1}, "1 has no weight"),
        ({0: 1, 1: 0}, "must be positive"),
        ({5: 1}, "no vertex 5"),
        ({0: 1, 1: -2}, "vertex 1"),
    ],
)
def test_bad_vertex_weights(weights, message):
    with pytest.raises(densest.InputError, match=message):
        densest.solve([(0, 1)], vertex_weights=weights)


def test_files_of_hyperedges_and_vertex_weights(tmp_path):
    teams, costs, saved = tmp_path / "teams.hyperedges", tmp_path / "costs.csv", tmp_path / "result.json"
    teams.write_text("# teams\na,b,c\nc, b, a\na,b\nx,y\n")
    costs.write_text("vertex,weight\na,1\nb,1\nc,1\nx,0.25\ny,0.25\n")
    assert json.loads(command("solve", teams, "--json").stdout)["density_exact"] == "2/3"
    assert "density 2," in command("solve", teams, "--vertex-weights", costs, "-o", saved).stdout
    assert command("verify", teams, saved).exit_code == 0


def test_vertex_weights_from_python_survive_saving(tmp_path):
    graph = nx.grid_2d_graph(2, 3)
    densest.solve(graph, vertex_weights={each: np.float64(0.1 + sum(each)) for each in graph}).save(tmp_path / "r.json")
    assert "optimal" in densest.verify(graph, tmp_path / "r.json")[-1]
