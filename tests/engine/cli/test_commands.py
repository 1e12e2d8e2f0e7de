import gzip
import json
import re
import subprocess
import sys

import pytest

import densest
from densest.plugin import Answer, Option, Refusal, using, whole_number
from fakes import HALF, PAIRS, Fake, FakeProblem, answer, plugin
from support import command

TEXT = "".join(f"{u} {v}\n" for u, v in PAIRS)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.txt").write_text(TEXT)
    return tmp_path


def test_the_summary_says_what_how_good_and_who():
    run = command("solve", "edges.txt", "--solver", "flow")
    assert (run.exit_code, run.stderr) == (0, "")
    for part in ("density 1: 4 vertices, 4 edges", "optimal, proven by a certificate", "flow: asked for by name"):
        assert part in run.stdout


def test_a_long_list_is_cut_and_control_characters_are_escaped():
    text = str(densest.solve([("\x1b[2J", leaf) for leaf in range(500)]))
    assert re.search(r"Vertices +\\x1b\[2J, 0, .* and \d+ more", text)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_json_goes_to_stdout_and_warnings_to_stderr(pack):
    run = command("solve", "-", "--json", stdin=pack(f"{TEXT}3 3\n".encode()))
    assert json.loads(run.stdout)["density_exact"] == "1"
    assert "Warning: Dropped 1 self loop" in run.stderr


def test_what_solve_saves_verify_accepts():
    assert command("solve", "edges.txt", "-o", "result.json").exit_code == 0
    run = command("verify", "edges.txt", "result.json")
    assert (run.exit_code, "the answer is optimal" in run.stdout) == (0, True)


@pytest.mark.parametrize(
    ("solver", "status", "saved"),
    [
        (Fake("fake", HALF), 0, "feasible"),
        (Fake("fake", Answer(infeasible=True)), 0, "infeasible"),
        (Fake("fake", Answer()), 1, "old"),
        (Fake("fake", RuntimeError()), 1, "old"),
        (Fake("fake", offer=Refusal("no")), 1, "old"),
        (Fake("fake", answer([0, 0])), 3, "old"),
        (Fake("fake", KeyboardInterrupt()), 130, "old"),
    ],
)
def test_exit_statuses_and_that_only_an_answer_replaces_a_file(folder, solver, status, saved):
    (folder / "result.json").write_text('{"status": "old"}')
    with using(plugin(solvers=[solver])):
        assert command("solve", "edges.txt", "--solver", "fake", "-o", "result.json").exit_code == status
    assert json.loads((folder / "result.json").read_text())["status"] == saved


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        ("solve missing.txt", "Cannot read missing.txt"),
        ("solve .", "several kinds of file"),
        ("solve cut.txt.gz", "cut off"),
        ("solve edges.txt --epsilon much", "--epsilon"),
        ("solve edges.txt --format prose", "no format 'prose'"),
        ("solve edges.txt --weighted --weight 3", "only one"),
        ("solve edges.txt -o result.docx", ".json"),
        ("solve edges.txt -o nowhere/result.json", "does not exist"),
        ("solve edges.csv -o edges.csv", "would replace the input"),
        ("solve edges.txt --nonsense", "No such option"),
        ("inspect edges.txt --problem densets", "Did you mean"),
        ("verify edges.txt missing.json", "Cannot read missing.json"),
    ],
)
def test_bad_usage_exits_with_2(folder, arguments, why):
    (folder / "cut.txt.gz").write_bytes(gzip.compress(TEXT.encode())[:-12])
    (folder / "edges.csv").write_text(TEXT.replace(" ", ","))
    run = command(*arguments.split())
    assert (run.exit_code, run.stdout) == (2, "")
    assert why in run.stderr


def test_a_plugin_gets_its_flags_and_its_lines():
    sized = FakeProblem("sized", options=(Option("how_many", "The size.", whole_number(1)),))
    first = Fake("first", lambda task: answer(range(task.options["how_many"])), problems=("sized",))
    shy = Fake("shy", offer=Refusal("too wide"), problems=("sized",))
    with using(plugin(problems=[sized], solvers=[first, shy])):
        assert "3 vertices, 3 edges" in command("solve", "edges.txt", "--problem", "sized", "--how-many", 3).stdout
        inspection = command("inspect", "edges.txt", "--problem", "sized").stdout
        assert re.search(r"first +offers: exact.*\n +shy +refuses: too wide\nChoice +first", inspection)
        assert re.search(r"sized: .*\n +first +whatever the test says", command("solvers").stdout)


@pytest.mark.parametrize("name", ["solve", "inspect", "verify", "solvers"])
def test_our_flags_show_no_python_types(name):
    run = command(name, "--help")
    assert (run.exit_code, re.findall(r"(?m)^\W+--(?!help)\w+.*<\w+>", run.stdout)) == (0, [])


def test_a_small_file_loads_no_heavy_library(monkeypatch):
    monkeypatch.delenv("DENSEST_JIT", raising=False)
    arguments = [sys.executable, "-X", "importtime", "-m", "densest", "solve", "edges.txt"]
    run = subprocess.run(arguments, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert imported & {"numpy", "numba", "scipy", "networkx", "pulp"} == {"numpy"}


def test_verify_says_when_its_arguments_are_swapped():
    assert "densest verify edges.csv result.json" in command("verify", "result.json", "edges.csv").stderr
