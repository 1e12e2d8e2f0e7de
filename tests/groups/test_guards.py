"""Each false claim about groups is one that only a single guard of their check catches."""

from dataclasses import replace

import pandas as pd
import pytest

import densest
from densest import VerificationError
from densest.plugin import Certificate

LOG = pd.DataFrame([(*pair, 1) for pair in ("ab", "bc", "ca", "xy", "pq")], columns=["source", "target", "time"])
NAMES = {"id": list("abcxypq"), "name": list("ABCXYPQ")}


def rejects(result, number, message, **changes):
    groups = list(result.groups)
    groups[number] = replace(groups[number], **changes)
    with pytest.raises(VerificationError, match=message):
        densest.verify(LOG, replace(result, groups=groups))


@pytest.fixture(scope="module")
def result():
    return densest.solve(LOG, top=2, nodes=NAMES)


def test_the_first_group_is_the_answer(result):
    rejects(result, 0, "the first group is not the answer", status="feasible")
    rejects(result, 0, "names are not those of the answer", names=["B", "A", "C"])
    rejects(result, 0, "certificate is not that of the answer", certificate=None)
    own = result.certificate
    raised = {name: array + 1 for name, array in own.arrays.items()}
    for false in (Certificate("shares", own.arrays), Certificate(own.kind, {}), Certificate(own.kind, raised)):
        rejects(result, 0, "certificate is not that of the answer", certificate=false)


@pytest.mark.parametrize("name", ["when", "when_iso", "window_rows"])
def test_the_first_episode_is_the_answers(name):
    episodes = densest.solve(LOG, top=2, window=2)
    rejects(episodes, 0, f"first group's {name}", sections={**episodes.groups[0].sections, name: [7, 8]})


def test_later_groups(result):
    rejects(result, 1, "a status that it cannot have", status="unknown")
    rejects(result, 1, "the groups overlap", vertices=["a", "b"], names=None)
    rejects(result, 1, "group 2 is not optimal as stated", vertices=["x", "p"], names=None)
    rejects(result, 1, "not connected", vertices=list("xypq"), names=None)
    with pytest.raises(VerificationError, match="so many groups"):
        densest.verify(LOG, replace(result, options={**result.options, "top": 1}))
