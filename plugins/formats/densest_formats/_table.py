"""The table layer: named columns whose rows know where they came from."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from densest import InputError
from densest.jit import Array
from densest.plugin import InputOptions, Labels, counted
from densest_formats._arrow import Column, lengths, plain_integers, to_numpy
from densest_formats._numbers import OTHER_MARK, SAMPLE_ROWS, evident_marks, tidied, unclear, with_points

_FLOAT_DIGITS = 15  # A decimal of at most this many digits survives the trip through a float.
_ROW_INDEX = re.compile(r"|Unnamed: 0|__index_level_\d+__")


def folded(name: str) -> str:
    """A column name without regard to case or word separators."""
    return re.sub(r"[\s_.\-]+", "", name).casefold()


@dataclass(frozen=True)
class Table:
    """Columns are counted from 0 here, and from 1 in everything that the user gives or reads."""

    origin: str
    width: int
    height: int
    names: Sequence[str] | None
    """None where there is no header."""
    cells: Callable[[int], Column | list[Any]]
    """A column, fetched when asked for: Arrow, or Python objects with None for a gap."""
    locate: Callable[[int], str]
    """The file and line of a row. It may read the file again, so call it only for messages."""
    from_text: bool = False
    """The cells are strings only because the file has no types."""
    decimal_comma: bool = False
    stated_mark: str | None = None
    """The decimal mark, if the user named it."""
    preamble: Sequence[tuple[int, str]] = ()
    """The comments and titles above the table, with their line numbers."""
    warnings: tuple[str, ...] = ()

    def title(self, column: int) -> str:
        return f"column {column + 1}" + (f" ({self.names[column]!r:.60})" if self.names and self.names[column] else "")

    def listing(self) -> str:
        if self.names:
            return f"The columns are {', '.join(f'{name!r:.60}' for name in self.names[:30])}."
        return f"There is no header, and each row has {counted(self.width, 'column')}."

    def data_columns(self) -> list[int]:
        """All but the unnamed ones, such as the row index that pandas and R write."""
        return [each for each in range(self.width) if not self.names or not _ROW_INDEX.fullmatch(self.names[each])]

    def find(self, *usual_names: str) -> int | None:
        """The column with the earliest of these names."""
        present = [folded(name) for name in self.names or ()]
        return next((present.index(name) for name in map(folded, usual_names) if name in present), None)

    def choose(self, key: object, flag: str) -> int:
        """The column that the user asked for, by name or by position from 1."""
        text = str(key)
        if not isinstance(key, numbers.Integral):
            for form in (str, folded):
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

    def choose_pair(self, options: InputOptions, one: str, other: str) -> tuple[int, int] | None:
        """The two columns that a pair of options names, or None if neither is given."""
        keys = options.take(one), options.take(other)
        flags = [f"-{name}" if len(name) == 1 else f"--{name}" for name in (one, other)]
        both = " and ".join(flags)
        if (keys[0] is None) != (keys[1] is None):
            raise InputError(f"{both} go together ({one}= and {other}= in Python). Give both or neither.")
        if keys[0] is None:
            return None
        first, second = map(self.choose, keys, flags)
        if first == second:
            raise InputError(f"{both} both name {self.title(first)}. Give two different columns.")
        return first, second

    def require(self, column: int, what: str) -> None:
        """Refuse a column with a gap in it."""
        if (row := _first_gap(self.cells(column))) is not None:
            raise InputError(
                f"{self.locate(row)}: the {what} in {self.title(column)} is missing. Fill it in or drop the row."
            )

    def integers(self, column: int) -> Array | None:
        """The column as integers, if that loses nothing."""
        cells = self.cells(column)
        if isinstance(cells, list) or cells.null_count:
            return None
        if self.from_text:
            return plain_integers(cells)
        if not pa.types.is_integer(cells.type):
            return None
        try:
            return to_numpy(cells.cast(pa.int64()).chunks, np.int64)
        except pa.ArrowInvalid:
            return None

    def objects(self, column: int) -> list[Any]:
        cells = self.cells(column)
        return cells if isinstance(cells, list) else list(cells.to_pylist())

    def rows(self, chosen: Array) -> list[tuple[str, list[Any]]]:
        """The name of every column, with its cells in some rows."""
        places = pa.Array.from_buffers(pa.int64(), len(chosen), [None, pa.py_buffer(chosen.astype(np.int64))])

        def picked(cells: Column | list[Any]) -> list[Any]:
            return (
                [cells[row] for row in chosen.tolist()] if isinstance(cells, list) else cells.take(places).to_pylist()
            )

        names = self.names or [f"column {column + 1}" for column in range(self.width)]
        return [(name, picked(self.cells(column))) for column, name in enumerate(names)]

    def ids(self) -> tuple[Labels | None, list[str]]:
        """The column called id if it tells the rows apart, or else a warning that it does not."""
        if (column := self.find("id")) is None:
            return None, []
        whole = self.integers(column)
        ids = self.objects(column) if whole is None else whole.tolist()
        usable = _first_gap(self.cells(column)) is None and not any(isinstance(each, list | dict) for each in ids)
        if usable and len(set(ids)) == len(ids):
            return ids if whole is None else whole, []
        return None, [f"The ids in {self.title(column)} repeat or have gaps, so the labels are row numbers from 0."]

    def numbers(self, column: int) -> Iterable[Any]:
        """An array where that keeps every digit; otherwise the cells as they stand, for an exact reading."""
        cells = self.cells(column)
        if isinstance(cells, list) or cells.null_count:
            return self.objects(column)
        if (whole := self.integers(column)) is not None:
            return whole
        if pa.types.is_float32(cells.type):
            return to_numpy(cells.chunks, np.float32)
        if pa.types.is_float64(cells.type):
            return to_numpy(cells.chunks, np.float64)
        if pa.types.is_string(cells.type):
            floats = _exact_floats(cells)
            if self.from_text and (floats is None or self._doubts_points(cells)):
                cells = self._plainly_written(column, tidied(cells))
                floats = _exact_floats(cells)
            if floats is not None:
                return floats
        return list(cells.to_pylist())

    def _doubts_points(self, cells: Column) -> bool:
        if self.stated_mark:
            return self.stated_mark == ","
        return not evident_marks([cells[:SAMPLE_ROWS]]) and "," in self._nearby_marks()

    def _nearby_marks(self) -> set[str]:
        """The decimal marks in the first rows. An IP address only looks like a number with thousands."""
        top: list[Column] = [self.cells(column)[:SAMPLE_ROWS] for column in range(self.width)]
        return evident_marks(pc.replace_substring_regex(cells, r"^\d+(\.\d+){3}$", "") for cells in top)

    def _plainly_written(self, column: int, cells: Column) -> Column:
        """The column's own cells settle its decimal mark. Failing that, the other columns may cast doubt on it."""
        own = {self.stated_mark} if self.stated_mark else evident_marks([cells])
        if len(own) == 1:
            return with_points(cells, own.pop())
        nearby = self._nearby_marks()
        for mark in OTHER_MARK:
            is_decimal = nearby == {mark} if nearby else mark == "." or self.decimal_comma
            if not is_decimal and pc.any(doubtful := unclear(cells, mark)).as_py():
                row = doubtful.to_pylist().index(True)
                cell = cells[row].as_py()
                raise InputError(
                    f"{self.locate(row)}: {cell!r} in {self.title(column)} may be {cell.replace(mark, '')} or a "
                    "fraction. Name the decimal mark with --decimal point or --decimal comma."
                )
        return pc.replace_substring_regex(cells, r"^([+-]?\d*),(\d+([eE][+-]?\d+)?)$", r"\1.\2")

    def numbered(self, columns: Sequence[int]) -> tuple[Array, list[Hashable]] | None:
        """Number the strings of some columns in reading order: a row of numbers a column, and the strings."""
        chosen: list[Column] = [self.cells(column) for column in columns]
        if any(isinstance(cells, list) or not pa.types.is_string(cells.type) for cells in chosen):
            return None
        encoded = pa.chunked_array([chunk for cells in chosen for chunk in cells.chunks]).dictionary_encode()
        codes = to_numpy([chunk.indices for chunk in encoded.chunks], np.int32).reshape(len(columns), -1)
        strings = encoded.chunks[-1].dictionary.to_pylist()
        first_seen = np.full(len(strings), codes.size)
        np.minimum.at(first_seen, codes.T.ravel(), np.arange(codes.size))
        order = np.argsort(first_seen)
        return np.argsort(order).astype(np.int32)[codes], [strings[code] for code in order.tolist()]


def _first_gap(cells: Column | list[Any]) -> int | None:
    if not isinstance(cells, list):
        if not cells.null_count and not pa.types.is_floating(cells.type):
            empty = np.flatnonzero(lengths(cells) == 0) if pa.types.is_string(cells.type) else np.empty(0)
            return int(empty[0]) if len(empty) else None
        cells = cells.to_pylist()
    gaps = (cell is None or (isinstance(cell, str | float) and (cell == "" or cell != cell)) for cell in cells)
    return next((row for row, gap in enumerate(gaps) if gap), None)


def _exact_floats(cells: Column) -> Array | None:
    if lengths(cells).max(initial=0) > _FLOAT_DIGITS:
        return None
    try:
        floats = to_numpy(cells.cast(pa.float64()).chunks, np.float64)
    except pa.ArrowInvalid:
        return None
    may_underflow = not (abs(floats) > 1e-300).all() and pc.any(pc.match_substring_regex(cells, r"[eE]-\d{3}")).as_py()
    return None if may_underflow else floats
