import datetime
import enum
import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import densest
from densest.plugin import Answer, Certificate, Writer
from fakes import PAIRS, Fake, only
from support import command

SAVED = Path(__file__).parent / "saved"
INPUT, RESULT = SAVED / "friends.csv", SAVED / "version-1.json"


def test_format_version_1_still_opens_and_verifies():
    result = densest.Result.load(RESULT)
    assert (result.status, result.density_exact) == ("optimal", Fraction(15, 8))
    assert result.vertices == ["a", "b", "c", "d"]
    assert "the answer is optimal" in densest.verify(INPUT, RESULT)[-1]


def test_json_keys_are_the_attributes():
    result = densest.solve(PAIRS)
    saved = json.loads(result.to_json())
    assert saved.keys() >= json.loads(RESULT.read_text()).keys()
    assert [key for key in saved if not hasattr(result, key)] == ["format_version"]


def test_a_result_survives_saving(tmp_path):
    graph = nx.grid_2d_graph(3, 3)
    nx.set_edge_attributes(graph, 1e30, "length")
    graph.add_edge((0, 0), (1, 1), length=0.1)
    result = densest.solve(graph, weight="length", seed=3)
    result.save(tmp_path / "result.json")
    loaded = densest.Result.load(tmp_path / "result.json")
    assert loaded == result
    assert (1, 1) in loaded.vertices
    assert loaded.to_json() == result.to_json()
    assert densest.verify(graph, loaded) == densest.verify(result.input, result)


def test_labels_that_json_lacks_are_found_again(tmp_path):
    level, colour = enum.IntEnum("Level", {"HIGH": 7}), enum.StrEnum("Colour", ["red"])
    labels = [1, "1", 2.5, (1, ("a",)), frozenset("xy"), datetime.date(2020, 1, 2), np.int8(4), level.HIGH, colour.red]
    graph = nx.complete_graph(labels)
    densest.solve(graph).save(tmp_path / "result.json")
    assert "9 vertices" in densest.verify(graph, tmp_path / "result.json")[1]


def edited(tmp_path, **changes):
    path = tmp_path / "edited.json"
    path.write_text(json.dumps(json.loads(RESULT.read_text()) | changes))
    return path


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"vertices": ["a", "b", "c", "e"]}, "have density"),
        ({"vertices": ["a", "b", "c", "z"]}, "no vertex 'z'"),
        ({"vertices": ["a", "b", "c", {}]}, "no vertex"),
        ({"vertices": ["a", "b", "c", "c"]}, "twice"),
        ({"vertices": "abcd"}, "wrong type"),
        ({"size": 5}, "size does not agree"),
        ({"density": 2.0}, "density does not agree"),
        ({"density_exact": "1/0"}, "damaged"),
        ({"density": 1.0, "density_exact": "1"}, "status"),
        ({"density": 2.0, "density_exact": "2", "upper_bound": 2.0, "upper_bound_exact": "2"}, "have density"),
        ({"status": "feasible", "upper_bound": 2.0, "upper_bound_exact": "2"}, "certificate proves"),
        ({"status": "infeasible"}, "status"),
        ({"certificate": None}, "contradict"),
        ({"certificate": {}}, "lacks"),
        ({"options": {}}, "not the one that was solved"),
        ({"fingerprint": "sha256:0"}, "not the one that was solved"),
    ],
)
def test_a_changed_result_is_rejected(tmp_path, changes, why):
    run = command("verify", INPUT, edited(tmp_path, **changes))
    assert (run.exit_code, run.stdout) == (3, "")
    assert why in run.stderr


def test_a_changed_certificate_is_rejected_even_with_a_matching_digest(tmp_path):
    certificate = json.loads(RESULT.read_text())["certificate"]
    certificate["arrays"]["amounts"][0] -= 1
    with pytest.raises(densest.VerificationError, match="changed after it was saved"):
        densest.verify(INPUT, edited(tmp_path, certificate=certificate))
    arrays = {name: np.array(values) for name, values in certificate["arrays"].items()}
    replace(densest.Result.load(RESULT), certificate=Certificate("loads", arrays)).save(tmp_path / "forged.json")
    with pytest.raises(densest.VerificationError, match="certificate proves the bound"):
        densest.verify(INPUT, tmp_path / "forged.json")


@pytest.mark.parametrize(("old", "new"), [("e,f,0.1", "e,f,0.2"), ("e,f", "e,g"), ("e,f", "a,f"), ("e,f,0.1\n", "")])
def test_a_changed_input_is_rejected(tmp_path, old, new):
    (tmp_path / "other.csv").write_text(INPUT.read_text().replace(old, new))
    run = command("verify", tmp_path / "other.csv", RESULT)
    assert (run.exit_code, "not the one that was solved" in run.stderr) == (3, True)


@pytest.mark.parametrize(
    ("text", "why"), [("{", "not JSON"), ("[]", "no format_version"), ('{"format_version": 99}', "Update densest")]
)
def test_a_file_that_is_no_result_is_bad_input(tmp_path, text, why):
    (tmp_path / "result.json").write_text(text)
    run = command("verify", INPUT, tmp_path / "result.json")
    assert (run.exit_code, why in run.stderr) == (2, True)


@pytest.mark.parametrize("solver", [Fake("trusted"), Fake("trusted", Answer(infeasible=True))])
def test_verify_says_what_it_could_not_check(solver):
    with only(solver):
        assert densest.verify(PAIRS, densest.solve(PAIRS))[-1].startswith("Not checked")


class Failing(Writer):
    name, extensions = "failing", (".out",)

    def __init__(self, error):
        self.error = error

    def write(self, result, stream):
        stream.write(b"half")
        raise self.error


@pytest.mark.parametrize(
    ("error", "raised"),
    [
        (OSError(28, "No space left"), densest.InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
        (KeyError(), KeyError),
    ],
)
def test_a_failed_write_leaves_the_folder_as_it_was(tmp_path, error, raised):
    (tmp_path / "old.out").write_text("old")
    with only(writers=[Failing(error)]):
        for name in ("old.out", "new.out"):
            with pytest.raises(raised):
                densest.Result.load(RESULT).save(tmp_path / name)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old.out": "old"}


def test_saving_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target.json", tmp_path / "link.json"
    target.touch(0o600)
    link.symlink_to(target)
    result = densest.Result.load(RESULT)
    result.save(link)
    assert (link.is_symlink(), target.stat().st_mode & 0o777, densest.Result.load(target)) == (True, 0o600, result)
