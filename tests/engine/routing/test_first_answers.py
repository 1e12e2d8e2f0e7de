import math
import threading
from fractions import Fraction
from random import Random

import networkx as nx
import numpy as np
import pytest
import shapely

import densest
from densest._conformance.samples import sample_inputs
from densest._routing import first_answer
from densest.plugin import Answer, Bid, Detector, Finding, Solver, hookimpl, using
from densest.testing import check_solver
from densest_geometry._plugin import DiskView
from fakes import BEST, HALF, PAIRS, Fake, answer, only, plugin
from support import data_file

PROBLEMS = ("densest", "k-subgraph", "clique", "path", "tree", "forest", "k-vertex-connected", "k-edge-connected")
VALUES = ("vertex_weights", "vertex_bonuses")


class FirstAnswers(Solver):
    """The installed first answers as a solver, for the kit to compare with exhaustive search."""

    name, guarantee = "first", "none"

    def __init__(self, problem, **declared):
        self.problems = (problem,)
        vars(self).update(declared)

    def bid(self, task):
        return Bid(0, 0, 0)

    def solve(self, task):
        warnings = []
        found = task._registry.ask("first_answer", warnings, task=task)
        assert not warnings
        assert found.vertices is not None or "connected" in task.problem
        assert found.bound is not None or task.data.kind == "set function"
        return found


@pytest.mark.parametrize("problem", PROBLEMS)
def test_first_answers_are_feasible_and_their_bounds_true(problem):
    solver = FirstAnswers(problem, inputs=("graph", "disks", "intervals"), weights=problem != "clique")
    assert check_solver(solver, samples=30)


@pytest.mark.parametrize(
    ("problem", "declared"),
    [
        ("densest", {"honours": ("min_size", "max_size"), "weights": True}),
        (
            "densest",
            {"honours": VALUES, "inputs": ("graph", "hypergraph"), "weights": True},
        ),
        ("densest", {"inputs": ("set function",)}),
        ("clique", {"honours": VALUES}),
    ],
)
def test_first_answers_honour_every_variant(problem, declared):
    assert check_solver(FirstAnswers(problem, **declared), samples=30)


@pytest.mark.parametrize("problem", ["densest", "k-subgraph", "k-edge-connected"])
def test_bounds_hold_for_weights_of_any_width(problem):
    random, graphs = Random(1), []
    for graph in sample_inputs(("graph",), 12, random):
        weights = [random.choice([1 / 3, 1e30, 1e-12, 2**62]) for _ in range(graph.m)]
        graphs.append(densest.Graph(graph.n, graph.tails, graph.heads, weights))
    assert check_solver(FirstAnswers(problem, weights=True), graphs, samples=0)


def crowded(kind):
    """300 vertices, of which the last 20 all meet."""
    x = np.r_[np.arange(280) * 10.0, 5000 + np.arange(20) / 20]
    if kind == "graph":
        return densest.read(nx.disjoint_union(nx.path_graph(280), nx.complete_graph(20)))
    if kind == "shapes":
        return densest.Shapes(shapely.box(x, 0, x + 2, 1))
    return densest.Disks(x, 0 * x, 1) if kind == "disks" else densest.Intervals(x, x + 2)


@pytest.mark.parametrize("kind", ["graph", "disks", "intervals", "shapes"])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_problem_has_an_answer_when_its_solvers_find_none(problem, kind):
    def wait(task):
        threading.Event().wait(task.seconds_left)
        return Answer()

    options = {"k": 10} if problem == "k-subgraph" else {"k": 3} if problem == "clique" or "k-" in problem else {}
    slow = Fake("slow", wait, seconds=math.inf, problems=PROBLEMS)
    with using(plugin(solvers=[slow]), disable=[solver.name for solver in densest.solvers()]):
        result = densest.solve(crowded(kind), problem, time_limit=0.01, **options)
    assert (result.solver, result.warnings) == ("first-answer", [])
    assert 0 < result.density <= result.upper_bound
    assert problem != "k-subgraph" or (result.status, result.density) == ("optimal", 4.5)
    assert ("--time-limit" in str(result)) == (result.status == "feasible")


class First:
    def __init__(self, reply):
        self.reply, self.calls = reply, 0

    @hookimpl
    def densest_first_answer(self, task):
        self.calls += 1
        return self.reply(task) if callable(self.reply) else self.reply


