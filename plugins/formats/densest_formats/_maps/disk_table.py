"""A table as disks: which columns hold the centres, the radii and the labels."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from densest import Disks, InputError
from densest.plugin import InputOptions
from densest_formats._maps.units import LONLAT, METRES, PLANE, MappedDisks, System, parse_length, scale, system_of
from densest_formats._patterns import pattern
from densest_formats._tables.table import Table
from densest_formats._text.layout import folded

_LONGITUDES = ("lon", "longitude", "lng", "long")
_LATITUDES = ("lat", "latitude")
_RADII = (*(name + unit for name in ("radius", "range") for unit in ("", *METRES)), "r")
_UNIT_IN_NAME = pattern(rf"(?:^radius|^range|[\W_])({'|'.join(METRES)})\W*$", re.IGNORECASE)
_LEAST_LIKELY_METRES = 10


def known_names(options: InputOptions) -> set[str]:
    """The column names that mark a first row as a header. Single letters are too common as vertices."""
    asked = (options.take(name) for name in ("x", "y"))
    named = {folded(key) for key in asked if isinstance(key, str) and not key.isdecimal()}
    return {*named, *_LONGITUDES, *_LATITUDES, "radius", "range"}


def usual_centres(table: Table) -> tuple[int, int] | None:
    for across, up in ((_LONGITUDES, _LATITUDES), (("x",), ("y",))):
        x, y = table.find(*across), table.find(*up)
        if x is not None and y is not None:
            return x, y
    return None


def disks_of(table: Table, options: InputOptions) -> Disks:
    x, y = _centres(table, options)
    names = [folded(table.names[column]) if table.names else "" for column in (x, y)]
    if names[0] in _LATITUDES or names[1] in _LONGITUDES:
        raise InputError(f"{table.origin}: -x takes the longitude and -y the latitude. Swap them.")
    system = LONLAT if names[0] in _LONGITUDES or names[1] in _LATITUDES else PLANE
    if "crs" in options:
        system = system_of(options.take("crs"), table.origin)
    disks = disks_at(table.numbers(x), table.numbers(y), system, table, options)
    # Columns that were found by name leave no doubt about the header.
    return disks.with_warnings(*(each for each in table.warnings if not each.endswith("pass --header no.")))


def disks_at(x: Iterable[Any], y: Iterable[Any], system: System, table: Table, options: InputOptions) -> Disks:
    """Disks with these centres, and the table's radii, labels and columns."""
    radius, factor, assumptions = _radii(table, system, options.take("radius"))
    labels, remarks = table.ids()
    disks = MappedDisks(x, y, radius, lonlat=system.lonlat, labels=labels, locate=table.locate)
    if factor != 1:
        disks = MappedDisks(
            disks.x, disks.y, disks.radius * factor, lonlat=system.lonlat, labels=labels, locate=table.locate
        )
    if system is PLANE and "crs" not in options and _look_like_degrees_and_metres(disks):
        raise InputError(
            f"{table.origin}: the coordinates look like degrees, and the radii like metres. If so, pass --crs lonlat. "
            "If all share one unit, pass --crs plane (crs= in Python)."
        )
    disks.crs = system.crs
    return disks.with_columns(table.rows).with_warnings(*system.warnings, *assumptions, *remarks)


def _centres(table: Table, options: InputOptions) -> tuple[int, int]:
    centres = table.choose_pair(options, "x", "y") or usual_centres(table)
    if centres is None:
        raise InputError(
            f"{table.origin}: it is not clear which columns hold the centres. {table.listing()} "
            "Name them with -x and -y (x= and y= in Python)."
        )
    return centres


def _radii(table: Table, system: System, given: object) -> tuple[Iterable[Any] | float, float, list[str]]:
    """The radii as given, the factor that converts them, and what was assumed."""
    is_name = isinstance(given, str) and given in (table.names or ())
    if not is_name and (length := parse_length(given)):
        number, unit = length
        if unit:
            return number, scale(unit, system, f"--radius {given}"), []
        if system.lonlat:
            raise InputError(
                f"--radius {given} has no unit, and the coordinates are longitude and latitude. "
                f"Write {number:g}m or {number:g}km, or name a column."
            )
        return number, 1, [f"Took the radius in the map's unit, the {system.unit}."] if system.unit else []
    column = table.find(*_RADII) if given is None else table.choose(given, "--radius")
    if column is None:
        example = "500m" if system.metres else "2.5"
        raise InputError(
            f"{table.origin} has points but no radius. Pass --radius with a length, such as {example}, or a column "
            f"(radius= in Python). {table.listing() if table.names else ''}".strip()
        )
    title = table.title(column)
    if table.names and (stated := _UNIT_IN_NAME.search(table.names[column])):
        return table.numbers(column), scale(stated[1].lower(), system, f"{table.origin}: {title}"), []
    assumed = [f"Took the radii from {title}, with the {system.unit} as their unit."] if system.unit else []
    return table.numbers(column), 1, assumed


def _look_like_degrees_and_metres(disks: Disks) -> bool:
    """Fractional coordinates within the range of degrees, under disks that dwarf the distances between them."""
    x, y = disks.x, disks.y
    if disks.n < 2 or abs(x).max() > 360 or abs(y).max() > 180 or not ((x % 1).any() or (y % 1).any()):
        return False
    return bool(np.median(disks.radius) >= max(_LEAST_LIKELY_METRES, np.ptp(x) / 2, np.ptp(y) / 2))
