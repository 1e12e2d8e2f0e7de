"""Keeps the rows of a table that meet a condition."""

from __future__ import annotations

import operator
from decimal import Decimal
from typing import Any

import numpy as np

from densest import InputError
from densest.plugin import Note, counted
from densest_formats._patterns import pattern
from densest_formats._tables.roles import konect_kind
from densest_formats._tables.table import Table

_CONDITION = pattern(r"(?s)(.+?)(>=|<=|!=|>|<|=)(.*)")
_ORDERS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_REAL = pattern(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,4})?")
_ISO_DATE = pattern(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([ T][0-9:.]+)?")
_GAPS = ("", "-", "na", "n/a", "nan", "nat", "none", "null")


def rows_where(table: Table, condition: str) -> Table:
    """`condition` is a column, a sign and a value. After = and !=, | separates several values."""
    key, sign, wanted = condition.partition("=")
    if not (sign and key in (table.names or ())) and (parts := _CONDITION.fullmatch(condition)):
        key, sign, wanted = parts.groups()
    column = table.choose(key if key in (table.names or ()) else key.strip(), "--where")
    if sign in _ORDERS:
        rows = np.flatnonzero(_compared(table, column, _ORDERS[sign], wanted.strip()))
    else:
        values = {form for value in wanted.split("|") for form in (value, value.strip())}
        values |= {f"{value}.0" for value in values if value.lstrip("-").isdecimal()}
        rows = np.flatnonzero([(str(cell) in values) == (sign == "=") for cell in table.objects(column)])
    if not len(rows):
        shown = repr(wanted) if sign == "=" else f"a value {sign} {wanted.strip()!r}"
        raise InputError(f"{table.origin}: no row has {shown} in {table.title(column)}. Check the condition.")
    part = table.part(
        rows,
        Note(
            "rows-selected",
            f"--where kept {len(rows):,} of {counted(table.height, 'row')}.",
            kept=len(rows),
            of=table.height,
        ),
    )
    return part.changed(preamble=table.preamble[: bool(konect_kind(table))])  # Declared sizes no longer hold.


def _compared(table: Table, column: int, holds: Any, wanted: str) -> Any:
    """Which cells stand in this order to a number or a date. A gap never does."""
    if _ISO_DATE.fullmatch(wanted):
        cells, shape, what, value = table.objects(column), _ISO_DATE, "a date such as 2024-03-31", _moment
    elif _REAL.fullmatch(wanted):
        numbers = table.numbers(column)
        if isinstance(numbers, np.ndarray):
            return holds(numbers, int(wanted) if wanted.isdecimal() and len(wanted) < 19 else float(wanted))
        cells, shape, what, value = list(numbers), _REAL, "a number", Decimal  # type: ignore[assignment]
    else:
        raise InputError(f"--where compares with a number or a date such as 2024-03-31, not {wanted!r:.40}.")
    limit, kept = value(wanted), []
    for row, cell in enumerate(map(str, cells)):
        is_gap = cell.lower() in _GAPS
        if not is_gap and not shape.fullmatch(cell):
            raise InputError(
                f"{table.locate(row)}: {cell!r:.40} in {table.title(column)} is not {what}. "
                "Correct it, or compare with = or !=."
            )
        kept.append(not is_gap and holds(value(cell), limit))
    return kept


def _moment(text: str) -> str:
    """Digits that sort as the times do. A date alone is the midnight at which it begins."""
    return "".join(filter(str.isdigit, text)).ljust(23, "0")
