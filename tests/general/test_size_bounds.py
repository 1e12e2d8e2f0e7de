"""Each bound of the k-subgraph search, alone, against exhaustive search and an integer program."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, sparse
from threadpoolctl import threadpool_info

import densest
from densest_general import _sized
from densest_general._branching import FOUND, advance, start_branching
from densest_general._connected import ConnectedSearch, Limits
from densest_general._ladder import Ladder
from densest_general._truss import arcs_of, find_trusses
from sized_cases import GO, Case, all_sets, cases, optima
from support import data_file, solve


@given(case=cases(largest=40))
@settings(max_examples=30)
def test_truss_levels_agree_with_networkx(case):
    edges = case.edges
    levels = find_trusses(edges, arcs_of(edges), GO).levels
    network = nx.Graph(zip(edges.tails.tolist(), edges.heads.tolist(), strict=True))
    for level in {*levels.tolist(), *(levels + 1).tolist()}:
        assert (levels >= level).sum() == nx.k_truss(network, level + 2).size()


@given(case=cases(largest=9), data=st.data())
def test_connected_search_finds_the_heaviest_connected_set_across_pauses(either_way, case, data):
    size, ladder = data.draw(st.integers(2, case.n)), case.ladder()
    edges, _ = ladder.candidates(size, 0)
    network = nx.empty_graph(case.n)
    network.add_edges_from(zip(edges.tails.tolist(), edges.heads.tolist(), strict=True))
    inside, weight = all_sets(edges)
    connected = [
        weight[row]
        for row in np.flatnonzero(inside.sum(axis=1) == size)
        if nx.is_connected(network.subgraph(np.flatnonzero(inside[row]).tolist()))
    ]
    search = ConnectedSearch(edges, np.array(data.draw(st.permutations(range(case.n)))), size, 0)
    while not search.is_finished:
        search.advance(Limits(np.array(optima(edges)), ladder._contracted, ladder._heaviest), 0, 200, GO)
    assert search.best[0] == max(connected, default=-1)
    assert not connected or weight[(1 << search.best[1]).sum()] == search.best[0]


@given(case=cases(), data=st.data())
@settings(max_examples=150)
def test_no_rung_falls_below_exhaustive_search(case, data):
    ladder, best, k = case.ladder(), optima(case.edges), data.draw(st.integers(2, case.n))
    target = data.draw(st.sampled_from([0, best[k], best[k] + 1]))
    for effort in (0, 3_000, 200_000, 10**8):
        found = ladder.climb(k, target, effort)
        assert (ladder.most >= best).all()
        assert found is None or len(set(found.tolist())) == k
    apart = max(ladder.most[part] + ladder.most[k - part] for part in range(1, k))
    assert ladder.most[k] <= max(best[k], apart)


@given(case=cases(largest=10), data=st.data())
@settings(max_examples=150)
def test_pruned_branching_meets_every_set_that_reaches_the_target(case, data):
    ladder, k = case.ladder(), data.draw(st.integers(1, case.n))
    ladder.climb(case.n, 0, 10**8)
    inside, weight = all_sets(case.edges)
    sized = inside.sum(axis=1) == k
    target = int(data.draw(st.sampled_from(np.unique(weight[sized])[-3:].tolist())))
    search, met = start_branching(*ladder.candidates(k, target), k), []
    arcs = _sized._heaviest_first(case.rounded.adjacency, case.rounded.weights)
    while advance(search, case.edges, arcs, ladder.most, target, 10**12, GO) == FOUND:
        met.append((1 << search.chosen()).sum())
    assert sorted(met) == np.flatnonzero(sized & (weight >= target)).tolist()


@given(case=cases(), data=st.data())
@settings(max_examples=100)
def test_relaxations_of_cores_hold_at_every_size(case, data):
    ladder, size = case.ladder(), data.draw(st.integers(4, case.n))
    k, iterations = data.draw(st.integers(3, size - 1)), data.draw(st.sampled_from([0, 2, 60]))
    ladder.add_core(case.relaxation(k, ladder.order[:size], iterations).most, int(ladder.outside[size]))
    assert (ladder.most >= optima(case.edges)).all()


def integer_program(edges, k):
    """HiGHS's best set. An edge counts up to each of its ends, and a vertex has at most k - 1 edges."""
    n, m = edges.n, len(edges.tails)
    weights = edges.weights / edges.weights.max() if len(edges.weights) else np.ones(m)
    ends = sparse.csr_array((np.ones(2 * m), (np.arange(2 * m), np.r_[edges.tails, edges.heads])), (2 * m, n))
    twice, is_vertex = sparse.vstack([sparse.eye_array(m)] * 2), np.r_[np.ones(n), np.zeros(m)]
    rows = [
        optimize.LinearConstraint(sparse.hstack([-ends, twice]), ub=0),
        optimize.LinearConstraint(sparse.hstack([(1 - k) * sparse.eye_array(n), ends.T @ twice]), ub=0),
        optimize.LinearConstraint(is_vertex, k, k),
    ]
    gains, options = np.r_[np.zeros(n), weights], {"mip_rel_gap": 0}
    found = optimize.milp(-gains, constraints=rows, integrality=is_vertex, bounds=(0, 1), options=options)
    assert found.status == 0
    return np.flatnonzero(found.x[:n] > 0.5)


