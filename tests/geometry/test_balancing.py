from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest import Disks, NoSolverError, Result, VerificationError
from densest._plugins.task import Task
from densest._routing.parsing import parse_request
from densest._routing.router import new_workspace
from densest.plugin import Certificate
from densest_geometry import _balancing, _certificate
from support import exhaustive_densest, exhaustive_optima

DEGREE = 6_371_008.8 * np.pi / 180


@st.composite
def grid_disks(draw):
    """Whole numbers, so that disks touch and share centres."""
    coordinate = st.integers(0, draw(st.sampled_from([2, 5, 9])))
    rows = draw(st.lists(st.tuples(coordinate, coordinate, st.integers(0, 3)), min_size=1, max_size=8))
    return Disks(*zip(*rows, strict=True))


@st.composite
def globe_disks(draw):
    """Whole degrees, round the antimeridian and the poles."""
    longitude = st.sampled_from([-180, -179, -177, 0, 90, 178, 179, 180])
    latitude = st.sampled_from(draw(st.sampled_from([[-1, 0, 0, 2], [87, 88, 89, 90], [-90, -88, 0, 90]])))
    radius = st.sampled_from([0, 1, 1, 2, 90]).map(lambda degrees: degrees * DEGREE)
    rows = draw(st.lists(st.tuples(longitude, latitude, radius), min_size=1, max_size=8))
    return Disks(*zip(*rows, strict=True), lonlat=True)


small_disks = grid_disks() | globe_disks()


def adjacency(disks):
    x, y, reach = disks.x, disks.y, np.add.outer(disks.radius, disks.radius)
    if disks.lonlat:
        x, y = np.radians(x), np.radians(y)
        points = np.array([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)]).T
        angle = np.arctan2(np.linalg.norm(np.cross(points[:, None], points), axis=2), points @ points.T)
        meets = np.degrees(angle) * DEGREE <= reach + 1e-6
    else:
        meets = np.subtract.outer(x, x) ** 2 + np.subtract.outer(y, y) ** 2 <= reach**2
    return meets & ~np.eye(disks.n, dtype=bool)


def graph_of(disks):
    return nx.from_numpy_array(adjacency(disks), edge_attr=None)


def crowd(kind, n=2500, scale=1):
    random = np.random.default_rng(3)
    if kind == "uniform":
        return Disks(*random.random((2, n)), scale * random.uniform(0.04, 0.12, n))
    if kind == "grid":
        return Disks(*random.integers(0, 40, (2, n)), scale * random.choice([0, 2, 3, 5], n))
    x, y = random.normal(size=(2, n)) + random.choice([-2, 0, 3], n)
    if kind == "clusters":
        return Disks(x, y, scale * random.lognormal(-1.3, 0.5, n))
    return Disks(x % 360 - 180, y + 60, scale * random.uniform(5e3, 50e3, n), lonlat=True)


def by_flow(disks):
    return densest.solve(densest.Graph(disks.n, *np.nonzero(np.triu(adjacency(disks)))), solver="flow")


@pytest.fixture(scope="module", params=["uniform", "grid", "clusters", "antimeridian"])
def case(request):
    disks = crowd(request.param)
    return disks, by_flow(disks)


@pytest.fixture
def patient(monkeypatch):
    """No core is light enough to list at once."""
    monkeypatch.setattr(_balancing, "_FEW_EDGES", -1)
    monkeypatch.setattr(_balancing, "_SPARSE_DEGREE", -1)


@pytest.fixture
def never_listing(monkeypatch):
    monkeypatch.setattr(_balancing, "SOLVING_BYTES_AN_EDGE", 10**15)


def balance(disks, **options):
    return densest.solve(disks, solver="disk-balance", **options)


def is_listed(result):
    return "core" in result.certificate.arrays


def assert_optimal(result, density, vertices):
    assert (result.status, result.bound_kind, result.warnings) == ("optimal", "certificate", [])
    assert result.density_exact == result.upper_bound_exact == density
    assert set(result.vertices) == set(vertices)


