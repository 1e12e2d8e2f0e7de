"""Each hook has docs and a test of its own, and a broken plugin costs only a warning."""

import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import densest
from densest import hookspecs
from densest import plugin as api
from densest._plugins.entry_points import EntryPoint
from densest.plugin import Certificate, Finding, Option, hookimpl, using, whole_number
from fakes import BEST, PAIRS, Fake, FakeProblem, answer, only, plugin
from support import ROOT

HOOKS = [name for name in vars(hookspecs) if name.startswith("densest_")]
DECLARING = [name for name in HOOKS if not getattr(hookspecs, name).__code__.co_argcount]
GUIDE = (ROOT / "docs" / "reference" / "plugins.md").read_text()


def implementing(hook, function):
    return type("Stranger", (), {hook: staticmethod(hookimpl(function))})()


def made(base, **members):
    return type("Made", (base,), members)()


def fail(*_):
    raise RuntimeError("out of order")


@pytest.mark.parametrize("hook", HOOKS)
def test_a_hook_has_docs_and_a_test(hook):
    assert getattr(hookspecs, hook).__doc__
    assert f"| `{hook}(" in GUIDE
    assert any(f"def test_{hook}" in path.read_text() for path in Path(__file__).parent.glob("test_*.py"))


def test_the_guide_has_every_public_name():
    assert [name for name in api.__all__ if not re.search(rf"`@?{name}\b", GUIDE)] == []


def test_densest_solvers():
    with using(plugin(solvers=[Fake("quickest", seconds=0)])):
        assert densest.solve(PAIRS).solver == "quickest"
    assert densest.solve(PAIRS).solver != "quickest"


def test_densest_detectors():
    detector = made(api.Detector, name="six", detect=lambda self, task: Finding(task.data.n == 6, "counted"))
    with using(plugin(detectors=[detector], solvers=[Fake("for-six", seconds=0, classes=("six",))])):
        assert densest.solve(PAIRS).solver == "for-six"
        assert densest.solve(PAIRS[:3]).solver != "for-six"


def test_densest_problems():
    with using(plugin(problems=[FakeProblem("mine")], solvers=[Fake("pair", answer([4, 5]), problems=("mine",))])):
        assert densest.solve(PAIRS, "mine").density_exact == Fraction(1, 2)


def certifying(check):
    solver = Fake("certifying", answer([0, 1, 2, 3], certificate=Certificate("mine", {})), seconds=0)
    return plugin(checkers=[made(api.Checker, name="mine", check=check)], solvers=[solver])


def test_densest_checkers():
    with using(certifying(lambda self, task, certificate: Fraction(1))):
        result = densest.solve(PAIRS)
    assert (result.solver, result.status, result.bound_kind) == ("certifying", "optimal", "certificate")


def test_densest_verifiers():
    verifier = made(api.Verifier, name="mine", problems=("densest",), verify=lambda _, task, result: f"{result.size}")
    with using(plugin(verifiers=[verifier])):
        assert densest.solve(PAIRS, verify="mine").confirmations == ["mine: 4"]


class Party(api.Input):
    kind = "party"

    def describe(self):
        return "party where everyone meets"

    def content(self):
        return ()


def test_densest_graph_views():
    def complete(self, task):
        return densest.Graph(task.data.n, *np.triu_indices(task.data.n, 1))

    with pytest.raises(densest.NoSolverError):
        densest.solve(Party(5))
    with using(plugin(graph_views=[made(api.GraphView, name="party", graph=complete)])):
        assert densest.solve(Party(5)).density == 2


class WordReader(api.Reader):
    """Each word is an edge between its first two letters."""

    name = "words"

    def recognise(self, source):
        return 3 if source.suffix == ".words" else 0

    def read(self, source, options):
        words = source.read_bytes().decode().split()[options.take("skip_words", 0) :]
        return densest.Graph.from_edges(tuple(word[:2]) for word in words)


@pytest.fixture
def words(tmp_path):
    (tmp_path / "few.words").write_text("ab bc ca xy")
    return tmp_path / "few.words"


def test_densest_readers(words):
    with using(plugin(readers=[WordReader()])):
        assert densest.solve(words).vertices == ["a", "b", "c"]


def test_densest_input_options(words):
    with using(plugin(readers=[WordReader()], input_options=[Option("skip_words", "Skip these.", whole_number(0))])):
        assert densest.solve(words, skip_words="3").vertices == ["x", "y"]


def test_densest_writers(tmp_path):
    def write(self, result, stream):
        stream.write(b"%d" % result.size)

    with using(plugin(writers=[made(api.Writer, name="size", extensions=(".size",), write=write)])):
        densest.solve(PAIRS).save(tmp_path / "best.size")
    assert (tmp_path / "best.size").read_text() == "4"


def test_densest_steps(tmp_path):
    seen = []
    tail = made(api.Transform, name="tail", apply=lambda self, data, options: data.subset(np.arange(4, 6)))
    note = made(api.Output, name="note", run=lambda self, result, options: seen.append(result.density))
    (tmp_path / "pairs.txt").write_text("".join(f"{u} {v}\n" for u, v in PAIRS))
    steps = '{use = "read", path = "pairs.txt"}, {use = "tail"}, {use = "solve"}, {use = "note"}'
    (tmp_path / "job.toml").write_text(f"version = 1\nsteps = [{steps}]")
    with using(plugin(steps=[tail, note])):
        densest.run(tmp_path / "job.toml")
    assert seen == [0.5]


