"""Which runs of rows are windows, for the checker. It uses Python's own numbers, and nothing of the search.

The rows from rank `start` up to `stop` are a window if some span [a, a + width) holds just them.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from densest.jit import Array


class PlainWindows(NamedTuple):
    ticks: Array
    """Ascending."""
    width: Fraction

    def is_window(self, start: int, stop: int) -> bool:
        return 0 <= start < stop <= len(self.ticks) and next(self._stops(start, stop), None) == stop

    def first_outside(self, runs: list[tuple[int, int]], alone: Collection[tuple[int, int]]) -> int | None:
        """Where some window starts that neither lies within one of `runs` nor is one of `alone`."""
        count, done, reach = len(self.ticks), 0, 0
        for next_start, next_stop in [*sorted(runs), (count, count)]:
            # A window that starts before the next run can only lie in an earlier one, and those end by `reach`.
            for start in reversed(range(done, next_start)):
                if reach == count or self._time(reach) - self._time(start) >= self.width:
                    break
                if any((start, stop) not in alone for stop in self._stops(start, reach + 1)):
                    return start
            done, reach = next_start, max(reach, next_stop)
        return None

    def _time(self, rank: int) -> int:
        return int(self.ticks[rank])

    def _stops(self, start: int, least: int) -> Iterator[int]:
        """Those of the windows that begin at `start`, from `least` upwards."""
        stop = max(least, start + 1)
        if start:
            if self._time(start - 1) == self._time(start):
                return
            stop = max(stop, bisect_right(self.ticks, self._time(start - 1) + floor(self.width), key=int))
        last = bisect_left(self.ticks, self._time(start) + ceil(self.width), key=int)
        while stop <= last:
            stop = bisect_right(self.ticks, self._time(stop - 1), key=int)  # Rows of one time stay together.
            yield stop
            stop += 1
