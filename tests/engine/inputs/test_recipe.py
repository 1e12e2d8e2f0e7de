"""An input that is read once takes further steps, and `verify` makes it again."""

import pickle

import numpy as np
import pandas as pd
import pytest

import densest
from densest import InputError, VerificationError
from support import command

VISITS = pd.DataFrame(
    [("a", "x", 0, 1000), ("b", "x", 10, 9000), ("c", "y", 0, 1000), ("d", "y", 5000, 1010), ("a", "y", 70, 5)],
    columns=["user", "item", "time", "seen"],
)
SIGNED = pd.DataFrame([("a", "b", 2), ("b", "c", -1), ("c", "a", 4)], columns=["source", "target", "weight"])


@pytest.mark.parametrize(
    ("table", "reading", "solving"),
    [
        (VISITS, {"time": "seen"}, {"together": 60}),
        (VISITS, {}, {"time": "seen", "window": 60}),
        (VISITS, {"project": True}, {"time": "seen", "window": 60}),
        (VISITS, {"discount": "log"}, {"problem": "directed"}),
        (VISITS, {"project": True}, {"problem": "directed"}),
        (SIGNED, {"negative": "keep"}, {"directed": True}),
        (SIGNED, {"negative": "keep"}, {"negative": "abs"}),
        (SIGNED, {"negative": "drop", "cohesion": True}, {"problem": "directed"}),
    ],
)
def test_reading_first_changes_nothing(table, reading, solving, tmp_path):
    data = densest.read(table, **reading)
    result, at_once = densest.solve(data, **solving), densest.solve(table, **reading | solving)
    assert (result.scores, result.vertices, result.when) == (at_once.scores, at_once.vertices, at_once.when)
    for each in (result, at_once):
        each.save(tmp_path / "result.json")
        for source in (table, data, each.input):
            assert densest.verify(source, tmp_path / "result.json").proven


@pytest.mark.parametrize(
    ("reading", "solving"), [({"discount": "log"}, {"cohesion": True}), ({"cohesion": True}, {"weight": False})]
)
def test_steps_in_another_order_verify_against_the_file(reading, solving, tmp_path):
    densest.solve(densest.read(VISITS, where="user!=d", **reading), **solving).save(tmp_path / "result.json")
    assert densest.verify(VISITS, tmp_path / "result.json").proven


@pytest.mark.parametrize(
    ("table", "reading", "solving"),
    [
        (SIGNED, {"negative": "drop"}, {"negative": "abs"}),
        (VISITS, {"cohesion": True}, {"cohesion": False}),
        (VISITS, {"where": "user!=d"}, {"where": "user!=a"}),
        (VISITS, {"project": True}, {"together": 60}),
        (VISITS, {"together": 60, "time": "seen"}, {"time": "time", "window": 5}),
        (VISITS.drop(columns="time").assign(day=1), {"together": 60}, {"time": "seen", "window": 5}),
    ],
)
def test_a_request_that_contradicts_the_recipe_is_refused(table, reading, solving):
    with pytest.raises(InputError, match="Read it again"):
        densest.solve(densest.read(table, **reading), **solving)


def test_a_pipelines_result_verifies_against_its_file(tmp_path):
    SIGNED.to_csv(path := tmp_path / "edges.csv", index=False)
    steps = [{"use": "read", "path": str(path), "negative": "abs"}, {"use": "filter-weight", "min": 2}]
    (job,) = densest.run({"version": 1, "steps": [*steps, {"use": "solve"}]}, output=tmp_path / "out").jobs
    assert "then the step filter-weight, min = 2" in command("verify", path, job.path).stdout
    job.path.write_text(job.path.read_text().replace('"min": 2.0', '"min": 1.0'))
    with pytest.raises(VerificationError, match="not the one that was solved"):
        densest.verify(path, job.path)


def test_each_method_that_changes_edges_adds_a_step():
    graph = densest.read(SIGNED, negative="keep").positive_part()
    graph = graph.times(np.array([1, 2]), 1).with_edges(np.array([True, False])).subgraph([0, 1, 2]).subgraph([0, 1])
    graph = graph.with_arcs(np.array([True])).with_weights(lambda weights: (weights, weights > 0)).unweighted()
    names = ["positive_part", "times", "with_edges", "subgraph", "with_arcs", "with_weights", "unweighted"]
    assert [step.name for step in pickle.loads(pickle.dumps(graph)).recipe.steps] == names
