import csv
import signal
import subprocess
import sys
import textwrap
import threading
import time

import numpy as np
import pytest

import densest
from densest.plugin import Answer, Bid, Option, Output, Solver, Transform, using
from fakes import plugin
from support import ROOT, command

EDGES = "source,target,weight\na,b,5\nb,c,5\nc,a,5\nc,d,1\nx,y,9\n"
READ, SOLVE = {"use": "read", "path": "edges.csv"}, {"use": "solve"}
SWEEP = {"use": "solve", "problem": "k-subgraph", "sweep": {"k": [2, 3]}}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.csv").write_text(EDGES)
    return tmp_path


def run(*steps, **settings):
    return densest.run({"version": 1, "output": "out", "steps": list(steps), **settings})


def states(report):
    return [job.state for job in report.jobs]


@pytest.mark.parametrize("name", ["communities", "hot-spots", "sweep"])
def test_the_shipped_pipelines(name, folder):
    done = command("run", ROOT / f"examples/pipelines/{name}.toml", "-o", "out")
    assert done.exit_code == 0, done.stderr
    rows = list(csv.DictReader((folder / "out/summary.csv").read_text().splitlines()))
    assert len(rows) > 1
    assert {(row["state"], row["status"]) for row in rows} == {("ran", "optimal")}


@pytest.mark.parametrize(
    ("step", "vertices"),
    [
        ({"use": "filter-weight", "max": 4.5}, ["c", "d"]),
        ({"use": "filter-weight", "min": 5.5}, ["x", "y"]),
        ({"use": "k-core", "k": 2}, ["a", "b", "c"]),
        ({"use": "largest-component"}, ["a", "b", "c", "d"]),
    ],
)
def test_graph_transforms(step, vertices):
    assert run(READ | {"weight": True}, step, SOLVE | {"weight": False}).jobs[0].result.vertices == vertices


@pytest.mark.parametrize(
    ("step", "rows"),
    [
        ({"use": "window", "west": 170, "east": -170, "south": -1, "north": 1}, [0, 1]),
        ({"use": "filter", "column": "radio", "equals": ["LTE"]}, [3, 4]),
        ({"use": "filter", "column": "range", "min": 2000}, [0, 1]),
    ],
)
def test_map_transforms(step, rows, folder):
    lines = ["179.99,0,5000,GSM", "-179.99,0,5000,GSM", "6,49,900,GSM", "6,49,900,LTE", "6,49,900,LTE"]
    (folder / "towers.csv").write_text("\n".join(["lon,lat,range,radio", *lines]))
    assert run({"use": "read", "path": "towers.csv"}, step, SOLVE).jobs[0].result.vertices == rows


def test_globs_sweeps_and_branches(folder):
    (folder / "more.csv").write_text(EDGES)
    report = run(
        {"use": "read", "path": "*.csv", "name": "all"},
        {"use": "k-core", "k": 2},
        SWEEP,
        {"use": "write", "path": "{input}/{k}.csv"},
        SOLVE | {"from": "all"},
    )
    assert [(row["k"], row["size"]) for row in report.rows()] == [(2, 2), (2, 2), (3, 3), (3, 3), (None, 4), (None, 4)]
    assert (folder / "out/more/3.csv").read_text().split() == [
        "vertex,weight_inside,weight_outside",
        "a,2,0",
        "b,2,0",
        "c,2,0",
    ]
    assert command("verify", "more.csv", report.jobs[-1].path).exit_code == 0


def test_every_fault_is_listed_before_any_work(folder):
    with pytest.raises(densest.InputError) as caught:
        run(READ, SOLVE, {"use": "k-cor"}, SOLVE | {"epsilom": 0.1}, SWEEP, {"use": "write", "path": "{kk}.csv"})
    assert all(f"Did you mean {word!r}" in str(caught.value) for word in ("k-core", "epsilon", "k"))
    assert not (folder / "out").exists()


@pytest.mark.parametrize(
    ("steps", "settings", "message"),
    [
        ([READ, SOLVE], {"version": 2}, "Update densest"),
        ([READ, SOLVE], {"worker": 2}, "Did you mean 'workers'"),
        ([READ, SOLVE], {"plugins": {"disable": ["flwo"]}}, "Did you mean 'flow'"),
        ([READ, SWEEP, {"use": "write", "path": "same.csv"}], {}, "Put {job}"),
        ([READ, SOLVE, {"use": "write", "path": "../edges.csv"}], {}, "would replace an input"),
        ([READ | {"path": "*.tsv"}, SOLVE], {}, "No file"),
        ([SOLVE], {}, "No read step"),
        ([READ], {}, "Nothing is solved"),
    ],
)
def test_faulty_pipelines(steps, settings, message):
    with pytest.raises(densest.InputError, match=message):
        run(*steps, **settings)


def test_one_failing_job_loses_no_other(folder):
    (folder / "bad.csv").write_text("source,target\na,\n")
    report = run({"use": "read", "path": "*.csv"}, SOLVE)
    assert states(report) == ["failed", "ran"]
    assert "line 2" in report.rows()[0]["error"]


