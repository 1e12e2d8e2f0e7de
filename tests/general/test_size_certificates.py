"""The certificates for k vertices: true ones prove their bounds, and corrupted ones prove nothing false."""

from dataclasses import replace
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import densest
from densest.plugin import Certificate
from densest_general._ladder import heaviest_edges, most_edges
from densest_general._size_checkers import RotationChecker, SquaresChecker, TrussChecker
from densest_general._truss import arcs_of, find_trusses
from sized_cases import GO, Case, cases, seeded
from support import exhaustive_optima, solve

CHECKERS = {checker.name: checker for checker in (RotationChecker(), SquaresChecker(), TrussChecker())}
PLANAR = ["forest", "outerplanar", "planar"]


def proven(graph, k, certificate):
    return CHECKERS[certificate.kind].check(SimpleNamespace(graph=graph, options={"k": k}), certificate) * k


def squares(case, k):
    relaxation = case.relaxation(k)
    return relaxation.certificate(case.rounded.unit / case.graph.unit), relaxation.most[k] * case.rounded.unit


def trusses(case, k):
    edges = case.graph.unweighted().edges
    found = find_trusses(edges, arcs_of(edges), GO)
    heaviest = 1 if case.graph.weights is None else max(case.graph.weights.tolist(), default=0)
    return found.certificate, found.most_edges(k) * heaviest * case.graph.unit


def rotation(case, k):
    certificate = Certificate("rotation", {"edges": densest.inspect(case.graph).classes["planar"].witness.edge})
    return certificate, int(heaviest_edges(case.edges, most_edges(case.kind, np.array([k])))[0]) * case.rounded.unit


@pytest.mark.parametrize("make", [squares, trusses, rotation])
@given(data=st.data())
@settings(max_examples=40)
def test_a_certificate_proves_its_bound_and_no_corruption_proves_a_false_one(make, data):
    case = data.draw(cases(PLANAR, 8) if make is rotation else cases(largest=8))
    k = data.draw(st.integers(1, case.n - 1))
    (certificate, claimed), optimum = make(case, k), exhaustive_optima(case.network)[k]
    if certificate is None:  # Nothing beat the weight of all edges.
        assert claimed == case.edges.total() * case.rounded.unit
        return
    assert optimum <= proven(case.graph, k, certificate) <= claimed
    random = np.random.default_rng(k)
    for name, array in certificate.arrays.items():
        swapped, places = array.copy(), random.integers(len(array), size=2 * bool(len(array))) if len(array) else []
        swapped[places] = swapped[places[::-1]]
        for changed in (swapped, array[::-1], random.permutation(array), array // 2, -array, array * 0, array[1:]):
            try:
                bound = proven(case.graph, k, Certificate(certificate.kind, {**certificate.arrays, name: changed}))
            except densest.VerificationError:
                continue
            assert bound >= optimum


@pytest.mark.parametrize("network", [nx.complete_graph(5), nx.disjoint_union(nx.petersen_graph(), nx.empty_graph(3))])
def test_no_rotation_passes_for_a_graph_that_is_not_planar(network):
    graph, random = densest.read(network), np.random.default_rng(0)
    start, _, edge = graph.adjacency
    for _ in range(50):
        listed = np.concatenate([random.permutation(each.copy()) for each in np.split(edge, start[1:-1])])
        with pytest.raises(densest.VerificationError, match="Euler"):
            proven(graph, 5, Certificate("rotation", {"edges": listed}))


@pytest.mark.parametrize(
    ("make", "name", "change", "message"),
    [
        (squares, "factor", lambda array: np.full(10, 2**32), "too large"),
        (squares, "shifts", lambda array: array + 2**62, "too large"),
        (squares, "scale", lambda array: np.array([2**62, 1]), "too large"),
        (squares, "scale", lambda array: np.array([1, 0]), "not positive"),
        (squares, "factor", lambda array: np.ones(11, int), "wrong length"),
        (trusses, "edges", lambda array: np.r_[array[1:], array[1]], "each edge once"),
        (trusses, "vertices", lambda array: array[:-1], "vertices of each level"),
        (trusses, "vertices", lambda array: np.r_[array, 0], "too many"),
        (trusses, "vertices", lambda array: array - 1, "lacks"),
        (rotation, "edges", np.sort, "two ends"),
        (rotation, "edges", lambda array: array + 1, "each edge twice"),
        (rotation, "more", lambda array: np.arange(2), "arrays must be"),
    ],
)
def test_malformed_certificates_are_refused(make, name, change, message):
    case = Case("planar", 10, "none", 0)
    certificate, _ = make(case, 5)
    arrays = {**certificate.arrays, name: change(certificate.arrays.get(name))}
    with pytest.raises(densest.VerificationError, match=message):
        proven(case.graph, 5, Certificate(certificate.kind, arrays))


@pytest.mark.parametrize(
    ("kind", "network", "k", "epsilon"),
    [
        ("rotation", seeded("planar", 200, "none", 1), 12, 0),
        ("squares", seeded("half", 90, "none", 1), 30, 0.05),
        ("squares", seeded("complete", 70, "digits", 1), 25, 0.05),
        ("trusses", nx.gnp_random_graph(1100, 0.04, seed=1), 25, 0.6),
    ],
)
def test_saved_results_verify_and_corrupted_ones_do_not(tmp_path, kind, network, k, epsilon):
    result = solve(network, "k-subgraph", k=k, solver="k-search", epsilon=epsilon, time_limit=60)
    assert (result.bound_kind, result.certificate.kind) == ("certificate", kind)
    result.save(tmp_path / "result.json")
    assert "The certificate proves" in " ".join(densest.verify(network, tmp_path / "result.json", time_limit=0.01))
    arrays = {name: array[::-1] for name, array in result.certificate.arrays.items()}
    with pytest.raises(densest.VerificationError, match="certificate"):
        densest.verify(network, replace(result, certificate=Certificate(kind, arrays)))
