"""A column of dates and times as integers. Its date and its time of day may stand in two columns."""

from __future__ import annotations

from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from densest import InputError
from densest.jit import Array
from densest_formats._patterns import pattern
from densest_formats._tables import arrow_columns
from densest_formats._tables.table import Table, is_gap
from densest_formats._text.column_names import words
from densest_formats._text.dates import is_timestamp, timestamps

GAPS = ("", "-", "\\n", "na", "n/a", "nan", "nat", "none", "null")
_CLOCK_ALONE = pattern(r"(?i)\s*\d\d?(:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?|\s*[ap]\.?m\.?)\s*")
_MIDNIGHT = pattern(r"[ T]00:00(:00(\.0+)?)?$")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_OFFSET = r"(Z|[+-]\d\d:?\d\d)$"


class Moments(NamedTuple):
    ticks: Array
    """Since 1970. Times with a zone count in UTC, and others as they are written."""
    per_second: int
    is_known: Array
    offset: int | None
    """Seconds ahead of UTC, which is 0 if the cells differ in that. None where they have no zone."""


def time_cells(table: Table, column: int) -> list[Any]:
    """A column's cells, with the date or the time of day that another column adds."""
    if (pair := date_and_clock(table, column)) is None:
        return _objects(table, column)
    days, clocks = (_objects(table, each) for each in pair)
    return [
        None if is_gap(day) else f"{_day(day)} {'' if is_gap(clock) else clock}".strip()
        for day, clock in zip(days, clocks, strict=True)
    ]


def date_and_clock(table: Table, column: int) -> tuple[int, int] | None:
    """The two columns that make up a time with this one, such as Start Date and Start Time."""
    names = [set(words(name)) for name in table.names or ()]
    if not names or not names[column] & {"date", "day", "time"}:
        return None
    stems = [name - {"date", "day", "time"} for name in names]
    alike = [each for each, stem in enumerate(stems) if each != column and stem == stems[column]]
    if _holds_clocks(table, column):
        bare = [each for each, stem in enumerate(stems) if names[each] and not stem]
        return next(((each, column) for each in (*alike, *bare) if _holds_days(table, each)), None)
    clock = next((each for each in alike if _holds_clocks(table, each)), None)
    return (column, clock) if clock is not None and _holds_days(table, column) else None


def _filled(table: Table, column: int) -> list[str]:
    return [str(cell) for cell in _objects(table.part(slice(50)), column) if not is_gap(cell)]


def _holds_clocks(table: Table, column: int) -> bool:
    return bool(cells := _filled(table, column)) and all(map(_CLOCK_ALONE.fullmatch, cells))


def _holds_days(table: Table, column: int) -> bool:
    cells = list(map(_day, _filled(table, column)))
    return bool(cells) and all(":" not in cell and is_timestamp(cell) for cell in cells)


def _day(cell: object) -> str:
    return _MIDNIGHT.sub("", str(cell))


def _objects(table: Table, column: int) -> list[Any]:
    cells = table.cells(column)
    if isinstance(cells, pa.ChunkedArray):
        return arrow_columns.objects_with_times_as_text(cells)
    return table.objects(column)


def moments_of(table: Table, column: int) -> Moments:
    """Raises InputError for a cell that is neither a time nor a gap."""
    cells = table.cells(column)
    is_whole = not isinstance(cells, list) and date_and_clock(table, column) is None
    if is_whole and (quick := _by_arrow(arrow_columns.as_arrow(cells))) is not None:
        return quick
    places: dict[Any, int] = {}
    rows = np.array([places.setdefault(str(cell), len(places)) for cell in time_cells(table, column)], np.int64)
    texts = [None if text.strip().lower() in GAPS else text for text in places]

    def locate(place: int) -> str:
        return table.locate(int((rows == place).argmax()))

    found = of_datetimes(timestamps(texts, table.date_order, locate), f"{table.origin}, {table.title(column)}", locate)
    return found._replace(ticks=found.ticks[rows], is_known=found.is_known[rows])


def of_datetimes(
    values: list[datetime | date | None], origin: str, locate: Callable[[int], str] | None = None
) -> Moments:
    known = [value for value in values if isinstance(value, datetime)]
    offsets = {value.utcoffset() for value in known}
    if None in offsets and len(offsets) > 1:
        places = [place for place, value in enumerate(values) if isinstance(value, datetime)]
        zoned = [place for place, value in zip(places, known, strict=True) if value.utcoffset() is not None]
        rare = zoned[0] if 2 * len(zoned) <= len(known) else min(set(places) - set(zoned))
        example = f" One of the rarer kind is in {locate(rare)}." if locate else ""
        raise InputError(f"{origin}: some times have a zone and others have none. Write them all alike.{example}")
    micro = [(each if each.tzinfo else each.replace(tzinfo=UTC)) - _EPOCH for each in known]
    ticks, is_known = np.zeros(len(values), np.int64), np.array([value is not None for value in values], np.bool_)
    ticks[is_known] = [each // timedelta(microseconds=1) for each in micro]
    rest, per_second = np.array([getattr(each, "nanosecond", 0) for each in known], np.int64), 10**6
    if rest.any() and abs(ticks).max() < 2**63 // 1000 - 1:
        ticks[is_known], per_second = ticks[is_known] * 1000 + rest, 10**9
    offset = offsets.pop() if len(offsets) == 1 else timedelta(0) if offsets else None
    return Moments(ticks, per_second, is_known, None if offset is None else int(offset.total_seconds()))


def _by_arrow(cells: arrow_columns.Column) -> Moments | None:
    """For times of ISO 8601 without gaps, in one zone or none."""
    is_time = pa.types.is_timestamp(cells.type) or pa.types.is_date(cells.type)
    if cells.null_count or not len(cells) or not (is_time or pa.types.is_string(cells.type)):
        return None
    first = cells.slice(0, 1).cast(pa.string())[0].as_py()
    has_zone = ":" in first and pattern(_OFFSET).search(first) is not None
    try:
        kind = pa.timestamp("ns", "UTC" if has_zone else None)
        cells.slice(0, 1).cast(kind)  # Failing on a whole column is slow.
        ticks = arrow_columns.to_numpy(cells.cast(kind).cast(pa.int64()).chunks, np.int64)
        offset = None
        if has_zone:
            zones = pc.unique(pc.utf8_slice_codeunits(cells.cast(pa.string()), -5))
            offset = of_datetimes(timestamps([first], None, str), "").offset if len(zones) == 1 else 0
    except (pa.ArrowException, InputError):
        return None
    return Moments(ticks, 10**9, np.ones(len(ticks), np.bool_), offset)
