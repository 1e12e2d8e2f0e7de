import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import densest
from densest_planar._baker_tree import baker_tree
from densest_planar._schedule import schedule
from densest_planar._tables import fill
from support import SMALL_WEIGHTS, WIDE_WEIGHTS, command, data_file, exhaustive_optima, graphs, solve

PAPER_EDGES = ["cb", "ba", "ae", "ef", "fg", "gd", "dc", "be", "bg", "gc"]
_ = None
PAPER_TABLES = {
    "be": [[0, 0, _, _], [_, 0, 1, _], [_, 0, 1, _], [_, _, 1, 3]],
    "bf": [[0, 0, 1, _, _], [_, 0, 1, 2, _], [_, 0, 1, 3, _], [_, _, 0, 2, 4]],
    "bg": [[0, 0, 1, 2, _, _], [_, 0, 1, 2, 3, _], [_, 0, 1, 3, 4, _], [_, _, 1, 2, 4, 6]],
    # The paper prints 3 in row (0, 1) at k = 4.
    "cg": [[0, 0, 1, 3, 4, _, _], [_, 0, 1, 2, 4, 6, _], [_, 0, 1, 2, 4, 5, _], [_, _, 1, 3, 4, 6, 8]],
}
# The paper prints 4 in the second row at k = 4.
PAPER_ROOT = [[0, 0, 1, 3, 4, 6, 7, _], [_, 0, 1, 3, 5, 6, 8, 10]]


def paper_table(label):
    """Our table in the paper's layout, where k counts the boundary too."""
    graph = densest.Graph.from_edges(map(tuple, PAPER_EDGES), vertices="cbaefgd")
    steps = schedule(baker_tree(graph.edges, np.arange(7, dtype=np.int32)), 7, 7)
    tables = fill(steps, graph.edges, 7, np.zeros(1, bool), lambda message: None)
    labels = ["".join(graph.labels_of(steps.bag[start : start + 2])) for start in steps.start[:-1]]
    table = tables.table(labels.index(label)).tolist()
    return [[None] * (x + y) + table[x + 2 * y] + [None] * (2 - x - y) for x in (0, 1) for y in (0, 1)]


@pytest.mark.parametrize("label", PAPER_TABLES)
def test_the_papers_corrected_tables(label):
    assert paper_table(label) == PAPER_TABLES[label]


def test_the_papers_corrected_root_table():
    table = paper_table("cd")
    without_d = [[max({*pair} - {None}, default=None) for pair in zip(*table[c : c + 2], strict=True)] for c in (0, 2)]
    assert without_d == PAPER_ROOT


@pytest.mark.parametrize("solver", [None, "outerplanar", "baker-slices", "treewidth"])
def test_the_papers_example(solver):
    result = densest.solve(map(tuple, PAPER_EDGES), "k-subgraph", k=7, solver=solver)
    assert result.details["optimum_by_size"] == [0, 0, 1, 3, 5, 6, 8, 10]


def thinned_until(graph, belongs):
    while not belongs(graph):
        graph.remove_edge(*max(graph.edges, key=lambda edge: hash(edge) % 101))
    return graph


def is_outerplanar(graph):
    return nx.is_planar(nx.compose(graph, nx.star_graph(["apex", *graph])))


ANY = graphs(9) | graphs(weights=SMALL_WEIGHTS) | graphs(6, weights=WIDE_WEIGHTS)
PLANAR = ANY.map(lambda graph: thinned_until(graph, nx.is_planar))
CLASS_OF = {
    "outerplanar": ANY.map(lambda graph: thinned_until(graph, is_outerplanar)),
    "baker-slices": PLANAR,
    "treewidth": ANY,
}


