"""Every two declared options, on every kind of input. A new option joins in by being declared.

Each case is refused with a reason, or agrees with exhaustive search, saves, loads and verifies.
"""

import re
import shlex
from contextlib import chdir, suppress
from fractions import Fraction
from functools import cache
from itertools import combinations
from random import Random

import numpy as np
import pytest

import densest
from crossing import KINDS, declared_values, write_files
from densest import InputError, NoSolverError, Result
from densest._base.options import flag
from densest._conformance.cases import Case, exhaustive_best
from densest._plugins.registry import current
from densest.plugin import Answer
from support import command

FLAG = r"(?<![\w-])--?[a-z][a-z-]*"
BLAMED = (rf"^({FLAG}) (?:\(\w+= in Python\) )?(?:does not|needs|is for|takes|makes)", rf"Leave out ({FLAG})")
LEARNED_FROM_ALL_ROWS = {"cohesion", "discount", "max_members"}


@pytest.fixture(scope="module", autouse=True)
def among_the_files(tmp_path_factory):
    write_files(folder := tmp_path_factory.mktemp("crossing"))
    with chdir(folder):
        yield


class Crossing:
    """Most options change nothing on a given input. Those are crossed with another all at once, which saves time."""

    def __init__(self, name):
        self.kind, self.random, self.values = KINDS[name], Random(name), declared_values()
        self.solved, self.faults, self.optima = 0, [], {}

    def run(self, most_pairs=None):
        idle = self.idle_options()
        pairs = list(combinations([name for name in self.values if name not in idle], 2))
        for pair in self.random.sample(pairs, most_pairs) if most_pairs else pairs:
            self.holds(self.drawn(pair))
        for name in [name for name in self.values if name not in idle]:
            self.with_all(self.drawn([name]), list(idle.items()))

    def idle_options(self):
        """With their values. Even all together, they leave the result as it is."""
        plain, idle = self.outcome({}), {}
        for name, values in self.values.items():
            if not isinstance(plain, str) and all(self.outcome(idle | {name: each}) == plain for each in values):
                idle |= self.drawn([name])
        self.holds(idle)
        return idle

    def with_all(self, option, idle):
        """Where one of the idle options causes a refusal, the others are tried without it."""
        both = option | dict(idle)
        if not self.holds(both) and len(idle) > 1 and self.outcome(both) != self.outcome(option):
            self.with_all(option, idle[::2])
            self.with_all(option, idle[1::2])

    def drawn(self, names):
        return {name: self.random.choice(self.values[name]) for name in names}

    def outcome(self, options):
        try:
            result = densest.solve(self.kind.data, **self.completed(options))
        except (InputError, NoSolverError) as refusal:
            return str(refusal)
        return result.fingerprint, result.scores, result.solver, result.sections, result.groups, result.confirmations

    def completed(self, options):
        problem = current().problems[options.get("problem", "densest")]
        return {option.name: 2 for option in problem.options if option.required} | dict(self.kind.options) | options

    def holds(self, options):
        options = self.completed(options)
        try:
            is_solved = is_solved_rightly(self.kind, options, self.optima)
        except Exception as error:
            self.faults.append(f"{options}: {error!r:.200}")
            return False
        self.solved += is_solved
        return is_solved


@pytest.mark.parametrize("name", KINDS)
def test_every_pair_of_options(name):
    crossing = Crossing(name)
    crossing.run(most_pairs=100 if name == "wide" else None)  # Each case of the wide table runs several commands.
    assert not crossing.faults, f"{len(crossing.faults)} faults:\n" + "\n".join(crossing.faults[:20])
    assert crossing.solved > 10 or name == "wide"


def is_solved_rightly(kind, options, optima):
    try:
        result = densest.solve(kind.data, **options)
    except (InputError, NoSolverError) as refusal:
        check_refusal(kind, options, refusal)
        return False
    assert "plugin-failed" not in result.warning_codes, result.warnings
    check_optimum(kind, options, result, optima)
    result.save("saved.json")
    assert Result.load("saved.json").to_dict() == result.to_dict()
    verdict = densest.verify(kind.data, "saved.json")
    assert verdict.proven or result.bound_kind != "certificate" or result.status == "feasible"
    return True


