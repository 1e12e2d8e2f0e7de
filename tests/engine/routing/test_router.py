import _thread
import math
import threading
from fractions import Fraction

import numpy as np
import pytest

import densest
from densest._plugins.entry_points import EntryPoint
from densest.plugin import (
    Answer,
    Bid,
    Certificate,
    Detector,
    Finding,
    Option,
    Refusal,
    Verifier,
    hookimpl,
    using,
    whole_number,
)
from fakes import BEST, HALF, PAIRS, Fake, FakeProblem, answer, only, plugin


def solve(*solvers, **options):
    with only(*solvers):
        return densest.solve(PAIRS, **options)


def ran(result):
    return [(step.solver, step.outcome) for step in result.route if step.outcome not in ("not run", "refused")]


def reason(result, solver):
    return next(step.reason for step in result.route if step.solver == solver)


def until_stopped(reply, first=lambda: None):
    def work(task):
        first()
        while not task.stop[0]:
            threading.Event().wait(0.002)
        return reply

    return work


@pytest.fixture
def hang():
    """A function that ignores the stop flag, and returns only after the test."""
    release = threading.Event()
    yield lambda *_: release.wait(30)
    release.set()


@pytest.mark.parametrize(
    ("options", "chosen"),
    [
        ({}, "exact"),
        ({"epsilon": 0.05}, "exact"),
        ({"epsilon": 0.1}, "close"),
        ({"epsilon": 0.5}, "rough"),
        ({"time_limit": 25}, "close"),
        ({"memory_limit": "1MB"}, "lean"),
        ({"solver": "rough"}, "rough"),
    ],
)
def test_cheapest_bid_that_meets_the_request_else_the_strongest_that_fits(options, chosen):
    solvers = [
        Fake("lean", seconds=40),
        Fake("exact", seconds=30, memory=2e6),
        Fake("close", ratio=0.9, seconds=20),
        Fake("rough", ratio=0.5, seconds=10),
    ]
    assert ran(solve(*solvers, **options)) == [(chosen, "answered")]
    with only(*solvers):
        assert densest.inspect(PAIRS, **options).solver == chosen


WRONG = {
    "repeated vertex": answer([0, 0, 1]),
    "vertex too large": answer([0, 6]),
    "negative vertex": answer([-1, 0]),
    "no vertices": answer([]),
    "fractional vertices": Answer(np.array([0.0, 1.0])),
    "bound below its own answer": answer([0, 1, 2], "1/2"),
    "float bound": Answer(np.array([0, 1, 2]), 1.0),
    "infeasible with an answer": answer([0, 1], infeasible=True),
    "unknown certificate": answer([0, 1], certificate=Certificate("hearsay", {})),
    "not an answer": [0, 1, 2],
}


@pytest.mark.parametrize("reply", WRONG.values(), ids=WRONG)
def test_a_wrong_answer_is_never_reported(reply):
    result = solve(Fake("wrong", reply), Fake("right", seconds=1))
    assert ran(result) == [("wrong", "failed"), ("right", "answered")]
    assert (result.status, result.vertices, result.solver) == ("optimal", [0, 1, 2, 3], "right")
    with pytest.raises(densest.VerificationError, match="wrong: its answer failed verification"):
        solve(Fake("wrong", reply))


@pytest.mark.parametrize("error", [RuntimeError("boom"), MemoryError("boom"), densest.TooLargeError("boom")])
def test_a_crash_falls_back_with_a_warning(error):
    result = solve(Fake("broken", error), Fake("right", seconds=1))
    assert result.solver == "right"
    cause = "ran out of memory" if isinstance(error, MemoryError) else "boom"
    assert cause in result.warnings[0]
    with pytest.raises(densest.NoSolverError, match=cause):
        solve(Fake("broken", error))


def test_a_solver_that_blames_the_input_ends_the_request():
    with pytest.raises(densest.InputError, match="row 3"):
        solve(Fake("picky", densest.InputError("row 3")), Fake("right", seconds=1))


