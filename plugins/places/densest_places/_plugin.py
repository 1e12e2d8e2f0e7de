"""Declares the section `place`, and finds towns for maps."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from densest import Group, Result
from densest.jit import Array
from densest.plugin import Section, Task, hookimpl


def _place_of(task: Task, part: Result | Group) -> dict[str, Any] | None:
    return task.data.place_of(part.indices) if part.indices is not None and part.size else None


class Place(Section):
    name = "place"

    def build(self, task: Task, part: Result | Group) -> dict[str, Any] | None:
        if not (place := _place_of(task, part)) or not place.get("centre_lonlat"):
            return place
        from densest_places._towns import nearest_town

        return place | {"town": nearest_town(*place["centre_lonlat"])}

    def describe(self, value: Any, part: Result | Group, result: Result) -> list[tuple[str, str]]:
        from densest_places._wording import place_lines

        titles = ("Where", "") if part is result else ("Where",)
        return list(zip(titles, place_lines(value), strict=False))

    def check(self, task: Task, part: Result | Group, value: Any) -> None:
        from densest_places._check import check_place

        check_place(_place_of(task, part) or {}, value)

    def unchecked(self, value: Any) -> list[str]:
        return ["the nearest town"] if value.get("town") else []


@hookimpl
def densest_sections() -> list[Section]:
    return [Place()]


@hookimpl
def densest_towns(is_wanted: Callable[[Array], Array]) -> list[dict[str, Any]]:
    from densest_places._towns import towns_where

    return towns_where(is_wanted)
