"""Declares --cohesion."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from densest.plugin import Input, Note, Option, Step, Transform, hookimpl, yes_or_no


class Cohesion(Transform):
    name, is_reading_option, rank = "cohesion", True, -22
    options = (
        Option(
            "cohesion",
            "Count each edge by how much its ends' surroundings coincide, to find close-knit groups.",
            yes_or_no,
            default=True,
            group="Common",
            switch=True,
            phrase=Note("best", "closest-knit"),
        ),
    )

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        from densest_cohesion._weights import with_cohesion

        return with_cohesion(data) if options["cohesion"] else data


@hookimpl
def densest_steps() -> list[Step]:
    return [Cohesion()]
