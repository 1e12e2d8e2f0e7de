"""A table as disks: which columns hold the centres, the radii and the labels."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from densest import Disks, InputError
from densest.jit import Array
from densest.plugin import InputOptions, Note, counted, suggested
from densest_formats._maps.units import LONLAT, METRES, PLANE, System, parse_length, scale, system_of
from densest_formats._patterns import pattern
from densest_formats._tables.centres import likely_centres
from densest_formats._tables.table import FIRST_ROWS, Table, is_gap
from densest_formats._text.column_names import LATITUDES, LONGITUDES, axis, coordinates
from densest_formats._text.layout import folded

_RADII = (*(name + unit for name in ("radius", "range") for unit in ("", *METRES)), "r")
_UNIT_IN_NAME = pattern(rf"(?:^radius|^range|[\W_])({'|'.join(METRES)})\W*$", re.IGNORECASE)
_LEAST_LIKELY_METRES = 10
_GAP_MARKS = ("", "none", "na", "n/a", "nan", "null", "\\n", "-")


def known_names(options: InputOptions) -> set[str]:
    """The column names that mark a first row as a header. Single letters are too common as vertices."""
    asked = (options.take(name) for name in ("x", "y"))
    named = {folded(key) for key in asked if isinstance(key, str) and not key.isdecimal()}
    return {*named, *LONGITUDES, *LATITUDES, "radius", "range"}


def usual_centres(table: Table) -> tuple[int, int] | None:
    for across, up in ((LONGITUDES, LATITUDES), (("x",), ("y",))):
        x, y = table.find(*across), table.find(*up)
        if x is not None and y is not None:
            return x, y
    return None


def prefixed_centres(table: Table) -> tuple[int, int] | None:
    """Columns such as stop_lon and stop_lat, if there is just one such pair."""
    pairs = coordinates(table.names or ())
    return pairs[0] if len(pairs) == 1 else None


def disks_of(table: Table, options: InputOptions) -> Disks:
    x, y = _centres(table, options)
    names = [folded(table.names[column]) if table.names else "" for column in (x, y)]
    if names[0] in LATITUDES or names[1] in LONGITUDES:
        raise InputError(f"{table.origin}: -x takes the longitude and -y the latitude. Swap them.")
    system = LONLAT if names[0] in LONGITUDES or names[1] in LATITUDES else PLANE
    axes = [axis(table.names[column]) if table.names else None for column in (x, y)]
    length = parse_length(options.take("radius"))
    if set(axes) == {"x", "y"} and not ("x" in options and length and not length[1]):
        system = LONLAT
    if "crs" in options:
        system = system_of(options.take("crs"), table.origin)
    disks = _located_disks(table, (x, y), system, options)
    if axes == ["y", "x"]:
        disks = disks.with_warnings(
            Note(
                "axes-in-doubt", "By their names, the columns look swapped: -x takes the longitude and -y the latitude."
            )
        )
    unit = " m" if system.lonlat else ""
    first = zip(disks.labels[:FIRST_ROWS], disks.x, disks.y, disks.radius, strict=False)
    disks = disks.with_reading(
        *table.described(),
        f"{'longitude and latitude' if system.lonlat else 'centres'}: {table.called(x, y)}",
        first_rows=[
            f"{label}: at {east:.10g}, {north:.10g}, radius {radius:.10g}{unit}" for label, east, north, radius in first
        ],
    )
    # Columns that were found by name leave no doubt about the header.
    return disks.with_warnings(*(each for each in table.warnings if not _doubts_header(each)))


def _located_disks(table: Table, centres: tuple[int, int], system: System, options: InputOptions) -> Disks:
    """A row without a place is skipped, as a map's feature is. Half a place is more likely a fault."""
    x, y = map(table.numbers, centres)
    gaps = np.array([_gaps(x), _gaps(y)])
    if not gaps.any():
        return disks_at(x, y, system, table, options)
    skips = [("where", _without_gaps(table, *each)) for each in zip(centres, gaps, strict=True) if each[1].any()]
    if (faults := gaps[0] if gaps.all() else gaps[0] != gaps[1]).any():
        row = int(faults.argmax())
        what = (("longitude", "latitude") if system.lonlat else "xy")[gaps[:, row].argmax()]
        command = suggested(*skips, given={"where": options.take_all("where")})
        raise InputError(f"{table.locate(row)}: the {what} is missing. Fill it in, or skip such rows:\n  {command}")
    rest = table.part(present := np.flatnonzero(~gaps[0]))
    disks = disks_at(rest.numbers(centres[0]), rest.numbers(centres[1]), system, rest, options)
    skipped = f"Skipped {counted(int(gaps[0].sum()), 'row')} with no coordinates, as --where {skips[0][1]!r} does."
    disks = disks.with_warnings(Note("skipped-rows", f"{skipped} The first is {table.locate(int(gaps[0].argmax()))}."))
    return disks.with_labels(present, are_rows=True) if disks.labels_are_rows else disks


