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
from densest_logs._log import Log, is_too_small, log_of

COLUMNS = ("start", "end", "rows", "density", "size", "status")
_MOST_STEPS = 100_000
_LEAST_SECONDS = 0.05


def step_starts(task: Task, log: Log) -> list[Fraction]:
    """They are multiples of the step in local time, so that days begin at midnight."""
    step = log.clock.ticks_in(task.options["step"], "--step")
    offset = (log.clock.times.offset or 0) / log.clock.times.unit
    first, last = (math.floor((int(log.ticks[end]) + offset) / step) for end in (0, -1))
    if last - first >= _MOST_STEPS:
        raise InputError(
            f"The log spans {last - first + 1:,} steps of {task.options['step']}, "
            f"and the most is {_MOST_STEPS:,}. Give a longer --step."
        )
    return [number * step - offset for number in range(first, last + 1)]


def timeline(task: Task, inner: Inner) -> dict[str, list[Any]]:
    """By column."""
    log, lines = log_of(task), []
    width, starts = log.width, log.steps
    for number, start in enumerate(starts, 1):
        task.progress(f"timeline: step {number:,} of {len(starts):,}")
        low, high = (bisect_left(log.ticks, math.ceil(end), key=int) for end in (start, start + width))
        figures = _figures(task, inner, log, low, high, task.time_limit / len(starts))
        lines.append((log.clock.text(start), log.clock.text(start + width), high - low, *figures))
    return dict(zip(COLUMNS, map(list, zip(*lines, strict=True)), strict=True))


def _figures(task: Task, inner: Inner, log: Log, low: int, high: int, seconds: float) -> tuple[float, int, str]:
    if low == high:
        return 0.0, 0, "empty"
    data = log.window(low, high).data
    if is_too_small(task, data):
        return 0.0, 0, "infeasible"
    found = inner.solve(data, aside=True, seconds=max(seconds, _LEAST_SECONDS))
    return found.density or 0.0, found.size, found.status


def as_csv(result: Result) -> str:
    text, columns = io.StringIO(), result.sections["timeline"] or dict.fromkeys(COLUMNS, ())
    csv.writer(text, lineterminator="\n").writerows([COLUMNS, *zip(*(columns[name] for name in COLUMNS), strict=True)])
    return text.getvalue()
