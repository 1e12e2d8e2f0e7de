"""The problems that several plugins solve."""

from __future__ import annotations

from fractions import Fraction

from densest._contracts import Answer, Problem
from densest._errors import VerificationError
from densest._task import Task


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
