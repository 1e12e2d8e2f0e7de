"""Keeps the rows of a table that meet every condition, and gives a row to each item of a list."""

from __future__ import annotations

import operator
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from densest import InputError
from densest.jit import Array
from densest.plugin import InputOptions, Note, counted
from densest_formats._patterns import pattern
from densest_formats._tables.roles import konect_kind
from densest_formats._tables.table import Table, is_gap

_CONDITION = pattern(r"(?s)(.+?)(>=|<=|!=|>|<|=)(.*)")
_ORDERS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_REAL = pattern(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,4})?")


class Condition(NamedTuple):
    column: int
    sign: str
    wanted: str
    text: str


def column_named_in(condition: str) -> str:
    return parts[1].strip() if (parts := _CONDITION.fullmatch(condition)) else condition


def selected_rows(table: Table, options: InputOptions) -> Table:
    """A condition on a column that is split is about its items. The others come first, as they save work."""
    if not table.width:  # An empty file has no columns, and is no misuse of these.
        for name in ("where", "split"):
            options.take(name)
        return table
    texts = [text for text in options.take_all("where") if "nodes" not in options or _names_column(table, text)]
    conditions = [condition_on(table, text) for text in texts]
    columns = list(dict.fromkeys(table.choose(key, "--split") for key in options.take_all("split")))
    if options.take("lowercase_ids"):
        table = table.changed(steps=(*table.steps, Note("lowercase-ids", "ids in lower case")))
    if lists := [*columns, *(table.choose(key, "--members") for key in options.take_all("members") if conditions)]:
        from densest_formats._tables.lists import separators_of, with_row_per_item
    if conditions and "list_separator" not in options:  # The rows that are kept may be too few to show the separator.
        for column in lists:
            separators_of(table, column, table.cells(column))
    table = _rows_where(table, [each for each in conditions if each.column not in columns])
    for column in columns:
        table, _ = with_row_per_item(table, column, options.take("list_separator"))
    return _rows_where(table, [each for each in conditions if each.column in columns])


def _names_column(table: Table, condition: str) -> bool:
    key = column_named_in(condition)
    return table.find(key, condition.partition("=")[0]) is not None or (key.isdecimal() and int(key) <= table.width)


def condition_on(table: Table, condition: str) -> Condition:
    """A column, a sign and a value. After = and !=, | separates several values."""
    key, sign, wanted = condition.partition("=")
    if not (sign and key in (table.names or ())) and (parts := _CONDITION.fullmatch(condition)):
        key, sign, wanted = parts.groups()
    column = table.choose(key if key in (table.names or ()) else key.strip(), "--where")
    return Condition(column, sign, wanted, condition)


def _rows_where(table: Table, conditions: list[Condition]) -> Table:
    if not conditions:
        return table
    rows, doubts = meeting(table, conditions)
    sentence = f"--where kept {len(rows):,} of {counted(table.height, 'row')}."
    note = Note("rows-selected", sentence, kept=len(rows), of=table.height, met=[each.text for each in conditions])
    preamble = table.preamble[:1] if konect_kind(table) else ()  # Its sizes have changed.
    return table.part(rows, *doubts, note).changed(preamble=preamble)


def meeting(table: Table, conditions: list[Condition]) -> tuple[Array, list[str]]:
    part, rows, doubts = table, np.arange(table.height), list[str]()
    for column, sign, wanted, _ in conditions:
        if sign in _ORDERS:
            rows = rows[np.flatnonzero(_compared(part, column, _ORDERS[sign], wanted.strip()))]
        else:
            rows = rows[_equal(table, column, wanted, doubts)[rows] == (sign == "=")]
        if not len(rows):
            shown = repr(wanted) if sign == "=" else f"a value {sign} {wanted.strip()!r}"
            among = "" if part is table else " that meets the other conditions"
            message = f"{table.origin}: no row{among} has {shown} in {table.title(column)}. Check the condition."
            raise InputError(Note("no-rows", " ".join([message, *doubts])))
        part = table.part(rows)
    return rows, doubts


def _equal(table: Table, column: int, wanted: str, doubts: list[str]) -> Array:
    """A value that no row has adds a doubt. A day or a month stands for all the times within it."""
    from densest_formats._tables.time_conditions import rows_during

    places, cells = table.distinct(column)
    present, values, is_during = set(map(str, cells)), set[str](), np.zeros(table.height, np.bool_)
    for given in wanted.split("|"):
        value = given.strip()
        forms = {given, value, f"{value}.0"} if value.lstrip("-").isdecimal() else {given, value}
        if value in ("true", "false") and not table.from_text:
            forms.add(value.capitalize())
        if "lowercase-ids" in map(Note.code_of, table.steps):
            forms |= {cell for cell in present if cell.lower() == value.lower()}
        is_during |= (during := rows_during(table, column, value, value in present))
        if value and present and forms.isdisjoint(present) and not during.any():
            from difflib import get_close_matches

            alike = sorted(cell for cell in present if cell.lower() == value.lower())
            (nearest,) = alike[:1] or get_close_matches(value, _by_letters(value, present)[:500], 1, 0)
            sentence = f"--where: {value!r:.60} is in no row of {table.title(column)}. The nearest is {nearest!r:.60}."
            doubts.append(Note("value-not-found", sentence))
        values |= forms
    is_equal = np.array([str(cell) in values or ("" in values and is_gap(cell)) for cell in cells], np.bool_)
    return np.asarray(is_equal[places] | is_during)


def _by_letters(value: str, cells: set[str]) -> list[str]:
    """A rough order, which spares difflib most of a large column."""
    letters = set(value.lower())
    return sorted(cells, key=lambda cell: (len(letters ^ set(cell.lower())), cell))


def _compared(table: Table, column: int, holds: Any, wanted: str) -> Any:
    """Which cells stand in this order to a number or a date. A gap never does."""
    from densest_formats._tables.time_conditions import compared_in_time, is_about_time
    from densest_formats._text.dates import GAPS

    if is_about_time(table, column, wanted):
        return compared_in_time(table, column, wanted, holds)
    if not _REAL.fullmatch(wanted):
        raise InputError(f"--where compares with a number or a date such as 2024-03-31, not {wanted!r:.40}.")
    numbers = table.numbers(column)
    if isinstance(numbers, np.ndarray):
        return holds(numbers, int(wanted) if wanted.isdecimal() and len(wanted) < 19 else float(wanted))
    limit, kept = Decimal(wanted), []
    for row, cell in enumerate(map(str, numbers)):
        is_empty = cell.lower() in GAPS
        if not is_empty and not _REAL.fullmatch(cell):
            raise InputError(
                f"{table.locate(row)}: {cell!r:.40} in {table.title(column)} is not a number. "
                "Correct it, or compare with = or !=."
            )
        kept.append(not is_empty and holds(Decimal(cell), limit))
    return kept
