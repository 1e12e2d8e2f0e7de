"""Each false claim about a window is one that only a single guard of the checker catches."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest import VerificationError
from densest.plugin import Certificate
from densest_logs._certificate import Range, _unpacked, packed
from densest_logs._plain_windows import PlainWindows
from densest_logs._windows import WindowSearch

LOG = pd.DataFrame(
    [("a", "b", 1, 1), ("b", "c", 1, 1), ("c", "a", 2, 1), ("x", "y", 9, 1)],
    columns=["source", "target", "time", "weight"],
)
NAMES = {"id": list("abcxy"), "name": list("ABCXY")}


@pytest.fixture(scope="module")
def result():
    return densest.solve(LOG, window=2, nodes=NAMES)


def rejects(claim, message):
    with pytest.raises(VerificationError, match=message):
        densest.verify(LOG, claim)


def emptied(start, stop, least):
    return Range(start, stop, least, False, True, None)


@given(st.lists(st.integers(0, 9), min_size=1, max_size=8), st.sampled_from([1, 2, Fraction(5, 2), 20]), st.data())
def test_the_checkers_windows_are_those_of_the_definition(times, width, data):
    ticks = np.sort(times)
    starts = (Fraction(quarter, 4) for quarter in range(-90, 40))
    true = {(sum(t < a for t in times), sum(t < a + width for t in times)) for a in starts}
    true = {(start, stop) for start, stop in true if start < stop}
    plain, ranks = PlainWindows(ticks, Fraction(width)), range(-1, len(times) + 2)
    assert {(start, stop) for start in ranks for stop in ranks if plain.is_window(start, stop)} == true
    pairs = [pair for pair in combinations_with_replacement(range(len(times) + 1), 2) if pair[0] < pair[1]]
    runs = data.draw(st.lists(st.sampled_from(pairs), max_size=3))
    outside = {each for each in true if not any(low <= each[0] and each[1] <= high for low, high in runs)}
    assert plain.first_outside(runs, outside) is None
    for missing in outside:
        assert plain.first_outside(runs, outside - {missing}) == missing[0]


@pytest.mark.parametrize(
    ("runs", "message"),
    [
        ([emptied(-1, 4, 3)], "outside the log"),
        ([emptied(0, 5, 3)], "outside the log"),
        ([emptied(0, 4, 3), emptied(2, 2, 3)], "outside the log"),
        ([emptied(0, 3, 3)], "leaves out the window from 9"),
        ([emptied(0, 2, 2), emptied(2, 4, 2)], "leaves out the window from 1"),
        ([emptied(0, 4, 2)], "a run has no certificate"),
        ([emptied(0, 4, 0)], "a run has no certificate"),
        ([Range(0, 4, 3, False, False, None), emptied(0, 4, 0)], "a run has no certificate"),
        ([emptied(0, 4, -1)], "low degrees prove nothing"),
        ([emptied(0, 4, 2**62)], "low degrees prove nothing"),
        ([emptied(0, 4, 3)], "proves the bound 2, not 1"),
    ],
)
def test_false_runs(result, runs, message):
    rejects(replace(result, certificate=packed(runs)), message)


def test_low_degrees_prove_nothing_with_a_size_limit():
    sized = densest.solve(LOG, window=2, max_size=3)
    rejects(replace(sized, certificate=packed([emptied(0, 4, 3)]), bound_kind="certificate"), "low degrees")


def test_a_run_bounds_no_window_unless_the_problem_is_monotone(result, monkeypatch):
    monkeypatch.setattr("densest._checking.problems.Densest.monotone", False)
    rejects(replace(result, certificate=packed([emptied(0, 4, 3)])), "bounds no window")


def test_a_window_covers_only_itself_where_more_rows_may_weigh_less():
    least = densest.solve(LOG, window=20, weight=True, duplicates="min")
    whole = Range(0, 4, 0, True, True, densest.solve(LOG).certificate)
    rejects(replace(least, certificate=packed([whole])), "leaves out the window")


def test_a_damaged_form(result):
    arrays = dict(result.certificate.arrays)
    lengths = next(name for name in arrays if name.endswith(".lengths"))
    rejects(replace(result, certificate=Certificate("loads", arrays)), "not about windows")
    without_roles = {name: arrays[name] for name in arrays.keys() - {"roles"}}
    rejects(replace(result, certificate=Certificate("windows", without_roles)), "not about windows")
    for name in ("least", lengths):
        longer = arrays | {name: np.append(arrays[name], -1)}
        rejects(replace(result, certificate=Certificate("windows", longer)), "wrong lengths")
    assert densest.verify(LOG, replace(result, certificate=packed(_unpacked(result.certificate)))).proven


@pytest.mark.parametrize("rows", [None, (0, 3), [0], [0, 3.0], [1, 3], [0, 4]])
def test_rows_that_are_no_window(result, rows):
    rejects(result.with_section("window_rows", rows), "not those of a window")


def test_false_claims_about_the_answer(result):
    rejects(result.with_section("window_rows", [3, 4]), "no row in the window")
    rejects(replace(result, names=["B", "A", "C"]), "the names are not")
    rejects(replace(result, bound_kind="algorithm"), "contradict each other")
    rejects(densest.solve(LOG).with_section("when", [1, 2]), "the question has no --window")


@pytest.mark.parametrize("name", ["when", "when_iso"])
def test_false_times(result, name):
    rejects(result.with_section(name, ["1", "9"]), "the times of its first and last row")


def test_times_that_were_read_otherwise_are_named_as_the_cause(result):
    misread = replace(result, details={"times": "milliseconds"}).with_section("window_rows", [0, 4])
    rejects(misread, "an earlier release misread it")


@pytest.mark.parametrize("is_interrupted", [False, True])
def test_the_search_checks_its_own_certificate(monkeypatch, is_interrupted):
    search = WindowSearch.run

    def run(self):
        search(self)
        if is_interrupted:
            raise KeyboardInterrupt

    monkeypatch.setattr(WindowSearch, "run", run)
    monkeypatch.setattr("densest_logs._windows.proven_bound", lambda *_: Fraction(7))
    with pytest.raises(VerificationError, match="proves the bound 7"):
        densest.solve(LOG, window=2)
