"""A column of dates for other plugins. One of numbers is told apart without importing Arrow."""

from __future__ import annotations

from typing import Any

import numpy as np

from densest import InputError, plugin
from densest.plugin import Note, Times, counted
from densest_formats._tables.table import Table
from densest_formats._text.dates import PACKED, is_timestamp
from densest_formats._text.layout import NUMBER

_SAMPLE_ROWS = 200


def holds_dates(table: Table, column: int) -> bool:
    """As opposed to numbers. Most of them must be packed dates, and a year among dates is one too."""
    if (whole := table.integers(column)) is not None:
        sample = list(map(str, whole[:: max(1, len(whole) // _SAMPLE_ROWS)].tolist()))
    else:
        from densest_formats._tables.time_columns import sampled

        sample = sampled(table, column)
    if not all(map(NUMBER.fullmatch, sample)):
        return any(map(is_timestamp, sample)) or not NUMBER.fullmatch(sample[0])
    if 2 * sum(bool(PACKED.fullmatch(cell)) for cell in sample) > len(sample):
        return True
    is_years = whole is None and all(len(cell) == 4 for cell in sample)
    return is_years and any(is_timestamp(str(cell)) for cell in table.distinct(column)[1])


def dates_in(given: plugin.Table, column: int) -> Times | None:
    """A table of just two columns is a day and a clock time."""
    table = Table.adapted(given)
    if table.width != 2 and not holds_dates(table, column):
        return None
    from densest_formats._tables.moments import moments_of
    from densest_formats._tables.time_columns import (
        MIDNIGHT,
        are_named_alike,
        as_text,
        day_and_clock,
        holds_clocks,
        partners_of,
    )

    pair = day_and_clock(table, column)
    if table.width == 2 and not pair:
        if not (days := [each for each in (column, 1 - column) if holds_dates(table, each)]):
            return None
        pair = (days[0], 1 - days[0]) if days == [column] or table.integers(column) is not None else None
    columns = pair or (column,)
    moments, partners = moments_of(table, *columns), [] if pair else partners_of(table, column)
    if not moments.is_known.all():
        place = table.locate(int(moments.is_known.argmin()))
        advice = f"Fill it in, or skip such rows with {table.without(columns[0], '')}."
        raise InputError(f"{place}: the time in {table.title(columns[0])} is missing. {advice}")
    notes = []
    if pair and table.width > 2 and not are_named_alike(table, *pair):
        advice = f"If it is something else, pass --time twice with {table.title(pair[0])}."
        notes.append(Note("clock-in-doubt", f"Took {table.title(pair[1])} as the time of day. {advice}"))
    if partners:
        choice = " or ".join(map(table.title, partners))
        sentence = f"{table.title(column)} is only a part of each time, and the rest may be in {choice}."
        if holds_clocks(table, column):
            raise InputError(f"{table.origin}: {sentence} Give --time twice, for the day and for the clock time.")
        notes.append(Note("days-alone", f"The {sentence} To join them, give --time twice."))
    if rough := int(np.count_nonzero(moments.months)):
        sentence = (
            f"{counted(rough, 'time')} in {table.title(column)} gave only a month or a year, and count from its start."
        )
        notes += [Note("rough-times", sentence)] if rough < table.height else []

    def written(row: int) -> Any:
        part = table.part(slice(row, row + 1))
        day, *clock = (as_text(part, each)[0].as_py() for each in columns)
        return " ".join([MIDNIGHT.sub("", day), *clock]).strip() if clock else day

    return moments.as_times(written)._replace(columns=columns, warnings=tuple(notes))
