"""A table, whatever its format: named columns, whose rows know where they came from."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, lru_cache, reduce
from typing import Any, NamedTuple, Self, TypeVar, cast

import numpy as np

from densest._base.errors import InputError
from densest._base.text import counted
from densest.jit import Array

Columns = list[tuple[str, list[Any]]]
_T = TypeVar("_T")
_EPOCH_UNITS = ("seconds", "milliseconds", "microseconds", "nanoseconds")
_EARLIEST_EPOCH = 10**8  # March 1973. Smaller numbers may be years, days or counters.


class Times(NamedTuple):
    """A column of times. Row `r` has the time `ticks[r] * unit`, exactly."""

    ticks: Array
    unit: Fraction
    are_dates: bool
    """They count in seconds since 1970. Otherwise they are the column's own numbers."""
    offset: int | None
    """For dates with a zone, its seconds ahead of UTC."""
    written: Callable[[int], Any]
    """A row's time as the table has it."""
    offset_at: Callable[[int], int] | None = None
    """The zone's offset at any second since 1970, which follows daylight saving."""
    columns: tuple[int, ...] = ()
    """Those that it was read from, where a day and a clock time may stand in two."""
    warnings: tuple[str, ...] = ()

    def in_utc(self, local: Fraction) -> Fraction:
        """From seconds since 1970 on the column's own clock."""
        if self.offset_at is None:
            return local - (self.offset or 0)
        return local - self.offset_at(int(local) - self.offset_at(int(local)))

    def epoch_unit(self) -> tuple[str, Fraction] | None:
        """For numbers that are evidently times since 1970, the name and the length of their unit."""
        if self.are_dates or not len(self.ticks):
            return None
        median = int(np.median(self.ticks[:: max(1, len(self.ticks) // 1001)])) * self.unit
        units = ((name, Fraction(1, 1000**power)) for power, name in enumerate(_EPOCH_UNITS))
        return next((unit for unit in units if 1 <= median * unit[1] / _EARLIEST_EPOCH < 1000), None)


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Columns are counted from 0 here, and from 1 in everything that the user gives or reads.

    >>> table = Table.of("payments", {"payer": ["ann", "bob"], "amount": [5, 7]})
    >>> table.objects(table.choose("Amount", "--total")), table.locate(1)
    ([5, 7], 'payments, row 2')
    """

    origin: str
    """What to call it in messages."""
    width: int
    height: int
    names: Sequence[str] | None
    """None where there is no header."""
    cells: Callable[[int], Any]
    """A column, fetched when asked for. A subclass may hold it in any form, so read it through the methods."""
    locate: Callable[[int], str]
    """The file and line of a row. It may read the file again, so call it only for messages."""
    form: str = "table"
    """The format, as the summary names it."""
    warnings: tuple[str, ...] = ()
    used: tuple[int, ...] = ()
    """The columns that gave an input its ends and weights."""
    _whole: tuple[Table, slice | Array] | None = field(default=None, kw_only=True)
    """The table that it is a `part` of, and which rows."""
    _parsed: dict[Hashable, Any] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, origin: str, columns: Mapping[str, Sequence[Any]]) -> Self:
        """From lists of one length, with None for a gap."""
        cells = list(columns.values())
        if len(heights := set(map(len, cells))) > 1:
            raise InputError(f"{origin}: the columns differ in length. Give each a cell for every row.")
        height = max(heights, default=0)
        return cls(origin, len(cells), height, list(columns), cells.__getitem__, lambda row: f"{origin}, row {row + 1}")

    def changed(self, **fields: Any) -> Self:
        """A copy with other values in some fields."""
        return replace(self, **fields)

    def objects(self, column: int) -> list[Any]:
        """A column's cells. Those of a text file are strings."""
        return list(self.cells(column))

    def numbers(self, column: int) -> Iterable[Any]:
        """A column as weights are read: an array where that keeps every digit, and otherwise numerals or numbers."""
        return self.objects(column)

    def _picked(self, column: int, rows: slice | Array) -> Any:
        cells = self.cells(column)
        return cells[rows] if isinstance(rows, slice) else [cells[row] for row in rows.tolist()]

    def part(self, rows: slice | Array, *warnings: str) -> Self:
        """The rows of a slice or of an array of row numbers. They still know their places."""
        kept = range(self.height)[rows] if isinstance(rows, slice) else rows
        return self.changed(
            height=len(kept),
            cells=cache(lambda column: self._picked(column, rows)),
            locate=lambda row: self.locate(int(kept[row])),
            warnings=(*self.warnings, *warnings),
            _whole=(self, rows),
        )

    def parsed(self, key: Hashable, parse: Callable[[Table], _T], take: Callable[[_T, Array], _T]) -> _T:
        """What `parse` makes of it, worked out once. A later `part` has `take` pick its rows from that.

        So what the whole table settled, such as the order of day and month, holds for any of its rows.
        """
        table, cuts = self, []
        while key not in table._parsed and table._whole is not None:
            table, rows = table._whole
            cuts.append(np.arange(table.height)[rows])
        if key not in table._parsed:
            self._parsed[key] = parse(self)
        elif cuts:
            self._parsed[key] = reduce(take, reversed(cuts), table._parsed[key])
        return cast("_T", self._parsed[key])

    def rows(self, chosen: Array, columns: Iterable[int] | None = None) -> Columns:
        """The name of every column, or of some, with its cells in the chosen rows."""
        part, columns = self.part(np.asarray(chosen)), range(self.width) if columns is None else columns
        return [(self.names[each] if self.names else f"column {each + 1}", part.objects(each)) for each in columns]

    def further_columns(self) -> list[int]:
        """Those that say more about each row than its ends and its weight."""
        return [column for column in range(self.width) if column not in self.used]

    @staticmethod
    @lru_cache(maxsize=1024)
    def folded(name: str) -> str:
        """A column's name without regard to case or word separators."""
        return re.sub(r"[\s_.\-]+", "", str(name)).casefold()

    def find(self, *usual_names: str) -> int | None:
        """The column with the earliest of these names."""
        present = [self.folded(name) for name in self.names or ()]
        return next((present.index(name) for name in map(self.folded, usual_names) if name in present), None)

    def choose(self, key: object, flag: str) -> int:
        """The column that the user asked for with a flag, by name or by position from 1. Raises InputError."""
        text = str(key)
        if not isinstance(key, numbers.Integral):
            for form in (str, self.folded):
                found = [place for place, name in enumerate(self.names or ()) if form(name) == form(text)]
                if len(found) > 1:
                    raise InputError(f"{self.origin}: several columns are called {key!r}. Give {flag} a position.")
                if found:
                    return found[0]
        if text.isdecimal() and 1 <= int(text) <= self.width:
            return int(text) - 1
        raise InputError(
            f"{self.origin} has no column {key!r}. {self.listing()} Give {flag} a name, or a position from 1."
        )

    def title(self, column: int) -> str:
        """A column as a message names it."""
        return f"column {column + 1}" + (f" ({self.names[column]!r:.60})" if self.names and self.names[column] else "")

    def key(self, column: int) -> str:
        """What a user writes after a flag to choose a column: its name if that is enough, or else its position."""
        name = self.names[column] if self.names else ""
        is_enough = name and name.isprintable() and list(self.names or ()).count(name) == 1
        return name if is_enough else str(column + 1)

    def listing(self) -> str:
        """A sentence that names the columns."""
        if self.names:
            rest = f" and {len(self.names) - 30} more" if self.names[30:] else ""
            return f"The columns are {', '.join(f'{name!r:.60}' for name in self.names[:30])}{rest}."
        return f"There is no header, and each row has {counted(self.width, 'column')}."
