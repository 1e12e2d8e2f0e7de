"""Declares the sections `expected_weight` and `shuffled`, and the search that solves shuffled copies."""

from __future__ import annotations

import math
from typing import Any

from densest import Group, Result, VerificationError
from densest.plugin import Inner, Option, Search, Section, Task, hookimpl, whole_number


class ExpectedWeight(Section):
    name, wording = "expected_weight", "what degrees alone explain"

    def build(self, task: Task, part: Result | Group) -> float | None:
        if task.data.own_graph() is None or not task.data.has_plain_density or part.edges is not None or part.scope:
            return None
        from densest_chance._expectation import expected_weight

        return expected_weight(task, part)

    def describe(self, value: Any, part: Result | Group, result: Result) -> list[tuple[str, str]]:
        from densest_chance._wording import degree_lines

        return degree_lines(float(value), part, result)

    def check(self, task: Task, part: Result | Group, value: Any) -> None:
        actual = self.build(task, part)
        if actual is None or not isinstance(value, int | float) or not math.isclose(actual, value, rel_tol=1e-9):
            raise VerificationError(f"the weight that degrees explain is {actual}, not {value!r}")


class Shuffled(Section):
    name, wording = "shuffled", "the shuffled copies"

    def describe(self, value: Any, part: Result | Group, result: Result) -> list[tuple[str, str]]:
        from densest_chance._wording import shuffle_lines

        return shuffle_lines(list(map(float, value)), part, result)

    def check(self, task: Task, part: Result | Group, value: Any) -> None:
        if len(value) > (task.options["shuffles"] or 0):
            raise VerificationError(f"it has {len(value)} shuffled copies, which is more than were asked for")

    def unchecked(self, value: Any) -> list[str]:
        return [self.wording]


class Shuffles(Search):
    name, rank = "shuffles", 30
    options = (
        Option("shuffles", "Also solve this many shuffled copies, to see what chance gives.", whole_number(1), "N"),
    )

    def run(self, task: Task, inner: Inner) -> Result:
        from densest_chance._copies import with_shuffles

        return with_shuffles(task, inner)


@hookimpl
def densest_sections() -> list[Section]:
    return [ExpectedWeight(), Shuffled()]


@hookimpl
def densest_searches() -> list[Search]:
    return [Shuffles()]
