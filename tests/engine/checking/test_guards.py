"""Each answer, certificate or result is false in one way, which one check is there to find."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import densest
from claims import claimed, evaluated, proven
from densest import VerificationError
from densest.plugin import Answer, Certificate, Option, Search, Verdict, using, whole_number
from fakes import PAIRS, answer, plugin

pytestmark = pytest.mark.usefixtures("claimant")

LOADS = {"layers": [2, 2, 2, 1, 0, 0], "denominators": [2, 1, 1], "edges": [1, 4], "amounts": [1, 1]}


@pytest.mark.parametrize(
    ("reply", "question", "why"),
    [
        (answer([[0, 1], [2, 3]]), {}, "lists a vertex twice"),
        (answer([4, 5], edges=[(4, -1)]), {"problem": "tree"}, "edges are not vertex numbers"),
        (answer([0, 1, 2], sides=([0], [1])), {"problem": "directed"}, "sides together"),
        (answer([0, 1], sides=([0, 0], [1])), {"problem": "directed"}, "lists a vertex twice"),
        (answer([0, 1], sides=([0], [1, 1])), {"problem": "directed"}, "lists a vertex twice"),
        (answer([0, 1, 2]), {"min_size": 4}, "outside the size limits"),
        (answer([0, 1, 2]), {"max_size": 2}, "outside the size limits"),
        (answer([0, 1, 2]), {"problem": "k-subgraph", "k": 2}, "exactly 2 vertices"),
        (answer([0, 1, 2]), {"problem": "k-subgraph", "k": 4}, "exactly 4 vertices"),
    ],
)
def test_an_infeasible_answer_is_rejected(reply, question, why):
    with pytest.raises(VerificationError, match=why):
        claimed(PAIRS, reply, **question)


@pytest.mark.parametrize(
    ("question", "why"), [({}, "no vertices"), ({"problem": "k-subgraph", "k": 2}, "exactly 2 vertices")]
)
def test_a_problem_gives_no_value_to_a_missing_answer(question, why):
    with pytest.raises(VerificationError, match=why):
        evaluated(PAIRS, Answer(), **question)


@pytest.mark.parametrize(
    ("kind", "arrays", "question"),
    [
        ("loads", LOADS, {"problem": "clique", "k": 3}),
        ("loads", LOADS, {"problem": "directed"}),
        ("shares", {"layers": [0] * 6, "denominator": [2], "amounts": [1] * 10}, {"problem": "directed"}),
    ],
)
def test_a_certificate_proves_nothing_about_another_measure(kind, arrays, question):
    assert proven(PAIRS, kind, arrays) >= 1
    with pytest.raises(VerificationError, match=f"proves nothing about {question['problem']}"):
        proven(PAIRS, kind, arrays, **question)


@pytest.mark.parametrize("amounts", [np.array([1, 1], np.uint64), [1, 1]], ids=["unsigned", "a list"])
def test_a_certificate_holds_arrays_of_signed_integers(amounts):
    arrays = {name: np.array(values) for name, values in LOADS.items()} | {"amounts": amounts}
    with pytest.raises(VerificationError, match="not a flat array of integers"):
        claimed(PAIRS, Answer(certificate=Certificate("loads", arrays)))


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"amounts": [-1, 1]}, "negative"),
        ({"amounts": [10**30 + 1, 1]}, "more than it has"),
        ({"edges": [1, 3]}, "joins two layers"),
    ],
)
def test_loads_beyond_64_bits_keep_the_same_rules(changes, why):
    wide = LOADS | {"denominators": [2, 1, 10**30]}
    assert proven(PAIRS, "loads", wide) < 2
    with pytest.raises(VerificationError, match=why):
        proven(PAIRS, "loads", wide | changes)


NO_BOUND = {"status": "feasible", "upper_bound_exact": None, "bound_kind": None, "certificate": None}


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"input_size": 7}, "size or weighting"),
        ({"input_weighted": True}, "size or weighting"),
        ({"density_squared": Fraction(1), "upper_bound_squared": Fraction(1)}, "form of the density"),
        (NO_BOUND | {"status": "unknown", "verified": False, "density_exact": None}, "its members"),
        (NO_BOUND | {"upper_bound_exact": Fraction(2)}, "its members"),
        (NO_BOUND | {"bound_kind": "algorithm"}, "its members"),
        (NO_BOUND | {"upper_bound_exact": Fraction(1, 2), "bound_kind": "algorithm"}, "below the density"),
        ({"names": ["a", "b", "c", "d"]}, "the names are not"),
        ({"sides": ([0, 1], [2, 3])}, "the sides are not"),
    ],
)
def test_a_changed_result_is_rejected(changes, why):
    result = replace(densest.solve(PAIRS), **changes)
    if result.sides:
        result = replace(result, side_names=densest.solve(PAIRS, "directed").side_names)
    with pytest.raises(VerificationError, match=why):
        densest.verify(PAIRS, result)


@pytest.mark.parametrize(
    ("sides", "why"),
    [
        ((["x"], ["a", "b"]), "the sides are not"),
        ((["a"], ["b", "x"]), "the sides are not"),
        ((["a", "b"], ["z"]), "no vertex 'z'"),
    ],
)
def test_the_sides_of_two_sided_data_are_the_inputs(tmp_path, sides, why):
    (path := tmp_path / "visits.csv").write_text("user,item\na,x\nb,x\n")
    result = densest.solve(path, two_sided=True)
    assert densest.verify(path, result).proven
    with pytest.raises(VerificationError, match=why):
        densest.verify(path, replace(result, sides=sides))


@pytest.mark.parametrize(
    ("problem", "changes"),
    [("directed", {"sides": ([9], [1])}), ("directed", {"sides": ([0], [9])}), ("tree", {"edges": [(0, 9)]})],
)
def test_sides_and_edges_name_vertices_of_the_input(problem, changes):
    with pytest.raises(VerificationError, match="no vertex 9"):
        densest.verify(PAIRS, replace(densest.solve(PAIRS, problem), **changes))


@pytest.mark.parametrize(
    "table",
    [
        7,
        [0, 0, "1", 3],
        [0, 0, True, 3],
        [0, 0, math.nan, 3],
        [0, 0, 1, math.inf],
        [0, 0, 3],
        [0, 0, 1, 3, 3],
        [1, 1, 1, 3],
        [0, 1, 0, 3],
    ],
    ids=str,
)
def test_a_table_of_optima_rises_from_0_to_k(table):
    result = densest.solve(PAIRS, "k-subgraph", k=3)
    assert "best weights" in densest.verify(PAIRS, replace(result, details={"optimum_by_size": [0, 0, 1, 3]}))[-1]
    with pytest.raises(VerificationError, match="must rise from 0"):
        densest.verify(PAIRS, replace(result, details={"optimum_by_size": table}))


class Relay(Search):
    """Solves as usual, and checks as the test says."""

    name, options = "relay", (Option("relay", "Hand the request on.", whole_number(1), "N"),)

    def __init__(self, check):
        self.check = check

    def run(self, task, inner):
        return inner.solve(task.data)


@pytest.mark.parametrize(
    ("status", "check"),
    [
        ("feasible", lambda task, claim, inner: Verdict([])),
        ("optimal", lambda task, claim, inner: inner.check(task.data, replace(claim, status="feasible"))),
    ],
    ids=["the whole result", "a claim that the search hands on"],
)
def test_a_status_is_checked_outside_and_inside_a_search(status, check):
    with using(plugin(searches=[Relay(check)])):
        result = replace(densest.solve(PAIRS, relay=1), status=status)
        with pytest.raises(VerificationError, match="the status is feasible"):
            densest.verify(PAIRS, result)
