"""Declares the search for several groups."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from densest import InputError, Result
from densest.plugin import Inner, Option, Problem, Search, Task, Verdict, hookimpl, one_of, whole_number


class Top(Search):
    name, rank, finds_groups = "top", 20, True
    options = (
        Option(
            "top",
            "Find this many disjoint groups, each the densest in what is left.",
            whole_number(1),
            "N",
            group="Common",
        ),
        Option(
            "disjoint",
            "With --top, what the groups may not share. Default: vertices.",
            one_of("vertices", "edges"),
            "vertices|edges",
        ),
    )

    def check_options(self, problem: Problem, options: Mapping[str, Any]) -> None:
        if not options["top"]:
            raise InputError("--disjoint says how groups differ. Add --top N, or leave it out.")
        variants = [f"--{name.replace('_', '-')}" for name in problem.variants if options[name] is not None]
        if problem.name != "densest" or variants:
            other = variants[0] if problem.name == "densest" else f"--problem {problem.name}"
            raise InputError(f"--top finds plain densest groups, and does not go with {other}. Leave one of them out.")

    def validate(self, task: Task) -> None:
        data = task.data
        if not data.is_divisible():
            raise InputError(f"--top needs a graph, disks, shapes or intervals in memory, not a {data.describe()}.")
        if task.options["disjoint"] == "edges" and data.own_graph() is None:
            raise InputError(f"--disjoint edges needs a graph, not a {data.describe()}. Leave it out.")

    def run(self, task: Task, inner: Inner) -> Result:
        from densest_groups._top import with_groups

        return with_groups(task, inner)

    def check(self, task: Task, result: Result, inner: Inner) -> Verdict:
        from densest_groups._check import check_groups

        return check_groups(task, result, inner)


@hookimpl
def densest_searches() -> list[Search]:
    return [Top()]
