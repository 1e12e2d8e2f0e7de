"""Geometries in longitude and latitude: their sides are straight in degrees, and distances follow great circles."""

from __future__ import annotations

from typing import Any

import numpy as np

from densest._inputs.box_index import BoxIndex, turns
from densest._inputs.places import EARTH_RADIUS, directions, disk_bounds
from densest.jit import Array

_TOUCHING = 1e-10  # In Earth radii: under a millimetre.
_MOST_PAIRS = 1 << 18
_FEW_SIDES = 32


def fits_globe(bounds: Array) -> bool:
    """GeoJSON is often in other units without saying so, and world maps often overshoot the poles by a hair."""
    return not ((abs(bounds[1::2]) > 90.001).any() or (abs(bounds[::2]) > 540).any())


def simple_parts(geometries: Any) -> tuple[Array, Array]:
    """The points, lines and polygons in some geometries, and the number of the geometry that each is from."""
    import shapely

    parts, owner = shapely.get_parts(np.array(geometries, object, ndmin=1), return_index=True)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, outer = shapely.get_parts(parts, return_index=True)
        owner = owner[outer]
    is_real = ~shapely.is_empty(parts)
    return parts[is_real], owner[is_real]


def meet_region(geometries: Array, region: Any) -> Array:
    """Which geometries intersect a region, whatever multiples of 360 their longitudes are written with."""
    import shapely

    meets = np.zeros(len(geometries), np.bool_)
    if len(geometries):
        bounds, (west, south, east, north) = shapely.bounds(geometries).T, region.bounds
        meets |= ((north >= 90) & (bounds[3] >= 90)) | ((south <= -90) & (bounds[1] <= -90))
        for turn in turns(west, east, bounds[0].min(), bounds[2].max()):
            turned = shapely.transform(region, np.array([turn, 0]).__add__)
            shapely.prepare(turned)
            meets |= shapely.intersects(turned, geometries)
    return meets


def meet_cap(geometries: Array, x: float, y: float, radius: float) -> Array:
    """Which geometries come within some metres of a point."""
    import shapely

    meets = meet_region(geometries, shapely.Point(x, y))
    sides, owner = _sides(geometries)
    for start in range(0, len(owner), _MOST_PAIRS):
        batch = slice(start, start + _MOST_PAIRS)
        caps = np.repeat([[x], [y], [radius]], len(owner[batch]), axis=1)
        meets[owner[batch][_reach(caps, sides[:, batch])]] = True
    return meets


def caps_meet(x: Array, y: Array, radius: Array, region: Any) -> Array:
    """Which points are within their radius, in metres, of a region."""
    import shapely

    meets = meet_region(shapely.points(x, y), region)
    sides, _ = _sides(region)
    if sides.shape[1] > _FEW_SIDES:  # A few sides settle the wide caps, which are near a great many.
        _mark_reaching(meets, x, y, radius, sides[:, :: 1 + sides.shape[1] // _FEW_SIDES])
    _mark_reaching(meets, x, y, radius, sides)
    return meets


def _mark_reaching(meets: Array, x: Array, y: Array, radius: Array, sides: Array) -> None:
    index = BoxIndex(np.concatenate([np.minimum(sides[:2], sides[2:]), np.maximum(sides[:2], sides[2:])]), True)
    caps, bounds, outside = np.array([x, y, radius]), disk_bounds(x, y, radius, True), np.flatnonzero(~meets)
    size = max(1, 4 * _MOST_PAIRS // sides.shape[1])  # A batch must fit even if each cap is near every side.
    for start in range(0, len(outside), size):
        batch = outside[start : start + size]
        asked, side = index.pairs(bounds[:, batch])
        meets[batch[asked[_reach(caps[:, batch[asked]], sides[:, side])]]] = True


def _sides(geometries: Any) -> tuple[Array, Array]:
    """Rows of x and y at one end and at the other, and each side's geometry. A point is a side of no length."""
    import shapely

    parts, owner = simple_parts(geometries)
    rings, polygon = shapely.get_rings(parts, return_index=True)
    is_thin = shapely.get_dimensions(parts) < 2
    corners, line = shapely.get_coordinates(np.concatenate([rings, parts[is_thin]]), return_index=True)
    following = np.arange(len(line)) + (np.diff(line, append=-1) == 0)
    return np.concatenate([corners.T, corners[following].T]), np.concatenate([owner[polygon], owner[is_thin]])[line]


def _reach(caps: Array, sides: Array) -> Array:
    """Whether each cap meets the side in the same column.

    A side strays from its chord through the Earth by at most an eighth of the square of its span in radians, so it
    is halved until the distance to the chord settles the matter.
    """
    centre, reach = directions(caps[0], caps[1]), 2 * np.sin(np.minimum(caps[2] / EARTH_RADIUS, np.pi) / 2) + _TOUCHING
    meets, pair = np.zeros(len(reach), np.bool_), np.arange(len(reach))
    while len(pair):
        start = directions(sides[0], sides[1])
        chord, away = directions(sides[2], sides[3]) - start, centre[:, pair] - start
        along = np.clip((chord * away).sum(axis=0) / np.maximum((chord * chord).sum(axis=0), 1e-300), 0, 1)
        gap = np.linalg.norm(away - along * chord, axis=0) - reach[pair]
        stray = np.radians(abs(sides[2:] - sides[:2]).sum(axis=0)) ** 2 / 8
        meets[pair[(gap + stray <= _TOUCHING) | (np.linalg.norm(away, axis=0) <= reach[pair])]] = True
        is_open = (gap <= stray) & ~meets[pair]
        pair, sides = np.tile(pair[is_open], 2), sides[:, is_open]
        middle = (sides[:2] + sides[2:]) / 2
        sides = np.block([[sides[:2], middle], [middle, sides[2:]]])
    return meets
