"""The example plugin, found through a real entry point on a temporary path."""

import os
import runpy
import shutil
import subprocess
import sys
import tomllib

import networkx as nx
import pytest
from networkx.algorithms.threshold import is_threshold_graph, threshold_graph

import densest
from densest.plugin import using
from support import ROOT

EXAMPLE = ROOT / "examples" / "plugin"


def install(site):
    project = tomllib.loads((EXAMPLE / "pyproject.toml").read_text())["project"]
    record = site / "densest_threshold-0.1.0.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: {project['version']}\n")
    entries = [f"{name} = {target}" for name, target in project["entry-points"]["densest"].items()]
    (record / "entry_points.txt").write_text("\n".join(["[densest]", *entries]))
    shutil.copy(EXAMPLE / "densest_threshold.py", site)


@pytest.fixture
def installed(tmp_path, monkeypatch):
    densest.solvers()  # The lasting registry must be loaded before the plugin appears.
    install(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    with using():
        yield
    sys.modules.pop("densest_threshold")


def test_installing_changes_the_inspection_and_removing_changes_it_back(tmp_path):
    def inspection():
        arguments = ["inspect", EXAMPLE / "threshold.csv", "--problem", "k-subgraph", "-k", "4"]
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        return subprocess.check_output([sys.executable, "-m", "densest", *arguments], env=environment, text=True)

    before = inspection()
    install(tmp_path / "site")
    during = inspection()
    shutil.rmtree(tmp_path / "site")
    assert "threshold" not in before
    assert "yes: its neighbourhoods are nested" in during
    assert "Choice    highest-degrees" in during
    assert inspection() == before


@pytest.mark.usefixtures("installed")
def test_its_own_test_passes():
    runpy.run_path(str(EXAMPLE / "test_threshold.py"))["test_the_solver_keeps_its_promises"]()


@pytest.mark.usefixtures("installed")
@pytest.mark.parametrize("steps", ["diiiid", "dddddd", "diiiii", "didiidididiid"])
def test_it_wins_the_route_for_its_class(steps):
    for k in range(1, len(steps) + 1):
        result = densest.solve(threshold_graph(list(steps)), "k-subgraph", k=k)
        assert (result.solver, result.status) == ("highest-degrees", "optimal")


@pytest.mark.usefixtures("installed")
def test_the_detector_agrees_with_networkx():
    for graph in nx.graph_atlas_g()[1:209]:  # every graph of up to six vertices
        assert densest.inspect(graph, solver="peel").classes["threshold"].holds == is_threshold_graph(graph)
