"""Each certificate or answer breaks one rule."""

import pytest

from claims import claimed, proven
from densest import VerificationError
from fakes import answer

pytestmark = pytest.mark.usefixtures("claimant")

ARC = [(0, 1)]  # From the source 0 to the target 2 + 1.


def line(a, b, scale=1, first=0, peeled=0, core=0):
    return [scale, a, b, first, peeled, core]


TO_SOURCE, HALVED, TO_TARGET = line(1, 0), line(1, 1, scale=2, core=2), line(0, 1, first=1)
SOUND = {"lines": TO_SOURCE + HALVED + TO_TARGET, "vertices": [0, 3], "amounts": [1]}
NO_CORE = {"vertices": [], "amounts": []}


def between(middle):
    return {"lines": TO_SOURCE + middle + TO_TARGET}


def test_the_sound_certificate_proves_the_optimum():
    assert proven(ARC, "directed-loads", SOUND, "directed") == 1


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"extra": []}, "arrays must be"),
        ({"amounts": None}, "arrays must be"),
        ({"lines": [*SOUND["lines"], 1]}, "has 6 numbers"),
        (NO_CORE | {"lines": []}, "each free one side"),
        ({"lines": HALVED + TO_TARGET}, "each free one side"),
        ({"lines": TO_SOURCE + HALVED}, "each free one side"),
        (NO_CORE | {"lines": TO_SOURCE + line(1, 1) + line(0, 2, first=1)}, "not in order"),
        (NO_CORE | {"lines": line(2, 0) + TO_SOURCE + TO_TARGET}, "not in order"),
        (NO_CORE | {"lines": line(3, 0) + line(2, 2) + line(0, 3, first=1)}, "do not cross in order"),
        ({"vertices": [0, -1]}, "unknown vertex"),
        ({"vertices": [0, 4]}, "unknown vertex"),
        (between(line(1, 1, scale=0, core=2)), "impossible number"),
        (between(line(-1, 1, scale=2, core=2)), "impossible number"),
        (between(line(1, -1, scale=2, core=2)), "impossible number"),
        (between(line(1, 1, scale=2, peeled=-1, core=3)), "impossible number"),
        (between(line(1, 1, scale=2, peeled=3, core=-1)), "impossible number"),
        (between(line(1, 1, scale=2, first=2, core=2)), "impossible number"),
        (between(line(1, 1, scale=2, core=3)), "too few vertices"),
        ({"vertices": [0, 3, 1]}, "left over"),
        ({"amounts": [1, 1]}, "left over"),
        ({"amounts": []}, "too few amounts"),
        ({"amounts": [-1]}, "more than it has"),
        ({"amounts": [3]}, "more than it has"),
        ({"amounts": [0]}, "above its cap"),
        ({"amounts": [2]}, "above its cap"),
        (NO_CORE | {"lines": line(1, 0, scale=2) + TO_TARGET}, "above its cap"),
        (NO_CORE | {"lines": TO_SOURCE + line(0, 1, scale=2, first=1)}, "above its cap"),
    ],
)
def test_a_corrupted_certificate_is_rejected(changes, why):
    with pytest.raises(VerificationError, match=why):
        proven(ARC, "directed-loads", SOUND | changes, "directed")


@pytest.mark.parametrize("sides", [None, ([0, 1], []), ([], [0, 1])])
def test_an_answer_needs_both_sides(sides):
    with pytest.raises(VerificationError, match="both sources and targets"):
        claimed(ARC, answer([0, 1], sides=sides), "directed")
