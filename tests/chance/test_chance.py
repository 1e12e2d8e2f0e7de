"""What degrees explain, and what shuffled copies reach."""

import re
from collections import Counter
from dataclasses import replace
from itertools import combinations, product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import densest
from densest import InputError, VerificationError
from densest_chance._swapping import shuffled
from support import SMALL_WEIGHTS, WIDE_WEIGHTS, graphs, solve

GO_ON = np.zeros(1, np.bool_)


@given(graphs() | graphs(weights=SMALL_WEIGHTS) | graphs(6, weights=WIDE_WEIGHTS))
def test_the_expected_weight_is_a_sum_over_pairs(graph):
    result, degree = solve(graph, top=2), {vertex: float(each) for vertex, each in graph.degree(weight="weight")}
    cap, total = max((weight for *_, weight in graph.edges(data="weight", default=1)), default=0), sum(degree.values())
    for part in (result, *result.groups):
        expected = sum(min(cap, degree[u] * degree[v] / (total or 1)) for u, v in combinations(part.vertices, 2))
        assert part.expected_weight == pytest.approx(expected, rel=1e-6, abs=1e-12 * total)


@given(st.integers(0, 10**6))
def test_with_directions_and_with_sides(seed):
    graph = nx.gnm_random_graph(6, 12, seed, directed=True)
    result = densest.solve(graph, "directed")
    pairs = [(u, v) for u, v in product(*result.sides) if u != v]
    assert result.expected_weight == pytest.approx(
        sum(min(1, graph.out_degree[u] * graph.in_degree[v] / 12) for u, v in pairs)
    )
    rows = pd.DataFrame([(f"u{u}", f"i{v}") for u, v in graph.edges], columns=["user", "item"])
    result, degree = densest.solve(rows), Counter(rows.to_numpy().flat)
    assert result.expected_weight == pytest.approx(
        sum(min(1, degree[u] * degree[v] / 12) for u, v in product(*result.sides))
    )


def test_it_is_null_where_it_has_no_meaning_and_checked_where_it_has():
    assert densest.solve(densest.Disks([0, 1], [0, 0], 1)).expected_weight is None
    assert densest.solve([(0, 1)], "path").to_dict()["expected_weight"] is None
    result = densest.solve(nx.karate_club_graph())
    with pytest.raises(VerificationError, match="degrees explain"):
        densest.verify(nx.karate_club_graph(), result.with_section("expected_weight", 1.0))


def with_a_path(*edges):
    return [*edges, *((vertex, vertex + 1, 1) for vertex in range(100, 130))]


@pytest.mark.parametrize(
    ("data", "options", "said"),
    [
        (
            nx.expected_degree_graph([300 / (rank + 4) for rank in range(300)], 1, False),
            {},
            "busiest vertices.*add --cohesion",
        ),
        (nx.random_regular_graph(4, 30, 1), {}, "nearly the whole input"),
        (with_a_path((0, 1, 50)), {"weight": True}, "one pair.*--min-size"),
        (with_a_path(*((0, leaf, 50) for leaf in range(1, 6))), {"weight": True}, "one star"),
        (nx.karate_club_graph(), {"problem": "k-subgraph", "k": 5}, "an average set of 5 vertices has density 0.278"),
    ],
)
def test_the_summary_says_what_would_help(data, options, said):
    assert re.search(said, str(densest.solve(data, **options)), re.DOTALL)


def test_a_real_group_draws_no_hint():
    summary = str(densest.solve(nx.disjoint_union(nx.cycle_graph(200), nx.complete_graph(6))))
    assert ("alone explain 6% of its edges" in summary, "Hint" in summary) == (True, False)


@given(seed=st.integers(0, 10**6), kind=st.sampled_from(["plain", "directed", "sides"]))
def test_a_shuffle_keeps_degrees_sides_and_weights(either_way, seed, kind):
    source = nx.gnm_random_graph(7, 11, seed, directed=kind != "plain")
    rows = pd.DataFrame(
        [(u, v, 1 + u % 3 if kind != "plain" else -u) for u, v in source.edges], columns=["from", "to", "weight"]
    )
    graph = densest.read(rows, negative="keep", directed=kind == "directed", two_sided=kind == "sides")
    before, after = graph.to_networkx(), (copy := shuffled(graph, np.random.default_rng(seed), GO_ON)).to_networkx()
    assert dict(before.degree) == dict(after.degree)
    assert kind != "directed" or dict(before.in_degree) == dict(after.in_degree)
    assert sorted(nx.get_edge_attributes(before, "weight").values()) == sorted(
        nx.get_edge_attributes(after, "weight").values()
    )
    assert (copy.sides is None) == (kind != "sides")


