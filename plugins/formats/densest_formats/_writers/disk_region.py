"""The area that some disks cover, as polygons."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from densest import Disks
from densest.jit import Array

_SIDES = 64
_SIDES_NEAR_A_POLE = 720
_GRID = 2.0**-30  # Longitudes on this grid shift by 360 exactly, which leaves no seam.


def disk_region(x: Array, y: Array, radius: Array, lonlat: bool) -> Any:
    """The union of inscribed polygons. On the globe it is cut at the antimeridian, as RFC 7946 asks."""
    x, y, radius = np.unique(np.array([x, y, radius])[:, radius > 0], axis=1)
    if not lonlat:
        return shapely.union_all(shapely.buffer(shapely.points(x, y), radius, quad_segs=_SIDES // 4))
    x = np.round(((x + 180) % 360 - 180) / _GRID) * _GRID
    latitude, angle = np.radians(y), np.minimum(radius / Disks.EARTH_RADIUS, np.pi)
    bent = abs(latitude) + 4 * angle > np.pi / 2
    caps = [
        _caps(x[some], latitude[some], angle[some], sides)
        for some, sides in ((~bent, _SIDES), (bent, _SIDES_NEAR_A_POLE))
    ]
    unrolled = shapely.union_all(_polygons(shapely.make_valid(np.concatenate(caps))))
    turns = [shapely.transform(unrolled, np.array([shift, 0]).__add__) for shift in (-360.0, 0.0, 360.0)]
    return shapely.union_all(
        _polygons(shapely.intersection(shapely.make_valid(turns), shapely.box(-180, -90, 180, 90)))
    )


def _caps(longitude: Array, latitude: Array, angle: Array, sides: int) -> Any:
    """Each disk's eastern outline from north to south, and its mirror image. Longitudes run on past 180."""
    longitude, latitude, angle = longitude[:, None], latitude[:, None], angle[:, None]
    bearing = np.linspace(0, np.pi, sides // 2 + 1)
    east, north = np.sin(angle) * np.sin(bearing), np.sin(angle) * np.cos(bearing)
    outward = np.cos(latitude) * np.cos(angle) - np.sin(latitude) * north
    upward = np.sin(latitude) * np.cos(angle) + np.cos(latitude) * north
    width, height = np.degrees(np.arctan2(east, outward)), np.degrees(np.arctan2(upward, np.hypot(east, outward)))
    # An outline that passes behind a pole goes on along the map's side, up to that pole.
    top = np.where(width[:, :1] > 90, 90, height[:, :1])
    bottom = np.where(width[:, -1:] > 90, -90, height[:, -1:])
    width = np.round(np.hstack([width[:, :1], width, width[:, -1:]]) / _GRID) * _GRID
    height = np.hstack([top, height, bottom]).round(11)
    outline = longitude + np.hstack([width, -width[:, ::-1]]), np.hstack([height, height[:, ::-1]])
    return shapely.polygons(np.stack(outline, axis=-1))


def _polygons(geometries: Any) -> Any:
    """Without the stray lines that repairs and cuts leave."""
    parts = shapely.get_parts(shapely.get_parts(geometries))
    return parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON]