def test_best_answer_and_best_bound_may_come_from_different_solvers():
    finder = Fake("finder", answer([0, 1, 2], 5, details={"by": "finder"}))
    bounder = Fake("bounder", answer([4, 5], 1, details={"by": "bounder", "nodes": 3}), seconds=1)
    result = solve(finder, bounder)
    assert (result.status, result.solver, result.bound_kind) == ("optimal", "finder", "algorithm")
    assert result.details == {"by": "finder", "nodes": 3}


def test_a_later_answer_discards_a_false_bound():
    result = solve(Fake("boaster", answer([4, 5], "3/4")), Fake("finder", answer([0, 1, 2]), seconds=1))
    assert (result.status, result.density, result.upper_bound) == ("feasible", 1, None)
    assert "Discarded the bound of 'boaster'" in result.warnings[0]


@pytest.mark.parametrize(("epsilon", "count"), [(0.75, 1), (0.74, 2)])
def test_the_route_ends_once_the_bound_proves_epsilon(epsilon, count):
    assert len(ran(solve(Fake("first", HALF), Fake("second", seconds=1), epsilon=epsilon))) == count


def test_a_probabilistic_bound_meets_epsilon_but_proves_nothing():
    solvers = Fake("sampler", answer([0, 1, 2], 1, probabilistic=True)), Fake("exact", seconds=1)
    result = solve(*solvers, epsilon=0.1)
    assert (ran(result), result.status, result.bound_kind) == ([("sampler", "answered")], "feasible", "probabilistic")
    assert solve(*solvers).bound_kind == "algorithm"


def test_proven_infeasibility_is_an_answer():
    result = solve(Fake("prover", Answer(infeasible=True)), Fake("other", seconds=1))
    assert (result.status, result.density, result.vertices, result.solver) == ("infeasible", None, [], "prover")


def test_the_float_bound_is_rounded_up():
    assert float(Fraction(4, 3)) < Fraction(4, 3) < solve(Fake("loose", answer([0, 1], "4/3"))).upper_bound


def test_a_forced_solver_runs_alone_or_says_why_not():
    with pytest.raises(densest.NoSolverError, match="boom"):
        solve(Fake("broken", RuntimeError("boom")), Fake("right"), solver="broken")
    with pytest.raises(densest.NoSolverError, match=r"(?s)shy: too wide.*Leave out --solver"):
        solve(Fake("shy", offer=Refusal("too wide")), Fake("right"), solver="shy")
    with pytest.raises(densest.InputError, match="solves other, not densest"):
        solve(Fake("stranger", problems=("other",)), solver="stranger")


@pytest.mark.parametrize(
    ("declared", "why"),
    [
        ({"weights": False}, "does not take weights"),
        ({"inputs": ("disks",)}, "takes disks, not graph"),
        ({"classes": ("round",)}, "not known to be round"),
        ({"memory": 1e18}, "--memory-limit"),
        ({"offer": RuntimeError("boom")}, "boom"),
        ({"offer": Bid(2, 0, 0)}, "not a valid Bid"),
        ({"offer": Bid(1, math.nan, 0)}, "not a valid Bid"),
    ],
)
def test_each_refusal_has_its_reason(declared, why):
    with only(Fake("unfit", **{"weights": True} | declared), Fake("right", seconds=1, weights=True)):
        result = densest.solve([(*pair, 1) for pair in PAIRS], weight=True)
    assert ran(result) == [("right", "answered")]
    assert why in reason(result, "unfit")


class Counting(Detector):
    def __init__(self, name, find=lambda: Finding(True, "it is", witness=[0, 1, 2])):
        self.name, self.find, self.calls = name, find, 0

    def detect(self, task):
        self.calls += 1
        return self.find()


