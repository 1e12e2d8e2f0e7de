import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest import kernels
from support import SMALL_WEIGHTS, WIDE_WEIGHTS, graphs

pytestmark = pytest.mark.usefixtures("either_way")

SOURCES = st.one_of(*(graphs(14, weights, min_size=0) for weights in (None, SMALL_WEIGHTS, WIDE_WEIGHTS)))


def both(source):
    """The arrays, and a NetworkX graph with the same integer weights."""
    graph = densest.read(source, weight=nx.is_weighted(source))
    twin = nx.empty_graph(graph.n)
    weights = graph.weights.tolist() if graph.weighted else [1] * graph.m
    twin.add_weighted_edges_from(zip(graph.tails.tolist(), graph.heads.tolist(), weights, strict=True))
    return graph, twin


@given(SOURCES)
def test_adjacency_degrees_and_components(source):
    graph, twin = both(source)
    start, neighbour, edge = graph.adjacency
    for vertex in source:
        arcs = slice(start[vertex], start[vertex + 1])
        assert neighbour[arcs].tolist() == sorted(source[vertex])
        assert (graph.tails[edge[arcs]] + graph.heads[edge[arcs]] - vertex).tolist() == sorted(source[vertex])
    assert kernels.degrees(graph.edges).tolist() == [degree for _, degree in twin.degree(weight="weight")]
    count, component = kernels.components(graph.edges)
    found = [set(np.flatnonzero(component == number)) for number in range(count)]
    assert found == sorted(nx.connected_components(source), key=min)


@given(SOURCES, st.integers(0, 99))
def test_induced(source, seed):
    graph, twin = both(source)
    keep = np.random.default_rng(seed).random(graph.n) < 0.7
    part, origin = kernels.induced(graph.edges, keep)
    kept = np.flatnonzero(keep)
    pairs = list(zip(kept[part.tails], kept[part.heads], strict=True))
    assert pairs == sorted(tuple(sorted(pair)) for pair in source.subgraph(kept).edges)
    assert pairs == list(zip(graph.tails[origin], graph.heads[origin], strict=True))
    assert (part.n, part.total()) == (len(kept), sum(twin.edges[pair]["weight"] for pair in pairs))


@given(SOURCES, st.sampled_from([0, 5, 10**6]))
def test_peeling_always_removes_a_least_vertex(source, spread):
    graph, twin = both(source)
    head_start = np.random.default_rng(0).integers(0, spread + 1, graph.n)
    order, last_degree = kernels.peeling_order(graph.edges, graph.adjacency, head_start if spread else None)
    assert sorted(order) == list(source)
    for vertex in order.tolist():
        key = {other: degree + int(head_start[other]) for other, degree in twin.degree(weight="weight")}
        assert key[vertex] == min(key.values()) == int(last_degree[vertex]) + int(head_start[vertex])
        twin.remove_node(vertex)


@given(SOURCES, st.none() | st.integers(0, 99))
def test_depth_first_agrees_with_networkx(source, seed):
    graph, twin = both(source)
    starts = None if seed is None else np.random.default_rng(seed).permutation(graph.n)
    expected = {}
    for root in range(graph.n) if starts is None else starts.tolist():
        if root not in expected:
            expected[root] = (-1, 0)
            for above, vertex in nx.dfs_edges(twin, root, sort_neighbors=sorted):
                expected[vertex] = (above, expected[above][1] + 1)
    preorder, parent, height = kernels.depth_first(graph.adjacency, starts)
    assert [(vertex, (parent[vertex], height[vertex])) for vertex in preorder] == list(expected.items())


@given(SOURCES)
def test_core_is_what_repeated_removal_leaves(source):
    graph, twin = both(source)
    for least in sorted({-(10**40), 10**40, *(degree + 1 for _, degree in twin.degree(weight="weight"))}):
        while weak := [vertex for vertex, degree in twin.degree(weight="weight") if degree < least]:
            twin.remove_nodes_from(weak)
        assert kernels.core(graph.edges, least).tolist() == sorted(twin)


def test_prune_lists_what_went_and_keeps_the_degrees_of_the_rest():
    graph = densest.read(nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)]))
    degree, alive, gone = kernels.degrees(graph.edges), np.ones(5, np.bool_), np.empty(5, np.int64)
    count = kernels.prune(graph.adjacency, kernels.NO_WEIGHTS, degree, 2, alive, np.array([4]), gone)
    assert (gone[:count].tolist(), degree[alive].tolist()) == ([4, 3], [2, 2, 2])


def test_work_split_between_threads_gives_the_same_result(monkeypatch):
    edges = densest.read(nx.karate_club_graph(), weight=True).edges
    keep = np.arange(edges.n) % 3 > 0

    def results():
        part, origin = kernels.induced(edges, keep)
        return [array.tolist() for array in (kernels.degrees(edges), *part[1:], origin)]

    whole = results()
    monkeypatch.setattr(kernels._edges, "spans", lambda size: [slice(0, 20), slice(20, 50), slice(50, size)])
    assert results() == whole
