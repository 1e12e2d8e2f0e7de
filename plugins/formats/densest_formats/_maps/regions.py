"""The region of `--inside`, from a file or from Python, in the coordinates of the input."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely
import shapely.affinity

import densest
from densest import Disks, InputError, Shapes
from densest.jit import Array
from densest.plugin import Note, import_extra
from densest_formats._maps.units import system_of

_WGS84 = "OGC:CRS84"
_PIECES = 2_000  # A straight side bends in another system, so it is cut into pieces of this share of the region.
_WORLD = np.array([-180, -90, 180, 90])


def packed(value: Any) -> list[str]:
    """The name of a coordinate system, with 'plane' for the input's own, and the geometry as hexadecimal WKB."""
    try:
        if isinstance(value, list) and len(value) == 2 and all(isinstance(each, str) for each in value):
            shapely.from_wkb(value[1])
            return value
        if isinstance(value, Mapping):
            return ["lonlat", shapely.from_geojson(json.dumps(value)).wkb_hex]
        shapes = value if isinstance(value, Shapes) else Shapes([value] if hasattr(value, "wkb") else value)
    except (InputError, TypeError, shapely.errors.ShapelyError):
        raise ValueError("a file of shapes, a shapely geometry or a GeoDataFrame") from None
    whole = shapely.GeometryCollection(list(shapes.geometries))
    return [shapes.crs or ("lonlat" if shapes.lonlat else "plane"), whole.wkb_hex]


def region_for(data: Disks | Shapes, given: str | list[str]) -> tuple[Any, list[str]]:
    """One geometry, and warnings about it."""
    shapes = _from_file(given) if isinstance(given, str) else _unpacked(*given)
    region = shapely.union_all(shapes.geometries.copy())
    if region.is_empty:
        raise InputError("The region of --inside is empty. Give one with a polygon in it.")
    warnings = [Note.reworded(warning, f"--inside: {warning}") for warning in shapes.warnings]
    source, target = _system_name(shapes), _system_name(data)
    if (shapes.on_globe or (source is None and data.on_globe)) and _has_long_side(region):
        warnings.append(
            Note(
                "region-in-doubt",
                "A side of the region spans over 180 degrees of longitude, and was taken the long way round. To cross "
                "the antimeridian, cut the region there, or write longitudes past 180, such as 190 for -170.",
            )
        )
    if source and target and source != target and data.n:
        region = _reprojected(region, shapes.on_globe, source, data, target)
    elif data.on_globe and not _with_system(Shapes([region]), "lonlat").on_globe:
        raise InputError(
            "The region of --inside is not in longitude and latitude, as the input is. "
            "Declare its coordinate system in its file, or reproject it to EPSG:4326."
        )
    return region, warnings


def _from_file(path: str) -> Shapes:
    try:
        shapes = densest.read(path)
    except InputError as error:
        raise InputError(f"--inside needs a file with one layer of shapes, such as GeoJSON polygons. {error}") from None
    if not isinstance(shapes, Shapes):
        raise InputError(f"--inside needs shapes, and {path} holds a {shapes.describe()}. Give a file of polygons.")
    return shapes


def _unpacked(crs: str, encoded: str) -> Shapes:
    return _with_system(Shapes(shapely.get_parts(shapely.from_wkb(encoded))), crs)


def _with_system(shapes: Shapes, crs: str) -> Shapes:
    system = system_of(crs, "--inside")
    shapes.lonlat, shapes.crs = system.lonlat, system.crs
    return shapes


def _system_name(data: Disks | Shapes) -> str | None:
    return data.crs or (_WGS84 if data.on_globe else None)


def _has_long_side(region: Any) -> bool:
    rings = shapely.get_rings(shapely.get_parts(region))
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    span = abs(np.diff(corners[:, 0]))
    return bool(((span > 180) & (span < 360) & (np.diff(ring) == 0)).any())


def _reprojected(region: Any, is_on_globe: bool, source: str, data: Disks | Shapes, target: str) -> Any:
    pyproj = import_extra("pyproj", "gis", "A region in another coordinate system")
    try:
        forth, back = (
            pyproj.Transformer.from_crs(*way, always_xy=True) for way in ((source, target), (target, source))
        )
        if is_on_globe and not data.on_globe and (place := data.place_of(np.arange(data.n))):
            region = _cut_down(region, back, np.array(place["extent"]))
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"The region of --inside cannot be put in the input's coordinate system ({error}).") from None
    if region.is_empty:
        return region
    west, south, east, north = region.bounds
    fine = shapely.segmentize(region, (max(east - west, north - south) or 1) / _PIECES)
    moved = shapely.transform(fine, lambda corners: np.array(forth.transform(*corners.T)).T)
    if not np.isfinite(shapely.get_coordinates(moved)).all():
        raise InputError("The region of --inside reaches beyond the input's coordinate system. Give a smaller one.")
    parts = shapely.get_parts(moved)
    return shapely.union_all([_unwrapped(part) for part in parts] if data.on_globe else shapely.make_valid(parts))


def _cut_down(region: Any, to_globe: Any, extent: Array) -> Any:
    """The part that is near the input, since a projection may tear or fold what lies far from its middle."""
    margin = (extent[2:] - extent[:2]).max() / 50 + 1
    box = np.array(to_globe.transform_bounds(*(extent[:2] - margin), *(extent[2:] + margin), densify_pts=200))
    west, south, east, north = box if np.isfinite(box).all() else _WORLD
    east += 360 * (east < west)
    near = shapely.box(west, south, east, north)
    return shapely.union_all([shapely.affinity.translate(region, turn) & near for turn in (-360, 0, 360)])


def _unwrapped(part: Any) -> Any:
    """A part whose longitudes jump at 180 as one whose longitudes run on."""
    if part.geom_type != "Polygon":
        return shapely.transform(part, _running_on)
    shell, *holes = map(_enclosed, shapely.get_rings(part))
    for hole in holes:
        for turn in range(-1800, 1801, 360):
            shell -= shapely.affinity.translate(hole, turn)
    return shell


def _running_on(corners: Array) -> Array:
    return np.column_stack([np.unwrap(corners[:, 0], period=360), corners[:, 1]])


def _enclosed(ring: Any) -> Any:
    """A ring that ends a whole turn from its start goes round a pole."""
    corners = _running_on(shapely.get_coordinates(ring))
    if abs(corners[-1, 0] - corners[0, 0]) < 180:
        return shapely.make_valid(shapely.Polygon(corners[:-1]))
    # From its corner nearest to the pole, the way there crosses no side. Going round twice leaves no seam.
    pole = np.copysign(90, corners[:, 1].mean())
    corners = np.roll(corners[:-1], -int(abs(corners[:-1, 1] - pole).argmin()), axis=0)
    corners = _running_on(np.vstack([corners, corners, corners[:1]]))
    return shapely.make_valid(shapely.Polygon([*corners, (corners[-1, 0], pole), (corners[0, 0], pole)]))