def test_it_is_sought_only_under_a_time_limit_and_changes_no_route_that_finishes():
    with only(Fake("exact"), plugins=[first := First(BEST)]):
        densest.solve(PAIRS)
        densest.solve(PAIRS, solver="exact", time_limit=5)
        assert first.calls == 0
        assert [step.solver for step in densest.solve(PAIRS, time_limit=5).route] == ["exact"]
        assert first.calls == 1


@pytest.mark.parametrize(
    ("reply", "time_limit", "calls"), [(HALF, 5, 0), (HALF, 1, 1), (answer([4, 5]), 5, 1), (Answer(), 5, 1)]
)
def test_on_a_large_graph_with_ample_time_it_waits_until_something_is_missing(reply, time_limit, calls, monkeypatch):
    monkeypatch.setattr(first_answer, "_MANY_PAIRS", 5)
    monkeypatch.setattr(first_answer, "_AMPLE_SECONDS_PER_ITEM", 0.2)
    with only(Fake("rough", reply, ratio=0), plugins=[first := First(BEST)]):
        result = densest.solve(PAIRS, time_limit=time_limit)
    assert (first.calls, result.status) == (calls, "optimal" if calls else "feasible")


def test_its_bound_can_prove_the_answer_of_a_solver():
    with only(Fake("finder", answer([0, 1, 2])), plugins=[First(answer([4, 5], 1))]):
        result = densest.solve(PAIRS, time_limit=5)
    assert (result.status, result.solver) == ("optimal", "finder")


@pytest.mark.parametrize("reply", [answer([0, 0]), answer([4, 5], "1/4"), [0, 1], lambda task: 1 / 0])
def test_a_wrong_one_costs_a_warning(reply):
    with only(Fake("rough", HALF), plugins=[First(reply)]):
        result = densest.solve(PAIRS, time_limit=5)
    assert (result.solver, result.upper_bound, len(result.warnings)) == ("rough", 2, 1)


class Slow(Detector):
    name = "round"

    def __init__(self, *waits):
        self.waits, self.release = list(waits), threading.Event()

    def detect(self, task):
        self.release.wait(self.waits.pop(0))
        return Finding(True, "it is")


@pytest.fixture
def short_grace(monkeypatch):
    monkeypatch.setattr("densest._base.clock._GRACE", 0.05)


@pytest.mark.usefixtures("short_grace")
def test_bidding_that_time_cuts_short_is_no_refusal():
    with only(Fake("special", classes=("round",)), detectors=[slow := Slow(30, 30, 30)]):
        result = densest.solve(PAIRS, time_limit=0.4)
        assert "--time-limit" in densest.inspect(PAIRS, time_limit=0.01).reason
    slow.release.set()
    assert result.status == "unknown"
    assert "raise --time-limit" in str(result)


@pytest.mark.usefixtures("short_grace")
def test_bidding_goes_on_while_there_is_no_bid():
    with only(Fake("special", classes=("round",)), detectors=[slow := Slow(30, 0)]):
        result = densest.solve(PAIRS, time_limit=1)
    slow.release.set()
    assert result.status == "optimal"


def test_a_detector_that_gives_up_at_the_limit_is_no_refusal():
    patient = Slow()
    patient.detect = lambda task: threading.Event().wait(task.seconds_left + 0.01) or Finding(None, "undecided")
    with only(Fake("special", classes=("round",)), detectors=[patient]):
        assert "raise --time-limit" in str(densest.solve(PAIRS, time_limit=0.05))


def test_a_solver_left_out_for_lack_of_time_is_reported_unless_epsilon_is_met():
    with only(Fake("rough", HALF, ratio=0.25), Fake("exact", seconds=100)):
        assert "--time-limit" in str(densest.solve(PAIRS, time_limit=5))
        assert "--time-limit" not in str(densest.solve(PAIRS, time_limit=5, epsilon=0.8))
        assert "--time-limit" not in str(densest.solve(PAIRS, solver="rough", time_limit=5))


def test_disks_that_all_meet_are_found_without_listing_pairs(monkeypatch):
    monkeypatch.setattr(DiskView, "graph", lambda *_: pytest.fail("the pairs were listed"))
    result = densest.solve(data_file("270.csv"), "k-subgraph", k=50)
    assert (result.status, result.density_exact) == ("optimal", Fraction(49, 2))
