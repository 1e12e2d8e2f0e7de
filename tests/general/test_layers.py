import json
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given

import densest
from support import SMALL_WEIGHTS, WIDE_WEIGHTS, command, exhaustive_densest, graphs, subsets, weight_of

ANY_GRAPH = graphs() | graphs(weights=SMALL_WEIGHTS) | graphs(6, weights=WIDE_WEIGHTS)


@given(graph=ANY_GRAPH)
def test_the_decomposition_equals_exhaustive_search(either_way, graph):
    found, above = densest.decompose(graph, weight=nx.is_weighted(graph)), set()
    for number, density in enumerate(found.densities, 1):
        gains = {
            each: weight_of(graph, above | set(each)) - weight_of(graph, above) for each in subsets(graph.nodes - above)
        }
        best = max(gains, key=lambda each, gains=gains: (gains[each] / len(each), len(each)))
        assert (set(best), gains[best] / len(best)) == ({row[0] for row in found.rows() if row[1] == number}, density)
        above |= set(best)
    assert above == set(graph)


@given(graph=ANY_GRAPH)
def test_each_group_is_connected_and_densest_in_what_is_left(graph):
    groups = densest.top(graph, 3, weight=nx.is_weighted(graph))
    for group in groups:
        assert (group.status, group.density_exact) == ("optimal", exhaustive_densest(graph)[0])
        assert weight_of(graph, group.vertices) == group.density_exact * group.size
        assert nx.is_connected(graph.subgraph(group.vertices))
        graph = graph.subgraph(graph.nodes - set(group.vertices))
    assert len(groups) == 3 or not weight_of(graph, graph)


def test_groups_of_disks_and_intervals():
    disks = densest.Disks([0, 1, 2, 50, 51, 99], [0] * 6, 1)
    intervals = densest.Intervals([0, 1, 2, 50, 51, 99], [3, 4, 5, 52, 53, 100])
    for data in (disks, intervals):
        assert [group.vertices for group in densest.top(data, 5)] == [[0, 1, 2], [3, 4]]


@pytest.fixture
def edges(tmp_path):
    (tmp_path / "edges.csv").write_text("source,target\na,b\nb,c\nc,a\nx,=y\n")
    return tmp_path / "edges.csv"


def test_groups_are_saved_and_verified(edges, tmp_path):
    assert "Group 2   density 0.5" in command("solve", edges, "--top", 2, "-o", tmp_path / "r.csv").stdout
    assert (tmp_path / "r.csv").read_text().split() == [
        "group,vertex,weight_inside,weight_outside",
        "1,a,2,0",
        "1,b,2,0",
        "1,c,2,0",
        "2,x,1,0",
        "2,'=y,1,0",
    ]
    saved = tmp_path / "r.json"
    command("solve", edges, "--top", 2, "-o", saved)
    assert densest.Result.load(saved).groups[1].density_exact == Fraction(1, 2)
    assert command("verify", edges, saved).exit_code == 0
    changed = json.loads(saved.read_text())
    changed["groups"][1]["vertices"] = ["x", "a"]
    saved.write_text(json.dumps(changed))
    assert command("verify", edges, saved).exit_code == 3


def test_disjoint_needs_top(edges):
    assert command("solve", edges, "--disjoint", "edges").exit_code == 2


def test_the_command_prints_the_table(edges):
    table = command("decompose", edges).stdout.split()
    assert (table[0], table[1], table[-1]) == ("vertex,layer,density,density_exact", "a,1,1.0,1", "'=y,2,0.5,1/2")