def assert_brackets(result, optimum, ratio=0):
    assert result.bound_kind == "certificate"
    assert ratio * result.upper_bound_exact <= result.density_exact <= optimum <= result.upper_bound_exact


@pytest.mark.usefixtures("either_way")
@given(small_disks)
def test_matches_exhaustive_search(disks):
    assert_optimal(balance(disks), *exhaustive_densest(graph_of(disks)))


@pytest.mark.usefixtures("either_way", "patient")
@given(small_disks)
def test_polishing_matches_exhaustive_search(disks):
    assert_optimal(balance(disks), *exhaustive_densest(graph_of(disks)))


@pytest.mark.usefixtures("patient")
@given(small_disks, st.sampled_from(["0.01", "0.2", "0.6"]))
def test_epsilon_holds_against_exhaustive_search(disks, epsilon):
    optimum, _ = exhaustive_densest(graph_of(disks))
    assert_brackets(balance(disks, epsilon=float(epsilon)), optimum, 1 - Fraction(epsilon))


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("lonlat", [False, True])
@pytest.mark.parametrize("n", [1, 2, 70])
def test_without_edges_every_disk_is_chosen(n, lonlat):
    assert_optimal(balance(Disks(range(n), range(n), 0.1, lonlat=lonlat)), 0, range(n))


@pytest.mark.usefixtures("patient")
def test_equally_dense_piles_are_all_chosen():
    disks = Disks(np.repeat([0, 10, 20], [300, 300, 299]), np.zeros(899), 1)
    assert_optimal(balance(disks), Fraction(299, 2), range(600))


def test_listing_the_core_matches_flow(case, monkeypatch):
    disks, exact = case
    monkeypatch.setattr(_balancing, "_FEW_EDGES", 10**9)
    result = balance(disks)
    assert is_listed(result)
    assert_optimal(result, exact.density_exact, exact.vertices)


@pytest.mark.usefixtures("never_listing")
@pytest.mark.parametrize(("kind", "scale"), [("uniform", 3), ("grid", 3), ("clusters", 3), ("antimeridian", 6)])
def test_polishing_a_dense_core_matches_flow_without_listing(kind, scale):
    disks = crowd(kind, 2000, scale)
    result, exact = balance(disks), by_flow(disks)
    assert not is_listed(result)
    assert_optimal(result, exact.density_exact, exact.vertices)


@pytest.mark.usefixtures("patient")
def test_a_core_too_large_to_polish_is_listed(case, monkeypatch):
    disks, exact = case
    monkeypatch.setattr(_balancing, "_MOST_POLISHED", 10)
    result = balance(disks)
    assert is_listed(result)
    assert_optimal(result, exact.density_exact, exact.vertices)


@pytest.mark.usefixtures("never_listing")
@pytest.mark.parametrize("epsilon", ["0.3", "0.1", "0.01"])
def test_epsilon_is_proven_without_listing(case, epsilon):
    disks, exact = case
    result = balance(disks, epsilon=float(epsilon))
    assert not is_listed(result)
    assert not result.warnings
    assert_brackets(result, exact.density_exact, 1 - Fraction(epsilon))


@pytest.mark.usefixtures("patient")
@pytest.mark.parametrize("epsilon", [None, 0.05])
def test_a_coarse_start_keeps_the_promise(case, epsilon, monkeypatch):
    disks, exact = case
    monkeypatch.setattr(_balancing, "_MOST_POLISHED", 100)
    monkeypatch.setattr(_balancing, "_COARSE_DEGREE", 8)
    messages = []
    result = balance(disks, epsilon=epsilon, progress=messages.append)
    assert any("sample 1:" in message for message in messages)
    assert_brackets(result, exact.density_exact, 1 - Fraction(str(epsilon or 0)))


