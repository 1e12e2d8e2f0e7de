"""The part of some disks or shapes that is near a point or meets a region."""

from __future__ import annotations

import math

import numpy as np

from densest import Disks, InputError, Shapes
from densest.jit import Array
from densest.plugin import Input, Note, counted
from densest_formats._maps.units import LONLAT, System, parse_length, scale, system_of

_NOTICEABLE_STRETCH = 0.02


def near(data: Input, point: list[float], within: str) -> Input:
    data, (x, y) = _mapped(data, "--near"), point
    system = LONLAT if data.on_globe else system_of(None if data.lonlat else data.crs, "--near")
    radius, unit = parse_length(within, "--within") or (0, "")
    if unit:
        radius *= scale(unit, system, f"--within {within}")
    elif system.lonlat and radius:
        raise InputError(
            f"--within {within} has no unit, and the coordinates are longitude and latitude. "
            f"Write {radius:g}m or {radius:g}km."
        )
    if system.lonlat and (abs(x) > 360 or abs(y) > 90):
        raise InputError(f"--near {x:.10g},{y:.10g} is not on the globe. Give the longitude and then the latitude.")
    part = _kept(data, data.meeting_circle(x, y, radius), f"within {within} of {x:.10g}, {y:.10g}")
    return part.with_warnings(*_stretch(system, x, y, within)) if unit and part.n else part


def inside(data: Input, given: str | list[str]) -> Input:
    from densest_formats._maps.regions import region_for

    data = _mapped(data, "--inside")
    region, warnings = region_for(data, given)
    name = given if isinstance(given, str) else "the given region"
    return _kept(data, data.meeting_region(region), f"meeting {name}").with_warnings(*warnings)


def _mapped(data: Input, flag: str) -> Disks | Shapes:
    if not isinstance(data, Disks | Shapes):
        raise InputError(f"{flag} needs disks or shapes, not a {data.describe()}. Leave it out.")
    return data


def _kept(data: Disks | Shapes, rows: Array, where: str) -> Input:
    part = data.subset(rows).with_reading(f"kept {len(rows):,} of {counted(data.n, data.kind[:-1])}, {where}")
    if len(rows) or not data.n or (place := data.place_of(np.arange(data.n))) is None:
        return part
    west, south, east, north = place["extent"]
    across, up = ("longitude", "latitude") if place["lonlat"] else ("x", "y")
    return part.with_warnings(
        Note(
            "nothing-there",
            f"There are no {data.kind} {where}. They cover {across} {west:.7g} to {east:.7g} and {up} {south:.7g} to "
            f"{north:.7g}. Check the place, and that its {across} comes first.",
        )
    )


def _stretch(system: System, x: float, y: float, within: str) -> list[str]:
    """Lengths are the map's own, as radii are. On some maps that is far from the truth."""
    if system.crs is None or system.metres is None:
        return []
    import pyproj

    try:
        projection = pyproj.Proj(system.crs)
        factors = projection.get_factors(*projection(x, y, inverse=True))
    except pyproj.exceptions.ProjError:
        return []
    stretch = max(factors.tissot_semimajor, factors.tissot_semiminor, key=lambda factor: abs(factor - 1))
    if not _NOTICEABLE_STRETCH < abs(stretch - 1) < math.inf:
        return []
    return [
        Note(
            "stretched-map",
            f"--within {within} is measured on the map, where lengths are up to {stretch:.2f} times those on the "
            "ground. For true distances, reproject to EPSG:4326.",
        )
    ]
