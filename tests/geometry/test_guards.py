"""Each certificate breaks one rule."""

from fractions import Fraction

import pytest

from claims import proven
from densest import Disks, VerificationError

pytestmark = pytest.mark.usefixtures("claimant")

ROW = Disks([0, 2, 4], [0, 0, 0], 1)
SOUND = {"potentials": [0, 17, 0], "whole": [100]}
CORE = {"core": [0, 1], "core layers": [0, 0], "core denominators": [2], "core edges": [0], "core amounts": [1]}


def test_the_sound_certificates_prove_their_bounds():
    assert proven(ROW, "disk-loads", SOUND) == Fraction(2, 3)
    assert proven(ROW, "disk-loads", SOUND | CORE | {"potentials": [50, 50, 0]}) == 1


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"potentials": None}, "their potentials and one whole"),
        ({"whole": None}, "their potentials and one whole"),
        ({"whole": [100, 100]}, "their potentials and one whole"),
        ({"potentials": [0, 17, 0, 0]}, "one potential per disk"),
        ({"potentials": [0, 2**61 + 1, 0]}, r"within 2\^61"),
        ({"potentials": [0, -(2**61) - 1, 0]}, r"within 2\^61"),
        ({"whole": [0]}, "whole must be"),
        ({"whole": [101]}, "whole must be"),
        ({"whole": [2**60]}, "whole must be"),
        (CORE | {"potentials": [50, 49, 0]}, "core takes a share"),
        (CORE | {"potentials": [50, 50, 0], "core amounts": [3]}, "an amount is negative or too large"),
    ],
)
def test_a_corrupted_certificate_is_rejected(changes, why):
    with pytest.raises(VerificationError, match=why):
        proven(ROW, "disk-loads", SOUND | changes)


def test_it_proves_nothing_of_a_graph():
    with pytest.raises(VerificationError, match="needs disks"):
        proven([(0, 1), (1, 2)], "disk-loads", SOUND)
