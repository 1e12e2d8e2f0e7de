"""The reading options that ask about a place: `--near` with `--within`, and `--inside`."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from typing import Any

from densest import InputError
from densest.plugin import Input, Option, Transform


def _point(value: Any) -> list[float]:
    if getattr(value, "geom_type", None) == "Point":
        value = value.bounds[:2]
    try:
        x, y = map(float, value.split(",") if isinstance(value, str) else value)
    except (TypeError, ValueError):
        x = y = math.nan
    if not (math.isfinite(x) and math.isfinite(y)):
        raise ValueError("two numbers, x and y or longitude and latitude, such as 6.13,49.61")
    return [x, y]


def _length(value: Any) -> str:
    from densest_formats._maps.units import parse_length

    if parse_length(value, "--within") is None:
        raise ValueError("a length, such as 500m or 2km")
    return str(value).strip()


def _region(value: Any) -> str | list[str]:
    """A file's name, or a geometry in a form that a saved result can hold."""
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    from densest_formats._maps.regions import packed

    return packed(value)


class Near(Transform):
    name = "near"
    is_reading_option = True
    options = (
        Option(
            "near",
            "Keep the disks or shapes that meet a circle round this point, longitude first.",
            _point,
            "X,Y",
            group="Maps",
        ),
        Option("within", "The radius of that circle, such as 5km.", _length, "LENGTH", group="Maps"),
    )

    def validate(self, options: Mapping[str, Any]) -> None:
        if options["near"] is None or options["within"] is None:
            raise InputError("--near and --within go together, as in --near 6.13,49.61 --within 5km. Give both.")

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        from densest_formats._maps.queries import near

        return near(data, options["near"], options["within"])


class Inside(Transform):
    name = "inside"
    is_reading_option = True
    options = (
        Option(
            "inside",
            "Keep the disks or shapes that meet a region: GeoJSON, or another file of shapes.",
            _region,
            "FILE",
            required=True,
            names_file=True,
            group="Maps",
        ),
    )

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        from densest_formats._maps.queries import inside

        return inside(data, options["inside"])
