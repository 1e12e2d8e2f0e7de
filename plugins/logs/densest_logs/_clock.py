"""Which column holds a log's times, what unit they are in, and how long a span such as 7d is in that unit."""

from __future__ import annotations

import math
import re
from datetime import UTC, datetime, timedelta, timezone
from fractions import Fraction
from typing import Any, NamedTuple

from densest import InputError
from densest.plugin import Input, Table, Times, read_times
from densest_logs._durations import SECONDS, parts_of

_EPOCH_UNITS = {"seconds": 1, "milliseconds": 10**3, "microseconds": 10**6, "nanoseconds": 10**9}
_EARLIEST_EPOCH = 10**8  # March 1973. Smaller numbers may be years, days or counters.
_TIME_WORDS = {"t", "ts", "time", "timestamp", "date", "datetime", "when", "year", "day"}
_LOOKS_LIKE_TIME = re.compile(r"\d{4}[-/]\d\d?[-/]\d.*|\d\d?[./]\d\d?[./]\d{2,4}\b.*|(1\d|[6-9])\d{8}(\d{3})?(\.\d+)?")


class Clock(NamedTuple):
    table: Table
    column: int
    times: Times
    epoch_unit: str | None
    """For numbers that are evidently times since 1970."""

    @property
    def seconds_a_tick(self) -> Fraction:
        return self.times.unit / _EPOCH_UNITS[self.epoch_unit or "seconds"]

    def ticks_in(self, span: str, flag: str) -> Fraction:
        number, unit = parts_of(span)
        title = self.table.title(self.column)
        if not unit and self.times.are_dates:
            raise InputError(f"{flag} {span} has no unit, and {title} holds dates. Add one, as in {span}d or {span}h.")
        if unit and not (self.times.are_dates or self.epoch_unit):
            raise InputError(
                f"The numbers in {title} are not times since 1970, so their unit is not known. "
                f"Give {flag} a bare number in the column's own unit."
            )
        return number * SECONDS[unit] / self.seconds_a_tick if unit else number / self.times.unit

    def written(self, row: int) -> Any:
        value = self.times.written(row)
        return _plain(value) if isinstance(value, Fraction) else value

    def text(self, ticks: Fraction | int) -> Any:
        """Any time, in ISO 8601 if it is a date."""
        if not (self.times.are_dates or self.epoch_unit):
            return _plain(ticks * self.times.unit)
        offset = self.times.offset if self.times.are_dates else 0
        moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(
            microseconds=math.floor(ticks * self.seconds_a_tick * 10**6)
        )
        local = (
            moment.replace(tzinfo=None) if offset is None else moment.astimezone(timezone(timedelta(seconds=offset)))
        )
        return local.isoformat(" ")

    def described(self, span: str) -> str:
        name = self.table.key(self.column) if self.table.names else self.table.title(self.column)
        if self.times.are_dates:
            return f"times: {name}"
        return f"times: {name}, " + (
            f"read as {self.epoch_unit} since 1970" if self.epoch_unit and parts_of(span)[1] else "in its own unit"
        )


def span_text(first: Any, last: Any, in_iso: list[Any]) -> str:
    """As the input writes them, and in ISO 8601 too unless they begin alike."""
    text = f"from {first} to {last}"
    if str(first)[:10] == str(in_iso[0])[:10]:
        return text
    return f"{text}, which is {in_iso[0]} to {in_iso[1]}".replace(" 00:00:00", "").replace("+00:00", " UTC")


def _plain(number: Fraction) -> int | float:
    return int(number) if number.denominator == 1 else float(number)


def clock_of(data: Input, table: Table | None, flag: str) -> Clock:
    """`table` has a row for each event."""
    if table is None or not table.further_columns():
        raise InputError(
            f"{flag} needs a table with a column of times, and this {data.describe()} has none. Leave it out."
        )
    key = (data.reading_options or {}).get("time")
    return clock_in(table, key, flag)


def clock_in(table: Table, key: object, flag: str) -> Clock:
    column = _evident_column(table, flag) if key is None else table.choose(key, "--time")
    times, unit = read_times(table, column), None
    if not times.are_dates and len(times.ticks):
        middle = int(times.ticks[len(times.ticks) // 2]) * times.unit
        unit = next((name for name, per in _EPOCH_UNITS.items() if 1 <= middle / per / _EARLIEST_EPOCH < 1000), None)
    return Clock(table, column, times, unit)


def _evident_column(table: Table, flag: str) -> int:
    top, found = table.part(slice(20)), []
    for column in table.further_columns():
        words = set(re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", table.key(column)).lower()))
        cells = [str(cell) for cell in top.objects(column) if cell not in (None, "")]
        looks_so = bool(cells) and all(map(_LOOKS_LIKE_TIME.fullmatch, cells)) and "id" not in words
        if looks_so or words & _TIME_WORDS:
            found.append((column, looks_so))
    candidates = [column for column, looks_so in found if looks_so] or [column for column, _ in found]
    if len(candidates) == 1:
        return candidates[0]
    choice = (
        " or ".join(f"--time {table.key(column)!r}" for column in candidates)
        or f"--time COLUMN. {table.listing()[:-1]}"
    )
    raise InputError(f"{table.origin}: it is not clear which column holds the times for {flag}. Pass {choice}.")
