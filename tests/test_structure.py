"""What import-linter cannot hold: circles between files, and the two promises to released users."""

import subprocess
import sys

import grimp
import networkx as nx
import pytest

from kernel_calls import PACKAGES
from support import ROOT

RELEASED = ROOT.parent / "shared" / "released" / "check.py"


def test_no_import_runs_in_a_circle():
    imports = grimp.build_graph(*PACKAGES, exclude_type_checking_imports=True, cache_dir=None)
    graph = nx.DiGraph({module: imports.find_modules_directly_imported_by(module) for module in imports.modules})
    assert len(graph) > 100
    assert [part for part in nx.strongly_connected_components(graph) if len(part) > 1] == []


@pytest.mark.skipif(not RELEASED.exists(), reason="the record of releases is not beside this checkout, in ../shared")
def test_released_programs_and_files_still_work():
    run = subprocess.run([sys.executable, RELEASED], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
