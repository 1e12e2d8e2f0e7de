"""Checks where a result says that its answer is."""

from __future__ import annotations

import math
from typing import Any

from densest import VerificationError

_DEGREES_BETWEEN_DATUMS = 0.01  # The way to WGS 84 depends on the grids that pyproj has.


def check_place(actual: dict[str, Any], place: dict[str, Any]) -> None:
    """All but the town, which depends on what is installed."""
    for key in sorted({*place, *actual} - {"town"}):
        slack = _DEGREES_BETWEEN_DATUMS if key == "centre_lonlat" and actual.get("crs") else 1e-8
        if not _agree(place.get(key), actual.get(key), slack):
            raise VerificationError(f"place.{key} is {actual.get(key)} for the listed vertices, not {place.get(key)}")


def _agree(claimed: Any, actual: Any, slack: float) -> bool:
    if isinstance(claimed, list) and isinstance(actual, list) and len(claimed) == len(actual):
        return all(_agree(one, other, slack) for one, other in zip(claimed, actual, strict=True))
    if isinstance(claimed, float) and isinstance(actual, float):
        return math.isclose(claimed, actual, rel_tol=1e-12, abs_tol=slack)
    return bool(claimed == actual)
