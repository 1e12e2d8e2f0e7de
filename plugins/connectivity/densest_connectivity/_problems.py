"""The two problems. Their answers' connectivity is checked by code that no solver uses."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from densest import VerificationError
from densest.plugin import Answer, HardProblem, Option, Task, whole_number


def _exact_number(allowed: Callable[[Fraction], bool], description: str) -> Callable[[Any], Fraction]:
    def parse(value: Any) -> Fraction:
        try:
            number = Fraction(str(value)) if "/" in str(value) or 1e-300 < float(value) < 1e300 else Fraction(0)
        except (ValueError, TypeError, ArithmeticError):
            raise ValueError(description) from None
        if not allowed(number):
            raise ValueError(description)
        return number

    return parse


VERTEX_K = Option("k", "No fewer vertices may disconnect the answer.", whole_number(1), "K", required=True)
EDGE_K = Option("k", "The least weight of a cut.", _exact_number(lambda k: k > 0, "a positive number"), "K", None, True)
_GAMMA = Option(
    "gamma",
    "Let the solver mader relax k to k / G, for a better factor.",
    _exact_number(lambda gamma: 1 <= gamma <= 2, "a number from 1 to 2"),
    "G",
    default=Fraction(1),
)


def required(task: Task) -> Fraction:
    """The connectivity that an answer must have."""
    return Fraction(task.options["k"]) / Fraction(task.options["gamma"])


class VertexConnected(HardProblem):
    monotone = True
    name = "k-vertex-connected"
    summary = "the densest set that stays connected when any k - 1 vertices fail"
    options = (VERTEX_K, _GAMMA)
    chooses_edges = False

    def evaluate(self, task: Task, answer: Answer) -> Fraction:
        from densest_connectivity._check import is_vertex_connected

        k = math.ceil(required(task))
        if answer.vertices is None or not is_vertex_connected(task.subgraph(answer.vertices), k):
            raise VerificationError(f"the answer is not {k}-vertex-connected")
        return task.weight_of(answer.vertices) / len(answer.vertices)


class EdgeConnected(HardProblem):
    monotone = True
    name = "k-edge-connected"
    summary = "the densest set in which every cut weighs at least k"
    options = (EDGE_K, _GAMMA)
    chooses_edges = False

    def evaluate(self, task: Task, answer: Answer) -> Fraction:
        from densest_connectivity._check import is_edge_connected

        if task.data.signed and answer.vertices is not None and task.subgraph(answer.vertices).signed:
            raise VerificationError("the answer has a negative weight, so flows cannot show what its cuts weigh")
        if answer.vertices is None or not is_edge_connected(task.subgraph(answer.vertices), required(task)):
            raise VerificationError(f"the answer is not {float(required(task)):.15g}-edge-connected")
        return task.weight_of(answer.vertices) / len(answer.vertices)
