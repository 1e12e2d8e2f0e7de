"""--top goes with every problem. Each group is the optimum of what is left, by exhaustive search."""

import json
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest import Result, VerificationError
from support import SMALL_WEIGHTS, density_of, graphs, solve, subsets, weight_of

VALUES = {vertex: 1 + vertex % 3 for vertex in range(7)}


def triangles(graph, vertices):
    return Fraction(sum(nx.triangles(graph.subgraph(vertices)).values()) // 3, len(vertices))


def if_connected(connectivity):
    def score(graph, vertices):
        return (
            density_of(graph, vertices) if len(vertices) > 2 and connectivity(graph.subgraph(vertices)) >= 2 else None
        )

    return score


QUESTIONS = {
    "max_size": ({"max_size": 3}, lambda graph, each: density_of(graph, each) if len(each) <= 3 else None),
    "min_size": ({"min_size": 3}, lambda graph, each: density_of(graph, each) if len(each) >= 3 else None),
    "k": ({"problem": "k-subgraph", "k": 3}, lambda graph, each: density_of(graph, each) if len(each) == 3 else None),
    "clique": ({"problem": "clique", "k": 3}, triangles),
    "edge": ({"problem": "k-edge-connected", "k": 2}, if_connected(nx.edge_connectivity)),
    "vertex": ({"problem": "k-vertex-connected", "k": 2}, if_connected(nx.node_connectivity)),
    "costs": ({"vertex_weights": VALUES}, lambda graph, each: weight_of(graph, each) / sum(map(VALUES.get, each))),
    "bonuses": (
        {"vertex_bonuses": VALUES},
        lambda graph, each: (weight_of(graph, each) + sum(map(VALUES.get, each))) / len(each),
    ),
}


def reloaded(result, folder):
    result.save(folder / "result.json")
    return Result.load(folder / "result.json")


@pytest.mark.parametrize("name", QUESTIONS)
@pytest.mark.parametrize("seed", range(6))
def test_each_group_is_the_best_in_what_is_left(name, seed, tmp_path):
    (options, score), graph = QUESTIONS[name], nx.gnp_random_graph(7, 0.3 + seed / 10, seed)
    result, left = densest.solve(graph, top=3, **options), graph
    for group in result.groups:
        best = max(each for each in (score(left, vertices) for vertices in subsets(left)) if each is not None)
        assert score(left, group.vertices) == group.density_exact <= best <= group.upper_bound_exact
        assert group.status == "feasible" or group.density_exact == best
        left = left.subgraph(left.nodes - set(group.vertices))
    assert len(result.groups) == 3 or not any(score(left, vertices) for vertices in subsets(left))
    assert reloaded(result, tmp_path).groups == result.groups
    assert densest.verify(graph, tmp_path / "result.json")


@given(st.integers(0, 10**6), st.sampled_from(["vertices", "edges"]))
def test_directed_groups(seed, disjoint):
    graph = nx.gnp_random_graph(4, 0.5, seed, directed=True)
    result, left = densest.solve(graph, "directed", top=3, disjoint=disjoint), graph.copy()
    for group in result.groups:
        squares = (
            Fraction(sum(left.has_edge(*arc) for arc in product(s, t)) ** 2, len(s) * len(t))
            for s, t in product(list(subsets(left)), repeat=2)
        )
        assert group.density_squared == group.upper_bound_squared == max(squares)
        left.remove_edges_from(product(*group.sides)) if disjoint == "edges" else left.remove_nodes_from(group.vertices)
    assert len(result.groups) == 3 or not left.edges
    assert not any("Not checked" in sentence for sentence in densest.verify(graph, result))


def test_groups_of_a_hypergraph():
    teams = densest.Hypergraph([*combinations("abcd", 3), *combinations("wxyz", 3), "pq", "qa"])
    result = densest.solve(teams, top=4)
    assert {"".join(group.vertices): group.density for group in result.groups} == {"abcdpq": 1, "wxyz": 1}
    assert densest.verify(teams, result).proven


@given(graphs(6, weights=SMALL_WEIGHTS), st.sampled_from(["path", "tree"]))
def test_paths_and_trees_that_share_no_edge(graph, problem):
    result = solve(graph, problem, top=3, disjoint="edges")
    edges = [frozenset(edge) for group in result.groups for edge in group.edges]
    assert len(edges) == len(set(edges))
    assert [group.density for group in result.groups] == sorted(
        (group.density for group in result.groups), reverse=True
    )
    assert not result.groups or len(result.to_columns()[0][1]) == len(edges) == result.to_networkx().size()
    assert densest.verify(graph, result)


CLIQUES = nx.disjoint_union_all([nx.complete_graph(size) for size in (5, 4, 3)])


def test_each_group_has_a_certificate_that_is_checked(tmp_path):
    result = densest.solve(CLIQUES, top=3)
    assert densest.verify(CLIQUES, reloaded(result, tmp_path), time_limit=1e-9)[-1].startswith("A certificate for each")
    first, second, third = result.groups
    with pytest.raises(VerificationError, match="group 3"):
        densest.verify(CLIQUES, replace(result, groups=[first, second, replace(third, certificate=second.certificate)]))
    saved = result.to_dict()
    saved["groups"][1]["certificate"]["arrays"]["layers"][0] += 1
    (tmp_path / "false.json").write_text(json.dumps(saved))
    with pytest.raises(VerificationError, match="changed after it was saved"):
        Result.load(tmp_path / "false.json")


def test_why_each_member_is_in_and_who_is_nearly_in():
    graph = nx.Graph(
        [(0, 1, {"w": 4}), (1, 2, {"w": 4}), (0, 2, {"w": 5}), (2, 3, {"w": 1}), (0, 4, {"w": 2}), (4, 5, {"w": 0.5})]
    )
    result = densest.solve(graph, weight="w", outsiders=5)
    assert result.to_columns() == [("vertex", [0, 1, 2]), ("weight_inside", [9, 8, 9]), ("weight_outside", [2, 0, 1])]
    assert result.to_pandas().to_dict("list") == dict(result.to_columns()[1:])
    assert [list(each.values()) for each in result.outsiders] == [[4, 2, 0.5], [3, 1, 0]]
    assert "outsiders" in densest.verify(graph, result).sections


def test_a_list_of_groups_is_a_table():
    groups = densest.top(nx.relabel_nodes(CLIQUES, {0: "<b>"}), 2)
    assert groups.to_pandas().loc[2, ["size", "density", "status"]].tolist() == [4, 1.5, "optimal"]
    assert (groups._repr_html_().count("<tr>"), "&lt;b&gt;" in groups._repr_html_()) == (3, True)
