import math
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest.plugin import Answer, Bid, Solver, hookimpl, using
from densest_connectivity import _check, k_edge_connected_subgraphs, k_vertex_connected_subgraphs
from support import SMALL_WEIGHTS, WIDE_WEIGHTS, density_of, graphs, solve, subsets, weight_of

VERTICES, EDGES = "k-vertex-connected", "k-edge-connected"
ANY_GRAPH = graphs() | graphs(7, weights=SMALL_WEIGHTS) | graphs(6, weights=WIDE_WEIGHTS)
REQUESTS = st.tuples(st.just(VERTICES), st.integers(1, 4)) | st.tuples(
    st.just(EDGES), st.sampled_from([0.1, 1, 2, 3, 7.5])
)


def is_connected(problem, graph, k):
    k = Fraction(str(k))
    if problem == VERTICES:
        failures = combinations(graph, math.ceil(k) - 1)
        return len(graph) > math.ceil(k) and all(
            nx.is_connected(graph.subgraph(graph.nodes - set(f))) for f in failures
        )
    total, sides = weight_of(graph, graph), (set(side) for side in subsets(graph) if 2 * len(side) <= len(graph))
    return len(graph) > 1 and all(total - weight_of(graph, s) - weight_of(graph, graph.nodes - s) >= k for s in sides)


def optimum(problem, graph, k):
    densest_first = sorted(subsets(graph), key=lambda vertices: -density_of(graph, vertices))
    feasible = (each for each in densest_first if is_connected(problem, graph.subgraph(each).copy(), k))
    return next((density_of(graph, each) for each in feasible), None)


@given(graph=ANY_GRAPH, request_=REQUESTS)
def test_the_default_route_equals_exhaustive_search(either_way, graph, request_):
    problem, k = request_
    result, best = solve(graph, problem, k=k), optimum(problem, graph, k)
    assert (result.status, result.density_exact) == ("infeasible" if best is None else "optimal", best)
    assert all(step.outcome != "failed" for step in result.route)


@given(seed=st.integers(0, 10**6), problem=st.sampled_from([VERTICES, EDGES]), k=st.integers(2, 3))
def test_branching_finds_what_joins_heavy_parts(seed, problem, k):
    graph = nx.gnp_random_graph(8, 0.6, seed=seed)
    nx.set_edge_attributes(graph, {edge: 30 if hash((seed, edge)) % 5 == 0 else 1 for edge in graph.edges}, "weight")
    assert solve(graph, problem, k=k).density_exact == optimum(problem, graph, k)


@pytest.mark.parametrize(("solver", "gamma"), [("mader", 1), ("mader", 1.5), ("mader", 2), ("matula", 1)])
@given(graph=ANY_GRAPH, request_=REQUESTS)
def test_the_papers_algorithms_keep_their_factors(solver, gamma, graph, request_):
    problem, k = request_
    result, best = solve(graph, problem, k=k, solver=solver, gamma=gamma), optimum(problem, graph, k)
    assert (result.status == "infeasible") == (best is None)
    if best:
        weights = [Fraction(str(weight)) for _, _, weight in graph.edges(data="weight", default=1)]
        factor = Fraction(gamma) / 4 if solver == "mader" else Fraction(6, 19)
        assert factor * min(weights) / max(weights) * best <= result.density_exact
        assert best <= result.upper_bound_exact
        assert is_connected(problem, graph.subgraph(result.vertices), Fraction(str(k)) / Fraction(gamma))
        assert ("relaxed_to" in result.details) == (gamma > 1)


@given(n=st.integers(2, 40), degree=st.integers(2, 9), seed=st.integers(0, 999))
def test_the_check_finds_the_exact_connectivity(either_way, n, degree, seed):
    graph = nx.random_geometric_graph(n, (degree / n) ** 0.5, seed=seed)
    ours, by_vertices, by_edges = densest.read(graph), nx.node_connectivity(graph), nx.edge_connectivity(graph)
    assert [_check.is_vertex_connected(ours, k) for k in range(1, 12)] == [k <= by_vertices for k in range(1, 12)]
    assert [_check.is_edge_connected(ours, k) for k in range(1, 12)] == [k <= by_edges for k in range(1, 12)]


TWO_CLIQUES = nx.compose(nx.complete_graph(6), nx.complete_graph(range(5, 11)))


def test_known_answers():
    assert densest.solve(TWO_CLIQUES, VERTICES, k=2).size == 6
    assert densest.solve(TWO_CLIQUES, EDGES, k=2).size == 11
    assert [densest.solve(nx.complete_graph(5), VERTICES, k=k).status for k in (4, 5)] == ["optimal", "infeasible"]
    assert densest.solve(nx.disjoint_union(*[nx.cycle_graph(3)] * 2), EDGES, k=2).size == 3
    assert densest.solve([], EDGES, k=1).status == "infeasible"


def test_decimal_cuts_are_exact(tmp_path):
    edges = [(1, 2, 0.1), (1, 3, 0.7), (2, 3, 0.7)]
    result = densest.solve(edges, EDGES, k=0.8, weight=True)
    assert result.size == 3
    assert densest.solve(edges, EDGES, k="0.8000000000000000001", weight=True).status == "infeasible"
    result.save(tmp_path / "result.json")
    assert densest.verify(edges, tmp_path / "result.json")


def test_the_decompositions_give_labels():
    assert k_vertex_connected_subgraphs(TWO_CLIQUES, 2) == [[*range(6)], [*range(5, 11)]]
    assert k_edge_connected_subgraphs([("a", "b", 0.3), ("b", "c", 0.2)], 0.3, weight=True) == [["a", "b"]]
    assert k_edge_connected_subgraphs(densest.Disks([0, 1, 9], [0, 0, 0], 1), 1) == [[0, 1]]


@pytest.mark.parametrize(("problem", "k"), [(VERTICES, 2), (EDGES, 6)])
def test_an_answer_that_falls_apart_is_rejected(problem, k):
    class Everything(Solver):
        name, problems, guarantee = "everything", (problem,), "none"

        def bid(self, task):
            return Bid(1, 0, 0)

        def solve(self, task):
            return Answer(range(11))

        @hookimpl
        def densest_solvers(self):
            return [self]

    with using(Everything()), pytest.raises(densest.VerificationError, match=r"is not \d-"):
        densest.solve(TWO_CLIQUES, problem, k=k, solver="everything")


@pytest.mark.parametrize("options", [{"k": 0}, {"k": "many"}, {"k": "1e999999999"}, {"k": 2, "gamma": 3}])
def test_bad_parameters(options):
    with pytest.raises(densest.InputError, match="must be"):
        densest.solve(TWO_CLIQUES, EDGES, **options)
