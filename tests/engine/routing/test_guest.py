"""A request leaves the program around it as it was found."""

import ast
import os
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import densest
from densest.kernels import components
from densest.plugin import Bid, Solver, hookimpl, using
from support import ROOT

RANDOM = np.random.default_rng(0)


def all_work_ends():
    """The limit is only there so that a failure does not hang."""
    threads = [thread for thread in threading.enumerate() if thread.name == "densest"]
    for thread in threads:
        thread.join(20)
    return not any(thread.is_alive() for thread in threads)


@cache
def heavy(kind):
    starts = RANDOM.random(6_000) * 30
    return {
        "graph": lambda: densest.read(RANDOM.integers(0, 1_500, (300_000, 2))),
        "small": lambda: densest.read(nx.gnp_random_graph(120, 0.5, seed=1)),
        "signed": lambda: densest.read(
            np.triu(RANDOM.integers(-9, 9, (200, 200)), 1), negative="keep", duplicates="sum"
        ),
        "disks": lambda: densest.Disks(*RANDOM.random((2, 40_000)), 0.05),
        "intervals": lambda: densest.Intervals(starts, starts + 1),
        "grid": lambda: densest.read(nx.grid_2d_graph(6, 1_000)),
        "outerplanar": lambda: densest.read(nx.power(nx.path_graph(50_000), 2)),
        "forest": lambda: densest.read(np.c_[np.arange(1, 10**6), np.arange(1, 10**6) // 2]),
        "function": lambda: densest.SetFunction(range(400), lambda chosen: sum(chosen) ** 2),
    }[kind]()


REQUESTS = {
    **dict.fromkeys(["flow", "peel", "lp"], ("graph", "densest", {})),
    **dict.fromkeys(["disk-balance", "disk-peel", "disk-sample"], ("disks", "densest", {"epsilon": 0.001})),
    **dict.fromkeys(["k-connected", "mader", "matula"], ("graph", "k-vertex-connected", {"k": 250})),
    **dict.fromkeys(["k-search", "milp"], ("small", "k-subgraph", {"k": 40})),
    **dict.fromkeys(["treewidth", "baker-ptas", "baker-slices"], ("grid", "k-subgraph", {"k": 100})),
    "greedy++": ("graph", "densest", {"rounds": 10**6}),
    "hyperflow": ("graph", "clique", {"k": 6}),
    "overlap-cliques": ("intervals", "k-subgraph", {"k": 1_500, "epsilon": 0.02}),
    "acyclic": ("forest", "path", {}),
    "submodular": ("function", "densest", {}),
    "directed-flow": ("graph", "directed", {}),
    "signed-search": ("signed", "densest", {}),
    "outerplanar": ("outerplanar", "k-subgraph", {"k": 2_000}),
}


def request_for(solver):
    if solver.name in REQUESTS:
        return REQUESTS[solver.name]
    if "k-subgraph" in solver.problems:
        return "intervals", "k-subgraph", {"k": 1_500}
    return "graph", solver.problems[0], {}


@pytest.mark.parametrize(
    "solver", [each for each in densest.solvers() if each.name != "dask"], ids=lambda each: each.name
)
def test_no_solver_works_on_after_its_deadline(solver):
    kind, problem, options = request_for(solver)
    data = heavy(kind)
    result = densest.solve(data, problem, solver=solver.name, time_limit=0.3, **options)
    assert "failed" not in [step.outcome for step in result.route]
    assert all_work_ends()


def test_a_solver_that_forgets_its_flag_ends_with_its_request():
    class Forgetful(Solver):
        name, problems, guarantee = "forgetful", ("densest",), "none"

        def bid(self, task):
            return Bid(1, 1, 0)

        def solve(self, task):
            while True:
                components(task.graph.edges)

        @hookimpl
        def densest_solvers(self):
            return [self]

    with using(Forgetful()):
        assert densest.solve([(0, 1)], solver="forgetful", time_limit=0.01).status == "unknown"
    assert all_work_ends()


def test_no_function_lets_its_caller_leave_out_the_flag():
    optional = []
    for path in [*ROOT.glob("engine/**/*.py"), *ROOT.glob("plugins/**/*.py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.arguments) and node.defaults:
                optional += [path.name for each in node.args[-len(node.defaults) :] if each.arg == "stop"]
    assert not optional


def test_a_verifier_gives_up_at_the_time_limit():
    result = densest.solve(heavy("graph"), verify="lp", time_limit=0.5)
    assert result.confirmations == ["lp: gave up at the time limit, and confirms nothing."]
    assert densest.verify(heavy("graph"), result, verify="lp", time_limit=0.1)[-1] == result.confirmations[0]
    assert all_work_ends()


def test_workbooks_in_threads_leave_the_warning_filters_alone(tmp_path):
    book = openpyxl.Workbook()
    for row in [("source", "target"), *((each, (7 * each + 1) % 100) for each in range(100))]:
        book.active.append(row)
        book.active.cell(book.active.max_row, 1).number_format = "000"
    book.save(path := tmp_path / "padded.xlsx")
    densest.solve(path)
    before = list(warnings.filters)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(densest.solve, [path] * 32))
    assert warnings.filters == before


def test_a_local_cluster_leaves_the_environment_alone_and_stops_in_time(tmp_path, monkeypatch):
    for name in ("OMP_NUM_THREADS", "PYTHONHASHSEED", "MALLOC_TRIM_THRESHOLD_"):
        monkeypatch.delenv(name, raising=False)
    pd.DataFrame(RANDOM.integers(0, 999, (9_999, 2)), columns=["source", "target"]).to_parquet(tmp_path / "0.parquet")
    before = dict(os.environ)
    densest.solve(tmp_path, solver="dask", workers=1, time_limit=0.01)
    assert os.environ == before
    assert all_work_ends()
