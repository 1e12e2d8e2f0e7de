"""A saved result cannot claim a comparison with chance that its question does not have."""

import pytest

import densest
from claims import resaved
from fakes import PAIRS


def test_a_tree_has_no_weight_that_degrees_explain(tmp_path):
    path = resaved(tmp_path, densest.solve(PAIRS, "tree"), {"expected_weight": 1.0})
    with pytest.raises(densest.VerificationError, match=r"degrees explain is None, not 1\.0"):
        densest.verify(PAIRS, path)


def test_shuffled_copies_must_have_been_asked_for(tmp_path):
    path = resaved(tmp_path, densest.solve(PAIRS), {"shuffled": [0.5]})
    with pytest.raises(densest.VerificationError, match="more than were asked for"):
        densest.verify(PAIRS, path)


def test_the_weight_that_degrees_explain_must_be_a_number(tmp_path):
    result = densest.solve(PAIRS)
    path = resaved(tmp_path, result, {"expected_weight": str(result.expected_weight)})
    with pytest.raises(densest.VerificationError, match="degrees explain"):
        densest.verify(PAIRS, path)
