"""Built kernels serve every built-in solver, and neither they nor Numba's cache can be stale."""

import os
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import densest
from densest import flows, jit, kernels
from densest._compiling import built
from densest._compiling.signatures import accepts, quick_types, signature_of
from densest._compiling.source_keys import source_key
from support import ROOT, command

needs_built = pytest.mark.skipif(not built.is_installed(), reason="no kernels were built: there was no compiler")

EVERY_SOLVER = """
import sys
import networkx as nx
import densest
from densest import jit

def refuse(self):
    raise SystemExit(f"{self.__name__} would compile at run time. Run tools/build_kernels.py.")

jit._Kernel._compiled = refuse
graphs = [nx.karate_club_graph(), nx.ladder_graph(6), nx.lollipop_graph(4, 3), nx.wheel_graph(7), nx.path_graph(5)]
for graph in graphs:
    nx.set_edge_attributes(graph, {edge: 0.5 + place % 7 for place, edge in enumerate(graph.edges)}, "weight")
signed = [(u, v, weight - 2) for u, v, weight in graphs[0].edges(data="weight")]
others = [densest.Disks(range(30), [0] * 30, 2), densest.SetFunction("abc", len), densest.Hypergraph(["abc", "bc"])]
for solver in densest.solvers():
    for problem in solver.problems if solver.name != "dask" else ():
        is_signed = solver.inputs == ("signed graph",)
        for weight in {is_signed, solver.weights} if problem != "clique" else {False}:
            options = {"k": 3} if problem.startswith(("k-", "clique")) else {}
            options |= {"max_size": 4} if problem == "densest" and "max_size" in solver.honours else {}
            options |= {"negative": "keep"} if is_signed else {}
            for data in [signed] if is_signed else graphs + ([] if weight else others):
                try:
                    result = densest.solve(data, problem, solver=solver.name, weight=weight, time_limit=1, **options)
                except (densest.NoSolverError, densest.InputError):
                    continue
                if result.status != "unknown":
                    break
            else:
                raise SystemExit(f"{solver.name} solved no case of {problem}, weight={weight}")
assert "numba" not in sys.modules
"""


def python(code, folder=None, **environment):
    run = subprocess.run(
        [sys.executable, "-B", "-c", code], cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    return run


@needs_built
def test_no_built_in_solver_compiles_at_run_time():
    python(EVERY_SOLVER, DENSEST_JIT="always")


@needs_built
def test_every_listed_kernel_is_built_from_the_present_source():
    check = "import build_kernels as b; print([each for each in b.packages() if not b.is_current(each)])"
    assert python(check, ROOT / "tools").stdout == "[]\n", "run tools/build_kernels.py"


def test_the_build_imports_only_what_it_declares():
    check = (
        "import sys; before = set(sys.modules); import build_kernels as b; [b.source_size(p) for p in b.packages()];"
        "print(*{name.split('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    imported = {name for name in python(check, ROOT / "tools").stdout.split() if not name.startswith(("densest", "_"))}
    assert imported == {"build_kernels", "numpy", "pluggy"}


@needs_built
def test_built_code_releases_the_interpreter_lock():
    edges = densest.read(np.random.default_rng(0).integers(0, 10**5, (10**6, 2))).edges
    code = kernels.adjacency._built_for((edges,))
    ticks, done = [], threading.Event()

    def tick():
        while not done.is_set():
            ticks.append(None)
            time.sleep(0)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)  # Only a thread that gives up the lock lets the other run.
    thread = threading.Thread(target=tick)
    try:
        thread.start()
        before = len(ticks)
        for _ in range(20):
            code(edges)
        assert len(ticks) > before
    finally:
        done.set()
        thread.join()
        sys.setswitchinterval(interval)


@needs_built
@pytest.mark.parametrize(
    "spoil",
    [
        lambda share: share.astype(np.int32),
        lambda share: share.astype(">i8"),
        lambda share: np.repeat(share, 2)[::2],
        lambda share: share.reshape(1, -1),
        jit.frozen,
        list,
    ],
)
def test_built_code_gets_only_the_types_that_it_was_built_for(spoil, monkeypatch):
    edges, share, load = densest.read([(0, 1), (1, 2)]).edges, np.zeros(2, np.int64), np.zeros(3, np.int64)
    assert flows.level._built_for((edges, 8, share, load)) is not None
    assert built.listed_for(flows.level.py_func, signature_of((edges, 8, spoil(share.copy()), load))) is None
    assert quick_types([spoil(share.copy())]) != quick_types([share])


def test_an_integer_beyond_64_bits_is_not_taken_for_one_within():
    assert quick_types([2**63 - 1]) != quick_types([2**63])
    assert not accepts(signature_of([2**63 - 1]), signature_of([2**63]))


def test_a_key_covers_the_kernels_and_constants_that_are_reached(monkeypatch):
    before = source_key(flows.level.py_func)
    with monkeypatch.context() as patch:
        patch.setattr(flows, "ends", jit.kernel(lambda edges: (edges.heads, edges.tails)))
        assert source_key(flows.level.py_func) != before
        edges, sums = densest.read([(0, 1)]).edges, np.zeros(2, np.int64)
        assert built.find(flows.level.py_func, signature_of((edges, 8, sums, sums))) is None
    with monkeypatch.context() as patch:
        patch.setattr(flows, "_STREAMS", 5)
        assert source_key(flows.level.py_func) != before
    assert source_key(flows.level.py_func) == before


def test_a_change_in_another_file_reaches_a_cached_caller(tmp_path):
    (tmp_path / "caller.py").write_text(
        "import callee\nfrom densest.jit import kernel\n@kernel\ndef twice():\n    return 2 * callee.value()\n"
    )

    def run(value):
        (tmp_path / "callee.py").write_text(
            f"from densest.jit import kernel\n@kernel\ndef value():\n    return {value}\n"
        )
        code = "from densest._compiling import built; built.is_installed = bool; import caller; print(caller.twice())"
        return python(code, tmp_path, DENSEST_JIT="always")

    first, again, changed = run(1), run(1), run(5)
    assert [each.stdout for each in (first, again, changed)] == ["2\n", "2\n", "10\n"]
    assert (first.stderr.count("C and C++ compiler"), again.stderr) == (1, "")


@pytest.mark.parametrize(("is_built", "said"), [(True, "are built in"), (False, "compile at run time")])
def test_the_version_tells_the_form(monkeypatch, is_built, said):
    monkeypatch.setattr(built, "is_installed", lambda: is_built)
    assert f"densest {densest.__version__} (kernels {said}" in command("--version").stdout


def test_parallel_work_keeps_its_order_and_raises_the_first_error():
    assert jit.in_parallel(lambda number: -number, list(range(50))) == [-number for number in range(50)]
    with pytest.raises(ZeroDivisionError):
        jit.in_parallel(lambda number: 1 // (number - 7), list(range(50)))