def test_densest_adopt():
    def adopt(data, options):
        return densest.Graph.from_edges(PAIRS) if data is Ellipsis else None

    with using(implementing("densest_adopt", adopt)):
        assert densest.solve(...).size == 4
        assert densest.solve(PAIRS[:3]).size == 3


def test_densest_read_vertex_values(words):
    with using(implementing("densest_read_vertex_values", lambda source: [("5", source.read_bytes().count(b" "))])):
        result = densest.solve(PAIRS, vertex_bonuses=words)
    assert (result.vertices, result.density) == ([5], 3)


def test_densest_first_answer():
    class Hasty:
        @hookimpl
        def densest_first_answer(self, task):
            return answer(task.crowd(3), 2)

    with only(Fake("empty", api.Answer()), plugins=[Hasty()]):
        result = densest.solve(PAIRS, time_limit=5)
    assert (result.solver, result.size, result.upper_bound) == ("first-answer", 3, 2)


def test_densest_decompose():
    asked = []

    def layers(task):
        asked.append(task.graph.m)
        return np.array([0, 0, 0, 0, 1, 1])

    with only(plugins=[implementing("densest_decompose", layers)]):
        assert densest.decompose(PAIRS).densities == [1, Fraction(1, 2)]
    assert asked == [5]


def test_densest_plot():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    with using(implementing("densest_plot", lambda result, kind: figure if result.size == 4 else None)):
        assert densest.solve(PAIRS).plot() is figure
        assert densest.solve(PAIRS[:3]).plot() is not figure


def assert_survived(result, name):
    assert (result.status, result.density) == ("optimal", 1)
    assert any(repr(name) in warning for warning in result.warnings)


def test_densest_adopt_edges():
    def triangle(data):
        return densest.Graph.from_edges([(0, 1), (1, 2), (2, 0)]) if data == 3 else None

    with using(implementing("densest_adopt_edges", triangle)):
        assert densest.solve(3).density == 1
        assert densest.solve([(0, 1)]).density == 0.5


def test_densest_run(tmp_path):
    def own_format(pipeline):
        return densest.PipelineReport([], tmp_path) if pipeline == "steps.yaml" else None

    with using(implementing("densest_run", own_format)):
        assert densest.run("steps.yaml").output == tmp_path
    with using(disable=["pipelines"]), pytest.raises(densest.InputError, match="No plugin in use runs"):
        densest.run("steps.yaml")


def test_a_plugin_that_fails_to_import_is_named():
    with only(Fake("sound"), entry_points=[EntryPoint("broken", "densest_no_such_module", lambda: None)]):
        assert_survived(densest.solve(PAIRS), "broken")


@pytest.mark.parametrize("hook", DECLARING)
@pytest.mark.parametrize("function", [fail, lambda: ["nonsense"]], ids=["raises", "returns-nonsense"])
def test_a_failing_declaration_is_named(hook, function):
    with using(implementing(hook, function)):
        assert_survived(densest.solve(PAIRS), "Stranger")


def test_a_failing_adoption_is_named():
    with using(implementing("densest_adopt", fail)):
        assert_survived(densest.solve(PAIRS), "Stranger")


FAULTS = {
    "screen raises": plugin(solvers=[Fake("faulty", screen=fail)]),
    "bid raises": plugin(solvers=[Fake("faulty", offer=fail)]),
    "solve raises": plugin(solvers=[Fake("faulty", fail, seconds=0)]),
    "no such vertex": plugin(solvers=[Fake("faulty", answer([99]), seconds=0)]),
    "bound below its answer": plugin(solvers=[Fake("faulty", answer(BEST.vertices, "1/2"), seconds=0)]),
    "detector raises": plugin(
        detectors=[made(api.Detector, name="faulty", detect=fail)], solvers=[Fake("needy", classes=("faulty",))]
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_next_solver_answers(fault):
    with using(FAULTS[fault]):
        result = densest.solve(PAIRS)
    assert_survived(result, "faulty")
    assert result.solver == "flow"


def test_a_failing_checker_costs_only_the_solver_that_needs_it():
    with using(certifying(fail)):
        assert_survived(densest.solve(PAIRS), "certifying")


def test_a_reader_that_fails_to_recognise_is_named(words):
    with using(plugin(readers=[made(api.Reader, name="faulty", recognise=fail, read=fail), WordReader()])):
        assert_survived(densest.solve(words), "faulty")


def test_a_plugin_that_raises_while_decomposing_is_passed_over():
    class Broken:
        @hookimpl
        def densest_decompose(self, task):
            raise RuntimeError("out of order")

    with using(Broken()):
        found = densest.decompose([(0, 1)])
    assert (found.densities, "'Broken' failed" in found.warnings[0]) == ([0.5], True)


def test_densest_towns():
    class Village:
        @hookimpl
        def densest_towns(self, is_wanted):
            return [{"name": "Nowhere"}] if is_wanted(np.zeros((1, 2))).all() else []

    with using(Village()):
        assert api.towns_where(lambda places: places[:, 0] == 0) == [{"name": "Nowhere"}]
