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
from densest_logs._durations import MONTHS, SECONDS, parts_of

TIME_WARNINGS = ("unused-columns", "unused-option")
"""What an input says of itself until its times are read."""
_EPOCH = datetime(1970, 1, 1)
_FIRST_MICROSECOND = (datetime.min - _EPOCH) // timedelta(microseconds=1)
_LAST_MICROSECOND = (datetime.max - _EPOCH) // timedelta(microseconds=1)
_TIME_WORDS = {"t", "ts", "time", "timestamp", "date", "datetime", "when", "year", "day", "py"}  # Web of Science's year
_LOOKS_LIKE_TIME = re.compile(r"\d{4}[-/]\d\d?[-/]\d.*|\d\d?[./]\d\d?[./]\d{2,4}\b.*|(1\d|[6-9])\d{8}(\d{3})?(\.\d+)?")


class Clock(NamedTuple):
    table: Table
    columns: tuple[int, ...]
    """One, or that of the days and that of the clock times."""
    times: Times
    epoch_unit: tuple[str, Fraction] | None
    """For numbers that are evidently times since 1970."""

    @property
    def seconds_a_tick(self) -> Fraction:
        return self.times.unit * (self.epoch_unit[1] if self.epoch_unit else 1)

    def take(self, rows: Array) -> Clock:
        whole = self.times
        times = whole._replace(ticks=whole.ticks[rows], written=lambda row: whole.written(int(rows[row])))
        return self._replace(times=times)

    def ticks_in(self, span: str, flag: str) -> Fraction:
        """For months or years it is their number, and `Calendar` says where each begins."""
        number, unit = parts_of(span)
        title = self.table.title(self.columns[0])
        if not unit and self.times.are_dates:
            raise InputError(f"{flag} {span} has no unit, and {title} holds dates. Add one, as in {span}d or {span}h.")
        if unit and not (self.times.are_dates or self.epoch_unit):
            example = f" If they are years, write {flag} {number}." if unit == "y" else ""
            raise InputError(
                f"The numbers in {title} are not times since 1970, so their unit is not known. "
                f"Give {flag} a bare number in the column's own unit.{example}"
            )
        if unit in MONTHS:
            return number
        return number * SECONDS[unit] / self.seconds_a_tick if unit else number / self.times.unit

    def written(self, row: int) -> Any:
        value = self.times.written(row)
        return _plain(value) if isinstance(value, Fraction) else value

    def text(self, ticks: Fraction | int, by_season: bool = False) -> Any:
        """Any time, in ISO 8601 if it is a date. A window that ends after the year 9999 is shown to end with it."""
        if not (self.times.are_dates or self.epoch_unit):
            return _plain(ticks * self.times.unit)
        offset = self.times.offset if self.times.are_dates else 0
        if by_season and self.times.offset_at:
            offset = self.times.offset_at(int(ticks * self.seconds_a_tick))
        local = math.floor((ticks * self.seconds_a_tick + (offset or 0)) * 10**6)
        moment = _EPOCH + timedelta(microseconds=min(max(local, _FIRST_MICROSECOND), _LAST_MICROSECOND))
        return moment.replace(tzinfo=None if offset is None else timezone(timedelta(seconds=offset))).isoformat(" ")

    def described(self, span: str) -> str:
        name = " and ".join(map(self.table.key if self.table.names else self.table.title, self.columns))
        if self.times.are_dates:
            return f"times: {name}"
        return f"times: {name}, " + (
            f"read as {self.epoch_unit[0]} since 1970" if self.epoch_unit and parts_of(span)[1] else "in its own unit"
        )


def doubts_on(clock: Clock, span: str, flag: str) -> list[str]:
    """What the reader says of the times, and whether they are too coarse for a span."""
    times, title = clock.times, clock.table.title(clock.columns[0])
    doubts, day = list(times.warnings), 86_400 / clock.seconds_a_tick
    is_short = times.are_dates and parts_of(span)[1] not in MONTHS and clock.ticks_in(span, flag) < day
    if (
        is_short
        and day.denominator == 1
        and not any((part % int(day)).any() for part in (times.ticks[:99], times.ticks))
    ):
        sentence = f"The times in {title} are whole days, with no time of day, so {flag} {span} takes a whole day."
        doubts.append(Note("days-alone", f"{sentence} If another column has the hour, give --time twice."))
    if days := _days_left_out(clock):
        sentence = f"If {title} holds times of day, rows of different days in {days[0]} are taken together."
        doubts.append(Note("clock-alone", f"{sentence} To join the two columns, give --time twice."))
    if len(times.ticks) > 1 and times.ticks.min() == times.ticks.max():
        sentence = f"All rows have the same time in {title}, so {flag} leaves none out."
        doubts.append(Note("one-time", f"{sentence} If another column has their times, name it with --time."))
    if clock.epoch_unit and parts_of(span)[1] and len(times.ticks):
        low, high = (int(each) * clock.seconds_a_tick for each in (times.ticks.min(), times.ticks.max()))
        if high > 10**11 or 10**5 < low < 10**7:
            sentence = f"Some numbers in {title} do not fit the others, which are {clock.epoch_unit[0]} since 1970."
            doubts.append(Note("mixed-units", f"{sentence} Write them all in one unit."))
    return doubts


