"""Windows over what a recipe's steps make, against solving the rows of every window by themselves."""

from contextlib import suppress
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import densest
from densest import Graph, InputError
from densest.plugin import Option, Transform, hookimpl, using, yes_or_no
from support import command

WIDTHS = st.sampled_from([1, 2, 2.5, 6])


def frame(*rows, columns="source target time weight"):
    return pd.DataFrame(rows, columns=columns.split()[: len(rows[0])])


def logs(firsts="abcde", seconds="abcde", columns="source target time weight"):
    row = st.tuples(st.sampled_from(firsts), st.sampled_from(seconds), st.integers(0, 8), st.sampled_from([1, 2, 6]))
    return st.lists(row, min_size=1, max_size=14).map(lambda rows: frame(*rows, columns=columns))


VISITS = logs("abcd", "xyz", "user item time stars")


def windows(log, width):
    starts = np.arange(log["time"].min() - width, log["time"].max() + 1, 0.25)
    runs = {tuple(np.flatnonzero(log["time"].between(start, start + width, "left"))) for start in starts} - {()}
    return [log.iloc[list(rows)] for rows in runs]


class Step(Transform):
    is_reading_option = True

    def __init__(self, name, change, monotone=False):
        self.name, self.change, self.monotone = name, change, monotone
        self.options = (Option(name, "A test's own step.", yes_or_no, switch=True),)

    def apply(self, data, options):
        return self.change(data)

    @hookimpl
    def densest_steps(self):
        return [self]


def only_light(graph):
    """More rows may take an edge away."""
    return graph.with_weights(lambda weights: (weights, weights * graph.unit <= 3))


def capped(graph):
    weights = [min(weight * graph.unit, 3) for weight in graph.weights.tolist()]
    return Graph(graph.n, graph.tails, graph.heads, weights, labels=graph.labels)


def turned_round(graph):
    """Other vertex numbers for the same labels."""
    ends = graph.n - 1 - graph.tails, graph.n - 1 - graph.heads
    return Graph(graph.n, *ends, graph.weights, unit=graph.unit, labels=graph.labels_of(np.arange(graph.n))[::-1])


@pytest.mark.parametrize(
    "step",
    [Step("light", only_light), Step("cap", capped, monotone=True), Step("turn", turned_round)],
    ids=lambda s: s.name,
)
@settings(max_examples=15)
@given(log=logs(), width=WIDTHS)
def test_a_plugins_step_is_made_on_each_window(step, log, width):
    options = {"weight": True, "duplicates": "sum", step.name: True}
    with using(step):
        result = densest.solve(log, window=width, top=2, **options)
        assert result.density_exact == max(densest.solve(rows, **options).density_exact for rows in windows(log, width))
        assert densest.verify(log, result).proven


def test_a_step_counts_in_the_unit_of_the_whole_log():
    log = frame(("a", "b", 1, 1), ("x", "y", 50, 100))
    graph = densest.read(log, weight=True).with_weights(lambda weights: (np.minimum(weights, 2), weights > 0))
    assert densest.solve(graph, window=5).density == 1


@pytest.mark.parametrize(
    ("change", "name"),
    [
        (lambda graph: graph.rounded_up(4), "rounded_up"),
        (
            lambda graph: graph.with_weights(lambda weights: (weights * np.array([1, 2, 3]), weights > 0)),
            "with_weights",
        ),
    ],
)
def test_a_step_that_cannot_be_made_again_is_named(change, name):
    log = frame(("a", "b", 1, 7), ("b", "c", 2, 8), ("x", "y", 50, 9))
    with pytest.raises(InputError, match=f"The step '{name}'"):
        densest.solve(change(densest.read(log, weight=True)), window=5)


