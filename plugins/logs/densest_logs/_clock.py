"""Which column holds a log's times, what unit they are in, and how long a span such as 7d is in that unit."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from datetime import datetime, timedelta, timezone
from fractions import Fraction
from typing import Any, NamedTuple

from densest import InputError
from densest.jit import Array
from densest.plugin import Input, Note, Table, Times, read_times, suggested
from densest_logs._durations import SECONDS, parts_of

_EPOCH_UNITS = {"seconds": 1, "milliseconds": 10**3, "microseconds": 10**6, "nanoseconds": 10**9}
TIME_WARNINGS = ("unused-columns", "unused-option")
"""What an input says of itself until its times are read."""
_EARLIEST_EPOCH = 10**8  # March 1973. Smaller numbers may be years, days or counters.
_EPOCH = datetime(1970, 1, 1)
_FIRST_MICROSECOND = (datetime.min - _EPOCH) // timedelta(microseconds=1)
_LAST_MICROSECOND = (datetime.max - _EPOCH) // timedelta(microseconds=1)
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

    def take(self, rows: Array) -> Clock:
        whole = self.times
        times = whole._replace(ticks=whole.ticks[rows], written=lambda row: whole.written(int(rows[row])))
        return self._replace(times=times)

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
        """Any time, in ISO 8601 if it is a date. A window that ends after the year 9999 is shown to end with it."""
        if not (self.times.are_dates or self.epoch_unit):
            return _plain(ticks * self.times.unit)
        offset = self.times.offset if self.times.are_dates else 0
        local = math.floor((ticks * self.seconds_a_tick + (offset or 0)) * 10**6)
        moment = _EPOCH + timedelta(microseconds=min(max(local, _FIRST_MICROSECOND), _LAST_MICROSECOND))
        return moment.replace(tzinfo=None if offset is None else timezone(timedelta(seconds=offset))).isoformat(" ")

    def described(self, span: str) -> str:
        name = self.table.key(self.column) if self.table.names else self.table.title(self.column)
        if self.times.are_dates:
            return f"times: {name}"
        return f"times: {name}, " + (
            f"read as {self.epoch_unit} since 1970" if self.epoch_unit and parts_of(span)[1] else "in its own unit"
        )


def with_room(ticks: Array, margin: int) -> Array:
    """Ascending ticks, as Python's integers if a step of `margin` from one of them would leave 64 bits."""
    is_near_the_end = len(ticks) and max(-int(ticks[0]), int(ticks[-1]), 0) + margin >= 2**63
    return ticks.astype(object) if is_near_the_end else ticks


def span_text(first: Any, last: Any, in_iso: list[Any]) -> str:
    """As the input writes them, and in ISO 8601 too unless they begin alike."""
    text = f"from {first} to {last}"
    if str(first)[:10] == str(in_iso[0])[:10]:
        return text
    return f"{text}, which is {in_iso[0]} to {in_iso[1]}".replace(" 00:00:00", "").replace("+00:00", " UTC")


def _plain(number: Fraction) -> int | float:
    return int(number) if number.denominator == 1 else float(number)


def clock_of(data: Input, table: Table | None, flag: str, key: object = None) -> Clock:
    """`table` has a row for each event. The column is `key`, or else the one that was chosen for the input."""
    if table is None or not table.further_columns():
        raise InputError(
            f"{flag} needs a table with a column of times, and this {data.describe()} has none. Leave it out."
        )
    key = key or time_column(data)
    if (listed := data.recipe.listed) is not None and listed.table is not None:
        with suppress(InputError):  # The faulty rows may have been left out since.
            clock_in(listed.table, key, flag)
    return clock_in(table, key, flag)


def time_column(data: Input) -> object:
    return data.recipe.settings.get("project", {}).get("time")


def require_same_column(data: Input, key: object) -> None:
    rows = data.recipe.listed
    if data.recipe.settings.get("project", {}).get("together") is not None and rows is not None and rows.table:
        used = clock_in(rows.table, time_column(data), "--together").column
        if rows.table.choose(key, "--time") != used:
            raise InputError(f"This input was read with the times in {rows.table.title(used)}. Read it again.")


def still_unused(data: Input, clock: Clock) -> list[Note]:
    """The warning about columns that were left unused, without the column of times."""
    notes = (each for each in data.warnings if isinstance(each, Note) and each.code == "unused-columns")
    facts = next((each.facts for each in notes), {})
    if not (others := [clock.table.title(each) for each in facts.get("columns", ()) if each != clock.column]):
        return []
    listed = ", ".join(others[:4]) + (f" and {len(others) - 4} more" if len(others) > 4 else "")
    advice = " For weights, pass --weight COLUMN." if facts["may_weigh"] else ""
    return [Note("unused-columns", f"Left unused: {listed}.{advice}")]


def clock_in(table: Table, key: object, flag: str) -> Clock:
    """Any part of a table has the column, the unit and the order of dates that were settled on the whole."""
    return table.parsed(("clock", key), lambda whole: _read(whole, key, flag), Clock.take)


def _read(table: Table, key: object, flag: str) -> Clock:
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
    doubt = f"{table.origin}: it is not clear which column holds the times for {flag}."
    if not candidates:
        raise InputError(f"{doubt} {table.listing()} Name one with --time COLUMN.")
    commands = (f"  {suggested(('time', table.key(column)))}" for column in candidates)
    raise InputError("\n".join([f"{doubt} Choose one:", *commands]))
