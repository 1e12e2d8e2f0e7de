"""A saved place is compared with the input's, whatever the type of the entry."""

import pytest

import densest
from claims import resaved

DISKS = densest.Disks([0, 2, 1, 50], [0, 0, 3, 0], 2)


@pytest.mark.parametrize(
    "change",
    [{"centre": [1.0, 1.5]}, {"centre": [1, 2]}, {"extent": [-2.0, -2.0, 4.0]}, {"extent": None}, {"height": 3}],
    ids=str,
)
def test_a_changed_place_is_rejected(tmp_path, change):
    result = densest.solve(DISKS)
    assert densest.verify(DISKS, resaved(tmp_path, result, {})).proven
    with pytest.raises(densest.VerificationError, match=rf"place\.{next(iter(change))} is"):
        densest.verify(DISKS, result.with_section("place", result.place | change))
