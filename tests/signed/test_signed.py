from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest.plugin import Certificate, Checker, Refusal, hookimpl, using
from fakes import Fake, answer, plugin
from support import SMALL_WEIGHTS, WIDE_WEIGHTS, command, density_of, exhaustive_densest, graphs, subsets


def signed(sizes):
    return st.builds(lambda size, sign: size * sign, sizes, st.sampled_from([-1, 1, 1]))


SIGNED = (graphs(8, signed(SMALL_WEIGHTS), 2) | graphs(7, signed(WIDE_WEIGHTS), 2)).filter(nx.number_of_edges)
TRIPLES = [("a", "b", 3), ("b", "c", 2), ("a", "c", -4), ("c", "d", 1)]


@given(SIGNED)
def test_the_densest_set_equals_exhaustive_search(graph):
    result = densest.solve(graph, negative="keep")
    assert (result.status, result.density_exact, result.warnings) == ("optimal", exhaustive_densest(graph)[0], [])
    assert density_of(graph, result.vertices) == result.density_exact


@given(SIGNED, st.data())
def test_given_sizes_equal_exhaustive_search(graph, data):
    least, most = sorted(data.draw(st.integers(1, len(graph))) for _ in range(2))
    options = {"problem": "k-subgraph", "k": least} if least == most else {"min_size": least, "max_size": most}
    result = densest.solve(graph, negative="keep", **options)
    best = max(density_of(graph, each) for each in subsets(graph) if least <= len(each) <= most)
    assert result.density_exact <= best <= result.upper_bound_exact
    assert result.status == "optimal" or float(result.upper_bound_exact - result.density_exact) < 1e-9 * 1e30
    assert not any("failed" in warning for warning in result.warnings)


@given(graphs(8, signed(SMALL_WEIGHTS), 3).filter(nx.number_of_edges), st.integers(2, 3), st.booleans())
def test_a_small_k_subgraph_is_exact_and_a_large_one_is_bounded(graph, k, is_large):
    with pytest.MonkeyPatch.context() as patch:
        if is_large:
            patch.setattr("densest_signed._fixed_size._MOST_PAIRS", 0)
        result = densest.solve(graph, "k-subgraph", k=k, negative="keep")
    best = max(density_of(graph, each) for each in combinations(graph, k))
    assert result.density_exact <= best <= result.upper_bound_exact
    assert is_large or result.status == "optimal"


@pytest.mark.parametrize("options", [{}, {"problem": "k-subgraph", "k": 30}])
def test_a_search_that_is_cut_short_has_an_answer_and_a_bound(options):
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(150, 20)))
    result = densest.solve(matrix, negative="keep", time_limit=0.2, **options)
    assert (result.status, 0 < result.density < result.upper_bound) == ("feasible", True)


def test_the_k_most_correlated_series():
    pandas, random = pytest.importorskip("pandas"), np.random.default_rng(0)
    prices = pandas.DataFrame(random.normal(size=(200, 12)), columns=list("abcdefghijkl"))
    trend = random.normal(size=(200, 1))
    prices[["b", "e", "k"]] += trend
    prices[["c"]] -= 3 * trend
    result = densest.solve(prices.corr(), "k-subgraph", k=3, negative="keep")
    assert (result.status, result.vertices) == ("optimal", ["b", "e", "k"])
    assert "c" in densest.solve(prices.corr(), "k-subgraph", k=3, negative="abs").vertices


@pytest.mark.parametrize(("rule", "density"), [("keep", "3/2"), ("abs", "3"), ("drop", "5/3")])
@pytest.mark.parametrize("files", [1, 2])
def test_each_rule_applies_after_repeats_are_merged(tmp_path, rule, density, files):
    rows = [*TRIPLES[:2], ("a", "c", 1.5), ("c", "a", -5.5), TRIPLES[3]]
    (folder := tmp_path / "in").mkdir()
    for part in range(files):
        (folder / f"{part}.csv").write_text(
            "u,v,weight\n" + "".join("{},{},{}\n".format(*r) for r in rows[part::files])
        )
    path, saved = folder if files > 1 else folder / "0.csv", tmp_path / "result.json"
    assert command("solve", path, "--negative", rule, "--duplicates", "sum", "-o", saved).exit_code == 0
    assert densest.Result.load(saved).density_exact == Fraction(density)
    assert command("verify", path, saved).exit_code == 0


def test_without_a_rule_they_are_an_error():
    with pytest.raises(densest.InputError, match="--negative keep, abs or drop"):
        densest.solve(TRIPLES, weight=True)


def test_a_negative_density_survives_saving(tmp_path):
    densest.solve(TRIPLES[2:3], "k-subgraph", k=2, negative="keep").save(tmp_path / "result.json")
    assert densest.Result.load(tmp_path / "result.json").density == -2
    assert "density -2" in densest.verify(TRIPLES[2:3], tmp_path / "result.json")[1]


def test_what_assumes_positive_weights_never_sees_a_signed_input():
    class Trusting(Checker):
        name = "trusting"

        def check(self, task, certificate):
            raise AssertionError

    class Eager:
        @hookimpl
        def densest_first_answer(self, task):
            seen.append(task.data.signed)

    seen = []
    unaware = Fake("unaware", offer=lambda task: seen.append(task.data.signed) or Refusal("no"), weights=True)
    proof = answer([0, 1], certificate=Certificate("trusting", {}))
    willing = Fake("willing", proof, seconds=0, weights=True, inputs=("signed graph",))
    with using(plugin(solvers=[unaware, willing], checkers=[Trusting()]), Eager()):
        result = densest.solve(TRIPLES, negative="keep")
    route = {step.solver: step.reason for step in result.route}
    assert (route["unaware"], route["flow"]) == ("it takes graph, not signed graph",) * 2
    assert ("proves nothing with negative weights" in route["willing"], any(seen)) == (True, False)
    for refused in (
        lambda: densest.solve(TRIPLES, "tree", negative="keep"),
        lambda: densest.solve(TRIPLES, "directed", negative="keep"),
        lambda: densest.solve(TRIPLES, negative="keep", verify="lp"),
        lambda: densest.decompose(TRIPLES, negative="keep"),
    ):
        with pytest.raises(densest.DensestError, match="negative"):
            refused()


def test_a_set_without_negative_edges_is_certified_and_later_groups_follow():
    clique = [(u, v, 2) for u, v in combinations("pqrs", 2)]
    result = densest.solve(clique + TRIPLES, negative="keep", top=2)
    assert (result.bound_kind, [group.density for group in result.groups]) == ("certificate", [3, 1.5])
    assert densest.verify(clique + TRIPLES, result).proven
