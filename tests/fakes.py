"""Solvers and plugins whose behaviour a test dictates."""

from contextlib import contextmanager
from fractions import Fraction
from unittest import mock

import numpy as np

from densest._plugins import registry
from densest.plugin import Answer, Bid, Problem, Solver, hookimpl, using

# A triangle with a tail, beside one edge. Vertices 0 to 3 are optimal, with density 1.
PAIRS = [(0, 1), (0, 2), (1, 2), (2, 3), (4, 5)]


def answer(vertices, bound=None, **more):
    return Answer(np.array(vertices, np.int64), None if bound is None else Fraction(bound), **more)


BEST = answer([0, 1, 2, 3], 1)
HALF = answer([4, 5], 2)


class Fake(Solver):
    """`reply` and `offer` are what `solve` and `bid` give: a value, an error to raise, or a function of the task."""

    problems = ("densest",)
    guarantee = "whatever the test says"

    def __init__(self, name, reply=BEST, *, ratio=1.0, seconds=0.001, memory=0, offer=None, **declared):
        self.name, self.reply, self.offer = name, reply, offer or Bid(ratio, seconds, memory)
        vars(self).update(declared)

    def bid(self, task):
        return _play(self.offer, task)

    def solve(self, task):
        return _play(self.reply, task)


class FakeProblem(Problem):
    summary = "the density of any vertex set"

    def __init__(self, name, **declared):
        self.name = name
        vars(self).update(declared)

    def evaluate(self, task, answer):
        return task.weight_of(answer.vertices) / len(answer.vertices)


def _play(script, task):
    if isinstance(script, BaseException):
        raise script
    return script(task) if callable(script) else script


def plugin(**declared):
    """`plugin(solvers=[...])` implements `densest_solvers`, and so on."""

    def hook(items):
        return hookimpl(lambda self: items)

    return type("FakePlugin", (), {f"densest_{name}": hook(items) for name, items in declared.items()})()


@contextmanager
def only(*solvers, plugins=(), entry_points=(), **declared):
    """The engine with these declarations, and no installed plugin but the one that reads lists of edges."""
    objects = registry.current().installed[
        "objects"
    ]  # The lasting registry must be loaded before the entry points are hidden.
    with (
        mock.patch.object(registry, "entry_points", return_value=[objects, *entry_points]),
        using(plugin(solvers=solvers, **declared), *plugins),
    ):
        yield
