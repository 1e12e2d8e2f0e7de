"""The kit passes the built-in readers, problems and checkers, and catches each kind of mistake."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import densest
from densest.plugin import Answer, Certificate, Checker, Option, Problem, Reader, using
from densest.testing import check_checker, check_problem, check_reader
from fakes import Fake, plugin


class Pairs(Reader):
    name = "pairs"

    def recognise(self, source):
        return 2 * (source.suffix == ".pairs")

    def read(self, source, options):
        try:
            return self.parse(source.read_bytes())
        except ValueError as error:
            raise densest.InputError(str(error)) from None

    def parse(self, content):
        return densest.Graph.from_edges([tuple(map(int, line.split(b"~"))) for line in content.split()])


class Plain(Problem):
    name, summary = "plain", "the usual density"

    def evaluate(self, task, answer):
        return task.density_of(answer.vertices)


def varied(base, **members):
    return type("Varied", (base,), members)()


@pytest.fixture
def sample(tmp_path):
    (path := tmp_path / "sample.pairs").write_text("1~2\n2~3\n3~1\n")
    return path


def test_sound_readers_pass(sample, tmp_path):
    (gml := tmp_path / "a.gml").write_text("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]")
    assert check_reader(Pairs(), [sample]) > 30
    assert check_reader("gml", [gml]) > 30


@pytest.mark.parametrize(
    ("members", "complaint"),
    [
        ({"recognise": lambda *_: 3}, "for its own"),
        ({"recognise": lambda *_: 0}, "no surer"),
        ({"read": lambda self, source, _: self.parse(source.read_bytes())}, "Raise InputError for a damaged file"),
        ({"read": lambda self, source, _: self.parse(Path(source.path).read_bytes())}, "raised ValueError"),
        ({"read": lambda *_: [(1, 2)]}, "not an Input"),
    ],
)
def test_a_faulty_reader_is_caught(sample, members, complaint):
    with pytest.raises(AssertionError, match=complaint):
        check_reader(varied(Pairs, **members), [sample])


@pytest.mark.parametrize("name", ["densest", "k-subgraph", "k-edge-connected", "path", "directed"])
def test_the_built_in_problems_pass(name):
    assert check_problem(name, samples=8) > 0


def refuse(*_):
    raise densest.VerificationError("No.")


@pytest.mark.parametrize(
    ("members", "complaint"),
    [
        ({"evaluate": lambda _, task, answer: float(task.density_of(answer.vertices))}, "not a Fraction"),
        ({"evaluate": lambda _, task, answer: task.weight_of(answer.vertices)}, "has no measure"),
        ({"evaluate": lambda _, task, answer: Fraction(1, int(answer.vertices[0]))}, "raised"),
        ({"evaluate": refuse}, "took no answer for feasible"),
        ({"options": (Option("size", "A size.", lambda value: value + 1, required=True),)}, "back from"),
    ],
)
def test_a_faulty_problem_is_caught(members, complaint):
    with pytest.raises(AssertionError, match=complaint):
        check_problem(varied(Plain, **members), samples=8, options={"size": 1} if "options" in members else None)


def test_the_built_in_checker_passes():
    assert check_checker("loads", "flow", samples=8) > 100


def test_a_credulous_checker_is_caught():
    def solve(_, task):
        return Answer(np.arange(task.data.n), certificate=Certificate("word", {"most": np.array([task.data.n // 2])}))

    def check(_, task, certificate):
        if len(certificate.arrays.get("most", ())) != 1:
            refuse()
        return Fraction(int(certificate.arrays["most"][0]))

    checker, solver = varied(Checker, name="word", check=check), type("Sure", (Fake,), {"solve": solve})("sure")
    solver.problems = ("densest",)
    with using(plugin(checkers=[checker])), pytest.raises(AssertionError, match="but the optimum is"):
        check_checker("word", solver)