def _gaps(numbers: Iterable[Any]) -> Array:
    if isinstance(numbers, np.ndarray):
        return np.asarray(numbers != numbers)
    return np.array([str(cell).strip().lower() in _GAP_MARKS for cell in numbers], np.bool_)


def _without_gaps(table: Table, column: int, gaps: Array) -> str:
    marks = {"" if is_gap(cell) else str(cell) for cell in table.sample(column, np.flatnonzero(gaps))}
    return f"{table.key(column)}!={'|'.join(sorted(marks))}"


def _doubts_header(warning: str) -> bool:
    return isinstance(warning, Note) and warning.code == "header-in-doubt" and warning.facts["header"]


def disks_at(x: Iterable[Any], y: Iterable[Any], system: System, table: Table, options: InputOptions) -> Disks:
    """Disks with these centres, and the table's radii, labels and columns."""
    radius, factor, assumptions = _radii(table, system, options.take("radius"))
    labels, remarks = table.ids()
    disks = Disks(x, y, radius, lonlat=system.lonlat, labels=labels, locate=table.locate)
    if factor != 1:
        disks = Disks(disks.x, disks.y, disks.radius * factor, lonlat=system.lonlat, labels=labels, locate=table.locate)
    if system is PLANE and "crs" not in options and _look_like_degrees_and_metres(disks):
        raise InputError(
            f"{table.origin}: the coordinates look like degrees, and the radii like metres. If so, pass --crs lonlat. "
            "If all share one unit, pass --crs plane (crs= in Python)."
        )
    if system.lonlat and disks.n and abs(disks.x).max() <= 90 and (disks.y.max() < -60 or disks.y.min() > 75):
        assumptions.append(
            Note("axes-in-doubt", "All points lie near a pole. If they should not, longitude and latitude are swapped.")
        )
    if system.lonlat and (count := np.count_nonzero((disks.x == 0) & (disks.y == 0))) > 1:
        sentence = f"{count:,} points lie at 0, 0. If that marks a missing place, skip those rows with --where."
        assumptions.append(Note("gap-as-place", sentence))
    disks.crs = system.crs
    return table.linked(disks).with_warnings(*system.warnings, *assumptions, *remarks)


def _centres(table: Table, options: InputOptions) -> tuple[int, int]:
    centres = table.choose_pair(options, "x", "y") or usual_centres(table) or prefixed_centres(table)
    if centres is None:
        offers = "".join(f"\n  {suggested(*each)}" for each in likely_centres(table, options).values())
        raise InputError(
            f"{table.origin}: it is not clear which columns hold the centres. {table.listing()} "
            f"Name them with -x and -y (x= and y= in Python).{offers and ' Likely readings:'}{offers}"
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
        return (
            number,
            1,
            [Note("unit-assumed", f"Took the radius in the map's unit, the {system.unit}.")] if system.unit else [],
        )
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
    assumed: list[str] = (
        [Note("unit-assumed", f"Took the radii from {title}, with the {system.unit} as their unit.")]
        if system.unit
        else []
    )
    return table.numbers(column), 1, assumed


def _look_like_degrees_and_metres(disks: Disks) -> bool:
    """Fractional coordinates within the range of degrees, under disks that dwarf the distances between them."""
    x, y = disks.x, disks.y
    if disks.n < 2 or abs(x).max() > 360 or abs(y).max() > 180 or not ((x % 1).any() or (y % 1).any()):
        return False
    return bool(np.median(disks.radius) >= max(_LEAST_LIKELY_METRES, np.ptp(x) / 2, np.ptp(y) / 2))
