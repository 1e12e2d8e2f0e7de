"""Shapely geometries, joined where they intersect."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from densest._base.errors import InputError
from densest._base.notes import Note
from densest._base.text import counted
from densest._inputs.base import Columns, Input, Labels, require_eastwards
from densest._inputs.box_index import BoxIndex
from densest._inputs.globe import fits_globe, meet_cap, meet_region, simple_parts
from densest._inputs.places import Place, disk_bounds, map_place
from densest._inputs.rows import row_name
from densest._inputs.weights import Locate
from densest.jit import Array, frozen

_ROUNDING = 4 * np.finfo(np.float64).eps


class Shapes(Input):
    """Shapely geometries, or those of a GeoSeries or GeoDataFrame. Touching counts; an empty one meets nothing.

    Sides are straight in the given coordinates, whatever their unit. An invalid geometry is repaired, with a
    warning. `locate` names a row, counted from 0, in a message.

    >>> from shapely import box
    >>> Shapes([box(0, 0, 1, 1), box(1, 1, 2, 2)])
    <set of 2 shapes>
    """

    lonlat: bool = False
    """Whether the coordinates were declared to be longitude and latitude."""

    crs: str | None = None
    """The coordinate system that was declared, unless it is WGS 84."""

    kind = "shapes"
    noun = "shape"
    _by_vertex = ("geometries",)

    def __init__(self, geometries: Iterable[Any], *, labels: Labels | None = None, locate: Locate = row_name) -> None:
        import shapely

        geometries = getattr(geometries, "geometry", geometries)
        if hasattr(crs := getattr(geometries, "crs", None), "is_geographic"):
            self._declare(crs)
        if not np.iterable(geometries):
            raise InputError("Shapes takes several geometries. Put them in a list.")
        shapes = np.fromiter(geometries, object)
        super().__init__(len(shapes), labels)
        for row in np.flatnonzero(~shapely.is_geometry(shapes))[:1].tolist():
            fault = "is missing" if shapes[row] is None else f"is a {type(shapes[row]).__name__}, not a shapely one"
            raise InputError(f"{locate(row)}: the geometry {fault}. Correct it or drop the row.")
        corners, owner = shapely.get_coordinates(shapes, return_index=True)
        for row in owner[~np.isfinite(corners).all(axis=1)][:1].tolist():
            raise InputError(f"{locate(row)}: a coordinate is missing or infinite. Correct it or drop the row.")
        if invalid := np.flatnonzero(~shapely.is_valid(shapes)).tolist():
            first = f"{locate(invalid[0])}: {shapely.is_valid_reason(shapes[invalid[0]])}"
            self.warnings = (
                Note("repaired-shapes", f"Repaired {counted(len(invalid), 'invalid shape')}. The first is {first}."),
            )
            shapes[invalid] = shapely.make_valid(shapes[invalid])
        self.geometries = frozen(shapes)

    def inside_box(self, west: float, south: float, east: float, north: float) -> Array:
        """The shapes that meet a box. On the globe it runs from west eastwards, across 180 if need be."""
        import shapely

        if self.on_globe and not -180 <= west <= east <= 180:
            width = min(east - west, 360) if east >= west else (east - west) % 360
            west = west if abs(west) <= 360 else west % 360
            return self.meeting_region(shapely.box(west, south, west + width, north))
        require_eastwards(west, east)
        rows = self._index.candidates(np.array([[west, south, east, north]], np.float64).T)
        return np.asarray(rows[shapely.intersects(self.geometries[rows], shapely.box(west, south, east, north))])

    def meeting_circle(self, x: float, y: float, radius: float) -> Array:
        """The ascending numbers of the shapes that come within a distance of a point: in metres, if `on_globe`."""
        import shapely

        circle = np.array([[x], [y], [radius]], np.float64)
        rows = self._index.candidates(disk_bounds(circle[0], circle[1], circle[2], self.on_globe))
        if self.on_globe:
            return np.asarray(rows[meet_cap(self.geometries[rows], x, y, radius)])
        reach = radius + _ROUNDING * (abs(x) + abs(y) + radius)
        return np.asarray(rows[shapely.distance(self.geometries[rows], shapely.Point(x, y)) <= reach])

    def meeting_region(self, region: Any) -> Array:
        """The ascending numbers of the shapes that meet a shapely geometry in the same coordinates."""
        import shapely

        boxes = shapely.bounds(simple_parts(region)[0]).T
        if self.on_globe:
            boxes[::2, (boxes[1] <= -90) | (boxes[3] >= 90)] = [[-180], [180]]  # A pole has every longitude.
        rows = self._index.candidates(boxes)
        if self.on_globe:
            return np.asarray(rows[meet_region(self.geometries[rows], region)])
        shapely.prepare(region := copy.copy(region))
        return np.asarray(rows[shapely.intersects(region, self.geometries[rows])])

    @cached_property
    def on_globe(self) -> bool:
        """Whether places are found by longitude and latitude: they were declared, and the coordinates bear it out."""
        import shapely

        return self.lonlat and fits_globe(shapely.bounds(self.geometries.copy()).T)

    @cached_property
    def _index(self) -> BoxIndex:
        import shapely

        return BoxIndex(shapely.bounds(self.geometries.copy()).T, self.on_globe)

    def _declare(self, crs: Any) -> None:
        self.lonlat = crs.is_geographic and crs.axis_info[0].unit_name == "degree"
        if crs.is_projected or (self.lonlat and not crs.equals("OGC:CRS84", ignore_axis_order=True)):
            self.crs = crs.to_string()

    def place_of(self, vertices: Array) -> Place | None:
        """Part by part, since a shape that lies across 180 is cut in two there."""
        import shapely

        parts, owner = simple_parts(self.geometries[vertices])
        if not len(parts):
            return None
        size = shapely.area(parts)
        size[np.bincount(owner, size)[owner] == 0] = 1
        x, y = shapely.get_coordinates(shapely.centroid(parts)).T
        bounds = shapely.bounds(parts).T
        return map_place(x, y, size / np.bincount(owner, size)[owner], bounds, self.on_globe, self.crs)

    def own_columns(self, vertices: Array) -> Columns:
        return [("geometry", list(self.geometries[vertices]))]

    def describe(self) -> str:
        return f"set of {counted(self.n, 'shape')}"

    def content(self) -> Iterable[Array | str]:
        import shapely

        encoded = shapely.to_wkb(self.geometries, output_dimension=2, byte_order=1)
        return (np.frombuffer(b"".join(encoded), np.uint8),)
