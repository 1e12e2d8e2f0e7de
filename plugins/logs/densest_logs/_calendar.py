"""Days, months and years as they begin on a log's own clock."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from densest import InputError
from densest.jit import Array
from densest_logs._clock import Clock
from densest_logs._durations import MONTHS, SECONDS, parts_of

_MOST_MONTHS = 120_000


def local_seconds(clock: Clock, ticks: Fraction | int) -> Fraction:
    seconds, times = ticks * clock.seconds_a_tick, clock.times
    return seconds + (times.offset_at(int(seconds)) if times.offset_at else times.offset or 0)


def ticks_at(clock: Clock, local: Fraction) -> Fraction:
    return clock.times.in_utc(local) / clock.seconds_a_tick


def month_of(local: Fraction) -> int:
    """Counted from January 1970."""
    return int(np.datetime64(math.floor(local), "s").astype("datetime64[M]").astype(np.int64))


def month_start(month: int) -> Fraction:
    return Fraction(int(np.datetime64(min(month, _MOST_MONTHS), "M").astype("datetime64[s]").astype(np.int64)))


def later(local: Fraction, span: str) -> Fraction:
    """For months and years, `local` is the start of a month."""
    number, unit = parts_of(span)
    return (
        month_start(month_of(local) + int(number) * MONTHS[unit]) if unit in MONTHS else local + number * SECONDS[unit]
    )


def periods_of(clock: Clock, ticks: Array, unit: str) -> Array:
    """For ascending ticks, the number of each one's month or year."""
    if not len(ticks):
        return ticks
    size = MONTHS[unit]
    first, last = (month_of(local_seconds(clock, int(ticks[end]))) // size for end in (0, -1))
    if (last + 1) * size > _MOST_MONTHS or first * size < -_MOST_MONTHS:
        raise InputError(f"Some times in {clock.table.title(clock.columns[0])} lie outside the calendar. Correct them.")
    starts = [math.ceil(ticks_at(clock, month_start(period * size))) for period in range(first + 1, last + 1)]
    return first + np.searchsorted(np.array(starts, ticks.dtype), ticks, "right")