def test_all_graphs_with_the_degrees_are_equally_likely():
    ring, random = densest.read(nx.cycle_graph(6)), np.random.default_rng(1)
    counts = Counter(shuffled(ring, random, GO_ON).fingerprint() for _ in range(1400))
    assert len(counts) == 70  # 60 rings, and 10 pairs of triangles
    assert stats.chisquare(list(counts.values())).pvalue > 0.01


def test_p_values_on_random_graphs_are_about_uniform():
    ranks = []
    for seed in range(150):
        graph, random = nx.gnm_random_graph(14, 26, seed), np.random.default_rng(seed)
        result = densest.solve(
            [(u, v, random.integers(1, 1000)) for u, v in graph.edges], weight=True, shuffles=4, seed=seed
        )
        ranks.append(sum(density >= result.density for density in result.shuffled))
    assert stats.chisquare(np.bincount(ranks, minlength=5)).pvalue > 0.01


PLANTED = nx.disjoint_union(nx.cycle_graph(60), nx.complete_graph(6))


def test_it_is_seeded_and_reported_and_verifies(tmp_path):
    messages = []
    result = densest.solve(PLANTED, shuffles=19, top=2, progress=messages.append)
    assert result.shuffled == result.groups[1].shuffled == densest.solve(PLANTED, shuffles=19).shuffled
    assert result.shuffled != densest.solve(PLANTED, shuffles=19, seed=1).shuffled
    assert all(part in str(result) for part in ("0 reached this density (p = 0.05)", "kept its number of edges"))
    assert "shuffled copy 1 of 19" in messages
    result.save(tmp_path / "r.json")
    assert "shuffled" in densest.verify(PLANTED, tmp_path / "r.json").unchecked
    with pytest.raises(VerificationError, match="more than were asked for"):
        densest.verify(PLANTED, replace(result, options={"top": 2, "shuffles": 3}))


@pytest.mark.parametrize(
    "options",
    [
        {"problem": "clique", "k": 3},
        {"problem": "k-subgraph", "k": 6},
        {"problem": "k-edge-connected", "k": 4},
        {"problem": "directed"},
        {"cohesion": True},
    ],
    ids=str,
)
def test_it_serves_every_problem(options):
    result = densest.solve(PLANTED, shuffles=3, **options)
    assert len(result.shuffled) == 3
    assert max(result.shuffled) < result.density


@pytest.mark.parametrize(
    "options", [{"project": True}, {"discount": "log"}, {"discount": "log", "cohesion": True}], ids=str
)
def test_a_copy_is_weighed_afresh(options):
    block = pd.DataFrame(product("abc", "vwxy"), columns=["user", "item"])  # It has no other shuffle than itself.
    result = densest.solve(block, shuffles=2, **options)
    assert (result.shuffled, "weighed afresh" in str(result)) == ([result.density] * 2, True)


def test_where_no_sound_shuffle_is_known():
    cut = densest.read(PLANTED, cohesion=True).subset(np.arange(50))
    teams = densest.read(pd.DataFrame({"team": ["a;b;c"]}), members="team")
    with pytest.raises(InputError, match="The step 'subgraph' cannot be made again"):
        densest.solve(cut, shuffles=1)
    for data, why in (
        (densest.Disks([0, 1], [0, 0], 1), "edges of a graph"),
        (teams, "cliques"),
    ):
        with pytest.raises(InputError, match=f"No sound shuffle.*{why}"):
            densest.solve(data, shuffles=2)


def test_ctrl_c_keeps_the_answer_and_the_copies_so_far():
    def interrupt(message):
        if message.startswith("shuffled copy") and message != "shuffled copy 1 of 99":
            raise KeyboardInterrupt

    with pytest.raises(densest.Interrupted) as caught:
        densest.solve(PLANTED, shuffles=99, progress=interrupt)
    assert (caught.value.result.status, 0 < len(caught.value.result.shuffled) < 99) == ("optimal", True)
