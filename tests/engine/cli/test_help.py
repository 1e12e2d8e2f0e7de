"""The command and the editor tell a new user what there is."""

import inspect

import densest
from densest._plugins.registry import current
from densest._plugins.request import SETTINGS, search_option_owners
from support import ROOT, command


def test_a_file_alone_is_solved():
    done = command(ROOT / "examples/les-miserables.csv", "--weighted")
    assert (done.exit_code, "299/11" in done.stdout) == (0, True)
    assert "Did you mean 'solve'" in command("slove", "a.csv").stderr


def test_the_help_leads_with_examples_problems_and_common_flags():
    text = command("solve", "-h").stdout
    places = [
        text.index(part) for part in ("examples:", "k-vertex-connected", "Common:", "--time-limit", "--max-nesting")
    ]
    assert places == sorted(places)
    assert "<bool>" not in text
    assert "<str>" not in text


def test_solve_names_every_built_in_option():
    registry = current()
    built_in = {*registry.input_options, *search_option_owners(registry), *(option.name for option in SETTINGS)}
    assert {"k", "radius", "source"} < built_in
    assert built_in - set(inspect.signature(densest.solve).parameters) == set()
