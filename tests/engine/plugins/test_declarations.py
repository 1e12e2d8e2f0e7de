"""A mistake in a declaration is named when the plugin loads."""

import pytest

import densest
from densest.plugin import Answer, Bid, Option, Problem, Reader, Section, Solver, hookimpl, using
from fakes import plugin
from support import command


def solver(**members):
    declared = {"name": "mine", "problems": ("densest",), "guarantee": "none", "bid": None, "solve": None} | members
    return type("Mine", (Solver,), {name: value for name, value in declared.items() if value is not ...})


def problem(**members):
    return type("Mine", (Problem,), {"name": "mine", "evaluate": None} | members)


@pytest.mark.parametrize(
    ("declared", "warning"),
    [
        ({"problems": [problem()()]}, "lacks summary"),
        ({"problems": [problem(summary="s", variants=("size",))()]}, "the variant 'size'"),
        ({"problems": [problem(summary="s", options=("size",))()]}, "a tuple of Option"),
        ({"solvers": [solver()]}, "write Mine(), with brackets"),
        ({"solvers": [solver(guarantee=...)()]}, "the Solver 'mine' lacks guarantee"),
        ({"solvers": [solver(guarantee=0.5)()]}, "must be text"),
        ({"solvers": [solver(problems="densest")()]}, "a comma after a single item"),
        ({"solvers": [solver(problems=("densets",))()]}, "is for densets, which no plugin declares"),
        ({"sections": [type("Size", (Section,), {"name": "size"})()]}, "the name of a field that every result has"),
    ],
)
def test_a_mistake_is_named_and_the_commands_go_on(declared, warning):
    with using(plugin(**declared)):
        listing, result = command("solvers"), densest.solve([(1, 2)])
    assert listing.exit_code == 0
    assert warning in listing.stderr
    assert result.status == "optimal"


@pytest.mark.parametrize(("setting", "is_shown"), [("1", True), ("0", False)])
def test_the_traceback_on_request(setting, is_shown, monkeypatch, capsys):
    monkeypatch.setenv("DENSEST_TRACEBACK", setting)
    with using(plugin(solvers=[solver(bid=lambda *_: 1 / 0)()])):
        assert "ZeroDivisionError" in " ".join(densest.solve([(1, 2)]).warnings)
    assert ("in <lambda>" in capsys.readouterr().err) == is_shown


@pytest.mark.parametrize(
    ("hooks", "warning"),
    [
        ({"densest_problems": lambda self: []}, "densest_problems lacks @hookimpl"),
        ({"densest_problem": hookimpl(lambda self: [])}, "Did you mean 'densest_problems'"),
        ({"densest_problems": hookimpl(lambda self: [problem(options=Option("a", "A."))()])}, "a comma"),
    ],
)
def test_a_missing_problem_is_traced_to_the_mistake(hooks, warning):
    with using(type("Mine", (), hooks)()), pytest.raises(densest.InputError, match=warning):
        densest.solve([(1, 2)], "mine")


def solved_with(value):
    whole = solver(problems=("mine",), bid=lambda *_: Bid(1, 1, 0), solve=lambda *_: Answer([0, 1]))
    with using(plugin(problems=[problem(summary="s", evaluate=lambda *_: value)()], solvers=[whole()])):
        return densest.solve([(1, 2)], "mine")


def test_an_inexact_score_is_blamed_on_the_problem():
    result = solved_with(0.5)
    assert "density 0.5" in str(result)
    assert "returned float from evaluate" in " ".join(result.warnings)
    with pytest.raises(densest.InputError, match="returned NoneType from evaluate"):
        solved_with(None)


def test_a_reader_must_return_an_input(tmp_path):
    (path := tmp_path / "edges").touch()
    reader = type("Mine", (Reader,), {"name": "mine", "recognise": lambda *_: 0, "read": lambda *_: [(1, 2)]})()
    with using(plugin(readers=[reader])), pytest.raises(TypeError, match="'mine' returned list"):
        densest.read(path, format="mine")
