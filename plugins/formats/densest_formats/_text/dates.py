"""Timestamps in their common spellings. The order of day and month is settled for all cells at once."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

from densest import InputError

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: place for place, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, 4, 9)}
_CLOCK = re.compile(
    r"(?:^|[T\s_])(?P<hour>\d\d?)(?=:|\s*[ap]\.?m)(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<part>\d{1,9}))?)?)?"
    r"\s*(?:(?P<half>[ap])\.?m\b\.?)?\s*(?P<zone>.*?)(?P<year>(?:^|\s|(?<=\s))\d{4})?$",
    re.IGNORECASE,
)
_COMPACT = re.compile(r"^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)")
_FILLER = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|\b(at|of)\b")
_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([+-])(\d\d?)(?::?([0-5]\d))?(?:\s*\[.*\]|\s+\(?[A-Z]+\)?)?")
_LONGEST = 100
_CENTURY_PIVOT = 69  # As in POSIX: 69 is 1969 and 68 is 2068.


class _Moment(datetime):
    """It has the attribute by which pandas keeps the digits past the microsecond."""

    nanosecond = 0


def is_timestamp(text: str) -> bool:
    return any(_parsed(text, order) for order in ("dmy", "mdy", "ymd"))


def timestamps(cells: Sequence[Any], order: str | None, locate: Callable[[int], str]) -> list[Any]:
    """The cells with their text as timestamps. Gaps and other objects stay as they are."""
    readings: dict[str, list[Any]] = {each: [] for each in ([order] if order else ("dmy", "mdy", "ymd"))}
    for place, cell in enumerate(cells):
        is_text = isinstance(cell, str) and bool(cell.strip())
        settled = _iso(cell) if is_text else cell
        for each in list(readings):
            moment = _parsed(cell, each) if is_text and settled is None else settled
            if is_text and moment is None:
                del readings[each]
            else:
                readings[each].append(moment)
        if not readings:
            problem = (
                f"does not fit {f'--date-order {order}' if order else 'the order of day and month in the other dates'}"
                if is_timestamp(cell)
                else "is not a date or time in a known spelling"
            )
            raise InputError(
                f"{locate(place)}: {cell!r:.60} {problem}. Write it like 2024-03-31 14:05, with any zone like +02:00."
            )
    first, *others = readings.values()
    for other in others:
        if other != first:
            place = next(place for place, moment in enumerate(first) if moment != other[place])
            flags = " or ".join(f"--date-order {each}" for each in readings)
            raise InputError(
                f"{locate(place)}: the order of day and month in {cells[place]!r:.60} is not clear. "
                f"Pass {flags} (date_order= in Python)."
            )
    return first


def _iso(text: str) -> datetime | None:
    """The quick way for the commonest spelling, where there is no fraction to cut short."""
    try:
        return datetime.fromisoformat(text) if text[4:5] == "-" and "." not in text and "," not in text else None
    except ValueError:
        return None


def _parsed(text: str, order: str) -> datetime | None:
    if len(text) > _LONGEST:
        return None
    text = _COMPACT.sub(r"\1-\2-\3T\4:\5:\6", text.strip())
    try:
        if not (clock := _CLOCK.search(text)):
            return datetime(*_day(text, order))
        written_day = text[: clock.start()] + " " + (clock["year"] or "")
        year, month, day = _day(written_day, order) if written_day.strip() else (1970, 1, 1)
        hour, minute, second = (int(clock[name] or 0) for name in ("hour", "minute", "second"))
        microsecond, nanosecond = divmod(int((clock["part"] or "").ljust(9, "0")), 1000)
        if clock["half"]:
            if not 1 <= hour <= 12:
                return None
            hour = hour % 12 + 12 * (clock["half"].lower() == "p")
        zone = _zone(clock["zone"].strip())
        if (hour, minute, second, microsecond, nanosecond) == (24, 0, 0, 0, 0):
            return datetime(year, month, day, tzinfo=zone) + timedelta(days=1)
        moment = _Moment(year, month, day, hour, minute, second, microsecond, zone)
    except (ValueError, KeyError, OverflowError, OSError):
        return None
    moment.nanosecond = nanosecond
    return moment


@lru_cache(maxsize=4096)
def _day(text: str, order: str) -> tuple[int, int, int]:
    """The year, month and day, or ValueError."""
    parts = re.findall(r"\d+|[^\d\s,./-]+", _FILLER.sub(" ", text.lower()))
    named = next((place for place, part in enumerate(parts) if part in _MONTHS), None)
    if len(parts) == 2 and len(parts[0]) == 4 and parts[0].isdecimal():
        parts.append("1")
    elif len(parts) == 2 and len(parts[1]) == 4 and parts[1].isdecimal():
        parts = [parts[1], parts[0], "1"]
    if len(parts) != 3:
        raise ValueError(text)
    if len(parts[0]) == 4 and parts[0].isdecimal():
        order = "ymd"
    elif named == 0:
        order = "mdy"
    elif named == 1 and (order != "ymd" or len(parts[2]) == 4):
        order = "dmy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4):
        raise ValueError(text)
    century = 0 if len(year) == 4 else 2000 if int(year) < _CENTURY_PIVOT else 1900
    return century + int(year), _MONTHS.get(month) or int(month), int(day)


def _zone(text: str) -> tzinfo | None:
    if not text:
        return None
    if text.upper() in ("Z", "UTC", "GMT"):
        return UTC
    if offset := _OFFSET.fullmatch(text):
        return timezone(int(f"{offset[1]}1") * timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0)))
    if "/" not in text:  # An abbreviation such as CST stands for several zones.
        raise ValueError(text)
    return ZoneInfo(text.strip("[]"))
