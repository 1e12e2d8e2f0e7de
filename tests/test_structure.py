"""What import-linter cannot hold: circles between files, and the two promises to released users."""

import re
import subprocess
import sys
from collections import defaultdict

import grimp
import networkx as nx
import pytest

from densest._plugins.registry import current
from densest.plugin import Option
from kernel_calls import PACKAGES
from support import ROOT

RELEASED = ROOT.parent / "shared" / "released" / "check.py"


def test_no_import_runs_in_a_circle():
    imports = grimp.build_graph(*PACKAGES, exclude_type_checking_imports=True, cache_dir=None)
    graph = nx.DiGraph({module: imports.find_modules_directly_imported_by(module) for module in imports.modules})
    assert len(graph) > 100
    assert [part for part in nx.strongly_connected_components(graph) if len(part) > 1] == []


def test_nothing_reads_another_plugins_option_by_name():
    registry, owners = current(), defaultdict(set)
    for plugin, item in registry._declared.values():
        for option in [item] if isinstance(item, Option) else getattr(item, "options", ()):
            owners[option.name].add(plugin)
    source = r"(?:options|reading|given|keywords|values)"
    reads = rf'{source}(?:\[|\.get\(|\.take\(|\.take_all\()"(\w+)"|"(\w+)" (?:not )?in [\w.]*{source}\b'
    strangers = set()
    for package, folder in PACKAGES.items():
        plugin = package.removeprefix("densest_")
        for path in folder.rglob("*.py"):
            names = {one or other for one, other in re.findall(reads, path.read_text())} & owners.keys()
            strangers |= {(plugin, name) for name in names if not owners[name] & {plugin, "engine"}}
    assert {"window", "cohesion", "discount"} <= owners.keys()
    # Released readers make their own InputOptions, with this key for "weights may be negative".
    assert strangers == {("densest", "negative")}


@pytest.mark.skipif(not RELEASED.exists(), reason="the record of releases is not beside this checkout, in ../shared")
def test_released_programs_and_files_still_work():
    run = subprocess.run([sys.executable, RELEASED], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
