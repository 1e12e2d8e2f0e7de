"""Every built-in solver passes the kit, and wrong solvers fail it."""

import subprocess
import sys
from contextlib import ExitStack, closing
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import densest
from densest.plugin import Answer, Detector, Finding, Refusal, using
from densest.testing import check_solver
from fakes import Fake, answer, plugin


@pytest.fixture
def partitions(tmp_path):
    """Inputs of a kind that the kit cannot generate."""
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    lists = ["0 1 1\n0 2 1\n1 2 1\n2 3 9\n", "0 1 2\n1 2 0.5\n"]
    with (
        distributed.LocalCluster(n_workers=1, processes=False, protocol="tcp", **loopback) as cluster,
        ExitStack() as stack,
    ):
        examples = []
        for number, text in enumerate(lists):
            (path := tmp_path / f"{number}.txt").write_text(text)
            for weight in (False, True):
                data = densest.read(path, weight=weight, scheduler=cluster.scheduler_address)
                examples.append(stack.enter_context(closing(data)))
        yield examples


@pytest.mark.parametrize("solver", densest.solvers(), ids=lambda solver: solver.name)
def test_a_built_in_solver_conforms(solver, request):
    examples = request.getfixturevalue("partitions") if "partitions" in solver.inputs else ()
    assert check_solver(solver, examples, samples=16) >= 5


def everything(task):
    return Answer(np.arange(task.data.n))


def optimal(task):
    return Answer(task.solve(task.graph).vertices)


def unweighted_optimal(task):
    return Answer(task.solve(task.graph.unweighted()).vertices)


def claims_optimal(task):
    return replace(everything(task), bound=Fraction(task.graph.m, task.data.n))


def lone_vertex(task):
    return answer([0], edges=np.empty((0, 2), np.int64))


WRONG = [
    (Fake("inexact", everything), "bid the ratio 1 and reached"),
    (Fake("boastful", everything, ratio=0.95), "bid the ratio 0.95 and reached"),
    (Fake("low-bound", claims_optimal, ratio=0), "gave the bound"),
    (Fake("blind-to-weights", unweighted_optimal, weights=True), r"(?s)bid the ratio 1.*weights  \["),
    (Fake("blind-to-variants", optimal, honours=("vertex_weights",)), "(?s)bid the ratio 1.*vertex_weights"),
    (Fake("wrong-size", everything, problems=("k-subgraph",)), "failed verification.*exactly"),
    (Fake("short-path", lone_vertex, problems=("path",)), "reached the density 0"),
    (Fake("defeatist", Answer(infeasible=True)), "nothing is feasible"),
    (Fake("defeatist-on-edges", Answer(infeasible=True), problems=("tree",)), "nothing is feasible"),
    (Fake("silent", Answer()), "gave no answer"),
    (Fake("unlucky", lambda task: answer([0], probabilistic=True)), "not high probability"),
    (Fake("crashing", KeyError("oops")), "raised KeyError"),
    (Fake("crashing-bid", offer=KeyError("oops")), "could not bid.*KeyError"),
    (Fake("shy", offer=Refusal("not today")), "(?s)solved no case of 'densest'.*not today"),
    (Fake("alien", inputs=("knots",)), "solved no case.*examples="),
    (Fake("undetected", classes=("rare",)), "no installed plugin detects it"),
]


@pytest.mark.parametrize(("solver", "complaint"), WRONG, ids=[solver.name for solver, _ in WRONG])
def test_a_wrong_solver_fails(solver, complaint):
    with pytest.raises(AssertionError, match=complaint) as failure:
        check_solver(solver)
    assert repr(solver.name) in str(failure.value)


def test_modest_declarations_pass():
    assert check_solver(Fake("no-promise", everything, ratio=0), samples=10) == 20
    assert check_solver(Fake("unweighted", unweighted_optimal), samples=10) == 20


class LongCycle(Detector):
    name = "long-cycle"

    def detect(self, task):
        return Finding(nx.is_isomorphic(task.graph.to_networkx(), nx.cycle_graph(9)), "by isomorphism")


def test_a_rare_class_needs_examples():
    solver = Fake("whole", everything, classes=("long-cycle",))
    with using(plugin(detectors=[LongCycle()])):
        with pytest.raises(AssertionError, match="solved no case"):
            check_solver(solver)
        assert check_solver(solver, [nx.cycle_graph(9)]) == 2


def test_an_example_beyond_exhaustive_search_is_an_error():
    with pytest.raises(densest.InputError, match="smaller example"):
        check_solver("flow", [nx.path_graph(30)], samples=1)


def test_the_kit_needs_no_test_framework():
    code = "import sys, densest.testing; sys.exit(bool({'pytest', 'hypothesis'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
