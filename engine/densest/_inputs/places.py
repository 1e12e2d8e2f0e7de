"""Where some disks or shapes are: their centre, their extent and their position on the Earth."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np

from densest.jit import Array

Place = dict[str, Any]
EARTH_RADIUS = 6_371_008.8
_NO_DIRECTION = 1e-9


def directions(longitude: Any, latitude: Any) -> Array:
    """Unit vectors from the Earth's centre, as three rows."""
    east, north = np.radians(longitude), np.radians(latitude)
    return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def metres_from(longitude: float, latitude: float, x: Any, y: Any) -> Array:
    """Along great circles."""
    here, there = directions([longitude], [latitude]), directions(x, y)
    apart, together = np.linalg.norm(there - here, axis=0), np.linalg.norm(there + here, axis=0)
    return np.asarray(2 * EARTH_RADIUS * np.arctan2(apart, together))


def disk_bounds(x: Array, y: Array, radius: Array, lonlat: bool) -> Array:
    """Rows of west, south, east and north. On the globe, longitudes may run past 180."""
    if not lonlat:
        return np.array([x - radius, y - radius, x + radius, y + radius])
    angle = radius / EARTH_RADIUS
    south, north = y - np.degrees(angle), y + np.degrees(angle)
    half = np.degrees(np.arcsin(np.clip(np.sin(angle) / np.cos(np.radians(y)), 0, 1)))
    half[(south <= -90) | (north >= 90)] = 180
    return np.array([x - half, np.maximum(south, -90), x + half, np.minimum(north, 90)])


def map_place(x: Array, y: Array, shares: Array, bounds: Array, lonlat: bool, crs: str | None) -> Place:
    """The place of some pieces, from their centres, how much each counts, and the four rows of their bounds."""
    if lonlat:
        centre = _mean_on_globe(x, y, shares)
        west, east = _shortest_arc(bounds[0], bounds[2])
    else:
        centre = float(np.average(x, weights=shares)), float(np.average(y, weights=shares))
        west, east = bounds[0].min(), bounds[2].max()
    on_earth = _on_earth(*centre, crs) if crs else centre if lonlat else None
    return {
        "centre": _tidy(*centre),
        "extent": _tidy(west, bounds[1].min(), east, bounds[3].max()),
        "lonlat": lonlat,
        "crs": crs,
        "centre_lonlat": _tidy(*on_earth) if on_earth else None,
        "town": None,
    }


def _tidy(*numbers: float) -> list[float]:
    return [float(f"{number:.14g}") + 0.0 for number in numbers]


def _mean_on_globe(x: Array, y: Array, shares: Array) -> tuple[float, float]:
    mean = np.average(directions(x, y), axis=1, weights=shares)
    if np.linalg.norm(mean) < _NO_DIRECTION:  # Spread evenly round the globe, so any member will do.
        mean = directions(x[0], y[0])
    longitude, latitude = math.atan2(mean[1], mean[0]), math.atan2(mean[2], math.hypot(mean[0], mean[1]))
    return round(math.degrees(longitude), 9), round(math.degrees(latitude), 9)


def _shortest_arc(west: Array, east: Array) -> tuple[float, float]:
    """The longitudes that hold some arcs: all but the widest gap. West is beyond east where they cross 180."""
    start = (west + 180) % 360 - 180
    order = np.argsort(start)
    start, reached = start[order], np.maximum.accumulate((start + (east - west))[order])
    before = np.maximum(np.concatenate([[-np.inf], reached[:-1]]), reached[-1] - 360)
    gap = int((start - before).argmax())
    if start[gap] <= before[gap]:
        return -180, 180
    return round(start[gap], 9), round(180 - (180 - before[gap]) % 360, 9)


@lru_cache(maxsize=16)
def transformer(source: str, target: str) -> Any:
    """From one coordinate system to another, with x first. None if pyproj is missing or knows no way."""
    try:
        import pyproj
    except ImportError:
        return None
    try:
        return pyproj.Transformer.from_crs(source, target, always_xy=True)
    except pyproj.exceptions.ProjError:
        return None


def _on_earth(x: float, y: float, crs: str) -> tuple[float, float] | None:
    if (way := transformer(crs, "OGC:CRS84")) is None:
        return None
    longitude, latitude = way.transform(x, y)
    return (round(longitude, 7), round(latitude, 7)) if math.isfinite(longitude) and abs(latitude) <= 90 else None
