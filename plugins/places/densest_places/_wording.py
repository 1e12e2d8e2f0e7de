"""A result's `place` in words. docs/reference/results.md lists its keys."""

from __future__ import annotations

from typing import Any

_LISTED_SPANS = 3
_IN_TOWN_KM = 25
_NO_DAY = "1970-01-01T"  # What a time of day alone is read with.


def place_lines(place: dict[str, Any]) -> list[str]:
    """The first line stands alone, and any other adds detail."""
    if "spans" in place:
        spans = place["spans"]
        rest = f"; and in {len(spans) - _LISTED_SPANS:,} more" if len(spans) > _LISTED_SPANS else ""
        return ["; ".join(map(_span, spans[:_LISTED_SPANS])) + rest]
    if "centre" not in place:
        return []
    (x, y), (west, south, east, north) = place["centre"], place["extent"]
    if place["lonlat"]:
        centre = _position(x, y)
        across = " across 180" if west > east else ""
        extent = f"longitude {west:.4f} to {east:.4f}{across}, latitude {south:.4f} to {north:.4f}"
    else:
        centre = f"x {x:.8g}, y {y:.8g}" + (
            f" ({_position(*place['centre_lonlat'])})" if place["centre_lonlat"] else ""
        )
        extent = f"x {west:.8g} to {east:.8g}, y {south:.8g} to {north:.8g}"
    return [f"{_town(place['town'])}centred on {centre}", f"covering {extent}"]


def _position(longitude: float, latitude: float) -> str:
    return f"longitude {longitude:.4f}, latitude {latitude:.4f}"


def _town(town: dict[str, Any] | None) -> str:
    if town is None:
        return ""
    name, distance = f"{town['name']}, {town['country']}", town["distance_km"]
    if distance <= _IN_TOWN_KM:
        return f"near {name} ({distance:g} km; GeoNames), "
    return f"{distance:,.0f} km from {name} (GeoNames), "


def _span(span: dict[str, Any]) -> str:
    ends = [span["start"], span["end"]]
    if all(isinstance(end, str) for end in ends):
        if all(end.startswith(_NO_DAY) for end in ends):
            ends = [end.removeprefix(_NO_DAY) for end in ends]
        elif all(end.endswith("T00:00:00") for end in ends):
            ends = [end.removesuffix("T00:00:00") for end in ends]
    start, end = (end.replace("T", " ") if isinstance(end, str) else f"{end:,}" for end in ends)
    return ("" if span["group"] is None else f"{span['group']}, ") + f"from {start} to {end}"
