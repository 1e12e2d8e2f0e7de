"""NetworkX's own tests on the backend, and what importing NetworkX loads. Each needs a process of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

from densest_networkx import _info

MODULES = [
    "approximation.tests.test_density",
    "connectivity.tests.test_connectivity",
    "connectivity.tests.test_edge_kcomponents",
    "tests.test_chordal",
    "tests.test_core",
]


def python(*arguments, cwd=None, **variables):
    run = subprocess.run(
        [sys.executable, *arguments], cwd=cwd, env=os.environ | variables, capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout


def test_networkx_own_tests_pass(tmp_path):
    python(
        *("-m", "pytest", "-q", "-p", "counting_calls", "-p", "no:cacheprovider", "--import-mode=append", "--pyargs"),
        *(f"networkx.algorithms.{module}" for module in MODULES),
        cwd=tmp_path,
        NETWORKX_TEST_BACKEND="densest",
        NETWORKX_FALLBACK_TO_NX="True",
        PYTHONPATH=os.pathsep.join([str(Path(__file__).parent), *sys.path]),
    )
    calls = json.loads((tmp_path / "calls.json").read_text())  # Without this, falling back would pass too.
    assert all(calls.get(name, 0) >= 20 for name in _info()["functions"]), calls


def loaded_by(program):
    listing = "import sys; print(*(name for name in sys.modules if name.startswith(('densest', 'numpy', 'scipy'))))"
    return set(python("-W", "error", "-c", f"import networkx as nx; {program}; {listing}").split())


def test_importing_networkx_loads_one_small_file():
    assert loaded_by("assert 'densest :' in nx.core_number.__doc__") == {"densest_networkx"}


def test_a_call_that_is_left_to_networkx_does_not_load_the_engine():
    loaded = loaded_by("nx.config.backend_priority.algos = ['densest']; nx.core_number(nx.path_graph(3))")
    assert loaded == {"densest_networkx", "densest_networkx._backend", "densest_networkx._declining"}