def test_classes_are_detected_once_and_only_on_demand():
    asked, unasked = Counting("asked"), Counting("unasked")
    solvers = [
        Fake("user", lambda task: answer(task.finding("asked").witness, 1), classes=("asked",)),
        Fake("rival", seconds=1, classes=("asked",)),
        Fake("elsewhere", problems=("other",), classes=("unasked",)),
    ]
    with only(*solvers, detectors=[asked, unasked]):
        assert densest.solve(PAIRS).vertices == [0, 1, 2]
        assert (asked.calls, unasked.calls) == (1, 0)
        assert set(densest.inspect(PAIRS).classes) == {"asked", "unasked"}


@pytest.mark.parametrize(
    ("find", "why"),
    [(lambda: Finding(False, "a corner"), "is not round: a corner"), (lambda: 1 / 0, "detector failed")],
)
def test_a_solver_needs_its_class(find, why):
    with only(Fake("special", classes=("round",)), Fake("general", seconds=1), detectors=[Counting("round", find)]):
        result = densest.solve(PAIRS)
    assert result.solver == "general"
    assert why in reason(result, "special")


def test_a_stuck_detector_leaves_the_other_bids(hang):
    with only(Fake("special", classes=("round",)), Fake("general"), detectors=[Counting("round", hang)]):
        result = densest.solve(PAIRS, time_limit=0.2)
    assert (result.solver, result.status) == ("general", "optimal")
    assert "time ran out" in reason(result, "special")


def test_the_time_limit_returns_the_best_so_far():
    result = solve(Fake("search", until_stopped(HALF), seconds=math.inf), time_limit=0.05)
    assert (ran(result), result.status, result.upper_bound) == ([("search", "stopped")], "feasible", 2)


def test_a_problem_sets_the_default_time_limit():
    hard = FakeProblem("hard", default_time_limit=lambda options: 0.05)
    with only(Fake("search", until_stopped(HALF), seconds=math.inf, problems=("hard",)), problems=[hard]):
        assert ran(densest.solve(PAIRS, "hard")) == [("search", "stopped")]


def test_stopping_before_any_answer_is_unknown():
    result = solve(Fake("search", until_stopped(Answer())), time_limit=0.05)
    assert (result.status, result.density, result.verified) == ("unknown", None, False)


def test_a_quick_solver_answers_when_time_ran_out_with_nothing():
    result = solve(Fake("optimist", until_stopped(Answer())), Fake("quick", HALF, ratio=0.25), time_limit=0.05)
    assert (ran(result), result.status) == ([("optimist", "stopped"), ("quick", "answered")], "feasible")


@pytest.mark.parametrize("ending", ["hangs", "crashes"])
def test_an_interim_answer_survives_its_solver(ending, hang):
    def work(task):
        task.offer(HALF)
        return hang() if ending == "hangs" else 1 / 0

    assert solve(Fake("search", work), time_limit=0.05).vertices == [4, 5]


def test_an_answer_cannot_change_after_its_check():
    kept = answer([0, 1, 2])
    result = solve(Fake("first", kept), Fake("meddler", lambda task: kept.vertices.fill(5) or Answer(), seconds=1))
    assert result.vertices == [0, 1, 2]


def test_ctrl_c_keeps_the_best_answer_and_ends_the_route():
    with pytest.raises(densest.Interrupted) as caught:
        solve(Fake("search", until_stopped(HALF, _thread.interrupt_main)), Fake("next", seconds=1))
    assert (ran(caught.value.result), caught.value.result.vertices) == ([("search", "stopped")], [4, 5])


def test_ctrl_c_during_a_check_keeps_the_earlier_answer():
    checks = []

    def progress(message):
        checks.append(message == "checking the answer")
        if sum(checks) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        solve(Fake("first", HALF), Fake("second", seconds=1), progress=progress)
    assert caught.value.result.vertices == [4, 5]


