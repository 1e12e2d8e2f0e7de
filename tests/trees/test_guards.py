"""Each answer breaks one rule of the problems' check."""

import pytest

from claims import claimed, evaluated
from densest import VerificationError
from densest.plugin import Answer
from fakes import PAIRS, answer

pytestmark = pytest.mark.usefixtures("claimant")


@pytest.mark.parametrize("empty", [Answer(edges=[]), answer([], edges=[])])
def test_a_forest_needs_a_vertex(empty):
    with pytest.raises(VerificationError, match="at least one vertex"):
        evaluated(PAIRS, empty, "forest")


def test_a_missing_edge_is_not_taken_for_the_next_one_in_order():
    assert claimed(PAIRS, answer([1, 2, 3], edges=[(1, 2), (2, 3)]), "path").size == 3
    with pytest.raises(VerificationError, match="not in the input"):
        claimed(PAIRS, answer([1, 2, 3], edges=[(1, 2), (1, 3)]), "path")
