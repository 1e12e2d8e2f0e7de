import csv
import json
import math
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from support import ROOT, command

REVIEWS = st.lists(st.tuples(st.sampled_from("abcde"), st.sampled_from("wxyz")), min_size=1, max_size=14, unique=True)


def table(reviews):
    pyarrow = pytest.importorskip("pyarrow")
    return pyarrow.table(dict(zip(("user", "item"), map(list, zip(*reviews, strict=True)), strict=True)))


def score(reviews, vertices, suspicion):
    degree = nx.Graph(reviews).degree
    inside = sum(1 / math.log(degree[item] + 5) for user, item in reviews if {user, item} <= set(vertices))
    return (inside + sum(suspicion.get(vertex, 0) for vertex in vertices)) / len(vertices)


def best_score(reviews, suspicion):
    everyone = list(nx.Graph(reviews))
    sets = (each for size in range(1, len(everyone) + 1) for each in combinations(everyone, size))
    return max(score(reviews, each, suspicion) for each in sets)


@given(REVIEWS, st.sampled_from([None, 0.3]))
def test_it_equals_exhaustive_search(reviews, prior):
    suspicion = {reviews[0][0]: prior} if prior else {}
    result = densest.solve(table(reviews), discount="log", vertex_bonuses=suspicion or None)
    assert (result.status, result.density) == ("optimal", pytest.approx(best_score(reviews, suspicion), rel=1e-10))
    assert (set(result.sides[0]) <= set("abcde"), set(result.sides[1]) <= set("wxyz")) == (True, True)
    assert densest.verify(result.input, result).proven
    assert densest.verify(densest.read(table(reviews)), result).proven


@given(REVIEWS)
def test_later_blocks_share_no_edges_and_are_weighed_again(reviews):
    result = densest.solve(table(reviews), discount="log", top=3, disjoint="edges")
    assert "share no edges" in " ".join(densest.verify(table(reviews), result))
    for group in result.groups:
        assert (
            group.density == pytest.approx(best_score(reviews, {})) == pytest.approx(score(reviews, group.vertices, {}))
        )
        reviews = [pair for pair in reviews if not set(pair) <= set(group.vertices)]
    assert len(result.groups) == 3 or not reviews


def test_blocks_that_share_a_vertex_survive_saving(tmp_path):
    rings = [(user, item) for users, items in (("abcd", "wxyz"), ("ae", "uv")) for user in users for item in items]
    (path := tmp_path / "reviews.csv").write_text("user,item\n" + "".join(f"{u},{v}\n" for u, v in rings))
    flags, saved = ["--discount", "log", "--top", 2, "--disjoint", "edges"], tmp_path / "result.json"
    assert "item (2): u, v" in command("solve", path, *flags, "-o", saved).stdout
    assert densest.Result.load(saved).groups[1].sides == (["a", "e"], ["u", "v"])
    assert command("verify", path, saved).exit_code == 0
    edited = json.loads(saved.read_text())
    del edited["options"]["disjoint"]
    saved.write_text(json.dumps(edited))
    assert "overlap" in command("verify", path, saved).stderr


def test_a_graph_without_sides_is_refused():
    with pytest.raises(densest.InputError, match="--two-sided yes"):
        densest.solve([(1, 2)], discount="log")


def test_the_example_pipeline_recovers_the_planted_rings(tmp_path):
    pytest.importorskip("matplotlib")
    (job,) = densest.run(ROOT / "examples/pipelines/fraud-rings.toml", output=tmp_path).jobs
    found, planted = (
        {row[column] for row in csv.DictReader(path.read_text().splitlines())}
        for path, column in ((tmp_path / "suspects.csv", "vertex"), (ROOT / "examples/rings.csv", "member"))
    )
    assert len(found & planted) >= 0.9 * max(len(found), len(planted))
    assert densest.verify(ROOT / "examples/reviews.csv", job.path).proven
    assert (tmp_path / "rings.png").stat().st_size > 10_000
