import subprocess
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest_lp import _exact, _highs, _programs
from support import SMALL_WEIGHTS, exhaustive_densest, graphs


def assert_proven_and_largest(graph, weight=None):
    result = densest.solve(graph, solver="lp", weight=weight)
    assert (result.density_exact, set(result.vertices)) == exhaustive_densest(graph)
    assert (result.status, result.bound_kind) == ("optimal", "certificate")


@given(graphs())
def test_matches_exhaustive_search(graph):
    assert_proven_and_largest(graph)


@given(graphs(weights=SMALL_WEIGHTS).filter(nx.number_of_edges))
def test_matches_exhaustive_search_with_weights(graph):
    assert_proven_and_largest(graph, weight=True)


@given(graphs(weights=st.sampled_from([1, 2, 10**12 - 1, 10**12, 10**12 + 1])).filter(nx.number_of_edges))
def test_stays_exact_where_densities_differ_by_less_than_the_tolerance_of_highs(graph):
    assert_proven_and_largest(graph, weight=True)


@pytest.mark.parametrize("size", [0, 1, 4])
def test_an_edgeless_graph_gives_every_vertex(size):
    result = densest.solve(nx.empty_graph(size), solver="lp")
    assert (result.status, result.density_exact, result.size) == ("optimal", 0, size)


def test_tied_parts_are_all_returned():
    parts = [nx.cycle_graph(5), nx.complete_graph(3), nx.path_graph(4), nx.lollipop_graph(3, 2)]
    result = densest.solve(nx.disjoint_union_all(parts), solver="lp")
    assert (result.density_exact, result.size) == (1, 13)


def test_weights_too_wide_for_floats_are_refused():
    graph = densest.Graph.from_edges([(0, 1), (1, 2)], [0.1, 1e15])
    with pytest.raises(densest.NoSolverError, match="too many digits"):
        densest.solve(graph, solver="lp", weight=True)


@pytest.fixture
def misleads_peeling():
    """Peeling takes the densest part, a complete bipartite graph of density 12/7, apart before the cliques."""
    return nx.disjoint_union_all([nx.complete_bipartite_graph(2, 12), *[nx.complete_graph(4)] * 3])


def test_a_poor_relaxation_is_repaired(monkeypatch, misleads_peeling):
    monkeypatch.setattr(_exact, "relax", lambda task, graph: _programs.Relaxation(np.arange(graph.n), None))
    result = densest.solve(misleads_peeling, solver="lp")
    assert (result.status, result.density_exact, result.size) == ("optimal", Fraction(12, 7), 14)


def test_a_stop_after_rounding_keeps_the_set_and_claims_no_proof(monkeypatch, misleads_peeling):
    def stop_then_split(task, *arguments):
        monkeypatch.setattr(task._deadline, "end", 0)
        return _programs.split_with_least_overflow(task, *arguments)

    monkeypatch.setattr(_exact, "split_with_least_overflow", stop_then_split)
    result = densest.solve(misleads_peeling, solver="lp")
    assert (result.status, result.density_exact) == ("feasible", Fraction(12, 7))
    assert result.route[0].outcome == "stopped"


@pytest.mark.parametrize("method", ["simplex", "ipm"])
@pytest.mark.parametrize(("flag", "seconds"), [(True, float("inf")), (False, 1e-9)], ids=["flag", "time limit"])
def test_highs_itself_is_stopped(monkeypatch, method, flag, seconds):
    class Running:
        stop, stopped, seconds_left = np.zeros(1, bool), False, seconds

    def optimise(task, problem, **options):
        task.stop[0] = flag
        _highs.optimise(task, problem, solver=method)

    monkeypatch.setattr(_programs, "optimise", optimise)
    with pytest.raises(_highs.Stopped):
        _programs.relax(Running, densest.read(nx.gnm_random_graph(60, 400, seed=1)))


def test_highs_prints_nothing(capfd):
    assert densest.solve(nx.karate_club_graph(), solver="lp").density_exact == Fraction(21, 8)
    assert capfd.readouterr() == ("", "")


def test_declaring_the_plugin_imports_no_solver_library():
    check = "import sys, densest_lp._plugin; print({'pulp', 'highspy', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == "set()"
