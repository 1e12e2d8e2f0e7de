"""The analyst's guide shows real output, and its walk-throughs find what was planted in the examples."""

import doctest
import re
import runpy
import shlex
import shutil
from contextlib import chdir
from functools import cache

import pandas as pd
import pytest

import densest
from densest._cli.commands import Solve
from densest._cli.flags import Parser
from densest._plugins.registry import current
from support import ROOT, command, is_shown

GUIDE, EXAMPLES = ROOT / "docs" / "guide", ROOT / "examples"
PAGES = sorted(page.name for page in GUIDE.glob("*.md") if page.name != "plugins.md")
WALK_THROUGHS = [page for page in PAGES if page != "README.md"]
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)


def read(page):
    return (GUIDE / page).read_text(encoding="utf-8")


def run_console(block):
    before, *sessions = re.split(r"(?m)^\$ ", block)
    assert not before
    for session in sessions:
        line, shown = session.split("\n", 1)
        program, *arguments = shlex.split(line)
        assert program == "densest"
        outcome = command(*arguments)
        assert outcome.exit_code == 0, f"{line}\n{outcome.stderr}"
        assert is_shown(outcome.stdout, shown), f"{line}\nprints\n{outcome.stdout}but the page shows\n{shown}"


def run_python(block, namespace):
    session = doctest.DocTestParser().get_doctest(block, namespace, "the guide", None, 0)
    outcome = doctest.DocTestRunner(verbose=False).run(session, clear_globs=False)
    assert outcome.attempted > 0
    assert outcome.failed == 0
    namespace.update(session.globs)


@pytest.fixture(scope="module")
def follow(tmp_path_factory):
    """Runs a page's blocks in order, once, beside a copy of the examples, and gives the folder."""

    @cache
    def folder_after(page):
        folder, namespace = tmp_path_factory.mktemp("guide"), {}
        shutil.copytree(EXAMPLES, folder / "examples", ignore=shutil.ignore_patterns("*-results"))
        with chdir(folder):
            for language, block in FENCE.findall(read(page)):
                assert language in ("console", "python")
                if language == "console":
                    run_console(block)
                else:
                    run_python(block, namespace)
        return folder

    return folder_after


def test_only_the_time_and_the_omitted_lines_may_differ():
    printed = "Found 1\nTime 0.5 s\nVertices a\n"
    assert is_shown(printed, "Found 1\nTime 0.1 s\nVertices a\n")
    assert is_shown(printed, "...\nVertices a\n")
    assert not is_shown(printed, "Found 2\n...\n")
    assert not is_shown(printed, "Found 1\nVertices a\n")


@pytest.mark.parametrize("page", PAGES)
def test_a_page_shows_real_output_and_writes_the_files_that_it_names(page, follow):
    folder = follow(page)
    for name in re.findall(r"(?m)^\$ .* -o (\S+)", read(page)):
        assert (folder / name).stat().st_size > 0


@pytest.mark.parametrize("page", WALK_THROUGHS)
def test_a_walk_through_draws_the_picture_that_it_shows(page, follow):
    (name,) = re.findall(r"\]\(pictures/(.*?)\)", read(page))
    assert (follow(page) / name).read_bytes().startswith(b"\x89PNG")
    assert (GUIDE / "pictures" / name).stat().st_size < 80_000


def test_the_table_has_every_problem_and_walk_through_and_only_real_flags():
    table = read("README.md").split("## From a question")[1]
    registry = current()
    built_in = {
        problem
        for solver in densest.solvers()
        if (ROOT / "plugins" / registry.owners[solver.name]).is_dir()
        for problem in solver.problems
    }
    assert built_in <= set(re.findall(r"(?:`|--problem )(\w[\w-]*)", table))
    assert set(WALK_THROUGHS) <= set(re.findall(r"\]\((.*?)\)", table))
    assert set(re.findall(r"[` ](--?[a-z][\w-]*)", table)) <= set(Parser(Solve()).flags)


def test_each_group_of_suspects_is_a_planted_ring(follow):
    suspects = pd.read_csv(follow("fraud-ring.md") / "suspects.csv").groupby("group")["vertex"].agg(set)
    for number, ring in pd.read_csv(EXAMPLES / "rings.csv").groupby("ring")["member"].agg(set).items():
        assert len(ring - suspects[number]) <= 1
        assert all(name.startswith("shop") for name in suspects[number] - ring)


def test_the_series_shown_are_the_planted_ones():
    planted = runpy.run_path(EXAMPLES / "make_series.py")
    assert f"Vertices  {', '.join(planted['FOLLOWERS'])}\n" in read("series.md")
    assert f"Vertices  {', '.join(planted['TWINS'])}\n" in read("series.md")
    assert f"{sorted([*planted['FOLLOWERS'], planted['MIRROR']])}\n" in read("series.md")


def test_the_rush_holds_every_planted_call(follow):
    planted = set(pd.read_csv(EXAMPLES / "calls.csv").query("topic == 'outage'")["id"])
    assert len(planted) == 30
    assert planted <= set(pd.read_csv(follow("intervals.md") / "rush.csv")["id"])


@pytest.mark.parametrize(
    ("script", "names"), [("make_series.py", ["correlations.csv", "series.csv"]), ("make_calls.py", ["calls.csv"])]
)
def test_a_generator_writes_the_files_in_examples(script, names, tmp_path):
    runpy.run_path(shutil.copy(EXAMPLES / script, tmp_path), run_name="__main__")
    for name in names:
        assert (tmp_path / name).read_text() == (EXAMPLES / name).read_text()


@pytest.mark.parametrize(("text", "is_hinted"), [("1,0.5,-1.5,2.25", True), ("1,x,y,2.25", False)])
def test_raw_series_get_a_hint_to_correlate(text, is_hinted):
    refused = command("solve", "-", stdin=f"day,north,south,east\n{text}\n")
    assert refused.exit_code == 2
    assert ("table of their correlations" in refused.stderr) == is_hinted


@pytest.mark.parametrize(("last", "is_warned"), [("p2,bob", True), ("ann,bob,cy", False)])
def test_a_membership_table_is_not_silently_taken_for_hyperedges(last, is_warned):
    done = command("solve", "-", "--format", "hypergraph", stdin=f"paper,author\np1,ann\n{last}\n")
    assert ("pass --two-sided yes" in done.stderr) == is_warned
