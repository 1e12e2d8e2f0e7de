"""Columns that may hold coordinates though their names do not settle it, as commands to paste."""

from __future__ import annotations

from itertools import groupby

from densest.plugin import InputOptions
from densest_formats._options import FOR_EDGES, flags_given
from densest_formats._patterns import pattern
from densest_formats._tables.table import Table
from densest_formats._text.column_names import Pair, hinted_axis

_DECIMAL = pattern(r"[+-]?[0-9]+(?:[.,]([0-9]*))?")
_WITH_UNIT = pattern(r"[0-9.]+ *[A-Za-z]+")
_FEWEST_DIGITS = 4  # Prices and ratings have fewer after the point.
_MOST_COLUMNS = 200


def likely_centres(table: Table, options: InputOptions) -> dict[Pair, list[tuple[str, str]]]:
    """Columns for x and y, each with the options that read them. Both orders, where nothing tells which is right."""
    if flags_given(options, FOR_EDGES, "two_sided", "weight", "sides") or options.directed:
        return {}
    columns = table.data_columns()[:_MOST_COLUMNS]
    axes = {column: hinted_axis(table.names[column]) if table.names else None for column in columns}
    sizes = {column: _size(table, column, axes[column] is not None) for column in columns}
    xs, ys = ([column for column in columns if axes[column] == axis and sizes[column]] for axis in "xy")
    pairs = list(zip(xs, ys, strict=False))
    runs = [list(run) for is_degrees, run in groupby(columns, lambda column: 0 < sizes[column] <= 180) if is_degrees]
    for run in runs:
        if len(run) == 2 and max(sizes[each] for each in run) > 1:  # Longer runs are measurements, and smaller scores.
            pairs += [(x, y) for x, y in (run[::-1], run) if sizes[y] <= 90 and axes[x] != "y" and axes[y] != "x"]
    radius, offers = str(options.take("radius")), {}
    for x, y in pairs[:3]:
        settings = [("x", table.key(x)), ("y", table.key(y))]
        crs = options.take("crs", "plane")
        if "crs" not in options and sizes[x] <= 180 and sizes[y] <= 90 and not _DECIMAL.fullmatch(radius):
            crs = "lonlat"
            settings.append(("crs", crs))
        if "radius" not in options:
            settings.append(("radius", "100" if crs == "plane" else "100m"))
        if crs != "plane" or not _WITH_UNIT.fullmatch(radius):  # Metres mean nothing on a map of unknown unit.
            offers[x, y] = settings
    return offers


def _size(table: Table, column: int, is_hinted: bool) -> float:
    """The largest of a column's first numbers, or 0 if they are not like coordinates. Words such as NA are gaps."""
    cells = [str(cell) for cell in table.sample(column) if any(map(str.isdecimal, str(cell)))]
    digits = sorted(len(number[1] or "") for number in map(_DECIMAL.fullmatch, cells) if number)
    if not cells or len(digits) < len(cells):
        return 0
    size = max(abs(float(cell.replace(",", "."))) for cell in cells)
    is_fine = digits[len(digits) // 2] >= (2 if is_hinted else _FEWEST_DIGITS)
    return size if is_fine or (is_hinted and size > 180) else 0
