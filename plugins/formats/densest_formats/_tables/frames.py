"""Arrow tables and data frames as tables."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import pyarrow as pa

from densest_formats._tables.arrow_columns import Column
from densest_formats._tables.table import Table


def arrow_table(data: Any) -> Table:
    table = pa.RecordBatchReader.from_stream(data).read_all()
    typed = typed_table("the table", table.column_names, table.num_rows, lambda column: plain(table.column(column)))
    return typed.changed(form="data frame" if type(data).__name__ == "DataFrame" else "Arrow table")


def pandas_table(frame: Any, whole: Any = None) -> Table:
    """`whole` is the caller's own frame, if this one has only some of its columns."""
    frame = frame.copy(deep=False)  # Columns are fetched late, when the caller may have reordered the rows.
    whole = frame if whole is None else whole.copy(deep=False)
    is_plain = frame.index.equals(sys.modules["pandas"].RangeIndex(len(frame)))

    def cells(column: int) -> Column | list[Any]:
        series = frame.iloc[:, column]
        if series.dtype.kind in "iuf" or str(series.dtype) in ("str", "string"):
            return plain(pa.table({"cells": series}).column(0))
        return [None if gap else cell for cell, gap in zip(series.tolist(), series.isna().tolist(), strict=True)]

    table = typed_table("the data frame", [str(name) for name in frame.columns], len(frame), cells)
    return table.changed(form="data frame", frame=whole.take, has_own_index=not is_plain)


def listed_table(origin: str, columns: dict[str, list[Any]], height: int, noun: str = "row") -> Table:
    cells = list(columns.values())
    return Table(
        origin, len(cells), height, list(columns), cells.__getitem__, lambda row: f"{origin}, {noun} {row + 1}"
    )


def typed_table(origin: str, names: Sequence[str], height: int, cells: Callable[[int], Any]) -> Table:
    return Table(origin, len(names), height, names, cache(cells), lambda row: f"{origin}, row {row + 1}")


def plain(column: Column) -> Column:
    """Arrow's several forms of a string column as one."""
    if pa.types.is_dictionary(column.type):
        kind = column.type.value_type
        kind = pa.string() if pa.types.is_string_view(kind) else kind  # Arrow cannot pick from views.
        column = pa.chunked_array([chunk.dictionary.cast(kind).take(chunk.indices) for chunk in column.chunks], kind)
    if pa.types.is_large_string(column.type) or pa.types.is_string_view(column.type):
        return column.cast(pa.string())
    return column if (kind := _without_views(column.type)) == column.type else column.cast(kind)


def _without_views(kind: Any) -> Any:
    """Polars writes views inside lists and records too."""
    if pa.types.is_struct(kind):
        return pa.struct([field.with_type(_without_views(field.type)) for field in kind])
    if pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind):
        return kind if (inner := _without_views(kind.value_type)) == kind.value_type else pa.large_list(inner)
    return pa.string() if pa.types.is_string_view(kind) else kind
