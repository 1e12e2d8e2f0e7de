"""Lengths and coordinate systems, kept apart so that degrees never pass for metres."""

from __future__ import annotations

import math
import re
from typing import Any, NamedTuple

from densest import InputError
from densest.plugin import Note, import_extra
from densest_formats._patterns import pattern

METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344, "nmi": 1852.0}
_LENGTH = pattern(r"\s*([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?)\s*([a-z]*)\s*", re.IGNORECASE)
_WGS84 = pattern(r"lonlat|(.*[:/])?CRS:?84|.*EPSG[:/][0-9.]*[:/]?(4326|4979)", re.IGNORECASE)


class System(NamedTuple):
    """What the coordinates mean."""

    lonlat: bool = False
    metres: float | None = None
    """The length of a radius of 1, if known."""
    unit: str = ""
    crs: str | None = None
    """The name to write back, where it is not GeoJSON's default."""
    warnings: tuple[str, ...] = ()


LONLAT = System(True, 1.0, "metre")
PLANE = System()


def system_of(crs: Any, origin: str) -> System:
    """From 'lonlat', 'plane', or anything that pyproj takes."""
    if crs is None or str(crs) == "plane":
        return PLANE
    if _WGS84.fullmatch(str(crs)):
        return LONLAT
    pyproj = import_extra("pyproj", "gis", f"The coordinate system {str(crs)!r:.60}")
    try:
        known = pyproj.CRS.from_user_input(crs)
        axis = known.axis_info[0]
    except (pyproj.exceptions.CRSError, IndexError):
        raise InputError(
            f"{origin}: the coordinate system {str(crs)!r:.60} is unknown. Give --crs lonlat, plane or an EPSG code."
        ) from None
    authority = known.to_authority()
    name = "urn:ogc:def:crs:{}::{}".format(*authority) if authority else known.to_wkt()
    if known.is_geographic and math.isclose(axis.unit_conversion_factor, math.radians(1)):
        return System(True, 1.0, "metre", None if _WGS84.fullmatch(name) else name)
    if known.is_geographic or known.is_geocentric:
        raise InputError(f"{origin}: {known.name} is neither in degrees nor a flat map. Reproject it to EPSG:4326.")
    if not known.is_projected:
        return PLANE
    method = known.coordinate_operation.method_name if known.coordinate_operation else ""
    stretched = re.search("(?<!Transverse )(?<!Oblique )Mercator|Equidistant Cylindrical", method)
    warning = f"{known.name} stretches lengths away from the equator. For true distances, reproject to EPSG:4326."
    return System(
        False, axis.unit_conversion_factor, axis.unit_name, name, (Note("stretched-map", warning),) if stretched else ()
    )


def parse_length(given: object, flag: str = "--radius") -> tuple[float, str] | None:
    """The number and its unit, which may be empty, or None for what is no length."""
    match = _LENGTH.fullmatch(str(given))
    if not match:
        return None
    number, unit = float(match[1]), match[2].lower()
    if unit and unit not in METRES:
        raise InputError(f"{flag} {given} has an unknown unit. Use one of: {', '.join(METRES)}.")
    if not 0 <= number < math.inf:
        raise InputError(f"{flag} {given} is negative or infinite. Give a length of 0 or more.")
    return number, unit


def scale(unit: str, system: System, what: str) -> float:
    """The factor from a unit to that of the radii in a coordinate system."""
    if system.metres is None:
        raise InputError(
            f"{what} is in {unit}, but the coordinates have no known unit. If they are longitude and latitude, pass "
            "--crs lonlat; if they are projected, pass --crs EPSG:CODE; or give a bare number in their own unit."
        )
    return METRES[unit] / system.metres
