"""Whatever `solve` takes, its saved result verifies. What it does not take, it refuses in one line."""

import datetime
import os
import subprocess
import sys
import uuid
from decimal import Decimal
from fractions import Fraction
from pathlib import PurePath

import numpy as np
import pandas as pd
import pytest

import densest
from densest import InputError
from densest.plugin import exact_number
from support import ROOT

NUMBERS = [Fraction(1, 3), Decimal("0.1"), "0.5", True, np.True_, 10**30, 1e-300, np.uint64(2**63), np.int8(3)]
NUMBERS += [np.float16(0.1), np.float32(0.1), np.longdouble(1) / 3]
LABELS = [*NUMBERS, b"a", (1, ("a", 2.5)), (Fraction(1, 3), np.int64(2)), frozenset([1, "a"]), float("inf"), 1j]
LABELS += [datetime.date(2020, 1, 1), pd.Timestamp(2020, 1, 1), np.datetime64("2020-01-01"), uuid.UUID(int=5)]
LABELS += [PurePath("a"), np.str_("q"), "\ud800"]
MASKED = np.ma.array([1, 2], mask=[False, True])


@pytest.fixture
def survives(tmp_path):
    def check(data, problem="densest", **options):
        result = densest.solve(data, problem, **options)
        result.save(tmp_path / "result.json")
        return result.status == "optimal" and densest.verify(data, tmp_path / "result.json").headline.startswith(
            "Verified"
        )

    return check


@pytest.mark.parametrize("number", NUMBERS, ids=repr)
def test_every_kind_of_number(survives, number):
    assert survives([(0, 1), (1, 2)], vertex_weights={0: number, 1: 1, 2: 1})
    assert survives([(0, 1), (1, 2), (0, 2)], "clique", k=3, vertex_bonuses={0: number})
    for problem in ("densest", "directed", "tree"):
        assert survives([(0, 1, number), (1, 2, 1)], problem, weight=True)


@pytest.mark.parametrize("number", [0.1, Decimal("0.1"), np.float16(0.1), np.float32(0.1), np.int8(1)], ids=repr)
def test_every_kind_of_number_in_an_option(survives, number):
    assert survives(pd.DataFrame({"x": [0, 0.2], "y": [0, 0]}), radius=number)
    assert survives(pd.DataFrame({"source": [0, 1], "target": [1, 2], "time": [0, 0.1]}), window=number)
    assert survives([(0, 1, 0.1), (1, 2, 3)], "k-edge-connected", k=number, weight=True)


@pytest.mark.parametrize("label", LABELS, ids=lambda label: type(label).__name__)
def test_every_kind_of_label(survives, label):
    edges = [(label, "x"), ("x", "y"), ("y", label), ("y", "z")]
    assert survives(edges, top=2, outsiders=2)
    assert survives(edges, vertex_bonuses={label: 2})
    assert survives(edges, "directed")
    assert survives(edges, "tree")


@pytest.mark.parametrize("large", [1.0, 1e9, 1e280])
def test_weights_far_apart(survives, large):
    signed, arcs = [(0, 1, large), (1, 2, -1e-300)], [(0, 2, 1e-300), (1, 2, large)]
    assert densest.solve(signed, "k-subgraph", k=2, negative="keep").density == large / 2
    assert densest.solve(arcs, "directed", weight=True).density == pytest.approx(large)
    assert survives(signed, "k-subgraph", k=2, negative="keep")
    assert survives(arcs, "directed", weight=True)


@pytest.mark.parametrize("weight", [10**5000, -(10**5000), "9" * 5000, "0." + "9" * 5000, "x y " * 999], ids=range(5))
def test_a_very_long_weight_is_refused_briefly(weight):
    with pytest.raises(InputError, match="row 1: the weight") as caught:
        densest.solve([(0, 1, weight), (1, 2, 1)], weight=True)
    assert len(str(caught.value)) < 400


@pytest.mark.parametrize(
    "build",
    [
        lambda: densest.solve(np.ma.column_stack([MASKED, [5, 6]])),
        lambda: densest.Graph(9, MASKED, np.array([5, 6])),
        lambda: densest.Graph.from_edges([(0, 1), (1, 2)], MASKED),
        lambda: densest.Disks(MASKED, [0, 0], 1),
        lambda: densest.Intervals(MASKED, [3, 3]),
    ],
)
def test_a_masked_entry_is_refused(build):
    with pytest.raises(InputError, match=r"row 2: .* masked"):
        build()


def test_directions_are_refused_where_there_are_none():
    with pytest.raises(InputError, match=r"--directed .* does not apply"):
        densest.solve(densest.Disks([0, 1], [0, 0], 1), directed=True)


def test_exact_numbers():
    assert {exact_number(each) for each in (0.1, "0.1", "1/10", np.float32(0.1), Fraction(1, 10))} == {Fraction(1, 10)}
    for bad in ("x", "1/0", True, float("nan"), "1e99999999"):
        with pytest.raises(ValueError, match="a number"):
            exact_number(bad)


@pytest.mark.skipif(os.name != "posix" or not os.access("/dev/full", os.W_OK), reason="it needs a full device")
@pytest.mark.parametrize(("redirection", "cause"), [(">/dev/full", "No space left"), (">&-", "it is closed")])
def test_unusable_standard_output_is_one_line_and_loses_nothing(tmp_path, redirection, cause):
    script = f'"$0" -m densest "$1" --weighted -o "$2" {redirection}'
    files = ROOT / "examples/les-miserables.csv", tmp_path / "result.json"
    run = subprocess.run(["sh", "-c", script, sys.executable, *files], capture_output=True, text=True, check=False)
    assert run.returncode == 1
    assert run.stderr.splitlines()[1].startswith(f"Error: Cannot write to standard output: {cause}")
    assert densest.Result.load(files[1]).size == 11
