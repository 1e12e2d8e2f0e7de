"""Declares the search for several groups, and the section that names a group's nearest outsiders."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from densest import Group, InputError, Result
from densest.plugin import Inner, Note, Option, Problem, Search, Section, Task, Verdict, hookimpl, one_of, whole_number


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

    def validate(self, task: Task) -> None:
        data = task.data
        if not data.is_divisible():
            raise InputError(
                f"--top needs a graph, a hypergraph, disks, shapes or intervals in memory, not a {data.describe()}."
            )
        if task.options["disjoint"] == "edges" and data.own_graph() is None:
            raise InputError(f"--disjoint edges needs a graph, not a {data.describe()}. Leave it out.")

    def run(self, task: Task, inner: Inner) -> Result:
        from densest_groups._top import with_groups

        return with_groups(task, inner)

    def check(self, task: Task, result: Result, inner: Inner) -> Verdict:
        from densest_groups._check import check_groups

        return check_groups(task, result, inner)


class OnePiece(Search):
    """Far-apart clusters that tie are several groups. This runs inside every other search."""

    name, rank, finds_groups, options = "one-piece", -10, True, Top.options[:1]

    def run(self, task: Task, inner: Inner) -> Result:
        from densest_groups._pieces import best_piece

        return best_piece(task, inner, inner.solve(task.data))

    def check(self, task: Task, result: Result, inner: Inner) -> Verdict:
        from densest_groups._pieces import check_connected

        verdict = inner.check(task.data, result)
        check_connected(task, result)
        return verdict


class Outsiders(Section):
    name = "outsiders"
    options = (
        Option(
            "outsiders",
            "List this many vertices outside the answer that have the most weight into it.",
            whole_number(1),
            "N",
        ),
    )

    def validate(self, task: Task) -> None:
        if task.data.own_graph() is None:
            raise InputError(f"--outsiders needs a graph, not a {task.data.describe()}. Leave it out.")

    def build(self, task: Task, part: Result | Group) -> list[dict[str, Any]] | None:
        from densest_groups._outsiders import nearest

        if part.scope:
            task.warn(Note("unused-option", "--outsiders was not used: the answer is about a part of the input."))
            return None
        return nearest(task.graph, np.asarray(part.indices), task.options["outsiders"])

    def describe(self, value: Any, part: Result | Group, result: Result) -> list[tuple[str, str]]:
        listed = ", ".join(f"{each.get('name', each['vertex'])} ({each['weight_inside']:.4g})" for each in value[:8])
        return [("Outside", f"nearest outsiders, with their weight into it: {listed or 'none'}")]


@hookimpl
def densest_sections() -> list[Section]:
    return [Outsiders()]


@hookimpl
def densest_searches() -> list[Search]:
    return [Top(), OnePiece()]
