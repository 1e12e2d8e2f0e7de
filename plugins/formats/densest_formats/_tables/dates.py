"""A column of dates for other plugins. One of numbers is told apart without importing Arrow."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from densest import InputError, plugin
from densest.plugin import Times
from densest_formats._tables.table import Table, is_gap
from densest_formats._text.layout import NUMBER


def dates_in(given: plugin.Table, column: int) -> Times | None:
    table = Table.adapted(given)
    if table.integers(column) is not None:
        return None
    from densest_formats._tables.moments import moments_of, time_cells

    filled = [str(cell) for cell in time_cells(table.part(slice(200)), column) if not is_gap(cell)]
    if not filled or NUMBER.fullmatch(filled[0]):
        return None
    moments = moments_of(table, column)
    if not moments.is_known.all():
        place = table.locate(int(moments.is_known.argmin()))
        advice = f"Fill it in, or skip such rows with {table.without(column, '')}."
        raise InputError(f"{place}: the time in {table.title(column)} is missing. {advice}")

    def written(row: int) -> Any:
        return str(time_cells(table.part(slice(row, row + 1)), column)[0])

    return Times(moments.ticks, Fraction(1, moments.per_second), True, moments.offset, written)
