"""The manual's examples run, its links resolve, and it names everything that is public."""

import doctest
import importlib
import json
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import densest
from densest._cli.commands import commands
from densest._cli.flags import Parser
from densest._plugins.registry import current
from densest.plugin import Certificate
from support import command, is_shown

ROOT = Path(__file__).parents[1]
PAGES = [
    ROOT / "README.md",
    ROOT / "examples" / "README.md",
    ROOT / "CONTRIBUTING.md",
    *sorted((ROOT / "docs").rglob("*.md")),
]
# The guide has tests of its own.
RUN_HERE = [page for page in PAGES if page.parent.name != "guide"]
LISTING = "--list-kernels"
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
SOURCE_ROOTS = [ROOT / "engine", *sorted((ROOT / "plugins").iterdir())]


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, language):
    return [body for marked, body in FENCE.findall(read(page)) if marked == language]


def prose(page):
    return FENCE.sub("", read(page))


def example_commands(page):
    """The page's commands whose input is in examples/, as lists of arguments."""
    lines = re.findall(r"^(?: {4})?densest (\w+ examples/.*)$", read(page), re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


def shell_lines(page):
    indented = re.findall(r"^ {4}((?:densest|pip|make|python|pytest) .*)$", prose(page), re.MULTILINE)
    lines = [*indented, *(line for block in blocks(page, "sh") for line in block.splitlines())]
    return [shlex.split(line, comments=True) for line in lines]


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    return [target for target in re.findall(r"\]\(([^)\s]+)\)", prose(page)) if "://" not in target]


def missing_from(page, names):
    """The names that no code span of the page holds as a whole word."""
    words = {word for span in re.findall(r"`([^`]+)`", prose(page)) for word in re.findall(r"[\w+-]+", span)}
    return sorted(set(names) - words)


def modules_with_doctests():
    for root in SOURCE_ROOTS:
        for path in sorted(root.rglob("*.py")):
            if ">>> " in read(path):
                yield ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")


@pytest.fixture
def beside_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples", ignore=shutil.ignore_patterns("*-results"))
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("beside_examples")
@pytest.mark.parametrize("page", [page for page in RUN_HERE if blocks(page, "python")], ids=name_of)
def test_python_examples_run(page):
    for code in blocks(page, "python"):
        namespace = {"__name__": "example"}
        if code.startswith(">>>"):
            session = doctest.DocTestParser().get_doctest(code, namespace, name_of(page), None, 0)
            assert doctest.DocTestRunner(verbose=False).run(session).failed == 0
        else:
            exec(compile(code, f"an example in {name_of(page)}", "exec"), namespace)


@pytest.mark.usefixtures("beside_examples")
@pytest.mark.parametrize("page", [page for page in RUN_HERE if example_commands(page)], ids=name_of)
def test_shell_examples_run(page):
    for arguments in example_commands(page):
        outcome = command(*arguments)
        assert outcome.exit_code == 0, f"densest {shlex.join(arguments)}\n{outcome.stderr}"


@pytest.mark.parametrize("page", RUN_HERE, ids=name_of)
def test_no_command_escapes_the_tests(page):
    """CI itself runs `make`, and the kernels' build with it. The cluster's commands run in tests/partitions."""
    for words in shell_lines(page):
        by_ci = words[0] == "make" or words[:2] == ["python", "tools/build_kernels.py"]
        elsewhere = page.name == "distributed.md" or words[:2] in (["python", "benchmarks/run.py"], ["pytest", LISTING])
        assert by_ci or elsewhere or words[1:] in example_commands(page), shlex.join(words)


def test_the_command_that_lists_kernels_runs():
    (words,) = [words for words in shell_lines("CONTRIBUTING.md") if words[0] == "pytest"]
    line = [word.replace("AREA", "engine/test_flows.py") for word in words]
    subprocess.run([sys.executable, "-m", *line, "--collect-only"], cwd=ROOT, capture_output=True, check=True)


def test_the_benchmark_command_runs():
    (words,) = shell_lines("docs/internals/benchmarks.md")
    run = subprocess.run([sys.executable, *words[1:]], cwd=ROOT, capture_output=True, text=True, check=False)
    assert "| small file: over importing NetworkX" in run.stdout, run.stderr  # Its time is not for a test to judge.


@pytest.mark.usefixtures("beside_examples")
def test_the_pipeline_file_runs():
    (text,) = blocks("docs/reference/pipelines.md", "toml")
    Path("networks").mkdir()
    shutil.copy("examples/les-miserables.csv", "networks")
    Path("sizes.toml").write_text(text)
    assert command("run", "sizes.toml").exit_code == 0
    assert len(Path("results/les-miserables-20.csv").read_text().splitlines()) == 21


@pytest.mark.parametrize(("block", "data"), [(0, [(0, 1), (1, 2)]), (1, densest.Disks([0, 2, 4], [0, 0, 0], 1))])
def test_the_example_certificates_prove_their_optimum(block, data):
    result = densest.solve(data, solver="disk-balance" if block else "flow")
    arrays = json.loads(blocks("docs/internals/certificates.md", "json")[block])
    shown = Certificate(result.certificate.kind, {name: np.array(values) for name, values in arrays.items()})
    assert "so the answer is optimal" in " ".join(densest.verify(data, replace(result, certificate=shown)))


@pytest.mark.usefixtures("beside_examples")
def test_the_readme_shows_real_output():
    (block,) = blocks("README.md", "console")
    line, shown = block.removeprefix("$ ").split("\n", 1)
    run = subprocess.run([sys.executable, "-m", *shlex.split(line)], capture_output=True, text=True, check=True)
    assert is_shown(run.stdout, shown)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_resolve(page):
    for link in links(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_paths_exist(page):
    paths = re.findall(r"(?<![\w/.-])((?:engine|plugins|tools|tests|benchmarks|examples|docs)/[\w/.-]*\w)", read(page))
    assert not [path for path in paths if "AREA" not in path and not (ROOT / path).exists()]


def test_the_readme_lists_every_page():
    assert {name_of(page) for page in RUN_HERE[2:]} <= set(links("README.md"))


def test_every_problem_is_listed():
    assert not missing_from("docs/reference/problems.md", current().problems)


def test_the_table_of_solvers_is_what_they_declare():
    rows = [line.split("|")[1:-1] for line in read("docs/reference/problems.md").split("## Solvers")[1].splitlines()]
    plain = [[re.sub(r"\]\(.*?\)|[\[`*]", "", cell).strip() for cell in row] for row in rows if row]
    declared = [
        [
            solver.name,
            ", ".join(solver.problems),
            " ".join([*solver.classes, " or ".join(solver.inputs)]),
            "yes" if solver.weights else "no",
            solver.guarantee,
            solver.source,
        ]
        for solver in densest.solvers()
        if (ROOT / "plugins" / current().owners[solver.name]).is_dir()
    ]
    assert sorted(plain[2:]) == sorted(declared)


def test_the_reference_has_every_command_and_flag_and_no_other_flag():
    flags = {"--version", *(flag for each in commands().values() for flag in Parser(each).flags)}
    assert not missing_from("docs/reference/commands.md", [*commands(), *flags])
    assert set(re.findall(r"`(--?[a-z][\w-]*)", prose("docs/reference/commands.md"))) <= flags


def test_the_reference_has_every_public_name():
    assert not missing_from("docs/reference/commands.md", densest.__all__)


def test_every_key_of_a_result_is_explained():
    assert not missing_from("docs/reference/results.md", densest.solve([(1, 2)]).to_dict())


@pytest.mark.parametrize("module", list(modules_with_doctests()))
def test_docstring_examples_pass(module):
    outcome = doctest.testmod(importlib.import_module(module), verbose=False)
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_the_keywords_and_the_tables_of_flags_are_what_is_declared():
    run = subprocess.run([sys.executable, ROOT / "tools/write_options.py", "--check"], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