def test_a_rerun_does_only_what_changed(folder):
    steps = READ, SWEEP, {"use": "write", "path": "{k}.csv"}
    assert (states(run(*steps)), states(run(*steps))) == (["ran"] * 2, ["skipped"] * 2)
    (folder / "out/3.csv").unlink()
    assert states(run(*steps)) == ["skipped", "ran"]
    assert states(run(READ, SWEEP | {"sweep": {"k": [2, 4]}}, steps[2])) == ["skipped", "ran"]
    (folder / "edges.csv").write_text(EDGES + "y,z,1\n")
    assert states(run(*steps)) == ["ran"] * 2


def test_a_killed_run_resumes(folder):
    script = """
        import os, signal, sys, densest
        save = densest.Result.save
        def fatal(result, path):
            if result.size == 4 and str(path).endswith(".csv"):
                os.kill(os.getpid(), signal.SIGKILL)
            save(result, path)
        densest.Result.save = fatal
        densest.run("sweep.toml", workers=1)
    """
    (folder / "sweep.toml").write_text(
        'version = 1\nsteps = [{use = "read", path = "edges.csv"},\n'
        '{use = "solve", problem = "k-subgraph", sweep.k = [2, 3, 4, 5]}, {use = "write", path = "{k}.csv"}]'
    )
    assert subprocess.run([sys.executable, "-c", textwrap.dedent(script)]).returncode == -9
    assert states(densest.run("sweep.toml")) == ["skipped", "skipped", "ran", "ran"]


def test_plugins_can_be_preferred_or_switched_off():
    assert run(READ, SOLVE, plugins={"prefer": ["lp"]}).jobs[0].result.solver == "lp"
    assert run(READ, SOLVE, plugins={"disable": ["general"]}).jobs[0].result.solver == "lp"
    assert "flow" not in [step.solver for step in run(READ, SOLVE, plugins={"disable": ["flow"]}).jobs[0].result.route]


def test_plugins_add_steps(folder):
    class First(Transform):
        name, options = "first", (Option("count", "How many.", int),)

        def apply(self, data, options):
            return data.subset(np.arange(options["count"]))

    class Size(Output):
        name, options = "size", (Option("path", "Where."),)

        def run(self, result, options):
            options["path"].write_text(str(result.size))

    with using(plugin(steps=[First(), Size()])):
        run(READ, {"use": "first", "count": 2}, SOLVE, {"use": "size", "path": "size.txt"})
    assert (folder / "out/size.txt").read_text() == "2"


def test_a_list_of_paths(folder):
    (folder / "more.csv").write_text("source,target\np,q\n")
    report = run({"use": "read", "path": ["edges.csv", "m*.csv"]}, SOLVE)
    assert [job.result.size for job in report.jobs] == [4, 2]


@pytest.mark.parametrize("spelling", [{"weighted": True}, {"--weighted": True}, {"weight": True, "two-sided": "no"}])
def test_an_option_may_be_spelt_as_its_flag(spelling):
    assert run(READ | spelling, SOLVE | {"time-limit": 5}).jobs[0].result.density == 5


@pytest.mark.parametrize(
    "steps", [(READ, SOLVE | {"problem": "k-subgraph", "k": [2, 3]}), (READ | {"source": ["a", "b"]}, SOLVE)]
)
def test_a_list_for_one_value_points_to_sweep(steps):
    with pytest.raises(densest.InputError, match=r"sweep\.(k|source) = "):
        run(*steps)


def test_a_killed_runs_part_files_are_removed(folder):
    (folder / "out/deep").mkdir(parents=True)
    left, own = folder / "out/deep/.densest-0123456789ab.part", folder / "out/mine.part"
    left.touch()
    own.touch()
    run(READ, SOLVE)
    assert (left.exists(), own.exists()) == (False, True)


def test_an_optimal_rows_bound_is_its_density(folder):
    (folder / "edges.csv").write_text("source,target,weight\na,b,5.8\n")
    run(READ | {"weight": True}, SOLVE)
    (row,) = csv.DictReader((folder / "out/summary.csv").read_text().splitlines())
    assert row["upper_bound"] == row["density"] == "2.9"


def test_ctrl_c_keeps_the_best_answer_so_far(folder):
    def solve(_, task):
        task.offer(Answer(np.arange(3)))
        time.sleep(0.3)  # The main thread is then waiting for the job.
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        while not task.stopped:
            time.sleep(0.01)
        return Answer(np.arange(3))

    members = {"name": "slow", "problems": ("densest",), "guarantee": "none", "solve": solve}
    slow = type("Slow", (Solver,), members | {"bid": lambda *_: Bid(1, 100, 0)})()
    with using(plugin(solvers=[slow])), pytest.raises(KeyboardInterrupt):
        run(READ, SOLVE | {"solver": "slow"})
    (row,) = csv.DictReader((folder / "out/summary.csv").read_text().splitlines())
    assert (row["state"], row["density"]) == ("interrupted", "1.0")
    assert densest.Result.load(folder / f"out/{row['job']}.json").vertices == ["a", "b", "c"]
