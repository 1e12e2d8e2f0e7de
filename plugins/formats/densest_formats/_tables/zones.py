"""How far a column's clocks are ahead of UTC, through daylight saving."""

from __future__ import annotations

from collections.abc import Callable
from datetime import UTC, datetime, timedelta, tzinfo
from typing import NamedTuple

import numpy as np

from densest.jit import Array

_EPOCH = datetime(1970, 1, 1)
_QUARTER = 900  # Clocks change only at a quarter of an hour.
_SAFE = 62_000_000_000  # Seconds from 1970 that stay within the calendar in any zone.


class Zone(NamedTuple):
    offset: int
    """In seconds. It is 0 if the cells differ in that."""
    offset_at: Callable[[int], int]
    """The same at any second since 1970."""


def of_tzinfo(zone: tzinfo, seconds: Array) -> Zone:
    def offset_at(second: int) -> int:
        moment = (_EPOCH + timedelta(seconds=min(max(second, -_SAFE), _SAFE))).replace(tzinfo=UTC)
        return _seconds(moment.astimezone(zone).utcoffset())

    tried = [0]
    if zone.utcoffset(None) is None and len(seconds):
        tried = [*np.maximum(np.unique(seconds // 86_400) * 86_400, seconds.min()), seconds.max()]
    offsets = {offset_at(int(second)) for second in tried}
    return Zone(offsets.pop() if len(offsets) == 1 else 0, offset_at)


def in_utc(local: Array, zones: list[tzinfo], numbers: Array) -> tuple[Array, Zone]:
    """Row `r` is in the zone `zones[numbers[r]]`. A day without a time has -1, and is in the column's zone."""
    offsets, has_zone = np.zeros(len(local), np.int64), numbers >= 0
    for number, zone in enumerate(zones):
        rows = numbers == number
        offsets[rows] = _offsets_by_clock(zone, local[rows])
    seconds = local - offsets
    whole = (
        of_tzinfo(zones[0], seconds[has_zone]) if len(zones) == 1 else _of_offsets(seconds[has_zone], offsets[has_zone])
    )
    days, places = np.unique(local[~has_zone], return_inverse=True)
    seconds[~has_zone] -= np.array([whole.offset_at(day) for day in days.tolist()], np.int64)[places]
    return seconds, whole


def _offsets_by_clock(zone: tzinfo, local: Array) -> Array | int:
    if (fixed := zone.utcoffset(None)) is not None:
        return _seconds(fixed)
    quarters, places = np.unique(local // _QUARTER, return_inverse=True)
    moments = (_EPOCH + timedelta(seconds=quarter * _QUARTER) for quarter in quarters.tolist())
    return np.array([_seconds(zone.utcoffset(moment)) for moment in moments])[places]


def _of_offsets(seconds: Array, offsets: Array) -> Zone:
    """Two offsets that are an hour apart, and take turns by season, are one zone's. Any other mixture counts in UTC."""
    order = np.argsort(seconds)
    seconds, offsets = seconds[order], offsets[order]
    lasts = np.flatnonzero(np.diff(offsets))
    years = int(seconds[-1] - seconds[0]) // (365 * 86_400) + 1
    if np.ptp(offsets) > 3600 or len(lasts) > 2 * years:
        return Zone(0, lambda _: 0)
    changes, seasons = (seconds[lasts] + seconds[lasts + 1]) // 2, offsets[np.append(lasts, -1)].tolist()
    return Zone(0 if len(lasts) else seasons[0], lambda second: seasons[np.searchsorted(changes, second)])


def _seconds(offset: timedelta | None) -> int:
    return int(offset.total_seconds()) if offset else 0
