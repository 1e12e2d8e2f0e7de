import signal
import threading
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import densest
from densest_general import _sized
from support import SMALL_WEIGHTS, WIDE_WEIGHTS, data_file, exhaustive_optima, graphs, solve

ANY_GRAPH = graphs(10) | graphs(9, weights=SMALL_WEIGHTS) | graphs(weights=WIDE_WEIGHTS)


@pytest.fixture(params=[True, False], ids=["with swaps", "branching alone"])
def swaps(request, monkeypatch):
    if not request.param:
        monkeypatch.setattr(_sized.SizedSearch, "_swap", lambda *_: None)


@given(graph=ANY_GRAPH, data=st.data())
def test_k_search_equals_exhaustive_search(either_way, swaps, graph, data):
    k = data.draw(st.integers(1, len(graph)))
    result = solve(graph, "k-subgraph", k=k, solver="k-search")
    assert (result.status, result.density_exact) == ("optimal", exhaustive_optima(graph)[k] / k)


@given(graph=graphs(9, min_size=2) | graphs(weights=st.integers(1, 50)), data=st.data())
@settings(max_examples=25)
def test_milp_equals_exhaustive_search(graph, data):
    graph.add_edge(0, 1, **{"weight": 3} if nx.is_weighted(graph) else {})
    k = data.draw(st.integers(1, len(graph)))
    result = solve(graph, "k-subgraph", k=k, solver="milp")
    assert (result.status, result.density_exact) == ("optimal", exhaustive_optima(graph)[k] / k)


@given(seed=st.integers(0, 999), k=st.integers(2, 22), weighted=st.booleans(), epsilon=st.sampled_from([0, 0.2]))
@settings(max_examples=30)
def test_k_search_agrees_with_tables(swaps, seed, k, weighted, epsilon):
    graph = nx.gnm_random_graph(28, 55, seed=seed)
    if weighted:
        nx.set_edge_attributes(graph, {edge: hash((seed, edge)) % 20 for edge in graph.edges}, "weight")
    optimum = solve(graph, "k-subgraph", k=k, solver="treewidth").density_exact
    result = solve(graph, "k-subgraph", k=k, solver="k-search", epsilon=epsilon)
    assert (1 - Fraction(str(epsilon))) * result.upper_bound_exact <= result.density_exact
    assert result.density_exact <= optimum <= result.upper_bound_exact


@given(graph=ANY_GRAPH, data=st.data())
def test_size_limits_equal_exhaustive_search(swaps, graph, data):
    least = data.draw(st.integers(1, len(graph)))
    most = data.draw(st.none() | st.integers(least, len(graph) + 1))
    optima = list(enumerate(exhaustive_optima(graph)))[least : most and most + 1]
    result = solve(graph, min_size=least, max_size=most)
    assert (result.status, result.density_exact) == ("optimal", max(weight / size for size, weight in optima))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_size": 4, "max_size": 3}, "is above"),
        ({"min_size": 9}, "only 5 vertices"),
        ({"max_size": 3, "verify": "lp"}, "does not take --max-size"),
        ({"max_size": 3, "solver": "flow"}, "does not take --max-size"),
    ],
)
def test_size_limits_that_cannot_be_used(options, message):
    with pytest.raises(densest.DensestError, match=message):
        densest.solve(nx.cycle_graph(5), **options)


@pytest.mark.parametrize(("k", "edges"), [(20, 190), (50, 1225)])
def test_cliques_of_a_social_network(k, edges):
    result = densest.solve(data_file("facebook_combined.txt"), "k-subgraph", k=k)
    assert (result.status, result.density_exact * k) == ("optimal", edges)


def test_ctrl_c_keeps_the_best_answer_so_far():
    sent = threading.Event()

    def interrupt(message):
        if "at most" in message and not sent.is_set():
            sent.set()
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    with pytest.raises(densest.Interrupted) as caught:
        densest.solve(nx.gnp_random_graph(150, 0.4, seed=1), "k-subgraph", k=40, progress=interrupt)
    assert (caught.value.result.status, caught.value.result.size) == ("feasible", 40)


@pytest.mark.parametrize("seconds", [1e-3, 0.02, 0.05, 0.2])
def test_milp_cut_short_claims_no_false_bound(seconds):
    result = densest.solve(nx.karate_club_graph(), "k-subgraph", k=5, solver="milp", time_limit=seconds)
    assert result.upper_bound is None or result.upper_bound >= 2
