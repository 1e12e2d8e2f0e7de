"""Ways between longitude and latitude and the coordinates of a map. Points are in the last axis of an array."""

from __future__ import annotations

from typing import Any

import numpy as np

from densest import Disks
from densest.jit import Array

EARTH_KM = Disks.EARTH_RADIUS / 1000


class Degrees:
    """Longitude and latitude as they are."""

    def forward(self, places: Array) -> Array:
        return places

    def back(self, points: Array) -> Array:
        return points

    def is_torn(self, west: float, south: float, east: float, north: float) -> bool:
        """Whether a box of the globe has no outline on the map."""
        return False


class Declared(Degrees):
    """A projected coordinate system, given its pyproj transformer from longitude and latitude."""

    def __init__(self, transformer: Any) -> None:
        self._transformer = transformer

    def forward(self, places: Array) -> Array:
        return np.stack(self._transformer.transform(places[..., 0], places[..., 1]), axis=-1)

    def back(self, points: Array) -> Array:
        return np.stack(self._transformer.transform(points[..., 0], points[..., 1], direction="INVERSE"), axis=-1)


class Azimuthal(Degrees):
    """Kilometres in the azimuthal equidistant projection, which has no seam near its origin."""

    def __init__(self, origin: Array) -> None:
        self.origin, self._frame = origin, _frame(origin)

    def forward(self, places: Array) -> Array:
        return self._flat(_frame(places)[2])

    def back(self, points: Array) -> Array:
        angle = np.minimum(np.hypot(points[..., :1], points[..., 1:]) / EARTH_KM, np.pi)
        return _degrees(_away(self._frame, angle, np.arctan2(points[..., 1:], points[..., :1])))

    def is_torn(self, west: float, south: float, east: float, north: float) -> bool:
        longitude, latitude = turned(self.origin[0] + 180, (west + east) / 2), -self.origin[1]
        return bool(south - 5 <= latitude <= north + 5 and (west - 5 <= longitude <= east + 5 or abs(latitude) > 85))

    def circles(self, places: Array, kilometres: Array, bearings: Array) -> Array:
        """The outline of a disk around each place."""
        return self._flat(_away(_frame(places)[:, :, None], kilometres[:, None, None] / EARTH_KM, bearings[:, None]))

    def _flat(self, vectors: Array) -> Array:
        east, north, up = (vectors @ axis for axis in self._frame)
        distance, bearing = EARTH_KM * np.arctan2(np.hypot(east, north), up), np.arctan2(north, east)
        return np.stack([distance * np.cos(bearing), distance * np.sin(bearing)], axis=-1)


def middle(places: Array) -> Array:
    return _degrees(_frame(places)[2].sum(axis=0))


def turned(longitudes: Any, centre: float) -> Any:
    """The same longitudes, within 180 degrees of a centre."""
    return (longitudes - centre + 180) % 360 - 180 + centre


def _frame(places: Array) -> Array:
    """The unit vectors east, north and up."""
    longitude, latitude = np.radians(places[..., 0]), np.radians(places[..., 1])
    east = np.stack([-np.sin(longitude), np.cos(longitude), 0 * longitude], axis=-1)
    ring = np.cos(latitude)
    up = np.stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)], axis=-1)
    return np.array([east, np.cross(up, east), up])


def _away(frame: Array, angle: Array, bearing: Array) -> Array:
    east, north, up = frame
    return np.asarray(up * np.cos(angle) + (east * np.cos(bearing) + north * np.sin(bearing)) * np.sin(angle))


def _degrees(vectors: Array) -> Array:
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.asarray(np.degrees(np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1)))
