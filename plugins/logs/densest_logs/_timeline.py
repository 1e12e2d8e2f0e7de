"""The best density in windows that follow each other by a fixed step."""

from __future__ import annotations

import csv
import io
import math
from bisect import bisect_left
from fractions import Fraction
from typing import Any

from densest import InputError, Result
from densest.plugin import Inner, Task
from densest_logs._calendar import later, local_seconds, month_of, month_start, ticks_at
from densest_logs._durations import MONTHS, parts_of
from densest_logs._log import Log, is_too_small, log_of

COLUMNS = ("start", "end", "rows", "density", "size", "status")
_DAY = 86_400
_MOST_STEPS = 100_000
_LEAST_SECONDS = 0.05


def steps_of(task: Task, log: Log) -> list[tuple[Fraction, Fraction]]:
    """They start at multiples of the step in local time. Days begin at midnight, and so may last 23 or 25 hours."""
    clock, window, stride = log.clock, task.options["window"], task.options["step"]
    step, (_, unit), (_, window_unit) = clock.ticks_in(stride, "--step"), parts_of(stride), parts_of(window)
    if MONTHS.get(window_unit, 0) > MONTHS.get(unit, 0):
        example = "--step 1mo" if window_unit == "mo" else "--step 1y, or the window in months, as in 12mo"
        raise InputError(f"Windows of {window} begin only with a calendar unit. Give {example}.")
    first, last = (local_seconds(clock, int(log.times[end])) for end in (0, -1))
    length = step * clock.seconds_a_tick
    if unit in MONTHS:
        size = int(step) * MONTHS[unit]
        starts = [
            month_start(each * size) for each in _numbers(month_of(first) // size, month_of(last) // size, stride)
        ]
    elif length % _DAY == 0:
        starts = [each * length for each in _numbers(first // length, last // length, stride)]
    else:  # Shorter steps go on evenly while the clocks change.
        shift = first / clock.seconds_a_tick - int(log.times[0])
        numbers = _numbers(first // length, (int(log.times[-1]) + shift) // step, stride)
        return [(each * step - shift, each * step - shift + log.width) for each in numbers]
    if window_unit in (*MONTHS, "d", "w"):
        return [(ticks_at(clock, start), ticks_at(clock, later(start, window))) for start in starts]
    return [(ticks_at(clock, start), ticks_at(clock, start) + log.width) for start in starts]


def _numbers(first: int, last: int, stride: str) -> range:
    if last - first >= _MOST_STEPS:
        raise InputError(
            f"The log spans {last - first + 1:,} steps of {stride}, and the most is {_MOST_STEPS:,}. "
            "Give a longer --step."
        )
    return range(first, last + 1)


def timeline(task: Task, inner: Inner) -> dict[str, list[Any]]:
    """By column."""
    log, lines = log_of(task), []
    for number, ends in enumerate(log.steps, 1):
        task.progress(f"timeline: step {number:,} of {len(log.steps):,}")
        low, high = (bisect_left(log.times, math.ceil(end), key=int) for end in ends)
        figures = _figures(task, inner, log, low, high, task.time_limit / len(log.steps))
        lines.append((*(log.clock.text(end, by_season=True) for end in ends), high - low, *figures))
    return dict(zip(COLUMNS, map(list, zip(*lines, strict=True)), strict=True))


def _figures(task: Task, inner: Inner, log: Log, low: int, high: int, seconds: float) -> tuple[float, int, str]:
    if low == high:
        return 0.0, 0, "empty"
    data = log.window(low, high).data
    if is_too_small(task, data):
        return 0.0, 0, "infeasible"
    found = inner.solve(data, aside=True, seconds=max(seconds, _LEAST_SECONDS))
    return found.density or 0.0, found.size, found.status


def as_csv(result: Result, delimiter: str = ",") -> str:
    text, columns = io.StringIO(), result.sections["timeline"] or dict.fromkeys(COLUMNS, ())
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerows([COLUMNS, *zip(*(columns[name] for name in COLUMNS), strict=True)])
    return text.getvalue()