def _days_left_out(clock: Clock) -> list[str]:
    """Numbers such as 203615 may be clock times, which only a column of days beside them suggests."""
    table, times = clock.table, clock.times
    if times.are_dates or clock.epoch_unit or _words(table, clock.columns[0]).isdisjoint(("time", "hour")):
        return []
    others = (each for each in table.further_columns() if each not in clock.columns)
    return [table.title(each) for each in others if _words(table, each) & {"date", "day"}]


def _words(table: Table, column: int) -> set[str]:
    return set(re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", table.key(column)).lower()))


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
        used = clock_in(rows.table, time_column(data), "--together").columns
        if clock_in(rows.table, key, "--together").columns != used:
            raise InputError(f"This input was read with the times in {rows.table.title(used[0])}. Read it again.")


def still_unused(data: Input, clock: Clock) -> list[Note]:
    """The warning about columns that were left unused, without the column of times."""
    notes = (each for each in data.warnings if isinstance(each, Note) and each.code == "unused-columns")
    facts = next((each.facts for each in notes), {})
    if not (others := [clock.table.title(each) for each in facts.get("columns", ()) if each not in clock.columns]):
        return []
    listed = ", ".join(others[:4]) + (f" and {len(others) - 4} more" if len(others) > 4 else "")
    advice = " For weights, pass --weight COLUMN." if facts["may_weigh"] else ""
    return [Note("unused-columns", f"Left unused: {listed}.{advice}")]


def clock_in(table: Table, key: object, flag: str) -> Clock:
    """Any part of a table has the column, the unit and the order of dates that were settled on the whole."""
    return table.parsed(("clock", str(key)), lambda whole: _read(whole, key, flag), Clock.take)


def _read(table: Table, key: object, flag: str) -> Clock:
    if not isinstance(key, list):
        column = _evident_column(table, flag) if key is None else table.choose(key, "--time")
        times = read_times(table, column)
        return Clock(table, times.columns or (column,), times, times.epoch_unit())
    columns = tuple(dict.fromkeys(table.choose(each, "--time") for each in key))
    names = [table.key(column) for column in columns]
    alone = table.changed(width=len(columns), names=names, cells=lambda place: table.cells(columns[place]), used=())
    if len(columns) > 2 or len((times := read_times(alone, 0)).columns or (0,)) < len(columns):
        raise InputError("--time may be given twice, for a column of days and one of clock times. Name two such.")
    return Clock(table, tuple(columns[place] for place in times.columns or (0,)), times, times.epoch_unit())


def _reads_as_dates(top: Table, column: int) -> bool:
    try:
        times = read_times(top, column)
    except InputError as error:
        return error.code == "date-order-unclear"
    return times.are_dates and times.columns[:1] in ((), (column,))  # A column of clock times goes with its days.


def _is_constant(table: Table, column: int) -> bool:
    return all(len(set(map(str, part.objects(column)))) == 1 for part in (table.part(slice(20)), table))


def _evident_column(table: Table, flag: str) -> int:
    top, found = table.part(slice(20)), []
    for column in table.further_columns():
        words = _words(table, column)
        cells = [str(cell) for cell in top.objects(column) if cell not in (None, "")]
        looks_so = bool(cells) and all(map(_LOOKS_LIKE_TIME.fullmatch, cells)) and "id" not in words
        if looks_so or words & _TIME_WORDS:
            found.append((column, looks_so))
    if len(found) > 1:  # A date that every row has is that of the export.
        found = [each for each in found if not _is_constant(table, each[0])] or found
    candidates = [column for column, looks_so in found if looks_so]
    if not candidates and len(found) != 1:
        candidates = [column for column in table.further_columns() if _reads_as_dates(top, column)]
    candidates = candidates or [column for column, _ in found]
    if len(candidates) == 1:
        return candidates[0]
    doubt = f"{table.origin}: it is not clear which column holds the times for {flag}."
    if not candidates:
        raise InputError(f"{doubt} {table.listing()} Name one with --time COLUMN.")
    commands = (f"  {suggested(('time', table.key(column)))}" for column in candidates)
    raise InputError("\n".join([f"{doubt} Choose one:", *commands]))