def test_a_shuffled_copy_goes_through_a_plugins_step():
    seen = []
    with using(Step("cap", lambda graph: seen.append(graph) or capped(graph))):
        densest.solve(nx.les_miserables_graph(), weight=True, cap=True, shuffles=3)
    assert [graph.weights.max() for graph in seen] == [31] * 4
    assert len({graph.fingerprint() for graph in seen}) == 4


def test_a_cut_after_cohesion_is_not_shuffled_in_silence():
    graph = densest.read(nx.karate_club_graph(), cohesion=True).subset(np.arange(20))
    with pytest.raises(InputError, match="The step 'subgraph'"):
        densest.solve(graph, shuffles=3)


def meetings(rows, span):
    """Each two rows by which two users meet."""
    pairs = combinations(rows.itertuples(), 2)
    return [(a, b) for a, b in pairs if a.user != b.user and a.item == b.item and abs(a.time - b.time) <= span]


def best_by_hand(rows, span, sizes):
    shared = {(frozenset((a.user, b.user)), a.item) for a, b in meetings(rows, span)}
    sets = (set(each) for size in sizes for each in combinations(set(rows["user"]), size))
    return max((Fraction(sum(pair <= each for pair, _ in shared), len(each)) for each in sets), default=-1)


@given(VISITS, WIDTHS, st.sampled_from([None, 0, 1]), st.sampled_from([None, 3]))
def test_a_projection_has_windows(log, width, span, least):
    options = {"project": True} if span is None else {"together": span}
    span, sizes = 99 if span is None else span, range(least or 1, 5)
    if (best := max(best_by_hand(rows, span, sizes) for rows in windows(log, width))) < 0:
        with suppress(InputError):
            assert densest.solve(log, window=width, min_size=least, **options).status == "infeasible"
        return
    result = densest.solve(log, window=width, min_size=least, **options)
    assert result.density_exact == best
    densest.verify(log, result)
    rows = log.sort_values("time", kind="stable").iloc[slice(*result.window_rows)]
    times = [row.time for pair in meetings(rows[rows["user"].isin(result.vertices)], span) for row in pair]
    assert result.when == ([min(times), max(times)] if times else None)


@pytest.mark.parametrize("disjoint", ["vertices", "edges"])
@pytest.mark.parametrize("more", [{}, {"cohesion": True}, {"problem": "tree"}, {"problem": "directed"}])
def test_episodes_of_a_projection(disjoint, more, tmp_path):
    rows = [(user, item, day) for day, items in ((1, "xyz"), (9, "vw")) for item in items for user in "abc"]
    log = frame(*rows, ("p", "u", 5), ("q", "u", 5), columns="user item time")
    result = densest.solve(log, together=0, window=2, step=4, top=2, disjoint=disjoint, **more)
    assert result.groups[0].when == [1, 1]
    assert result.groups[1].when == [5, 5] if disjoint == "vertices" else set(result.groups[1].vertices) <= set("abc")
    assert result.timeline["size"] == [3, 2, 3]
    result.save(tmp_path / "result.json")
    densest.verify(log, tmp_path / "result.json")


def test_directions_and_the_attribute_bipartite_give_sides():
    arcs = nx.DiGraph([("a", "x"), ("b", "x"), ("x", "y"), ("a", "y")])
    assert sorted(densest.solve(arcs, project=True).vertices) == ["a", "b", "x"]
    sided = nx.complete_bipartite_graph(2, 3)
    assert densest.solve(sided, project=True).density == 1.5
    assert densest.solve(sided, discount="log").sides == ([0, 1], [2, 3, 4])
    assert densest.solve(sided).sides is None
    with pytest.raises(InputError, match=r"--together needs .* 'bipartite'"):
        densest.solve(nx.path_graph(3), together=1)


@settings(max_examples=20)
@given(logs(), WIDTHS)
def test_a_folder_of_logs_has_windows(tmp_path_factory, log, width):
    folder, options = tmp_path_factory.mktemp("logs"), {"weight": True, "duplicates": "sum", "window": width}
    log[::2].to_csv(folder / "1.csv", index=False)
    log[1::2][["time", "weight", "source", "target"]].to_csv(folder / "2.csv", index=False)
    assert densest.solve(folder, **options).density_exact == densest.solve(log, **options).density_exact