@pytest.mark.parametrize("solver", CLASS_OF)
@given(data=st.data())
def test_exact_solvers_agree_with_exhaustive_search(either_way, solver, data):
    graph = data.draw(CLASS_OF[solver])
    k, optima = data.draw(st.integers(1, len(graph))), exhaustive_optima(graph)
    result = solve(graph, "k-subgraph", k=k, solver=solver)
    assert (result.status, result.density_exact) == ("optimal", optima[k] / k)
    assert result.details["optimum_by_size"] == pytest.approx([float(each) for each in optima[: k + 1]], rel=1e-15)


@given(graph=PLANAR, epsilon=st.sampled_from([0.9, 0.5, 0.34, 0.2]), data=st.data())
def test_the_scheme_keeps_its_factor_and_its_bound(either_way, graph, epsilon, data):
    k = data.draw(st.integers(1, len(graph)))
    result = solve(graph, "k-subgraph", k=k, solver="baker-ptas", epsilon=epsilon)
    assert result.density_exact <= exhaustive_optima(graph)[k] / k <= result.upper_bound_exact
    assert result.density_exact >= (1 - Fraction(str(epsilon))) * result.upper_bound_exact


@pytest.mark.parametrize("level", [1, 2, 3, 4])
@given(seed=st.integers(0, 999), k=st.integers(2, 30))
@settings(max_examples=4)
def test_solvers_agree_on_hundreds_of_vertices(level, seed, k):
    rng, graph = random.Random(seed), nx.triangular_lattice_graph(2 * level - 1, 200 // level)
    graph.remove_edges_from([edge for edge in graph.edges if rng.random() < 0.05])
    nx.set_edge_attributes(graph, {edge: rng.randrange(9) for edge in graph.edges}, "weight")
    exact = ["baker-slices", "treewidth", *["outerplanar"] * (level == 1)]
    first, *others = (solve(graph, "k-subgraph", k=k, solver=solver, time_limit=60) for solver in exact)
    assert all(other.details["optimum_by_size"] == first.details["optimum_by_size"] for other in others)
    rough = solve(graph, "k-subgraph", k=k, solver="baker-ptas", epsilon=0.25)
    assert 0.75 * first.density <= rough.density <= first.density <= rough.upper_bound


def test_a_hub_with_thousands_of_leaves_takes_small_tables():
    graph = nx.disjoint_union(nx.star_graph(5_000), nx.complete_graph(5))
    result = densest.solve(graph, "k-subgraph", k=40, solver="treewidth", memory_limit="4MB")
    assert result.density_exact == Fraction(10 + 34, 40)


@pytest.mark.parametrize(("k", "message"), [(0, "at least 1"), (6, "from 1 to 5"), (None, "needs -k")])
def test_k_out_of_range(k, message):
    with pytest.raises(densest.InputError, match=message):
        densest.solve(nx.path_graph(5), "k-subgraph", k=k)


@pytest.mark.parametrize("solver", ["outerplanar", "baker-slices", "baker-ptas"])
def test_a_forced_solver_on_the_wrong_class_says_why(solver):
    with pytest.raises(densest.NoSolverError, match=r"is not \S*planar: "):
        densest.solve(nx.complete_graph(6), "k-subgraph", k=3, solver=solver)


def test_tables_that_would_not_fit_are_refused():
    with pytest.raises(densest.NoSolverError, match="--memory-limit"):
        densest.solve(nx.complete_graph(26), "k-subgraph", k=9, solver="treewidth", memory_limit="10MB")


def test_a_road_network_is_solved_exactly():
    result = densest.solve(data_file("cal.cedge"), "k-subgraph", k=50, source=2, target=3)
    assert (result.status, result.solver) == ("optimal", "treewidth")


def test_a_mesh_is_proven_within_epsilon():
    result = densest.solve(data_file("airfoil1.graph"), "k-subgraph", k=50, epsilon=0.2)
    assert result.density >= 0.8 * result.upper_bound


def test_inspect_shows_the_classes():
    shown = command("inspect", data_file("sids2.gal"), "--problem", "k-subgraph", "-k", 40).stdout
    assert all(text in shown for text in ("forest", "outerplanar", "level at most", "treewidth at most"))
