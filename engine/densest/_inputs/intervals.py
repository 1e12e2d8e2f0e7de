"""Half-open intervals of numbers or of time, joined where they overlap."""

from __future__ import annotations

import math
import numbers
from collections.abc import Hashable, Iterable
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from densest._base.errors import InputError
from densest._base.text import counted
from densest._inputs.base import Input, Labels, json_label
from densest._inputs.bulk import unmasked
from densest._inputs.rows import row_name
from densest._inputs.weights import Locate
from densest.jit import Array, frozen

_NUMBER, _LOCAL_TIME, _ZONED_TIME = "a number", "a time without a zone", "a time with a zone"
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)


class Intervals(Input):
    """Intervals from `start` up to but not including `end`. Touching is not meeting, and an empty one meets nothing.

    The ends are all numbers or all timestamps, and are compared exactly. Timestamps are kept as nanoseconds since
    1970. Intervals in different `groups`, such as chromosomes, never meet. `locate` names a row, counted from 0, in an
    error message.

    >>> Intervals([0, 2, 9], [3, 4, 12], groups=["chr1", "chr1", "chr2"])
    <set of 3 intervals in 2 groups>
    """

    kind = "intervals"
    noun = "interval"
    _by_vertex = ("start", "end", "_groups")
    _group_names: tuple[Hashable, ...] = (None,)
    _clock: timedelta | bool = False
    """False for numbers, True for times without a zone, or else the offset from UTC in which to show times."""

    first_position = 0
    """1 where the source counts from 1 and includes the end, as GFF does. A place then gives its starts that way."""

    def __init__(
        self,
        start: Iterable[Any],
        end: Iterable[Any],
        *,
        groups: Iterable[Hashable] | None = None,
        labels: Labels | None = None,
        locate: Locate = row_name,
    ) -> None:
        first, last = _flat(start, "start"), _flat(end, "end")
        self._groups = np.zeros(len(first), np.int64)
        if groups is not None:
            self._groups, self._group_names = _numbered(_flat(groups, "group"), locate)
        if not len(first) == len(last) == len(self._groups):
            raise InputError("The starts, ends and groups differ in length. Give one of each for each interval.")
        super().__init__(len(first), labels)
        self.start, self.end = map(frozen, _comparable(first, last, locate))
        if (backward := self.end < self.start).any():
            row = int(backward.argmax())
            raise InputError(
                f"{locate(row)}: the end {last[row]!s:.60} is before the start {first[row]!s:.60}. "
                "Swap them or drop the row."
            )
        if self.n and isinstance(first[0], date | np.datetime64):
            self._clock = _clock_of(first)

    @cached_property
    def ranks(self) -> Array:
        """Two rows of integers, starts and ends, that overlap just as the intervals do, with the groups end to end."""
        values, places = np.unique(np.concatenate([self.start, self.end]), return_inverse=True)
        return frozen(places.reshape(2, self.n) + self._groups * len(values))

    @property
    def clock_offset(self) -> timedelta | None:
        """What to add to the ends to get the times that the source gave. None where they are numbers."""
        return None if self._clock is False else timedelta() if self._clock is True else self._clock

    def place_of(self, vertices: Array) -> dict[str, Any]:
        """A span for each group, from the first start to the last end."""
        ordered = vertices[np.argsort(self._groups[vertices], kind="stable")]
        codes, firsts = np.unique(self._groups[ordered], return_index=True)
        starts = np.minimum.reduceat(self.start[ordered], firsts).tolist()
        ends = np.maximum.reduceat(self.end[ordered], firsts).tolist()
        spans = [
            {
                "group": json_label(self._group_names[code]),
                "start": self._shown(start + self.first_position),
                "end": self._shown(end),
            }
            for code, start, end in zip(codes.tolist(), starts, ends, strict=True)
        ]
        return {"spans": spans}

    def _shown(self, value: Any) -> int | float | str:
        if self._clock is False:
            if isinstance(value, int):
                return value
            if not abs(value) < 1e308:
                return str(value)
            return int(value) if value == math.floor(value) and abs(value) < 2**53 else float(value)
        offset = None if self._clock is True else self._clock
        seconds, rest = divmod(value + (offset or timedelta()) // _MICROSECOND * 1000, 10**9)
        zone = "" if offset is None else datetime(2000, 1, 1, tzinfo=timezone(offset)).isoformat()[19:]
        return f"{np.datetime64(seconds, 's')}{f'.{rest:09}'.rstrip('.0')}{zone}"

    def spelled(self, count: int) -> list[str]:
        return [
            f"{label}: from {self.start[row]} to {self.end[row]}" for row, label in enumerate(super().spelled(count))
        ]

    def describe(self) -> str:
        groups = int(self._groups.max(initial=0)) + 1
        return f"set of {counted(self.n, 'interval')}" + (f" in {groups:,} groups" if groups > 1 else "")

    def content(self) -> Iterable[Array | str]:
        return self.start, self.end, self._groups


def _flat(values: Any, name: str) -> Array:
    if hasattr(values, "__array__") or isinstance(values, str) or not np.iterable(values):
        column = np.array(unmasked(values, f"{name} values"))
    else:
        column = np.fromiter(values, object)
        if set(map(type, column)) == {float}:
            column = column.astype(np.float64)
        elif set(map(type, column)) == {int}:
            column = _narrowed(column)
    if column.ndim != 1:
        raise InputError(f"The {name}s must be a flat sequence, one for each interval.")
    return column


def _narrowed(integers: Array) -> Array:
    fits = not len(integers) or (int(integers.min()) >= -(2**63) and int(integers.max()) < 2**63)
    return integers.astype(np.int64 if fits else object)


def _is_missing(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip()
    try:
        return value is None or bool(value != value)
    except (TypeError, ArithmeticError):  # pandas.NA has no truth value.
        return True


def _missing(name: str, place: str) -> InputError:
    return InputError(f"{place}: the {name} is missing. Fill it in or drop the row.")


def _clock_of(starts: Array) -> timedelta | bool:
    if not isinstance(starts[0], datetime) or starts[0].utcoffset() is None:
        return True
    offsets = {start.utcoffset() for start in starts}
    return offsets.pop() if len(offsets) == 1 else timedelta()


def _numbered(groups: Array, locate: Locate) -> tuple[Array, tuple[Hashable, ...]]:
    numbering: dict[Hashable, int] = {}
    try:
        codes = np.array([numbering.setdefault(group, len(numbering)) for group in groups.tolist()], np.int64)
    except TypeError:
        raise InputError("A group must be a name or a number, not a list. Give one for each interval.") from None
    for group, code in numbering.items():
        if _is_missing(group):
            raise _missing("group", locate(int((codes == code).argmax())))
    return codes, tuple(numbering)


def _comparable(start: Array, end: Array, locate: Locate) -> tuple[Array, Array]:
    """Both columns in one type that loses nothing: int64, float64 or else Python numbers."""
    if start.dtype.kind in "iu" and end.dtype.kind in "iu":
        both = np.array([_narrowed(start), _narrowed(end)])
    elif _fits_floats(start) and _fits_floats(end):
        both = np.array([start, end], np.float64)
    else:
        both = _one_by_one(start, end, locate)
    return both[0], both[1]


def _fits_floats(column: Array) -> bool:
    if column.dtype.kind in "iu":
        return bool((abs(column.astype(np.float64)) < 2**53).all())
    return column.dtype == np.float64 and not np.isnan(column).any()


def _one_by_one(start: Array, end: Array, locate: Locate) -> Array:
    both, expected = np.empty((2, len(start)), object), None
    for side, (name, column) in enumerate((("start", start), ("end", end))):
        for row, value in enumerate(column):
            if _is_missing(value):
                raise _missing(name, locate(row))
            try:
                both[side, row], sort = _exact(value)
            except (InvalidOperation, ValueError):
                raise InputError(
                    f"{locate(row)}: the {name} {str(value)!r:.60} is not a number or a timestamp. Correct it."
                ) from None
            if sort != (expected := expected or sort):
                raise InputError(
                    f"{locate(row)}: the {name} {value!s:.60} is {sort}, but the first start is {expected}. "
                    "Write them all alike."
                )
    return _narrowed(both.ravel()).reshape(both.shape) if set(map(type, both.flat)) <= {int} else both


def _exact(value: Any) -> tuple[int | Decimal | Fraction, str]:
    if isinstance(value, np.datetime64):
        seconds = value.astype("datetime64[s]")
        rest = (value - seconds).astype("timedelta64[ns]")
        return int(seconds.astype(np.int64)) * 10**9 + int(rest.astype(np.int64)), _LOCAL_TIME
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime(value.year, value.month, value.day)
        offset = moment.utcoffset()
        clock = datetime.combine(moment.date(), moment.time(), UTC) - _EPOCH
        nanoseconds = (clock - (offset or timedelta())) // _MICROSECOND * 1000 + getattr(value, "nanosecond", 0)
        return nanoseconds, _LOCAL_TIME if offset is None else _ZONED_TIME
    if isinstance(value, numbers.Integral) and not isinstance(value, np.timedelta64):
        return int(value), _NUMBER
    if isinstance(value, Fraction):
        return value, _NUMBER
    number = Decimal(str(value))  # A float means its shortest decimal.
    if number.is_nan():
        raise ValueError(value)
    return number, _NUMBER
