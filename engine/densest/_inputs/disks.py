"""Closed disks in the plane or on the globe, joined where they meet."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from densest._base.errors import InputError
from densest._base.text import counted
from densest._inputs.base import Input, Labels, require_eastwards, row_name
from densest._inputs.places import EARTH_RADIUS, Place, disk_bounds, map_place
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
            across = (self.x - west) % 360 <= (east - west if east >= west else east - west + 360)
        else:
            require_eastwards(west, east)
            across = (self.x >= west) & (self.x <= east)
        return np.flatnonzero(across & (self.y >= south) & (self.y <= north))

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
