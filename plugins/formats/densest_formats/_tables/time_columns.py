"""Which columns make up a time: its day and its clock time may stand in two."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa

from densest_formats._patterns import pattern
from densest_formats._tables import arrow_columns
from densest_formats._tables.table import Table, is_gap
from densest_formats._text.column_names import words
from densest_formats._text.dates import GAPS, PACKED, is_timestamp

CLOCK_ALONE = pattern(
    r"(?i)\s*([01]?\d|2[0-4])([:h]\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?|\s*[ap]\.?m\.?)"
    r"(\s*(Z|UTC|[+-]\d\d:?\d\d))?\s*"
)
MIDNIGHT = pattern(r"[ T]00?:00(:00(\.0+)?)?Z?$| 12:00(:00)? AM$")
_TIME_WORDS = {"date", "day", "time"}
_HOUR_WORDS = {"of", "hour", "clock", "utc", "local", "hora", "heure", "ora", "tijd", "uhrzeit", "zeit"}
_LENGTHS = {"duration", "dur", "length", "elapsed", "delay", "wait", "runtime", "dauer", "durée", "duración", "durata"}
_SAMPLE_ROWS = 50


def as_text(table: Table, column: int) -> arrow_columns.Column:
    """With an empty text for a gap."""
    cells: Any = table.cells(column)
    if not isinstance(cells, list):
        cells = arrow_columns.as_arrow(cells)
        if not pa.types.is_nested(cells.type):
            cells = cells.cast(pa.string())
            return cells.fill_null(arrow_columns.text_array([""])[0]) if cells.null_count else cells
    texts = ["" if is_gap(cell) else str(cell) for cell in table.objects(column)]
    return arrow_columns.packed(texts) if texts else pa.chunked_array([], pa.string())


def sampled(table: Table, column: int) -> list[str]:
    """Some cells from all over the column, without gaps."""
    rows = np.linspace(0, table.height - 1, min(table.height, _SAMPLE_ROWS)).astype(np.int64)
    return [cell for cell in as_text(table.part(rows), column).to_pylist() if cell.strip().lower() not in GAPS]


def partners_of(table: Table, column: int) -> list[int]:
    """For a column of days, those of clock times, and the other way round."""
    others = [each for each in table.data_columns() if each != column and each not in table.used]
    if holds_clocks(table, column):
        return [each for each in others if _holds_days(table, each)]
    if not _holds_days(table, column):
        return []
    return [each for each in others if holds_clocks(table, each) and _LENGTHS.isdisjoint(_words(table, each))]


def day_and_clock(table: Table, column: int, by_name_only: bool = False) -> tuple[int, int] | None:
    """The two columns that make up a time with this one: the only two there are, or two such as Start Date and Time."""
    partners, is_clock = partners_of(table, column), holds_clocks(table, column)
    if len(partners) > 1 or (by_name_only and not is_clock):
        stem, named = _words(table, column) - _TIME_WORDS, [each for each in partners if _words(table, each)]
        alike = [each for each in named if _words(table, each) - _TIME_WORDS == stem]
        partners = alike or [each for each in named if is_clock and _words(table, each) <= _TIME_WORDS]
    if not partners:
        return None
    return (partners[0], column) if is_clock else (column, partners[0])


def are_named_alike(table: Table, days: int, clocks: int) -> bool:
    """Otherwise the second may hold scores or lengths of time."""
    return _words(table, clocks) <= _words(table, days) | _TIME_WORDS | _HOUR_WORDS


def holds_clocks(table: Table, column: int) -> bool:
    return bool(cells := sampled(table, column)) and all(map(CLOCK_ALONE.fullmatch, cells))


def _holds_days(table: Table, column: int) -> bool:
    cells = [MIDNIGHT.sub("", cell) for cell in sampled(table, column)]
    is_day = (
        len(cell.removesuffix(".0")) == 8 if PACKED.fullmatch(cell) else ":" not in cell and is_timestamp(cell)
        for cell in cells
    )
    return bool(cells) and all(is_day) and not holds_clocks(table, column)


def _words(table: Table, column: int) -> set[str]:
    return set(words(table.names[column])) if table.names else set()
