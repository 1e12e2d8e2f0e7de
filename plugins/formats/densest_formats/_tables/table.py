"""The table layer: named columns whose rows know where they came from."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeVar

import numpy as np

from densest import InputError
from densest.jit import Array
from densest.plugin import Input, InputOptions, Labels, counted
from densest_formats._patterns import pattern
from densest_formats._text.layout import folded
from densest_formats._text.tokens import Tokens

SAMPLE_ROWS = 200
FIRST_ROWS = 3
"""How many rows a message shows."""

Cells = Tokens | list[Any] | Any
"""A column: tokens, Python objects with None for a gap, or a pyarrow.ChunkedArray."""

_ROW_INDEX = pattern(r"|Unnamed: 0|__index_level_\d+__")
_Rows = TypeVar("_Rows", bound=Input)
_NOT_THE_INDEX = (
    "The result's vertices are positions, which are not this frame's index. Get the rows with result.to_pandas(), "
    "and not with .loc[result.vertices]."
)


class Table(NamedTuple):
    """Columns are counted from 0 here, and from 1 in everything that the user gives or reads."""

    origin: str
    width: int
    height: int
    names: Sequence[str] | None
    """None where there is no header."""
    cells: Callable[[int], Cells]
    """A column, fetched when asked for. The methods below read all its forms alike."""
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
    form: str = "table"
    """The format, as the summary names it."""
    remark: Sequence[str] | None = None
    """The cells of a comment just above the rows, which may be their header."""
    typed_numbers: Collection[str] = ()
    """The cells of a text table that were numbers in their file, so that their point is a decimal one."""
    frame: Callable[[Array], Any] | None = None
    """Some of its rows as the data frame that it came from has them."""
    has_own_index: bool = False
    """That frame's index is something other than its rows' positions."""

    def linked(self, data: _Rows) -> _Rows:
        """An input with one vertex per row, with its way back to these rows."""
        data = data.with_columns(self.rows)
        if self.has_own_index and data.labels_are_rows:
            data = data.with_warnings(_NOT_THE_INDEX)
        return data if self.frame is None else data.with_frame(self.frame)

    def called(self, *columns: int) -> str:
        """Some columns in few words."""
        names = [self.names[column] if self.names else "" for column in columns]
        if all(names):
            return " and ".join(f"{name:.30}" if name.isprintable() else f"{name!r:.30}" for name in names)
        return f"column{'s' * (len(columns) > 1)} {' and '.join(str(column + 1) for column in columns)}"

    def beginning(self) -> str:
        """A sentence that shows the first rows."""
        rows = zip(*(self.sample(column, slice(FIRST_ROWS)) for column in range(min(self.width, 6))), strict=True)
        shown = (" ".join(f"{cell!s:.24}" for cell in row).strip() for row in rows)
        return f"The rows begin {', '.join(map(repr, shown))}."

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
        if not self.names:
            return None
        present = [folded(name) for name in self.names]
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
        """The column as integers, if that loses nothing. Do not write to them."""
        cells = self.cells(column)
        if isinstance(cells, Tokens):
            return cells.integers
        if isinstance(cells, list):
            return None
        from densest_formats._tables import arrow_columns

        return arrow_columns.integers(cells, self.from_text)

    def objects(self, column: int) -> list[Any]:
        return _objects(self.cells(column))

    def sample(self, column: int, rows: slice | Array = slice(SAMPLE_ROWS)) -> list[Any]:
        """A column's cells in the first rows, or in others, at a cost that does not grow with the table."""
        return _objects(_picked(self.cells(column), rows))

    def part(self, rows: slice | Array, warning: str) -> Table:
        """Some of the rows, and a warning that says which."""
        kept = range(self.height)[rows] if isinstance(rows, slice) else rows
        return self._replace(
            height=len(kept),
            cells=cache(lambda column: _picked(self.cells(column), rows)),
            locate=lambda row: self.locate(int(kept[row])),
            warnings=(*self.warnings, warning),
            frame=self.frame and (lambda chosen: self.frame(np.asarray(kept)[chosen])),  # type: ignore[misc]
            has_own_index=self.frame is not None,
        )

    def rows(self, chosen: Array) -> list[tuple[str, list[Any]]]:
        """The name of every column, with its cells in some rows."""
        names = self.names or [f"column {column + 1}" for column in range(self.width)]
        return [(name, self.sample(column, chosen)) for column, name in enumerate(names)]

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
        if isinstance(cells, list):
            return cells
        if (whole := self.integers(column)) is not None:
            return whole
        if isinstance(cells, Tokens) and not self._may_have_commas() and (floats := cells.decimals()) is not None:
            return floats
        from densest_formats._tables.decimal_marks import numbers_of

        return numbers_of(self, column)

    def _may_have_commas(self) -> bool:
        """Whether the decimal mark needs a closer look: only a comma or a second point speaks against the point."""
        if self.stated_mark:
            return self.stated_mark == ","
        cells = (str(cell) for column in range(self.width) for cell in self.sample(column))
        return any("," in cell or cell.count(".") > 1 for cell in cells)

    def numbered(self, columns: Sequence[int]) -> tuple[Array, Sequence[Hashable]] | None:
        """Number the strings of some columns in reading order: a row of numbers a column, and the strings."""
        chosen: list[Any] = [self.cells(column) for column in columns]
        if any(isinstance(cells, list) for cells in chosen):
            return None
        if isinstance(chosen[0], Tokens):
            from densest_formats._text import numbering

            if short := numbering.numbered(chosen):
                return short
        from densest_formats._tables import arrow_columns

        return arrow_columns.numbered([arrow_columns.as_arrow(cells) for cells in chosen])


def _objects(cells: Cells) -> list[Any]:
    if isinstance(cells, Tokens):
        return cells.strings()
    return cells if isinstance(cells, list) else list(cells.to_pylist())


def _picked(cells: Cells, rows: slice | Array) -> Cells:
    if isinstance(rows, slice) or isinstance(cells, Tokens):
        return cells[rows]
    if isinstance(cells, list):
        return [cells[row] for row in rows.tolist()]
    from densest_formats._tables import arrow_columns

    return arrow_columns.taken(cells, rows)


def _first_gap(cells: Cells) -> int | None:
    if isinstance(cells, Tokens):
        return None
    if not isinstance(cells, list):
        from densest_formats._tables import arrow_columns

        if not arrow_columns.may_have_gaps(cells):
            return None
        cells = _objects(cells)
    gaps = (cell is None or (isinstance(cell, str | float) and (cell == "" or cell != cell)) for cell in cells)
    return next((row for row, gap in enumerate(gaps) if gap), None)
