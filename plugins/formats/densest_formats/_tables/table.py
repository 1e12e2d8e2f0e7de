"""The engine's table with columns that are tokens or Arrow arrays, and with what its file says about itself."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Self, TypeVar

import numpy as np

from densest import InputError, plugin
from densest.jit import Array
from densest.plugin import Input, InputOptions, Labels, Note
from densest_formats._patterns import pattern
from densest_formats._text.tokens import Tokens

SAMPLE_ROWS = 200
FIRST_ROWS = 3
"""How many rows a message shows."""

Cells = Tokens | list[Any] | Any
"""A column: tokens, Python objects with None for a gap, or a pyarrow.ChunkedArray."""

_ROW_INDEX = pattern(r"|Unnamed: 0|__index_level_\d+__")
_Rows = TypeVar("_Rows", bound=Input)
_NOT_THE_INDEX = Note(
    "labels-are-positions",
    "The result's vertices are positions, which are not this frame's index. Get the rows with result.to_pandas(), "
    "and not with .loc[result.vertices].",
)


@dataclass(frozen=True, eq=False, repr=False)
class Table(plugin.Table):
    """Its `cells` are `Cells`. The methods read all their forms alike."""

    from_text: bool = False
    """The cells are strings only because the file has no types."""
    decimal_comma: bool = False
    stated_mark: str | None = None
    """The decimal mark, if the user named it."""
    preamble: Sequence[tuple[int, str]] = ()
    """The comments and titles above the table, with their line numbers."""
    delimiter: str | None = None
    remark: Sequence[str] | None = None
    """The cells of a comment just above the rows, which may be their header."""
    typed_numbers: Collection[str] = ()
    """The cells of a text table that were numbers in their file, so that their point is a decimal one."""
    frame: Callable[[Array], Any] | None = None
    """Some of its rows as the data frame that it came from has them."""
    has_own_index: bool = False
    """That frame's index is something other than its rows' positions."""
    known_ends: tuple[int, int] | None = None
    """The columns that its source marks as the ends of edges."""
    geometries: Array | None = None
    """In a map layer, each row's geometry."""
    crs: Any = None
    date_order: str | None = None
    split_columns: tuple[int, ...] = ()
    steps: tuple[str, ...] = ()
    """What was done to its rows, as phrases on how the input was read."""

    @classmethod
    def adapted(cls, table: plugin.Table) -> Table:
        """Another plugin's table."""
        if isinstance(table, Table):
            return table
        size = table.width, table.height
        return cls(table.origin, *size, table.names, cache(table.objects), table.locate, table.form, table.warnings)

    def linked(self, data: _Rows) -> _Rows:
        """An input with one vertex per row, with its way back to these rows."""
        data = data.with_table(self)
        if self.has_own_index and data.labels_are_rows:
            data = data.with_warnings(_NOT_THE_INDEX)
        return data if self.frame is None else data.with_frame(self.frame)

    def called(self, *columns: int) -> str:
        """Some columns in few words."""
        names = [self.names[column] if self.names else "" for column in columns]
        if all(names):
            return " and ".join(f"{name:.30}" if name.isprintable() else f"{name!r:.30}" for name in names)
        return f"{'columns' if len(columns) > 1 else 'column'} {' and '.join(str(column + 1) for column in columns)}"

    def beginning(self) -> str:
        """A sentence that shows the first rows."""
        rows = zip(*(self.sample(column, slice(FIRST_ROWS)) for column in range(min(self.width, 6))), strict=True)
        shown = (" ".join(f"{cell!s:.24}" for cell in row).strip() for row in rows)
        return f"The rows begin {', '.join(map(repr, shown))}."

    def data_columns(self) -> list[int]:
        """All but the unnamed ones, such as the row index that pandas and R write."""
        return [each for each in range(self.width) if not self.names or not _ROW_INDEX.fullmatch(self.names[each])]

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
                f"{self.locate(row)}: the {what} in {self.title(column)} is missing. Fill it in, or skip such rows "
                f"with {self.without(column, '')}."
            )

    def has_gap(self, column: int) -> bool:
        return _first_gap(self.cells(column)) is not None

    def without(self, column: int, value: str) -> str:
        """The flag that leaves out the rows with a value."""
        import shlex

        return f"--where {shlex.quote(f'{self.key(column)}!={value}')}"

    def distinct(self, column: int) -> tuple[Array, Sequence[Any]]:
        """A column's different cells, and each row's place among them."""
        if (whole := self.integers(column)) is not None:
            values, places = np.unique(whole, return_inverse=True)
            return places, list(map(str, values.tolist())) if self.from_text else values.tolist()
        if self.height and (numbered := self.numbered([column])):
            return numbered[0][0], numbered[1]
        cells, firsts = self.objects(column), dict[Any, int]()
        rows = [firsts.setdefault((type(cell), str(cell)), row) for row, cell in enumerate(cells)]
        return np.searchsorted(list(firsts.values()), rows), [cells[row] for row in firsts.values()]

    def with_cells(self, column: int, cells: Cells) -> Self:
        """A copy with one column replaced."""
        return self.changed(cells=lambda each: cells if each == column else self.cells(each))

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

    def _picked(self, column: int, rows: slice | Array) -> Cells:
        return _picked(self.cells(column), rows)

    def part(self, rows: slice | Array, *warnings: str) -> Self:
        kept = range(self.height)[rows] if isinstance(rows, slice) else rows
        return (
            super()
            .part(rows, *warnings)
            .changed(
                frame=self.frame and (lambda chosen: self.frame(np.asarray(kept)[chosen])),  # type: ignore[misc]
                has_own_index=self.frame is not None,
                geometries=None if self.geometries is None else self.geometries[rows],
            )
        )

    def further_columns(self) -> list[int]:
        return [column for column in self.data_columns() if column not in self.used]

    def described(self) -> list[str]:
        """Its format and its steps, as the first phrases on how an input was read."""
        return [Note("format", self.form), *self.steps]

    def ids(self) -> tuple[Labels | None, list[str]]:
        """The column called id if it tells the rows apart, or else a warning that it does not."""
        if (column := self.find("id")) is None:
            return None, []
        whole = self.integers(column)
        ids = self.objects(column) if whole is None else whole.tolist()
        usable = not self.has_gap(column) and not any(isinstance(each, list | dict) for each in ids)
        if usable and len(set(ids)) == len(ids):
            return ids if whole is None else whole, []
        return None, [
            Note(
                "labels-not-unique",
                f"The ids in {self.title(column)} repeat or have gaps, so the labels are row numbers from 0.",
            )
        ]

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
        if all(isinstance(cells, Tokens) for cells in chosen):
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
    return next((row for row, cell in enumerate(cells) if is_gap(cell)), None)


def is_gap(cell: object) -> bool:
    return cell is None or (isinstance(cell, str | float) and (cell == "" or cell != cell))
