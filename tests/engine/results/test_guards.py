"""Each saved file or decomposition is damaged in one way."""

import hashlib
import json

import numpy as np
import pytest

import densest
from claims import resaved
from densest import Result, VerificationError
from densest.plugin import hookimpl, using
from fakes import PAIRS


@pytest.fixture(scope="module")
def result():
    return densest.solve(PAIRS, top=2)


def sealed(arrays):
    digest = hashlib.sha256(json.dumps(arrays, separators=(",", ":")).encode()).hexdigest()
    return {"kind": "loads", "sha256": digest, "arrays": arrays}


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *((key, 7) for key in ("problem", "solver", "input_summary", "reading", "fingerprint")),
        *((key, 1) for key in ("verified", "input_weighted", "labels_are_rows")),
        *((key, "") for key in ("route", "warnings", "warning_codes", "confirmations", "edges")),
        *((key, []) for key in ("details", "options", "sections")),
        *((key, "6") for key in ("input_size", "input_density", "seconds")),
    ],
)
def test_a_value_of_the_wrong_type_is_damage(tmp_path, result, key, value):
    with pytest.raises(VerificationError, match=f"{key} has the wrong type"):
        Result.load(resaved(tmp_path, result, {key: value}))


@pytest.mark.parametrize("key", ["edges", "density_exact", "upper_bound", "upper_bound_exact", "bound_kind"])
def test_a_key_that_may_be_null_may_not_be_missing(tmp_path, result, key):
    with pytest.raises(VerificationError, match=f"lacks '{key}'"):
        Result.load(resaved(tmp_path, result, {}, without=key))


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"status": "best"}, "status is unknown"),
        ({"bound_kind": "hunch"}, "bound_kind is unknown"),
        ({"names": ["a"]}, "one name for each vertex"),
        ({"names": [1, 2, 3, 4]}, "one name for each vertex"),
        ({"names": "abcd"}, "one name for each vertex"),
        ({"upper_bound": 2.0}, "upper_bound does not agree"),
        ({"density_exact": 1}, "not a fraction"),
        ({"density_exact": "1.0"}, "not a fraction"),
        ({"density_squared": "-1", "density_exact": None, "upper_bound_squared": "1"}, "not the roots"),
        ({"density_squared": "4", "upper_bound_squared": "1"}, "not the roots"),
        ({"certificate": sealed({"layers": [0.5]})}, "other than integers"),
        ({"certificate": sealed([])}, "is damaged"),
    ],
)
def test_a_damaged_result_does_not_open(tmp_path, result, changes, why):
    with pytest.raises(VerificationError, match=why):
        Result.load(resaved(tmp_path, result, changes))


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"size": 3}, "size does not agree"),
        ({"density": None, "density_exact": None}, "a group has no density"),
        ({"bound_kind": "hunch"}, "bound_kind is unknown"),
        ({"certificate": sealed({}) | {"arrays": {"layers": []}}}, "changed after it was saved"),
    ],
)
def test_a_result_with_a_damaged_group_does_not_open(tmp_path, result, changes, why):
    first, second = json.loads(result.to_json())["groups"]
    with pytest.raises(VerificationError, match=why):
        Result.load(resaved(tmp_path, result, {"groups": [first, second | changes]}))


@pytest.mark.parametrize(
    ("layers", "why"),
    [
        ([0, 0, 0, 0, 1, 1, 1], "do not partition"),
        ([0, 0, 0, 0, 2, 2], "do not partition"),
        ([1, 1, 1, 1, 0, 0], "do not fall"),
        ([0, 0, 0, 1, 2, 2], "do not fall"),
    ],
)
def test_the_layers_of_a_plugin_are_checked(layers, why):
    class Layers:
        @hookimpl(tryfirst=True)
        def densest_decompose(self, task):
            return np.array(layers)

    with using(Layers()), pytest.raises(VerificationError, match=why):
        densest.decompose(PAIRS)
