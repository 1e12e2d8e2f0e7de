"""The plugin guide's examples run as a reader would run them."""

import doctest
import importlib
import json
import os
import re
import shlex
import subprocess
import sys
import tomllib

import pytest

import densest
from densest.plugin import using
from densest.testing import check_solver
from support import ROOT, command

PAGE = (ROOT / "docs/guide/plugins.md").read_text(encoding="utf-8")
SESSION, MODULE, PROBLEM, READER, SECTION, KERNEL = re.findall(
    r"^```python\n(.*?)^```$", PAGE, re.MULTILINE | re.DOTALL
)


@pytest.fixture(autouse=True)
def saved(tmp_path, monkeypatch):
    (tmp_path / "densest_containing.py").write_text(MODULE)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)


def test_the_session():
    session = doctest.DocTestParser().get_doctest(SESSION, {}, "the plugin guide", None, 0)
    assert doctest.DocTestRunner(verbose=False).run(session).failed == 0


def test_the_problem_and_its_solver_fit_in_40_lines():
    assert len(MODULE.splitlines()) <= 40


@pytest.mark.parametrize("script", [PROBLEM, READER, KERNEL], ids=["problem", "reader", "kernel"])
def test_the_scripts(script, tmp_path):
    assert "assert " in script
    (tmp_path / "script.py").write_text(script)
    settings = {"DENSEST_JIT": "always"} if "@kernel" in script else {}
    subprocess.run([sys.executable, "script.py"], env=os.environ | settings, check=True)


def test_the_entry_point_gives_the_flag():
    project = tomllib.loads(re.search(r"```toml\n(.*?)```", PAGE, re.DOTALL)[1])["project"]
    (module,) = project["entry-points"]["densest"].values()
    (line,) = re.findall(r"^    densest (solve .*)$", PAGE, re.MULTILINE)
    with using(importlib.import_module(module)):
        done, misspelt = command(*shlex.split(line)), command(*shlex.split(line.replace("Javert", "Javrt")))
    assert done.exit_code == 0, done.stderr
    assert "optimal" in done.stdout
    assert "Napoleon" in done.stdout
    assert misspelt.exit_code == 2
    assert "no vertex 'Javrt'" in misspelt.stderr


def test_the_kit_catches_labels_taken_for_vertex_numbers(tmp_path):
    confused = MODULE.replace('task.data.numbers_of(task.options["members"])', 'task.options["members"]')
    (tmp_path / "densest_confused.py").write_text(confused)
    with using(importlib.import_module("densest_confused")), pytest.raises(AssertionError, match="'v0'"):
        check_solver("anchored")


def test_the_section_and_the_command(tmp_path):
    assert len(SECTION.splitlines()) < 60
    assert re.findall(r"^(?:from|import) (\S+)", SECTION, re.MULTILINE) == ["densest", "densest.plugin"]
    (tmp_path / "densest_total.py").write_text(SECTION)
    (line,) = re.findall(r"^    densest (totals .*)$", PAGE, re.MULTILINE)
    file, saved = "examples/les-miserables.csv", tmp_path / "r.json"
    with using(importlib.import_module("densest_total")):
        printed = command(*shlex.split(line)).stdout.splitlines()
        solved = command("solve", file, "--total", "weight", "-o", saved)
        inside = densest.read(file, weight=True).to_networkx().subgraph(densest.Result.load(saved).vertices)
        assert (len(printed), printed[0]) == (3, f"23 {inside.size('weight')}")
        assert f"Total     weight sums to {inside.size('weight'):g}" in solved.stdout
        assert "total" in command("verify", file, saved).stdout.splitlines()[-2]
        saved.write_text(json.dumps(json.loads(saved.read_text()) | {"total": 1.0}))
        assert command("verify", file, saved).exit_code == 3
        assert "no column 'cost'" in command("solve", file, "--total", "cost").stderr
