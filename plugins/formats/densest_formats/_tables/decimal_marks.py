"""Numbers as spreadsheets write them. The decimal mark is settled for a whole column at once."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import Any, Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from densest import InputError
from densest.jit import Array
from densest.plugin import Note
from densest_formats._tables.arrow_columns import Column, as_arrow, lengths, text_array, to_numpy
from densest_formats._text.tokens import FLOAT_DIGITS

_SPACERS = "[ '\u2019\u00a0\u2009\u202f]"
_GROUPED = r"^[+-]?[1-9]\d{{0,2}}({group}\d{{3}})+({mark}\d*)?$"
_DECIMAL = r"^[+-]?\d*[{mark}]\d+([eE][+-]?\d+)?$"
_UNCLEAR = r"^[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}$"
OTHER_MARK = {".": ",", ",": "."}


class _Table(Protocol):
    """What this module asks of the table that calls it."""

    @property
    def width(self) -> int: ...
    @property
    def from_text(self) -> bool: ...
    @property
    def decimal_comma(self) -> bool: ...
    @property
    def stated_mark(self) -> str | None: ...
    @property
    def typed_numbers(self) -> Collection[str]: ...
    @property
    def cells(self) -> Callable[[int], Any]: ...
    @property
    def locate(self) -> Callable[[int], str]: ...
    def title(self, column: int) -> str: ...
    def sample(self, column: int) -> list[Any]: ...


def numbers_of(table: _Table, column: int) -> Iterable[Any]:
    """A column that is not all integers: floats where they keep every digit, otherwise the cells."""
    cells = as_arrow(table.cells(column))
    if cells.null_count:
        return list(cells.to_pylist())
    if pa.types.is_float32(cells.type):
        return to_numpy(cells.chunks, np.float32)
    if pa.types.is_float64(cells.type):
        return to_numpy(cells.chunks, np.float64)
    if pa.types.is_string(cells.type):
        floats = _exact_floats(cells)
        if table.from_text and (floats is None or _doubts_points(table, column)):
            cells = _with_text_settled(table, column, cells)
            floats = _exact_floats(cells)
        if floats is not None:
            return floats
    return list(cells.to_pylist())


def _with_text_settled(table: _Table, column: int, cells: Column) -> Column:
    """A cell that was a number in its file stays as it is, and says nothing about the text beside it."""
    if not table.typed_numbers:
        return _plainly_written(table, column, tidied(cells))
    is_typed = pc.is_in(cells, value_set=text_array(list(table.typed_numbers)))
    text = pc.if_else(is_typed, pc.replace_substring(cells, ".", ""), cells)
    return pc.if_else(is_typed, cells, _plainly_written(table, column, tidied(text)))


def point_warnings(table: _Table) -> list[str]:
    """For a table that should have decimal commas, where nothing tells what its points mean."""
    top = [_top(table, column) for column in range(table.width)]
    if evident_marks(top):
        return []
    return [
        Note(
            "decimal-mark-in-doubt",
            f"The points in {table.title(column)} count as decimal points. "
            "If they separate thousands, pass --decimal comma.",
        )
        for column, cells in enumerate(top)
        if pc.any(unclear(cells, ".")).as_py()
    ]


def _top(table: _Table, column: int) -> Column:
    return pa.chunked_array([text_array(list(map(str, table.sample(column))))])


def _exact_floats(cells: Column) -> Array | None:
    if lengths(cells).max(initial=0) > FLOAT_DIGITS:
        return None
    try:
        floats = to_numpy(cells.cast(pa.float64()).chunks, np.float64)
    except pa.ArrowInvalid:
        return None
    may_underflow = not (abs(floats) > 1e-300).all() and pc.any(pc.match_substring_regex(cells, r"[eE]-\d{3}")).as_py()
    return None if may_underflow else floats


def _doubts_points(table: _Table, column: int) -> bool:
    if table.stated_mark:
        return table.stated_mark == ","
    return not evident_marks([_top(table, column)]) and "," in _nearby_marks(table)


def _nearby_marks(table: _Table) -> set[str]:
    """The decimal marks in the first rows. An IP address only looks like a number with thousands."""
    top = (_top(table, column) for column in range(table.width))
    return evident_marks(pc.replace_substring_regex(cells, r"^\d+(\.\d+){3}$", "") for cells in top)


def _plainly_written(table: _Table, column: int, cells: Column) -> Column:
    """The column's own cells settle its decimal mark. Failing that, the other columns may cast doubt on it."""
    own = {table.stated_mark} if table.stated_mark else evident_marks([cells])
    if len(own) == 1:
        return with_points(cells, own.pop())
    nearby = _nearby_marks(table)
    for mark in OTHER_MARK:
        is_decimal = nearby == {mark} if nearby else mark == "." or table.decimal_comma
        if not is_decimal and pc.any(doubtful := unclear(cells, mark)).as_py():
            row = doubtful.to_pylist().index(True)
            cell = cells[row].as_py()
            raise InputError(
                f"{table.locate(row)}: {cell!r} in {table.title(column)} may be {cell.replace(mark, '')} or a "
                "fraction. Name the decimal mark with --decimal point or --decimal comma."
            )
    return pc.replace_substring_regex(cells, r"^([+-]?\d*),(\d+([eE][+-]?\d+)?)$", r"\1.\2")


def tidied(cells: Column) -> Column:
    """With a plain minus sign, and without spaces or apostrophes between thousands."""
    cells = pc.replace_substring(cells, "\u2212", "-")
    spaced = pc.match_substring_regex(cells, _GROUPED.format(group=_SPACERS, mark="[.,]"))
    return pc.if_else(spaced, pc.replace_substring_regex(cells, _SPACERS, ""), cells)


def evident_marks(columns: Iterable[Column]) -> set[str]:
    """The decimal marks that some cell proves, as 1,5 and 1.234.567 do and 1,500 does not."""
    return {
        mark
        for cells in columns
        for mark in OTHER_MARK
        if pc.any(
            pc.or_(
                pc.and_not(pc.match_substring_regex(cells, _DECIMAL.format(mark=mark)), unclear(cells, mark)),
                pc.and_not(_grouped(cells, mark), unclear(cells, OTHER_MARK[mark])),
            )
        ).as_py()
    }


def unclear(cells: Column, mark: str) -> Column:
    """Which cells are like 1.500, where the mark may be a decimal one or stand between thousands."""
    return pc.match_substring_regex(cells, _UNCLEAR.format(mark=mark))


def with_points(cells: Column, mark: str) -> Column:
    """With decimal points and nothing between thousands. Other cells stay as they are, for messages to quote."""
    cells = pc.if_else(_grouped(cells, mark), pc.replace_substring(cells, OTHER_MARK[mark], ""), cells)
    return pc.replace_substring_regex(cells, r"^([+-]?\d*),(\d*([eE][+-]?\d+)?)$", r"\1.\2") if mark == "," else cells


def _grouped(cells: Column, mark: str) -> Column:
    return pc.match_substring_regex(cells, _GROUPED.format(group=f"[{OTHER_MARK[mark]}]", mark=f"[{mark}]"))