def test_little_memory_gives_an_honest_bound_and_a_warning(case, monkeypatch):
    disks, exact = case
    monkeypatch.setattr(_balancing, "_MOST_POLISHED", 10)
    result = densest.solve(disks, memory_limit=500 * disks.n)
    assert (result.status, result.solver) == ("feasible", "disk-balance")
    assert_brackets(result, exact.density_exact, _balancing.GOOD_ENOUGH)
    assert any("--memory-limit" in warning for warning in result.warnings)


@pytest.mark.usefixtures("patient")
@pytest.mark.parametrize("passes", [0, 1, 3])
def test_stopping_keeps_the_answer_so_far(case, passes, monkeypatch):
    disks, exact = case
    measure, calls = _balancing.Balancing._measure, []

    def stopping(balancing):
        balancing._task.stop[0] = len(calls) >= passes
        calls.append(balancing)
        return measure(balancing)

    monkeypatch.setattr(_balancing.Balancing, "_measure", stopping)
    result = balance(disks)
    assert (result.status, result.route[0].outcome, result.warnings) == ("feasible", "stopped", [])
    assert len(calls) == passes + 1
    if passes:
        assert_brackets(result, exact.density_exact)
    else:
        assert (result.size, result.certificate) == (disks.n, None)


def check(disks, arrays):
    task = Task(new_workspace(disks, parse_request("densest", {})))
    return task.check(disks, Certificate("disk-loads", {name: np.array(each) for name, each in arrays.items()}))


