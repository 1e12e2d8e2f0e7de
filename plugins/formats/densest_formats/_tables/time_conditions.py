"""Conditions of --where on a column of times. A value such as 2024-03-01 stands for that whole day."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from densest import InputError, plugin
from densest.jit import Array
from densest_formats._tables.dates import holds_dates
from densest_formats._tables.table import Table
from densest_formats._text.dates import GAPS, PACKED, is_timestamp

_DAY = 86_400
_CLOCKS = {r"\d:\d\d:\d|T\d{6}": 1, r"\d[:h]\d\d": 60, r"\d\s*[apAP]\.?[mM]\b": 3600}  # The seconds that each lasts.


def is_about_time(table: Table, column: int, wanted: str) -> bool:
    """A year or a packed date is a time only beside dates. Those of its own length compare rightly as numbers."""
    if wanted.isdecimal():
        is_date, whole = len(wanted) == 4 or bool(PACKED.fullmatch(wanted)), table.integers(column)
        is_alike = whole is not None and all(len(str(first)) == len(wanted) for first in whole[:1])
        return is_date and not is_alike and holds_dates(table, column)
    return is_timestamp(wanted)


def rows_during(table: Table, column: int, wanted: str, is_a_cell: bool) -> Array:
    """The rows within a day, a month or the like. None are if the value or the column is about something else."""
    try:
        if is_about_time(table, column, wanted):
            return compared_in_time(table, column, wanted, None)
    except InputError:
        if not is_a_cell and is_timestamp(wanted) and holds_dates(table, column):
            raise
    return np.zeros(table.height, np.bool_)


def compared_in_time(table: Table, column: int, wanted: str, holds: Callable[[Any, int], Any] | None) -> Array:
    """Which rows stand in an order to the start of a time, or with None lie within it. A gap never does.

    A value without a zone is in that of the cells.
    """
    from densest_formats._tables.moments import moments_of

    if not table.height:
        return np.zeros(0, np.bool_)
    times, is_known, order = _times(table, column, wanted)
    value = Table.adapted(plugin.Table.of("--where", {"value": [wanted]}))
    limit = moments_of(value.changed(date_order=table.date_order or order, locate=lambda _: "--where"), 0)
    start = Fraction(int(limit.ticks[0]), limit.per_second)
    ends = start, start + _length(wanted, start, int(limit.months[0]))
    if limit.zone and times.offset is None:
        raise InputError(f"The times in {table.title(column)} have no zone. Write the time in --where without one.")
    low, high = (math.ceil((end if limit.zone else times.in_utc(end)) / times.unit) for end in ends)
    return np.asarray(is_known & (holds(times.ticks, low) if holds else (low <= times.ticks) & (times.ticks < high)))


def _length(wanted: str, start: Fraction, months: int) -> int:
    if months:
        first = np.datetime64(int(start), "s")
        return int((first.astype("datetime64[M]") + months - first) / np.timedelta64(1, "s"))
    if wanted.isdecimal():
        return {8: _DAY, 10: 3600, 12: 60}.get(len(wanted), 1)
    return next((seconds for clock, seconds in _CLOCKS.items() if re.search(clock, wanted)), _DAY)


def _times(table: Table, column: int, wanted: str) -> tuple[plugin.Times, Array, str | None]:
    """In seconds since 1970, with which rows have one, and the order of day and month."""
    from densest_formats._tables.moments import moments_of
    from densest_formats._tables.time_columns import CLOCK_ALONE, day_and_clock, holds_clocks

    if holds_dates(table, column):
        is_clock = bool(CLOCK_ALONE.fullmatch(wanted))
        if is_clock and not holds_clocks(table, column):
            raise InputError(f"--where needs a day before {wanted!r}, as {table.title(column)} has days. Add one.")
        pair = None if is_clock else day_and_clock(table, column, by_name_only=not re.search("|".join(_CLOCKS), wanted))
        moments = moments_of(table, *(pair or (column,)))
        return moments.as_times(str), moments.is_known, moments.order
    places, cells = table.distinct(column)
    is_known = np.array([str(cell).lower() not in GAPS for cell in cells], np.bool_)[places]
    numbers = plugin.read_times(table.part(np.flatnonzero(is_known)), column)
    if (unit := numbers.epoch_unit()) is None:
        raise InputError(f"The numbers in {table.title(column)} are not times since 1970. Compare them with a number.")
    ticks = np.zeros(table.height, numbers.ticks.dtype)
    ticks[is_known] = numbers.ticks
    return numbers._replace(ticks=ticks, unit=numbers.unit * unit[1], offset=0), is_known, None
