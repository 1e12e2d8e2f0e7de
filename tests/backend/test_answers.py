"""The backend against NetworkX and exhaustive search."""

import logging
import math
import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import exhaustive_densest, graphs, subsets

densest_subgraph = nx.approximation.densest_subgraph
LABELS = [7, "7", (0, 1), 2.5, -1, frozenset([1]), "", 10**30, b"x"]


@st.composite
def labelled(draw, kind=nx.Graph):
    """Labels that do not sort, edges in any order, and weights that no function may read."""
    source, chance = draw(graphs(min_size=0)), random.Random(draw(st.integers(0, 99)))
    labels = chance.sample(LABELS, len(source))
    edges = [(labels[u], labels[v]) for u, v in source.edges]
    edges += [(v, u) for u, v in edges if chance.random() < 0.4]
    graph = kind()
    graph.add_nodes_from(labels)
    graph.add_edges_from(chance.sample(edges, len(edges)), weight=-3)
    return graph


def outcome(function, *arguments, **options):
    """The value with its type, or the error."""
    try:
        value = function(*arguments, **options)
    except Exception as error:
        return type(error), str(error)
    return type(value), value


def assert_same(function, *arguments, **options):
    assert outcome(function, *arguments, **options, backend="densest") == outcome(function, *arguments, **options)


def survives(graph, lost):
    rest = graph.subgraph(set(graph) - set(lost))
    return len(rest) > 1 and nx.is_connected(rest)


@given(labelled())
def test_the_default_method_gives_the_optimum(graph):
    density, nodes = densest_subgraph(graph, backend="densest")
    plain = nx.Graph(list(graph.edges))
    best, largest = exhaustive_densest(plain) if len(plain) else (0, set())
    assert (type(density), type(nodes)) == (float, set)
    assert (density, nodes) == (float(best), largest)
    assert density >= densest_subgraph(graph, 5)[0]


@given(labelled().filter(nx.number_of_edges), st.sampled_from([1, 2, np.int64(9)]))
def test_greedy_rounds_reach_half_of_the_optimum(graph, rounds):
    density, nodes = densest_subgraph(graph, rounds, method="greedy++", backend="densest")
    assert density == graph.subgraph(nodes).number_of_edges() / len(nodes)
    assert density >= exhaustive_densest(nx.Graph(list(graph.edges)))[0] / 2


@given(labelled() | labelled(nx.DiGraph))
def test_core_numbers(graph):
    cores = nx.core_number(graph, backend="densest")
    assert list(cores.items()) == list(nx.core_number(graph).items())
    assert all(type(core) is int for core in cores.values())
    best = dict.fromkeys(graph, 0)
    for nodes in subsets(graph):
        least = min(degree for _, degree in graph.subgraph(nodes).degree)
        best |= {node: max(best[node], least) for node in nodes}
    assert cores == best


def test_opposite_arcs_both_count_towards_a_core():
    assert nx.core_number(nx.cycle_graph(4).to_directed(), backend="densest") == dict.fromkeys(range(4), 4)


@given(labelled(), st.sampled_from([1, 1.5, 2, 2.5, 3, np.int64(4), 50, math.inf]))
def test_k_edge_subgraphs(graph, k):
    found = nx.k_edge_subgraphs(graph, k, backend="densest")
    assert iter(found) is found
    parts = list(found)
    assert all(type(part) is set for part in parts)
    assert sum(map(len, parts)) == len(graph)
    assert set(map(frozenset, parts)) == set(map(frozenset, nx.k_edge_subgraphs(graph, k)))
    if k in (1, 2):
        assert parts == list(nx.k_edge_subgraphs(graph, k))


@given(graphs(max_size=6), st.integers(1, 4))
def test_k_edge_subgraphs_against_every_cut(graph, k):
    def holds(nodes):
        sides = (set(side) for side in subsets(nodes) if len(side) < len(nodes))
        return all(nx.cut_size(graph, side, set(nodes) - side) >= k for side in sides)

    connected = [frozenset(nodes) for nodes in subsets(graph) if holds(nodes)]
    maximal = {part for part in connected if not any(part < other for other in connected)}
    assert set(map(frozenset, nx.k_edge_subgraphs(graph, k, backend="densest"))) == maximal


@given(labelled().filter(len))
def test_node_connectivity(graph):
    assert_same(nx.node_connectivity, graph)
    losses = (lost for size in range(len(graph)) for lost in combinations(graph, size))
    assert nx.node_connectivity(graph, backend="densest") == len(next(x for x in losses if not survives(graph, x)))


@given(st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]).flatmap(labelled).filter(len), st.data())
def test_connectivity_between_two_nodes(graph, data):
    s, t, looped = (data.draw(st.sampled_from(list(graph))) for _ in range(3))
    graph.add_edge(looped, looped)
    assert_same(nx.node_connectivity, graph, s, t)


@given(labelled())
def test_is_chordal(graph):
    assert_same(nx.is_chordal, graph)
    parts = (graph.subgraph(nodes) for nodes in subsets(graph) if len(nodes) > 3)
    has_hole = any(all(degree == 2 for _, degree in part.degree) and nx.is_connected(part) for part in parts)
    assert nx.is_chordal(graph, backend="densest") is not has_hole


