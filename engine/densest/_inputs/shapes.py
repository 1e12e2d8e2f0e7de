"""Shapely geometries, joined where they intersect."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from densest._base.errors import InputError
from densest._base.text import counted
from densest._inputs.base import Columns, Input, Labels, require_eastwards, row_name
from densest._inputs.places import Place, map_place
from densest._inputs.weights import Locate
from densest.jit import Array, frozen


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
            self.warnings = (f"Repaired {counted(len(invalid), 'invalid shape')}. The first is {first}.",)
            shapes[invalid] = shapely.make_valid(shapes[invalid])
        self.geometries = frozen(shapes)

    def inside_box(self, west: float, south: float, east: float, north: float) -> Array:
        """The shapes that meet a box."""
        import shapely

        require_eastwards(west, east)
        return np.flatnonzero(shapely.intersects(self.geometries, shapely.box(west, south, east, north)))

    def place_of(self, vertices: Array) -> Place | None:
        """Part by part, since a shape that lies across 180 is cut in two there."""
        import shapely

        parts, owner = shapely.get_parts(self.geometries[vertices], return_index=True)
        is_real = ~shapely.is_empty(parts)
        if not is_real.any():
            return None
        parts, owner = parts[is_real], owner[is_real]
        size = shapely.area(parts)
        size[np.bincount(owner, size)[owner] == 0] = 1
        x, y = shapely.get_coordinates(shapely.centroid(parts)).T
        bounds = shapely.bounds(parts).T
        lonlat = self.lonlat and bool(abs(bounds[1::2]).max() <= 90)  # GeoJSON is often in other units, unsaid.
        return map_place(x, y, size / np.bincount(owner, size)[owner], bounds, lonlat, self.crs)

    def own_columns(self, vertices: Array) -> Columns:
        return [("geometry", list(self.geometries[vertices]))]

    def describe(self) -> str:
        return f"set of {counted(self.n, 'shape')}"

    def content(self) -> Iterable[Array | str]:
        import shapely

        encoded = shapely.to_wkb(self.geometries, output_dimension=2, byte_order=1)
        return (np.frombuffer(b"".join(encoded), np.uint8),)
