"""Intervals and their graph, against the definition."""

from datetime import UTC, date, datetime
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest import Intervals

ROWS = st.lists(st.tuples(st.integers(0, 6), st.integers(0, 4), st.sampled_from("aab")), min_size=1, max_size=8)
SCALES = [int, lambda x: x / 10, lambda x: 2**62 + x, lambda x: 10**30 + x, lambda x: date(2024, 1, 1 + x)]


def built(rows, scale=int):
    starts, ends = [scale(start) for start, _, _ in rows], [scale(start + length) for start, length, _ in rows]
    return Intervals(starts, ends, groups=[group for _, _, group in rows])


def pairs(rows):
    points = [{(group, x) for x in range(start, start + length)} for start, length, group in rows]
    return [(u, v) for u, v in combinations(range(len(rows)), 2) if points[u] & points[v]]


def edges(intervals):
    graph = densest.as_graph(intervals)
    return list(zip(graph.tails.tolist(), graph.heads.tolist(), strict=True))


@given(ROWS, st.sampled_from(SCALES))
def test_the_graph_joins_intervals_that_share_a_point(rows, scale):
    assert edges(built(rows, scale)) == pairs(rows)


def test_the_sweep_either_way(either_way):
    rows = [(place * 7 % 31, place % 5, "ab"[place % 2]) for place in range(60)]
    assert edges(built(rows)) == pairs(rows)


@given(ROWS)
def test_the_densest_set_matches_exhaustive_search(rows):
    joined = pairs(rows)
    subsets = (set(each) for size in range(len(rows)) for each in combinations(range(len(rows)), size + 1))
    best = max(Fraction(sum(inside.issuperset(pair) for pair in joined), len(inside)) for inside in subsets)
    assert Fraction(densest.solve(built(rows)).density_exact) == best


@pytest.mark.parametrize("problem", ["k-subgraph", "k-vertex-connected", "k-edge-connected"])
def test_other_problems_answer_as_on_the_graph(problem):
    intervals = built([(place * 7 % 11, place % 8, "a") for place in range(14)])
    direct, listed = (densest.solve(data, problem, k=3) for data in (intervals, densest.as_graph(intervals)))
    assert (direct.status, direct.density_exact) == ("optimal", listed.density_exact)


def test_too_many_pairs_are_refused():
    with pytest.raises(densest.TooLargeError):
        densest.as_graph(Intervals(np.zeros(10**6), np.ones(10**6)))


def test_integers_are_not_rounded_beside_floats():
    assert edges(Intervals([0.5, 2.0**53], np.array([2**53 + 1, 2**54]))) == [(0, 1)]


@pytest.mark.parametrize(
    ("start", "end", "message"),
    [
        ([0, 5], [1, 4], "row 2: the end 4 is before the start 5"),
        ([0, None], [1, 4], "row 2: the start is missing"),
        ([0, 1], [1.0, np.nan], "row 2: the end is missing"),
        (np.array(["2024", "NaT"], "datetime64[D]"), [date.max] * 2, "row 2: the start is missing"),
        ([datetime(2024, 1, 1)], [datetime(2024, 1, 2, tzinfo=UTC)], "row 1.*with a zone"),
        ([0], [1, 2], "differ in length"),
    ],
)
def test_bad_ends(start, end, message):
    with pytest.raises(densest.InputError, match=message):
        Intervals(start, end)
