"""A slip in a declaration is named when the plugin loads."""

import pytest

import densest
from densest.plugin import Problem, Solver, using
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
    ],
)
def test_a_slip_is_named_and_the_commands_go_on(declared, warning):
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
