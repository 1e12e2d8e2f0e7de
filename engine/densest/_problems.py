"""The problems that several plugins solve."""

from __future__ import annotations

from fractions import Fraction

from densest._contracts import Answer, HardProblem, Problem
from densest._errors import InputError, VerificationError
from densest._options import Option, whole_number
from densest._task import Task
from densest._text import counted


def _induced_density(task: Task, answer: Answer) -> Fraction:
    if answer.vertices is None or not len(answer.vertices):
        if task.data.n:
            raise VerificationError("the answer has no vertices")
        return Fraction(0)
    return task.weight_of(answer.vertices) / len(answer.vertices)


class Densest(Problem):
    name = "densest"
    summary = "the vertex set with the most edge weight a vertex"

    def evaluate(self, task: Task, answer: Answer) -> Fraction:
        return _induced_density(task, answer)


class KSubgraph(HardProblem):
    name = "k-subgraph"
    summary = "exactly k vertices with the most edge weight among them"
    options = (Option("k", "The number of vertices to choose.", whole_number(1), "K", required=True),)

    def validate(self, task: Task) -> None:
        k, n = task.options["k"], task.data.n
        if k > n:
            remedy = f"Choose k from 1 to {n:,}." if n else "Check that it is the right input."
            raise InputError(f"k is {k:,}, but the input has only {counted(n, 'vertex')}. {remedy}")

    def evaluate(self, task: Task, answer: Answer) -> Fraction:
        if answer.vertices is None or len(answer.vertices) != task.options["k"]:
            raise VerificationError(f"the answer does not have exactly {counted(task.options['k'], 'vertex')}")
        return _induced_density(task, answer)
