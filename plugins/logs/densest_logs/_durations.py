"""Spans of time as users write them."""

from __future__ import annotations

import re
from datetime import timedelta
from fractions import Fraction
from typing import Any

SECONDS: dict[str, Fraction | int] = {"ms": Fraction(1, 1000), "s": 1, "min": 60, "h": 3600, "d": 86_400, "w": 604_800}
MONTHS = {"mo": 1, "y": 12}
_SPAN = r"(\d+\.?\d*(?:e[+-]?\d\d?)?|\.\d+) ?(ms|s|min|h|d|w|mo|y|)"


def duration(value: Any, least: int = 1) -> str:
    """A parser for an option. With `least` 0, a span may be empty."""
    text = (
        f"{value.total_seconds():f}".rstrip("0").rstrip(".") + "s"
        if isinstance(value, timedelta)
        else str(value).strip().lower()
    )
    if not re.fullmatch(_SPAN, text) or (least and not parts_of(text)[0]):
        raise ValueError(
            "a positive number with one of the units ms, s, min, h, d, w, mo and y, such as 7d, or a bare number"
        )
    number, unit = parts_of(text)
    if unit in MONTHS and (number.denominator > 1 or not least):
        raise ValueError("a whole number of months or years" if least else "a fixed length, such as 30d")
    return text


def parts_of(span: str) -> tuple[Fraction, str]:
    number, unit = re.findall(f"^{_SPAN}$", span)[0]
    return Fraction(number), unit
