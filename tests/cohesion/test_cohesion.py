"""Cohesion's weights follow their formulas, and the weighted problem is solved exactly."""

from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from support import SMALL_WEIGHTS, exhaustive_densest, graphs, solve


def weights_of(graph):
    return {frozenset(pair): weight for *pair, weight in graph.to_networkx().edges(data="weight")}


@given(graph=graphs() | graphs(weights=SMALL_WEIGHTS))
def test_one_kind_of_vertex(either_way, graph):
    weighed = densest.read(graph, cohesion=True, weight=nx.is_weighted(graph))
    for u, v, weight in graph.edges(data="weight", default=1):
        around = {u, *graph[u]}, {v, *graph[v]}
        factor = (len(around[0] & around[1]) / len(around[0] | around[1])) ** 1.5
        assert weights_of(weighed)[frozenset((u, v))] == pytest.approx(weight * factor, abs=1e-5)
    exact = nx.empty_graph(graph.nodes)
    ends = weighed.labels_of(weighed.tails), weighed.labels_of(weighed.heads)
    exact.add_weighted_edges_from(zip(*ends, (each * weighed.unit for each in weighed.weights.tolist()), strict=True))
    result = solve(graph, cohesion=True)
    assert (result.status, result.density_exact) == ("optimal", exhaustive_densest(exact)[0])
    assert densest.verify(graph, result).proven


@given(rows=st.sets(st.tuples(st.sampled_from("abcde"), st.sampled_from("vwxyz")), min_size=1))
def test_two_sides(either_way, rows):
    graph = nx.Graph(sorted(rows))
    found = weights_of(densest.read(pd.DataFrame(sorted(rows), columns=["user", "item"]), cohesion=True))
    for u, v in rows:
        cycles = sum(graph.has_edge(*pair) for pair in product(set(graph[u]) - {v}, set(graph[v]) - {u}))
        assert found[frozenset((u, v))] == pytest.approx((cycles / len(graph[u]) / len(graph[v])) ** 2, abs=1.1e-6)


def test_a_close_knit_group_beats_the_busiest_vertices():
    graph = nx.disjoint_union(nx.gnp_random_graph(150, 0.1, seed=1), nx.complete_graph(7))
    assert densest.solve(graph).size > 100
    assert densest.solve(graph, cohesion=True).vertices == list(range(150, 157))


def test_arcs_keep_their_directions():
    result = densest.solve([(0, 1, 2), (1, 0, 6), (1, 2, 1), (2, 0, 1)], "directed", weight=True, cohesion=True)
    assert (result.sides, result.density_squared) == (([1], [0]), Fraction(36))


def test_rows_follow_the_weights():
    rows = pd.DataFrame({"from": list("abcad"), "to": list("bcaba"), "at": range(5)})
    graph = densest.read(rows, duplicates="count", cohesion=True)
    for each in (graph, graph.subset(np.array([0, 1, 3]))):
        assert weights_of(each.with_rows(each.rows)) == weights_of(each)


def test_it_needs_a_graph():
    with pytest.raises(densest.InputError, match="--cohesion needs a graph"):
        densest.solve(densest.Disks([0], [0], 1), cohesion=True)
