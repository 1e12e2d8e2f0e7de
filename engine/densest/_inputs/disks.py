"""Closed disks in the plane or on the globe, joined where they meet."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from densest._base.errors import InputError
from densest._base.text import counted
from densest._inputs.base import Input, Labels, require_eastwards
from densest._inputs.box_index import BoxIndex
from densest._inputs.bulk import unmasked
from densest._inputs.globe import caps_meet, simple_parts
from densest._inputs.places import EARTH_RADIUS, Place, disk_bounds, map_place
from densest._inputs.rows import row_name
from densest._inputs.weights import Locate
from densest.jit import Array, frozen

_ROUNDING = 4 * np.finfo(np.float64).eps
_LARGEST = 1e150  # Squares must not overflow.


class Disks(Input):
    """Disks with centres `(x, y)` and a `radius` each, or one for all. Touching counts as meeting.

    With `lonlat=True`, x and y are longitude and latitude in degrees, radii are in metres, and distances are along
    great circles. Otherwise all three share one unit. `locate` names a row, counted from 0, in an error message.

    >>> Disks([0, 2, 9], [0, 0, 0], 1)
    <set of 3 disks in the plane>
    """

    EARTH_RADIUS = EARTH_RADIUS
    """In metres."""

    crs: str | None = None
    """The coordinate system that was declared, unless it is WGS 84."""

    kind = "disks"
    noun = "disk"
    _by_vertex = ("x", "y", "radius")

    def __init__(
        self,
        x: Iterable[Any],
        y: Iterable[Any],
        radius: Iterable[Any] | float,
        *,
        lonlat: bool = False,
        labels: Labels | None = None,
        locate: Locate = row_name,
    ) -> None:
        self.lonlat = bool(lonlat)
        self.x = _finite(x, "longitude" if lonlat else "x", locate)
        self.y = _finite(y, "latitude" if lonlat else "y", locate)
        is_one = isinstance(radius, str) or not np.iterable(radius)
        self.radius = _finite(np.full(len(self.x), radius) if is_one else radius, "radius", locate)
        if not len(self.x) == len(self.y) == len(self.radius):
            raise InputError("The coordinates and radii differ in length. Give x, y and a radius for each disk.")
        super().__init__(len(self.x), labels)
        _refuse(self.radius < 0, self.radius, "the radius {} is negative. Correct it or drop the row.", locate)
        if lonlat:
            remedy = "Check that the columns are not swapped, and that they are in degrees."
            _refuse(abs(self.y) > 90, self.y, f"the latitude {{}} is past 90. {remedy}", locate)
            _refuse(abs(self.x) > 360, self.x, f"the longitude {{}} is past 360. {remedy}", locate)

    @cached_property
    def balls(self) -> Array:
        """The disks in the form that `densest.kernels.meet` takes: the five rows x, y, z, sine and cosine.

        On the globe, centres lie on a sphere of diameter 1, and the last two rows belong to half the angular radius.
        In the plane, z is 0, the sine is the radius and the cosine is 1. Each radius is widened by the rounding
        error of its numbers, so that disks that touch as written do meet.
        """
        if not self.lonlat:
            widened = self.radius + _ROUNDING * (abs(self.x) + abs(self.y) + self.radius)
            return frozen(np.array([self.x, self.y, np.zeros(self.n), widened, np.ones(self.n)]))
        longitude, latitude = np.radians(self.x), np.radians(self.y)
        half_angle = np.minimum(self.radius / self.EARTH_RADIUS + 4 * _ROUNDING, np.pi) / 2
        ring = np.cos(latitude) / 2
        centre = ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude) / 2
        return frozen(np.array([*centre, np.sin(half_angle), np.cos(half_angle)]))

    def inside_box(self, west: float, south: float, east: float, north: float) -> Array:
        """The disks whose centres lie in a box. On the globe it runs from west eastwards, across 180 if need be."""
        if self.lonlat:
            width = east - west if east >= west else east - west + 360
            box = [west % 360, south, west % 360 + min(max(width, 0), 360), north]
        else:
            require_eastwards(west, east)
            box = [west, south, east, north]
        rows = self._index.candidates(np.array([box], np.float64).T)
        x, y = self.x[rows], self.y[rows]
        across = (x - west) % 360 <= width if self.lonlat else (x >= west) & (x <= east)
        return np.asarray(rows[across & (y >= south) & (y <= north)])

    def meeting_circle(self, x: float, y: float, radius: float) -> Array:
        """The ascending numbers of the disks that would be joined to one more, which is given in the same units."""
        circle = Disks([x], [y], radius, lonlat=self.lonlat, locate=lambda _: "The circle")
        rows = self._index.candidates(disk_bounds(circle.x, circle.y, circle.radius, self.lonlat))
        one, others = circle.balls, self.balls[:, rows]
        touch = ((others[:3] - one[:3]) ** 2).sum(axis=0) <= (one[3] * others[4] + one[4] * others[3]) ** 2
        return np.asarray(rows[touch | (self.lonlat & (one[4] * others[4] <= one[3] * others[3]))])

    def meeting_region(self, region: Any) -> Array:
        """The ascending numbers of the disks that meet a shapely geometry in the same coordinates."""
        import shapely

        rows = self._index.candidates(shapely.bounds(simple_parts(region)[0]).T)
        x, y = self.x[rows], self.y[rows]
        if not len(rows):
            return rows
        if self.lonlat:
            return np.asarray(rows[caps_meet(x, y, self.radius[rows], region)])
        shapely.prepare(region := copy.copy(region))
        return np.asarray(rows[shapely.dwithin(region, shapely.points(x, y), self.balls[3, rows])])

    @property
    def on_globe(self) -> bool:
        """Whether places are found by longitude and latitude."""
        return self.lonlat

    @cached_property
    def _index(self) -> BoxIndex:
        return BoxIndex(disk_bounds(self.x, self.y, self.radius, self.lonlat), self.lonlat)

    def place_of(self, vertices: Array) -> Place:
        x, y = self.x[vertices], self.y[vertices]
        bounds = disk_bounds(x, y, self.radius[vertices], self.lonlat)
        return map_place(x, y, np.ones(len(x)), bounds, self.lonlat, self.crs)

    def spelled(self, count: int) -> list[str]:
        form = (
            "longitude {:.10g}, latitude {:.10g}, radius {:.10g} m"
            if self.lonlat
            else "x {:.10g}, y {:.10g}, radius {:.10g}"
        )
        rows = enumerate(super().spelled(count))
        return [f"{label}: {form.format(self.x[row], self.y[row], self.radius[row])}" for row, label in rows]

    def describe(self) -> str:
        return f"set of {counted(self.n, 'disk')} {'on the globe' if self.lonlat else 'in the plane'}"

    def content(self) -> Iterable[Array | str]:
        return self.x, self.y, self.radius, "globe" if self.lonlat else "plane"


def _finite(values: Any, name: str, locate: Locate) -> Array:
    values = unmasked(values, f"{name} values")
    values = values if hasattr(values, "__array__") or not np.iterable(values) else list(values)
    try:
        numbers = np.array(values, np.float64)
    except (TypeError, ValueError):
        numbers = np.array([_number(value, name, row, locate) for row, value in enumerate(values)])
    if numbers.ndim != 1:
        raise InputError(f"The {name} values must be a flat sequence, one for each disk.")
    _refuse(np.isnan(numbers), numbers, f"the {name} is missing. Fill it in or drop the row.", locate)
    _refuse(abs(numbers) > _LARGEST, numbers, f"the {name} {{}} is too large. Correct it or drop the row.", locate)
    return frozen(numbers)


def _number(value: Any, name: str, row: int, locate: Locate) -> float:
    try:
        return np.nan if value is None or (isinstance(value, str) and not value.strip()) else float(value)
    except (TypeError, ValueError):
        raise InputError(f"{locate(row)}: the {name} {str(value)!r:.60} is not a number. Correct it.") from None


def _refuse(wrong: Array, values: Array, complaint: str, locate: Locate) -> None:
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(f"{locate(row)}: {complaint.format(f'{values[row]:.15g}')}")