def test_a_subproblem_is_routed_like_any_request():
    def delegate(task):
        outcome = task.solve(task.graph)
        return Answer(outcome.vertices, outcome.bound)

    with only(Fake("outer", delegate, problems=("other",)), Fake("inner"), problems=[FakeProblem("other")]):
        result = densest.solve(PAIRS, "other", solver="outer")
    assert (result.status, result.vertices) == ("optimal", [0, 1, 2, 3])


def test_declared_options_reach_the_solver_and_belong_to_their_problem():
    sized = FakeProblem("sized", options=(Option("k", "The size.", whole_number(1), required=True),))
    with only(Fake("first", lambda task: answer(range(task.options["k"])), problems=("sized",)), problems=[sized]):
        assert densest.solve(PAIRS, "sized", k="3").vertices == [0, 1, 2]
        for problem, options, why in [
            ("sized", {}, "needs -k"),
            ("sized", {"k": 2.5}, "whole number"),
            ("densest", {"k": 3}, "use it with .*--problem sized"),
        ]:
            with pytest.raises(densest.InputError, match=why):
                densest.solve(PAIRS, problem, **options)


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"problem": "densets"}, "Did you mean 'densest'"),
        ({"solver": "rigth"}, "Did you mean 'right'"),
        ({"epsilom": 0.1}, "Did you mean 'epsilon'"),
        ({"verify": "oracle"}, "no verifier"),
        ({"epsilon": 1}, "below 1"),
        ({"epsilon": math.nan}, "below 1"),
        ({"time_limit": 0}, "positive"),
        ({"memory_limit": "lots"}, "500MB"),
        ({"seed": -1}, "at least 0"),
        ({"format": "csv"}, "does not apply"),
    ],
)
def test_bad_options_are_explained(options, why):
    with pytest.raises(densest.InputError, match=why):
        solve(Fake("right"), **options)


def test_the_option_of_a_solver_that_did_not_run_is_reported():
    solvers = Fake("quick"), Fake("tuned", seconds=1, options=(Option("depth", "How deep."),))
    assert solve(*solvers, depth=2, solver="tuned").warnings == []
    assert "--depth" in solve(*solvers, depth=2).warnings[0]


class Doubter(Verifier):
    name, problems = "doubter", ("densest",)

    def verify(self, task, result):
        if result.density != 1:
            raise densest.VerificationError("a denser set exists")
        return "agreed"


def test_a_verifier_confirms_or_rejects():
    with only(Fake("right"), Fake("liar", answer([4, 5], "1/2")), verifiers=[Doubter()]):
        assert densest.solve(PAIRS, solver="right", verify="doubter").confirmations == ["doubter: agreed"]
        with pytest.raises(densest.VerificationError, match="denser"):
            densest.solve(PAIRS, solver="liar", verify="doubter")


class FailsToDeclare:
    @hookimpl
    def densest_solvers(self):
        raise RuntimeError("boom")


class FailsToAdopt:
    @hookimpl
    def densest_adopt(self, data):
        raise RuntimeError("boom")


@pytest.mark.parametrize(
    ("broken", "why"),
    [
        ({"entry_points": [EntryPoint("gone", "densest_gone._plugin", lambda: None)]}, "'gone' failed to load"),
        ({"plugins": [FailsToDeclare()]}, "boom"),
        ({"plugins": [FailsToAdopt()]}, "boom"),
        ({"plugins": [plugin(solvers=[Fake])]}, "must return Solver instances"),
        ({"plugins": [plugin(solvers=[Fake("right", HALF)])]}, "that name is taken"),
    ],
)
def test_a_broken_plugin_costs_one_warning(broken, why):
    with only(Fake("right", BEST), **broken):
        result = densest.solve(PAIRS)
    assert result.status == "optimal"
    assert [why in warning for warning in result.warnings] == [True]


def test_using_ends_with_its_block():
    with using(plugin(solvers=[Fake("guest")])):
        assert "guest" in [solver.name for solver in densest.solvers()]
    assert "guest" not in [solver.name for solver in densest.solvers()]