@pytest.mark.parametrize("weights", ["none", "small", "wide"])
@pytest.mark.parametrize(
    ("shape", "n", "k"),
    [
        ("forest", 60, 14),
        ("outerplanar", 60, 11),
        ("planar", 60, 25),
        ("clustered", 60, 30),
        ("sparse", 60, 18),
        ("half", 20, 12),
        ("complete", 15, 6),
    ],
)
def test_bounds_hold_against_an_integer_program(shape, n, k, weights):
    case = Case(shape, n, weights, n + k)
    chosen, ladder = integer_program(case.edges, k), case.ladder()
    ladder.climb(k, 0, 10**7)
    for size in (n, (n + k) // 2):
        ladder.add_core(case.relaxation(k, ladder.order[:size]).most, int(ladder.outside[size]))
    assert ladder.most[k] * case.rounded.unit >= case.rounded.weight_of(chosen)
    result = solve(case.network, "k-subgraph", k=k, solver="k-search", epsilon=1e-9 * (weights == "wide"))
    assert result.upper_bound_exact * k >= case.graph.weight_of(chosen)
    assert result.density * k == pytest.approx(float(case.graph.weight_of(chosen)), rel=1e-5)
    assert result.status == "optimal" or weights == "wide"


def test_the_clique_number_gives_turans_bound():
    case = Case("complete", 12, "none", 0)
    edges = case.edges.only(case.edges.tails % 3 != case.edges.heads % 3)
    ladder = Ladder(edges, np.r_[0, 0, np.full(11, 66)], None, GO)
    ladder.climb(4, 0, 10**7)
    assert ladder.most[3:].tolist() == [nx.turan_graph(size, 3).size() for size in range(3, 13)]


def test_separate_components_are_combined():
    network = nx.path_graph(30)
    nx.set_edge_attributes(network, 1, "weight")
    network.add_weighted_edges_from([(0, 1, 10), (20, 21, 6), (21, 22, 6), (20, 22, 6)])
    graph = densest.read(network, weight=True)
    ladder = Ladder(graph.edges, np.r_[0, 0, np.full(4, graph.edges.total())], None, GO)
    assert graph.weight_of(ladder.climb(5, 0, 10**8)) == 28 == ladder.most[5]


def test_the_relaxation_beats_the_eigenvalue_and_leaves_lapacks_threads_as_they_were():
    case, before = Case("half", 60, "none", 1), threadpool_info()
    by_eigenvalue, relaxed = (case.relaxation(15, iterations=count).most[15] for count in (0, 100))
    assert relaxed < by_eigenvalue < 105
    assert threadpool_info() == before


@pytest.mark.parametrize(("name", "edges"), [("airfoil1.graph", 20), ("delaunay_n15.graph", 23)])
def test_meshes_are_solved_at_ten_vertices(name, edges):
    result = densest.solve(data_file(name), "k-subgraph", k=10, solver="k-search", time_limit=60)
    assert (result.status, result.density_exact * 10) == ("optimal", edges)


def test_the_answer_does_not_depend_on_the_number_of_cores(monkeypatch):
    network, results = nx.gnp_random_graph(60, 0.5, seed=2), []
    for count in (1, 4):
        monkeypatch.setattr("densest.jit.cores", lambda count=count: count)
        results.append(solve(network, "k-subgraph", k=14, solver="k-search", epsilon=0.03, time_limit=60))
    assert (results[0].vertices, results[0].upper_bound) == (results[1].vertices, results[1].upper_bound)