def check_refusal(kind, options, refusal):
    message, given = str(refusal), {*map(flag, options), *(["--weighted"] if "weight" in options else [])}
    assert len(re.findall(r"[.:]( |\n|$)", message)) > 1 or " must be " in message, f"no remedy: {message}"
    for pattern in BLAMED:
        assert set(re.findall(pattern, message)) <= given, f"it blames another flag: {message}"
    if isinstance(kind.data, str) and "\n  " in message and isinstance(refusal, InputError):
        run_suggestions(kind.data, options)


def run_suggestions(file, options):
    words = ["solve", file]
    for name, value in options.items():
        words += ["--weighted" if name == "weight" else flag(name)] if value is True else [flag(name), str(value)]
    lines = re.findall(r"(?m)^  (densest .*)", command(*words).stderr)
    assert lines
    for line in lines:
        pasted = shlex.split(line)[1:]
        assert pasted[: len(words)] == words
        if (run := command(*pasted)).exit_code:  # Then the fault is in the user's own flags, and not in ours.
            assert "it is not clear which columns" not in run.stderr, line
            assert works_alone("solve", file, *pasted[len(words) :]), f"{line}: {run.stderr}"
            assert not any(f"go with {word}" in run.stderr for word in words), f"{line}: {run.stderr}"


@cache
def works_alone(*words):
    return command(*words).exit_code == 0


def check_optimum(kind, options, result, optima):
    inputs = list(windows_of(kind, options, result.input)) if "window" in options else []
    scores = (exhaustive(data, result, optima) for data in inputs or [result.input])
    best = max((score for score in scores if score is not None), default=None)
    found, bound = result.scores
    if result.status in ("optimal", "infeasible"):
        assert found == best, f"it found {found}, and the optimum is {best}"
    else:
        assert found <= best <= (best if bound is None else bound)


def exhaustive(data, result, optima):
    problem = current().problems[result.problem]
    asked = {option.name: result.options[option.name] for option in problem.options if option.name in result.options}
    if (key := (data.fingerprint(), problem.name, str(asked))) not in optima:
        optima[key] = None
        workspace = Case(problem, data, asked, None, 0, 0).workspace(None)
        workspace.is_derived = True
        form = Answer(np.arange(0), edges=None if result.edges is None else np.arange(0))
        with suppress(InputError):
            optima[key] = (exhaustive_best(workspace, form, 10**5) or [None])[0]
    return optima[key]


def windows_of(kind, options, whole):
    """The input of each window, read from its rows alone where that is what the options mean."""
    rows = whole.recipe.rows if whole.own_graph() else None
    is_read_again = kind.rows is not None and not LEARNED_FROM_ALL_ROWS & options.keys()
    table = whole.table if rows is None else rows.table
    times = np.array(kind.rows["time"] if is_read_again else table.objects(table.find("time")), float)
    # Times and widths are multiples of a half, so the windows that start at quarters are all that there are.
    starts = np.arange(-4, 10, Fraction(1, 4))
    for chosen in {tuple(np.flatnonzero((start <= times) & (times < start + options["window"]))) for start in starts}:
        chosen = np.array(chosen, int)
        if not len(chosen):
            continue
        if is_read_again:
            kind.rows.iloc[chosen].to_csv("window.csv", index=False)
            names = (options.keys() & current().input_options.keys()) - {"nodes", "label"}
            with suppress(InputError):  # Nothing in it meets --where or --near.
                yield densest.read("window.csv", **{name: options[name] for name in names})
        elif rows is None:
            yield whole.subset(chosen)
        else:
            made = whole.recipe.run(rows.take(chosen))
            yield whole.with_rows(rows.take(chosen)).subgraph(np.union1d(made.tails, made.heads))
