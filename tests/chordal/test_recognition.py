from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from chordal.random_graphs import SEEDS, grown_chordal, unit_intervals
from support import graphs

NET = nx.Graph([(0, 1), (1, 2), (2, 0), (0, 3), (1, 4), (2, 5)])
FORBIDDEN = [nx.star_graph(3), NET, nx.complement(NET)]


def finding(graph, name):
    return densest.inspect(graph).classes[name]


def check_chordal(graph):
    found = finding(graph, "chordal")
    witness = found.witness.tolist()
    if found.holds:
        assert sorted(witness) == sorted(graph)
        for place, vertex in enumerate(witness):
            later = set(graph[vertex]) & set(witness[place:])
            assert all(graph.has_edge(*pair) for pair in combinations(later, 2))
    else:
        assert graph.subgraph(witness).number_of_edges() == len(set(witness)) == len(witness) >= 4
        assert nx.is_path(graph, [*witness, witness[0]])
    return found.holds


def check_proper(graph):
    found = finding(graph, "proper-interval")
    if found.holds:
        assert sorted(found.witness) == sorted(graph)
        place = {vertex: at for at, vertex in enumerate(found.witness.tolist())}
        for vertex in graph:
            near = [place[each] for each in (vertex, *graph[vertex])]
            assert max(near) - min(near) == graph.degree(vertex)
    return found.holds


@given(graph=graphs(max_size=12))
def test_any_graph_gets_a_witness(either_way, graph):
    forbidden = any(nx.isomorphism.GraphMatcher(graph, each).subgraph_is_isomorphic() for each in FORBIDDEN)
    assert check_proper(graph) == (check_chordal(graph) and not forbidden)


@given(st.integers(1, 60), st.integers(1, 30), SEEDS)
def test_unit_intervals_are_in_both_classes(n, span, seed):
    graph = unit_intervals(n, span, seed)
    assert check_proper(graph)
    assert check_chordal(graph)


@given(SEEDS, st.lists(st.tuples(st.integers(0, 14), st.integers(15, 29)), max_size=3))
def test_nearly_chordal_graphs(seed, extra):
    graph = grown_chordal(30, 0.9, seed)
    graph.add_edges_from(extra)
    assert check_chordal(graph) == nx.is_chordal(graph)


@pytest.mark.parametrize("n", [5, 6, 40])
def test_a_wheel_gives_its_rim(n):
    found = finding(nx.wheel_graph(n), "chordal")
    assert (found.holds, sorted(found.witness)) == (False, list(range(1, n)))


@pytest.mark.parametrize("n", [0, 1, 5])
def test_empty_graphs_are_in_both_classes(n):
    assert check_chordal(nx.empty_graph(n))
    assert check_proper(nx.empty_graph(n))


@pytest.mark.parametrize("graph", FORBIDDEN, ids=["star", "net", "tent"])
def test_chordal_but_not_proper_interval(graph):
    assert (check_chordal(graph), check_proper(graph)) == (True, False)
