"""Declares --project."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from densest import InputError
from densest.plugin import Input, Note, Option, Step, Transform, grouped, hookimpl, whole_number, yes_or_no


class Project(Transform):
    name, is_reading_option, rank = "project", True, -35
    options = grouped(
        "Edges",
        Option(
            "project",
            "Join two first ends that share a second end. The weight is how many they share.",
            yes_or_no,
            switch=True,
            implies=("two_sided",),
        ),
        Option(
            "max_members",
            "With --project or --members, leave out each item or team that has more members than this.",
            whole_number(2),
            "N",
        ),
    )

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        from densest_projection._projection import projected

        if options["project"] is None and options["max_members"] and "teams" not in map(Note.code_of, data.reading):
            raise InputError("--max-members goes with --project or --members. Add one of them, or leave it out.")
        return projected(data, options) if options["project"] else data


@hookimpl
def densest_steps() -> list[Step]:
    return [Project()]