def brute_loads(disks, potentials, whole):
    share = (whole // 2 - np.subtract.outer(potentials, potentials)).clip(0, whole)
    return (share * adjacency(disks)).sum(axis=1)


def brute_rounded_down(value, n):
    return max(Fraction(value * size // 1, size) for size in range(1, n + 1))


@given(st.fractions(0, 50, max_denominator=10**15) | st.fractions(0, 5, max_denominator=70), st.integers(1, 60))
def test_rounding_down_matches_brute_force(value, n):
    assert _certificate._rounded_down(value, n) == brute_rounded_down(value, n)


@pytest.mark.usefixtures("either_way")
@given(small_disks, st.lists(st.integers(-20, 20), min_size=8, max_size=8), st.sampled_from([2, 10, 64]))
def test_any_potentials_prove_their_largest_load(disks, potentials, whole):
    potentials = potentials[: disks.n]
    bound = check(disks, {"potentials": potentials, "whole": [whole]})
    assert bound == brute_rounded_down(Fraction(int(brute_loads(disks, potentials, whole).max()), whole), disks.n)
    assert bound >= exhaustive_densest(graph_of(disks))[0]


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("kind", ["grid", "antimeridian"])
@pytest.mark.parametrize("spread", [0, 2**38, 2**42, 2**61])
def test_every_load_matches_brute_force(kind, spread, monkeypatch):
    monkeypatch.setattr(_certificate, "_GROUP", 4)
    disks, whole = crowd(kind, 120, scale=4), 2**40
    potentials = np.random.default_rng(4).integers(-spread, spread, disks.n, endpoint=True)
    loads = _certificate._loads(disks.balls, disks.lonlat, potentials, whole, np.ones(disks.n, bool))
    assert sorted(loads) == sorted(brute_loads(disks, potentials, whole))


@pytest.fixture(scope="module")
def proofs():
    """An optimal result with each form of certificate."""
    disks, results = crowd("clusters", 600), {}
    for form, name in [("core", "_FEW_EDGES"), ("potentials", "SOLVING_BYTES_AN_EDGE")]:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(_balancing, name, 10**15)
            results[form] = balance(disks)
        assert (results[form].status, is_listed(results[form])) == ("optimal", form == "core")
    return results


DAMAGE = {
    "no potentials": ("potentials", None, "needs disks, their potentials"),
    "too few potentials": ("potentials", lambda array: array[1:], "one potential per disk"),
    "huge potential": ("potentials", lambda array: np.append(array[1:], 2**61 + 1), "within 2"),
    "least potential": ("potentials", lambda array: np.append(array[1:], -(2**63)), "within 2"),
    "level potentials": ("potentials", np.zeros_like, "bound|takes a share"),
    "upturned potentials": ("potentials", np.negative, "bound|takes a share"),
    "no whole": ("whole", None, "one whole"),
    "two wholes": ("whole", lambda array: array.repeat(2), "one whole"),
    "odd whole": ("whole", lambda array: array + 1, "must be even"),
    "zero whole": ("whole", np.zeros_like, "must be even"),
    "negative whole": ("whole", np.negative, "must be even"),
    "huge whole": ("whole", lambda _: np.array([2**60]), "must be even"),
}
CORE_DAMAGE = {
    "no core": ("core", None, "bound"),
    "smaller core": ("core", lambda array: array[1:], "takes a share"),
    "larger core": ("core", lambda _: np.arange(600), "invalid"),
    "no layers": ("core layers", None, "invalid"),
    "nothing moved": ("core amounts", np.zeros_like, "bound"),
    "too much moved": ("core amounts", lambda array: array.astype(np.int64) + 10**9, "invalid"),
}


@pytest.mark.parametrize(
    ("form", "damage"),
    [(form, damage) for form in ("potentials", "core") for damage in DAMAGE] + [("core", each) for each in CORE_DAMAGE],
)
def test_a_corrupted_certificate_is_rejected(proofs, form, damage):
    result, (name, change, complaint) = proofs[form], (DAMAGE | CORE_DAMAGE)[damage]
    arrays = dict(result.certificate.arrays)
    original = arrays.pop(name)
    if change:
        arrays[name] = change(original)
    with pytest.raises(VerificationError, match=complaint):
        densest.verify(result.input, replace(result, certificate=Certificate("disk-loads", arrays)))


def test_the_documented_example():
    assert check(Disks([0, 2, 4], [0, 0, 0], 1), {"potentials": [0, 17, 0], "whole": [100]}) == Fraction(2, 3)


def test_a_core_does_not_hide_the_disks_outside_it():
    disks = Disks([0, 0, 0, 0, 0, 9], np.zeros(6), 1)
    lone = {"core": [5], "core layers": [0], "core denominators": [1]}
    lone |= dict.fromkeys(["core edges", "core amounts"], np.empty(0, np.int64))
    assert check(disks, {"potentials": [0, 0, 0, 0, 0, 1], "whole": [2], **lone}) == 2


def test_the_certificate_needs_disks():
    with pytest.raises(VerificationError, match="needs disks"):
        check(densest.read([(0, 1)]), {"potentials": [0, 0], "whole": [2]})


@pytest.mark.parametrize("form", ["potentials", "core"])
def test_a_saved_result_verifies_against_its_own_disks_only(proofs, form, tmp_path):
    result, disks = proofs[form], proofs[form].input
    result.save(tmp_path / "result.json")
    loaded = Result.load(tmp_path / "result.json")
    assert_optimal(loaded, result.density_exact, result.vertices)
    assert any("certificate" in sentence for sentence in densest.verify(disks, loaded))
    with pytest.raises(VerificationError):
        densest.verify(Disks(disks.x, disks.y, 1.1 * disks.radius), loaded)
    with pytest.raises(VerificationError):
        densest.verify(disks, replace(loaded, vertices=loaded.vertices[1:]))


@given(small_disks, st.data())
def test_k_subgraph_matches_exhaustive_search(disks, data):
    graph, k = graph_of(disks), data.draw(st.integers(1, disks.n))
    result = densest.solve(disks, "k-subgraph", k=k)
    assert (result.status, result.size) == ("optimal", k)
    edges = sum(graph.has_edge(*pair) for pair in combinations(result.vertices, 2))
    assert k * result.density_exact == edges == exhaustive_optima(graph)[k]


def test_k_subgraph_is_refused_where_the_graph_would_not_fit():
    with pytest.raises(NoSolverError, match=r"intersecting pairs needs about .*--memory-limit"):
        densest.solve(crowd("uniform"), "k-subgraph", k=50, memory_limit="2MB")
