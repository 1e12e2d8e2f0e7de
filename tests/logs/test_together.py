"""--together, against comparing every two rows."""

from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import densest
from densest import TooLargeError

COLUMNS = ["account", "post", "time"]


def weights_of(graph):
    ends = zip(graph.labels_of(graph.tails), graph.labels_of(graph.heads), strict=True)
    weights = [1] * graph.m if graph.weights is None else graph.weights.tolist()
    return {frozenset(pair): weight * graph.unit for pair, weight in zip(ends, weights, strict=True)}


def by_brute_force(rows, span):
    near = {
        (frozenset((one[0], other[0])), one[1])
        for one, other in combinations(rows, 2)
        if one[0] != other[0] and one[1] == other[1] and abs(one[2] - other[2]) <= span
    }
    return Counter(pair for pair, _ in near)


@given(
    st.lists(st.tuples(st.sampled_from("abcde"), st.sampled_from("PQ"), st.integers(0, 15)), min_size=2, max_size=25),
    st.integers(0, 5),
)
def test_pairs_and_their_weights(rows, span):
    assume(expected := by_brute_force(rows, span))
    assert weights_of(densest.read(pd.DataFrame(rows, columns=COLUMNS), together=span)) == expected


def test_a_post_that_few_accounts_share_very_often(either_way):
    rows = [(f"u{row % 7}", "P", row // 50) for row in range(6_000)]
    assert densest.read(pd.DataFrame(rows, columns=COLUMNS), together=60).m == 21


def test_a_much_shared_post_costs_only_its_near_pairs():
    shares = pd.DataFrame({"account": np.arange(200_000), "post": -1, "time": np.arange(200_000)})
    assert densest.read(shares, together=1).m == 199_999
    with pytest.raises(TooLargeError, match="--max-members"):
        densest.read(shares.assign(time=0), together=1)
