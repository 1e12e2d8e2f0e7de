"""What a timestamp says besides its clock time: the day, the half of the day, and the zone.

With the clock cut out, a long column has few different texts. The order of day and month is settled on all of them.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from datetime import UTC, date, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple

from densest import InputError
from densest.plugin import Note, suggested
from densest_formats._patterns import pattern
from densest_formats._text.calendar_words import is_weekday, month_number

CLOCK_MARK = "\x01"
"""It stands where the clock time was."""
GAPS = ("", "-", "\\n", "na", "n/a", "nan", "nat", "none", "null")
PACKED = pattern(r"((1[7-9]|2[01])\d\d[01]\d[0-3]\d|(19|2[01])\d\d[01]\d[0-3]\d[0-2]\d([0-5]\d){0,2})(\.0)?")
"""Digits alone. Ten or more that begin with a lower year are seconds or the like since 1970."""
COMPACT, WITH_COLONS = r"^(\d{8})T(\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4"

_CLOCK = pattern(r"(?<!\d)\d\d?[:h][0-5]\d(:[0-5]\d([.,]\d+)?)?(?!\d)")
_BARE_HOUR = pattern(r"(?i)(?<![\d/.-])(\d\d?)(?=\s*[ap]\.?m\b)")
_HALF = pattern(r"(?i)\s*([ap])\.?\s?m\b\.?")
_ZONE = pattern(
    r"(?:^|\s)(?:(?:UTC|GMT)?\s*(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?(?:\s*\[.*\]|\s+[A-Z]{3,5})?"
    r"|\[?(?P<place>[A-Za-z]+/[A-Za-z][\w/+-]+)\]?|(?P<short>[Zz]|UTC?|utc|GMT|gmt|[A-Z]{2,3}T))(?=\s|$)"
)
_HOURS_AHEAD = {"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
_HOURS_AHEAD |= {"WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "Z": 0, "UT": 0, "UTC": 0, "GMT": 0}
_MAIL_DATE = pattern(r"[A-Z][a-z]{2}, ")  # Only there is CST sure to be American.
_FILLER = pattern(
    r"(?<=\d)(st|nd|rd|th|er|t\s*$)\b|\b(at|of|um|uhr|de|del|a las|le|à|às|alle|om|den|kl|klo|r|\u0433|feira)\b"
)
_PART = pattern(r"\d+|[^\d\s,./:_·-]+")
_LONGEST = 100
_CENTURY_PIVOT = 69  # As in POSIX: 69 is 1969 and 68 is 2068.
_ORDERS = ("dmy", "mdy", "ymd")
_EPOCH = date(1970, 1, 1).toordinal()


class Frame(NamedTuple):
    day: int | None
    """Since 1970. None for a clock time alone."""
    months: int = 0
    """1 where only the month is given, and 12 where only the year is. `day` is then its first."""
    half: str = ""
    """'a' or 'p' on a clock of twelve hours."""
    hour: int | None = None
    """Where it stands without minutes, as in 9 PM."""
    zone: tzinfo | None = None


def is_timestamp(text: str) -> bool:
    """A bare number is none."""
    rest = _CLOCK.sub(CLOCK_MARK, re.sub(COMPACT, WITH_COLONS, text), count=1)
    return not text.strip().isdecimal() and any(_frame(rest, order, False) for order in _ORDERS)


def frames_of(
    texts: Sequence[str], order: str | None, example: Callable[[int], str]
) -> tuple[list[Frame | None], str | None]:
    """None for a gap, and the order if only one fits. `example` gives the place and the cell of one of the texts."""
    readings: dict[str, list[Frame | None]] = {each: [] for each in ([order] if order else _ORDERS)}
    for place, text in enumerate(texts):
        is_gap = text.strip().lower() in GAPS
        for each in list(readings):
            readings[each].append(frame := None if is_gap else _frame(text, each, bool(order)))
            if frame is None and not is_gap:
                del readings[each]
        if not readings:
            problem = "is not a date or time in a known spelling"
            if any(_frame(text, each, True) for each in _ORDERS):
                rule = f"--date-order {order}" if order else "the order of day and month in the other dates"
                problem = f"does not fit {rule}"
            raise InputError(f"{example(place)} {problem}. Write it like 2024-03-31 14:05, with any zone like +02:00.")
    first, *others = readings.values()
    for other in others:
        if other != first:
            raise _unclear(readings, next(place for place, each in enumerate(first) if each != other[place]), example)
    return first, None if others else next(iter(readings))


def _unclear(readings: dict[str, list[Frame | None]], place: int, example: Callable[[int], str]) -> InputError:
    lines = [f"{example(place)} leaves the order of day and month not clear. Choose a --date-order:"]
    for order, frames in readings.items():
        day = date.fromordinal(_EPOCH + getattr(frames[place], "day", 0))
        lines += [f"  {suggested(('date_order', order))}", f"      reads it as {day.day} {day:%B %Y}"]
    return InputError(Note("date-order-unclear", "\n".join(lines)))


def _frame(text: str, order: str, is_stated: bool) -> Frame | None:
    text, hour = text.strip().removeprefix("["), None
    if len(text) > _LONGEST:
        return None
    if CLOCK_MARK not in text and (bare := _BARE_HOUR.search(text)):
        text, hour = text[: bare.start()] + CLOCK_MARK + text[bare.end() :], int(bare[1])
    before, mark, after = text.partition(CLOCK_MARK)
    try:
        half, zone, rest = _after_clock(after, bool(_MAIL_DATE.match(before)))
        if mark and not (before + rest).strip():
            return Frame(None, 0, half, hour, zone)
        return Frame(*_day(f"{before.strip()} {rest}".lower(), order, is_stated), half, hour, zone)
    except (ValueError, KeyError, OverflowError, OSError):
        return None


@lru_cache(maxsize=1024)
def _after_clock(text: str, is_mail: bool) -> tuple[str, tzinfo | None, str]:
    """The half of the day, the zone, and what is left, such as the year."""
    text = re.sub(r"\(.*\)", "", text if "[" in text else text.removesuffix("]"))
    half = _HALF.match(text)
    text = text[half.end() :] if half else text
    found = _ZONE.search(text)
    rest = text[: found.start()] + text[found.end() :] if found else text
    return half[1].lower() if half else "", found and _zone(found, is_mail), rest


def _zone(found: re.Match[str], is_mail: bool) -> tzinfo:
    if found["place"]:
        from zoneinfo import ZoneInfo

        return ZoneInfo(found["place"])
    if found["sign"]:
        ahead = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
        return timezone(ahead if found["sign"] == "+" else -ahead)
    hours = -6 if is_mail and found["short"] == "CST" else _HOURS_AHEAD[found["short"].upper()]
    return timezone(timedelta(hours=hours)) if hours else UTC


def _day(text: str, order: str, is_stated: bool) -> tuple[int, int]:
    """The day since 1970 and the months that it stands for, or ValueError."""
    parts = _PART.findall(_FILLER.sub(" ", text.strip().removesuffix(".0")))
    if not 0 < len(parts) <= 4 or not any(part.isdecimal() for part in parts):
        raise ValueError(text)
    if len(parts) == 4 and not parts[0].isdecimal() and is_weekday(parts[0]):
        parts = parts[1:]
    elif len(parts) == 1 and len(digits := parts[0]) == 8:
        is_year_first = order == "ymd" or ("17" <= digits[:2] <= "21" and "01" <= digits[4:6] <= "12")
        parts = [digits[:4], digits[4:6], digits[6:]] if is_year_first else [digits[:2], digits[2:4], digits[4:]]
    has_year_first = len(parts[0]) == 4 and parts[0].isdecimal()
    if len(parts) == 1 and has_year_first:
        return _ordinal(parts[0], "1", "1"), 12
    if len(parts) == 2 and (has_year_first or len(parts[1]) == 4 or re.fullmatch(r"\D+-\d\d ", text)):
        year, month = parts if has_year_first else parts[::-1]
        return _ordinal(year, month, "1"), 1
    if len(parts) != 3:
        raise ValueError(text)
    if has_year_first:
        order = "ymd"
    elif not parts[0].isdecimal():
        order = "mdy"
    elif not parts[1].isdecimal() and not (is_stated and order == "ymd" and len(parts[2]) < 4):
        order = "dmy"
    return _ordinal(*(parts[order.index(letter)] for letter in "ymd")), 0


def _ordinal(year: str, month: str, day: str) -> int:
    if len(year) not in (2, 4):
        raise ValueError(year)
    century = 0 if len(year) == 4 else 2000 if int(year) < _CENTURY_PIVOT else 1900
    number, day_number = century + int(year), int(day)
    return date(number, int(month) if month.isdecimal() else month_number(month) or 0, day_number).toordinal() - _EPOCH
