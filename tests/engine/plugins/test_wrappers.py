"""pluggy makes the calls, so its wrappers work. A broken one costs only a warning."""

import pytest

import densest
from densest.plugin import hookimpl, using
from fakes import PAIRS, Fake


def wrapping(hook, function, style="wrapper"):
    return type("Wrapper", (), {hook: staticmethod(hookimpl(**{style: True})(function))})()


def names():
    return [solver.name for solver in densest.solvers()]


def test_a_wrapper_filters_and_adds_declarations():
    def solvers():
        declared = yield
        return [[each for each in some if each.name != "peel"] for some in declared] + [[Fake("added", seconds=0)]]

    before = names()
    with using(wrapping("densest_solvers", solvers), prefer=["added"]):
        assert set(names()) ^ set(before) == {"peel", "added"}
        result = densest.solve(PAIRS)
    assert (result.solver, result.warnings) == ("added", [])


def test_a_wrapper_changes_an_answer():
    def adopt(data):
        return (yield) or densest.Graph.from_edges(data[:3])

    with using(wrapping("densest_adopt", adopt)):
        assert densest.solve(PAIRS).size == 3


def test_an_old_style_wrapper_works_too():
    def adopt(data):
        outcome = yield
        outcome.force_result(outcome.get_result() or densest.Graph.from_edges(data[:3]))

    with using(wrapping("densest_adopt", adopt, "hookwrapper")):
        assert densest.solve(PAIRS).size == 3


def fails_before():
    raise RuntimeError("out of order")
    yield


def fails_after():
    if isinstance(declared := (yield), list):
        declared.clear()
    raise RuntimeError("out of order")


def never_yields():
    return
    yield


def yields_twice():
    yield
    yield


@pytest.mark.parametrize("style", ["wrapper", "hookwrapper"])
@pytest.mark.parametrize("hook", ["densest_solvers", "densest_adopt"])
@pytest.mark.parametrize("function", [fails_before, fails_after, never_yields, yields_twice, list])
def test_a_broken_wrapper_costs_a_warning(function, hook, style):
    with using(wrapping(hook, (lambda: None) if function is list else function, style)):
        result = densest.solve(PAIRS)
    assert (result.status, result.solver) == ("optimal", "flow")
    assert ["'Wrapper' failed" in warning for warning in result.warnings] == [True]


def test_a_wrapper_that_declares_nonsense_changes_nothing():
    def solvers():
        yield
        return [["nonsense"]]

    before = names()
    with using(wrapping("densest_solvers", solvers)):
        assert names() == before
        assert "must return Solver instances" in densest.solve(PAIRS).warnings[0]


def test_an_error_meant_for_the_user_passes_through_a_wrapper():
    def adopt():
        return (yield)

    class Strict:
        @hookimpl
        def densest_adopt(self):
            raise densest.InputError("not this one")

    with using(Strict(), wrapping("densest_adopt", adopt)), pytest.raises(densest.InputError, match="not this one"):
        densest.solve(PAIRS)