@pytest.mark.parametrize("seed", range(3))
def test_larger_graphs(seed):
    graph = nx.random_partition_graph([15] * 4, 0.6, 0.02, seed=seed)
    for function in (nx.core_number, nx.node_connectivity, nx.is_chordal):
        assert_same(function, graph)
    assert_same(nx.is_chordal, nx.complete_to_chordal_graph(graph)[0])
    ours, theirs = (set(map(frozenset, nx.k_edge_subgraphs(graph, 6, backend=each))) for each in ("densest", None))
    assert ours == theirs


PATH, LOOPED = nx.path_graph(4), nx.Graph([(0, 1), (1, 2), (2, 3), (3, 3)])


@pytest.mark.parametrize(
    ("function", "arguments", "options"),
    [
        (densest_subgraph, [PATH], {"method": "best"}),
        (densest_subgraph, [PATH, 0], {}),
        (densest_subgraph, [PATH, 1.5], {}),
        (densest_subgraph, [nx.empty_graph(3), 0], {}),
        (densest_subgraph, [nx.DiGraph(PATH)], {}),
        (nx.core_number, [LOOPED], {}),
        (nx.core_number, [nx.MultiGraph(PATH)], {}),
        (nx.k_edge_subgraphs, [PATH, 0], {}),
        (nx.k_edge_subgraphs, [PATH, "2"], {}),
        (nx.k_edge_subgraphs, [nx.MultiGraph(PATH), 2], {}),
        (nx.node_connectivity, [nx.Graph()], {}),
        (nx.node_connectivity, [PATH, 0], {}),
        (nx.node_connectivity, [PATH], {"t": 0}),
        (nx.node_connectivity, [PATH, 0, 9], {}),
        (nx.node_connectivity, [PATH, [0], 1], {}),
        (nx.node_connectivity, [PATH, ([],), 1], {}),
        (nx.node_connectivity, [], {"G": PATH, "flow_func": nx.flow.dinitz}),
        (nx.is_chordal, [nx.Graph([(1, 1)])], {}),
        (nx.is_chordal, [nx.DiGraph(PATH)], {}),
    ],
)
def test_errors_and_corner_cases_are_those_of_networkx(function, arguments, options):
    assert_same(function, *arguments, **options)


@pytest.mark.parametrize(
    ("function", "arguments", "reason"),
    [
        (densest_subgraph, [LOOPED], "self-loops"),
        (nx.is_chordal, [LOOPED], "self-loops"),
        (nx.k_edge_subgraphs, [LOOPED, 3], "self-loops"),
        (nx.k_edge_subgraphs, [PATH, math.nan], "not a number"),
        (nx.k_edge_subgraphs, [nx.DiGraph(PATH), 2], "undirected graphs only"),
        (nx.node_connectivity, [nx.DiGraph(PATH)], "between two nodes"),
        (nx.node_connectivity, [PATH, 0, 1, print], "flow_func"),
    ],
)
def test_it_declines_with_the_reason(function, arguments, reason, caplog):
    with caplog.at_level(logging.DEBUG, "networkx"), pytest.raises(NotImplementedError):
        function(*arguments, backend="densest")
    assert reason in caplog.text.partition("because: ")[2]


@pytest.mark.parametrize("graph", [nx.MultiGraph([(0, 1)] * 3), nx.Graph([(0, 0), (0, 1), (1, 1)])])
def test_loops_and_parallel_edges_are_declined_only_where_networkx_counts_them(graph):
    if nx.node_connectivity(graph) == 1:
        assert_same(nx.node_connectivity, graph)
    else:
        assert outcome(nx.node_connectivity, graph, backend="densest")[0] is NotImplementedError


@pytest.mark.parametrize(("size", "message"), [(5, "too small to gain"), (5000, "Using backend 'densest'")])
def test_by_priority_it_takes_only_large_graphs(size, message, caplog):
    graph = nx.cycle_graph(size)
    with caplog.at_level(logging.DEBUG, "networkx"), nx.config.backend_priority(algos=["densest"]):
        assert nx.core_number(graph) == dict.fromkeys(graph, 2)
    assert message in caplog.text


def test_by_priority_it_leaves_connected_components_to_networkx(caplog):
    graph = nx.cycle_graph(5000)
    with caplog.at_level(logging.DEBUG, "networkx"), nx.config.backend_priority(algos=["densest"]):
        assert list(nx.k_edge_subgraphs(graph, k=1)) == [set(graph)]
    assert "shouldn't run `k_edge_subgraphs`" in caplog.text


@pytest.mark.filterwarnings("error")
def test_a_second_call_sees_changes_and_does_not_warn():
    graph = nx.cycle_graph(5)
    view = graph.subgraph(range(4))
    assert nx.is_chordal(view, backend="densest")
    graph.add_edge(0, 3)
    assert not nx.is_chordal(view, backend="densest")
