"""A column of dates and times as integers. This one reader serves --time, --where, --start and --end."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime, timedelta, timezone, tzinfo
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from densest import InputError
from densest.jit import Array
from densest.plugin import Times
from densest_formats._patterns import pattern
from densest_formats._tables import arrow_columns, zones
from densest_formats._tables.clock_times import cut_clocks
from densest_formats._tables.table import Table
from densest_formats._tables.time_columns import as_text, day_and_clock, sampled
from densest_formats._text.dates import COMPACT, PACKED, WITH_COLONS, Frame, frames_of

_HOUR, _DAY = 3600 * 10**9, 86_400
_LOG_ZONE = pattern(r"[+-]\d{4}\]")
_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


class Moments(NamedTuple):
    ticks: Array
    """Since 1970. Times with a zone count in UTC, and others as they are written."""
    per_second: int
    is_known: Array
    zone: zones.Zone | None
    months: Array
    """For each row that gives only a month 1, and for one that gives only a year 12."""
    order: str | None = None
    """That of day and month, where the cells settle it."""

    def as_times(self, written: Callable[[int], Any]) -> Times:
        offset, offset_at = self.zone or (None, None)
        return Times(self.ticks, Fraction(1, self.per_second), True, offset, written, offset_at)


class _Written(NamedTuple):
    """Row `r` has the frame `frames[places[r]]`, and a clock time in nanoseconds, or -1."""

    frames: list[Frame | None]
    places: Array
    clock: Array
    order: str | None

    def each(self, value_of: Callable[[Frame], Any], for_gaps: int = 0) -> Array:
        values = [for_gaps if frame is None else value_of(frame) for frame in self.frames]
        return np.array(values, np.int64)[self.places]


def moments_of(table: Table, days: int, clocks: int | None = None) -> Moments:
    """Raises InputError for a cell that is neither a time nor a gap."""
    cells = table.cells(days)
    if clocks is None and isinstance(cells, pa.ChunkedArray) and pa.types.is_timestamp(cells.type):
        return _of_timestamps(cells)
    dated = _written(table, days, _unpacked(table, days))
    timed = dated if clocks is None else _written(table, clocks, _as_clocks(table, clocks))
    is_known, has_day = dated.each(lambda _: 1) > 0, dated.each(lambda frame: frame.day is not None) > 0
    if has_day.any() and (is_bare := is_known & ~has_day).any():
        raise _fault(table, days, int(is_bare.argmax()), "has no day, as the other times do. Add it")
    clock = _clock_times(table, days if clocks is None else clocks, timed)
    seconds = dated.each(lambda frame: frame.day or 0) * _DAY + clock // 10**9
    named: list[tzinfo] = list({frame.zone: None for frame in timed.frames if frame and frame.zone})
    numbers = timed.each(lambda frame: named.index(frame.zone) if frame.zone else -1, -1)
    if named and (is_bare := (numbers < 0) & (timed.clock >= 0)).any():
        rare = is_bare if 2 * is_bare.sum() <= is_known.sum() else numbers >= 0
        raise InputError(
            f"{table.origin}, {table.title(days)}: some times have a zone and others have none. Write them all alike. "
            f"One of the rarer kind is in {table.locate(int(rare.argmax()))}."
        )
    seconds, zone = zones.in_utc(seconds, named, numbers) if named else (seconds, None)
    own: set[Any] = (
        {getattr(cell, "tzinfo", None) for cell in cells} - {None} if zone and isinstance(cells, list) else set()
    )
    if len(own) == 1:  # The text of a datetime has lost its zone's name.
        zone = zones.of_tzinfo(own.pop(), seconds[is_known])
    nanoseconds = clock % 10**9
    per_second = 10**9 if (nanoseconds % 1000).any() and abs(seconds).max() < 2**63 // 10**9 else 10**6
    ticks = seconds * per_second + nanoseconds // (10**9 // per_second)
    return Moments(ticks, per_second, is_known, zone, dated.each(lambda frame: frame.months), dated.order)


def datetimes_of(table: Table, columns: tuple[int, int]) -> list[Any]:
    """Two columns in the forms that `Intervals` takes. Either may settle the order of day and month for both."""
    pairs = [day_and_clock(table, column, by_name_only=True) or (column,) for column in columns]
    if table.date_order is None:
        texts = pa.chunked_array([chunk for pair in pairs for chunk in _unpacked(table, pair[0]).chunks], pa.string())
        twice = table.part(np.tile(np.arange(table.height), 2)).with_cells(columns[0], texts)
        table = table.changed(date_order=_written(twice, columns[0], texts).order)
    return [_datetimes(moments_of(table, *pair)) for pair in pairs]


class _Moment(datetime):
    """It has the attribute by which pandas keeps the digits past the microsecond."""

    nanosecond = 0


def _datetimes(moments: Moments) -> Any:
    if moments.zone is None and moments.is_known.all():
        unit = next(unit for unit, count in _PER_SECOND.items() if count == moments.per_second)
        return moments.ticks.view(f"datetime64[{unit}]")
    offset = timedelta(seconds=moments.zone.offset if moments.zone else 0)
    epoch = _Moment(1970, 1, 1, tzinfo=timezone(offset) if moments.zone else None)

    def moment_at(ticks: int) -> datetime:
        microseconds, rest = divmod(ticks * 10**9 // moments.per_second, 1000)
        moment = epoch + (offset + timedelta(microseconds=microseconds))
        moment.nanosecond = rest
        return moment

    cells = zip(moments.ticks.tolist(), moments.is_known.tolist(), strict=True)
    return [moment_at(ticks) if is_known else None for ticks, is_known in cells]


def _of_timestamps(cells: arrow_columns.Column) -> Moments:
    per_second, whole = _PER_SECOND[cells.type.unit], cells.cast(pa.int64())
    is_known = arrow_columns.to_numpy(pc.is_valid(whole).cast(pa.int8()).chunks, np.int8) > 0
    ticks = arrow_columns.to_numpy(whole.chunks, np.int64) * is_known
    zone = cells.type.tz and zones.of_tzinfo(pa.lib.string_to_tzinfo(cells.type.tz), ticks[is_known] // per_second)
    return Moments(ticks, per_second, is_known, zone or None, np.zeros(len(ticks), np.int8))


def _written(table: Table, column: int, cells: arrow_columns.Column) -> _Written:
    clock, places, texts = cut_clocks(cells)
    frames, order = frames_of(
        texts, table.date_order, lambda place: _cell(table, column, int((places == place).argmax()))
    )
    return _Written(frames, places, clock, order)


def _unpacked(table: Table, column: int) -> arrow_columns.Column:
    """With colons in packed times, and with the zone that a web server's log has in the next column."""
    cells, sample = as_text(table, column), sampled(table, column)
    if any(PACKED.fullmatch(cell) and len(cell.removesuffix(".0")) > 8 for cell in sample):
        for digits, clock in ((r"(\d\d)(\d\d)(\d\d)", r"\2:\3:\4"), (r"(\d\d)(\d\d)", r"\2:\3"), (r"(\d\d)", r"\2:00")):
            cells = pc.replace_substring_regex(cells, rf"^(\d{{8}}){digits}(?:\.0)?$", rf"\1 {clock}")
    elif any(map(pattern(COMPACT).match, sample)):
        cells = pc.replace_substring_regex(cells, COMPACT, WITH_COLONS)
    elif sample and sample[0].startswith("[") and _holds_log_zones(table, column + 1):
        cells = pc.binary_join_element_wise(cells, as_text(table, column + 1), arrow_columns.text_array([" "])[0])
    return cells