@pytest.mark.parametrize("span", ["91250d", "150000d", "9e99d"])
def test_far_times_do_not_overflow(span):
    log = frame(("p", "q", "1700-01-01"), ("a", "b", "2020-01-01"), ("b", "c", "2020-01-02"), ("a", "c", "2020-01-03"))
    result = densest.solve(log, window=span, step=span)
    assert (result.density, result.timeline["density"][-1]) == (1, 1)
    assert densest.verify(log, result).proven
    visits = log.assign(target="x").rename(columns={"source": "user", "target": "item"})
    assert densest.solve(visits, together=span).size == (2 if span == "91250d" else 3)


def test_the_order_of_dates_holds_for_later_episodes():
    log = frame(("a", "b", "25/03/2024"), ("b", "c", "25/03/2024"), ("x", "y", "03/04/2024"))
    assert densest.solve(log, window="1d", top=2).groups[1].when_iso[0].startswith("2024-04-03")


def test_a_refund_loses_no_episode():
    log = frame(("a", "b", 0, 5), ("a", "b", 10, -5), ("c", "d", 20, 1))
    result = densest.solve(log, window=1, top=3, disjoint="edges", negative="keep", duplicates="sum")
    assert [group.density for group in result.groups] == [2.5, 0.5]
    assert "nothing that is left has a density above 0" in result.warnings[-1]


def test_a_suggested_column_of_times_keeps_the_other_flags(tmp_path):
    (path := tmp_path / "a log.csv").write_text("source,target,sent on,read\na,b,2024-01-01,2024-01-02\n")
    message = command("timeline", path, "--window", "1d", "--top", "2").stderr
    assert f"densest timeline '{path}' --window 1d --top 2 --time 'sent on'" in message


def without_a(graph):
    return graph.with_edges(np.array([label != "a" for label in graph.labels_of(graph.tails)], bool))


def test_a_window_that_holds_every_row_changes_nothing(tmp_path):
    log = frame(("a", "p", 1, 1), ("b", "p", 2, 9), ("c", "p", 2, 9), columns="user item time weight")
    with using(Step("cut", without_a)):
        whole, window = (densest.solve(log, discount="log", cut=True, window=span) for span in (None, 100))
    assert whole.density_exact == window.density_exact
    log.to_csv(path := tmp_path / "log.csv", index=False)
    steps = [{"use": "read", "path": str(path), "weight": True, "discount": "log"}, {"use": "filter-weight", "min": 1}]
    steps += [{"use": "solve"}, {"use": "solve", "name": "windowed", "window": 100}]
    jobs = densest.run({"version": 1, "steps": steps}, output=tmp_path / "out").jobs
    assert [job.result.density for job in jobs] == pytest.approx([6 / np.log(8)] * 2)


def test_a_new_graph_keeps_directions_and_signs(tmp_path):
    def doubled(graph):
        return Graph(graph.n, graph.tails, graph.heads, 2 * graph.weights, labels=graph.labels, unit=graph.unit)

    log = frame(("a", "b", 1, 3), ("b", "c", 2, 1))
    with using(Step("double", doubled)):
        assert densest.solve(log, "directed", weight=True, double=True).density == 6
        result = densest.solve(densest.read(signed := log.assign(weight=[3, -1]), negative="keep"), double=True)
        densest.verify(signed, result)


def test_a_selection_of_rows_is_shuffled_as_it_is():
    with using(Step("first", lambda graph: graph.with_rows(graph.rows.take(np.arange(2))))):
        result = densest.solve(frame(("a", "b", 1), ("b", "c", 2), ("c", "d", 2)), first=True, shuffles=2)
    assert result.shuffled == [2 / 3] * 2
