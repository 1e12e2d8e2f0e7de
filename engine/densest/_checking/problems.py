"""The problems that several plugins solve: which answers are feasible, and what each is worth."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from densest._base.errors import InputError, VerificationError
from densest._base.options import Option, whole_number
from densest._base.text import counted
from densest._plugins.contracts import Answer, HardProblem
from densest._plugins.task import Task
from densest._plugins.vertex_values import VERTEX_OPTIONS, has_vertex_values


def _induced_density(task: Task, answer: Answer) -> Fraction:
    if answer.vertices is None or not len(answer.vertices):
        if task.data.n:
            raise VerificationError("the answer has no vertices")
        return Fraction(0)
    weight = task.weight_of(answer.vertices)
    if has_vertex_values(task.options) and task.data.has_plain_density:
        return task.measure.density(weight, answer.vertices)
    return weight / task.data.cost_of(answer.vertices)


class Densest(HardProblem):
    name = "densest"
    chooses_edges = False
    monotone = True
    summary = "the vertex set with the most edge weight per vertex"
    options = (
        Option("min_size", "Choose at least this many vertices.", whole_number(1), "N"),
        Option("max_size", "Choose at most this many vertices.", whole_number(1), "N"),
        *VERTEX_OPTIONS,
    )
    variants = tuple(option.name for option in options)

    def measure(self, options: Mapping[str, Any]) -> str | None:
        return "edge weight and bonuses over vertex weight" if has_vertex_values(options) else None

    def default_time_limit(self, options: Mapping[str, Any]) -> float | None:
        """Only the size limits make it hard."""
        return super().default_time_limit(options) if options["min_size"] or options["max_size"] else None

    def validate(self, task: Task) -> None:
        least, most = task.options["min_size"], task.options["max_size"]
        if (least or most) and (has_vertex_values(task.options) or not (task.has_graph or task.data.signed)):
            raise InputError("Size limits go only with edge weight per vertex. Drop them, or use a plain graph.")
        if least and most and least > most:
            raise InputError(f"--min-size {least:,} is above --max-size {most:,}. Swap them, or leave one out.")
        if (least or most) and (least or 1) > task.data.n:
            raise InputError(f"The input has only {counted(task.data.n, 'vertex')}. Lower or drop the size limits.")

    def evaluate(self, task: Task, answer: Answer) -> Fraction:
        size = 0 if answer.vertices is None else len(answer.vertices)
        if not (task.options["min_size"] or 0) <= size <= (task.options["max_size"] or size):
            raise VerificationError(f"the answer has {counted(size, 'vertex')}, which is outside the size limits")
        return _induced_density(task, answer)


class KSubgraph(HardProblem):
    name = "k-subgraph"
    chooses_edges = False
    monotone = True
    summary = "exactly k vertices with the most edge weight among them"
    options = (Option("k", "The number of vertices to choose.", whole_number(1), "K", required=True, group="Common"),)

    def validate(self, task: Task) -> None:
        k, n = task.options["k"], task.data.n
        if k > n:
            remedy = f"Choose k from 1 to {n:,}." if n else "Check that it is the right input."
            raise InputError(f"k is {k:,}, but the input has only {counted(n, 'vertex')}. {remedy}")

    def evaluate(self, task: Task, answer: Answer) -> Fraction:
        if answer.vertices is None or len(answer.vertices) != task.options["k"]:
            raise VerificationError(f"the answer does not have exactly {counted(task.options['k'], 'vertex')}")
        return _induced_density(task, answer)