def _holds_log_zones(table: Table, column: int) -> bool:
    return column < table.width and all(map(_LOG_ZONE.fullmatch, sampled(table, column)))


def _as_clocks(table: Table, column: int) -> arrow_columns.Column:
    """Whole numbers are hours, or else times such as 517 for 5:17."""
    cells = as_text(table, column)
    if not all(cell.removesuffix(".0").isdecimal() for cell in sampled(table, column)):
        return cells
    distinct = pc.unique(cells)
    numbers = [text.removesuffix(".0") for text in distinct.to_pylist()]
    largest = max((int(text) for text in numbers if text.isdecimal()), default=0)
    size = 2 if largest <= 24 else 4 if largest <= 2400 else 6
    padded = [text.zfill(size).ljust(6, "0") if text.isdecimal() else "" for text in numbers]
    clocks = [
        f"{each[:2]}:{each[2:4]}:{each[4:]}" if each else text for each, text in zip(padded, numbers, strict=True)
    ]
    return pa.chunked_array([arrow_columns.text_array(clocks)]).take(pc.index_in(cells, distinct))


def _clock_times(table: Table, column: int, timed: _Written) -> Array:
    """In nanoseconds since midnight."""
    clock = np.maximum(timed.clock, 0)
    is_wrong = clock > 24 * _HOUR
    if any(frame and frame.half for frame in timed.frames):
        clock += timed.each(lambda frame: frame.hour or 0) * _HOUR
        half = timed.each(lambda frame: ("", "a", "p").index(frame.half))
        is_wrong |= (half > 0) & ((clock < _HOUR) | (clock >= 13 * _HOUR))
        clock = np.where(half > 0, clock % (12 * _HOUR) + (half - 1) * 12 * _HOUR, clock)
    if is_wrong.any():
        raise _fault(
            table, column, int(is_wrong.argmax()), "is not a date or time in a known spelling. Correct its hour"
        )
    return clock


def _cell(table: Table, column: int, row: int) -> str:
    return f"{table.locate(row)}: {as_text(table.part(slice(row, row + 1)), column)[0].as_py()!r:.60}"


def _fault(table: Table, column: int, row: int, problem: str) -> InputError:
    return InputError(f"{_cell(table, column, row)} {problem}.")
