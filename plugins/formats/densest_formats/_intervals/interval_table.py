"""A table as intervals: which columns hold the ends, the groups and the labels."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from densest import InputError, Intervals
from densest.plugin import InputOptions, Note
from densest_formats._tables.table import FIRST_ROWS, Table
from densest_formats._text.column_names import paired_ends
from densest_formats._text.layout import NUMBER, folded

_END_NAMES = (
    *(
        (first + noun, last + noun)
        for first, last in (("start", "end"), ("start", "stop"), ("start", "finish"), ("begin", "end"))
        for noun in ("", "time", "date", "datetime", "pos", "position")
    ),
    ("chromstart", "chromend"),
    ("startedat", "endedat"),
    ("checkin", "checkout"),
)
_CHROMOSOMES = ("chrom", "chr", "chromosome", "seqname", "seqnames", "contig")


def known_names(options: InputOptions) -> set[str]:
    """The column names that mark a first row as a header."""
    asked = (options.take(name) for name in ("start", "end", "group"))
    named = {folded(key) for key in asked if isinstance(key, str) and not key.isdecimal()}
    return {*named, *(name for pair in _END_NAMES for name in pair)}


def usual_ends(table: Table) -> tuple[int, int] | None:
    for first, last in _END_NAMES:
        start, end = table.find(first), table.find(last)
        if start is not None and end is not None:
            return start, end
    return None


def holds_names(table: Table, columns: tuple[int, int]) -> bool:
    """Two columns called start and end may well name places."""
    from densest_formats._tables.time_columns import as_text
    from densest_formats._text.dates import is_timestamp

    values = [value for column in columns for value in as_text(table.part(slice(1)), column).to_pylist()]
    return bool(values) and all(value and not NUMBER.fullmatch(value) and not is_timestamp(value) for value in values)


def intervals_of(table: Table, options: InputOptions) -> Intervals:
    ends, assumptions = _ends(table, options)
    group = table.choose(options.take("group"), "--group") if "group" in options else table.find(*_CHROMOSOMES)
    if group is not None and "group" not in options:
        assumptions.append(Note("groups-guessed", f"Kept apart the intervals that differ in {table.title(group)}."))
    start, end = _values(table, ends, options.take("date_order"))
    labels, remarks = table.ids()
    groups = None if group is None else table.objects(group)
    intervals = Intervals(start, end, groups=groups, labels=labels, locate=table.locate)
    rows = list(map("{}: from {} to {}".format, intervals.labels[:FIRST_ROWS], start, end))
    intervals = intervals.with_reading(
        *table.described(),
        f"intervals: {_called(table, ends)}",
        *([] if group is None else [f"groups: {table.called(group)}"]),
        first_rows=map("{} in {}".format, rows, groups) if groups else rows,
    )
    return table.linked(intervals).with_warnings(*table.warnings, *assumptions, *remarks)


def _called(table: Table, ends: tuple[int, int]) -> str:
    from densest_formats._tables.time_columns import day_and_clock

    start, end = (day_and_clock(table, column, by_name_only=True) for column in ends)
    return f"from {table.called(*start)} to {table.called(*end)}" if start and end else table.called(*ends)


def _ends(table: Table, options: InputOptions) -> tuple[tuple[int, int], list[str]]:
    chosen = table.choose_pair(options, "start", "end")
    ends = chosen or usual_ends(table)
    if ends is None:
        raise InputError(
            f"{table.origin}: it is not clear which columns hold the intervals. {table.listing()} "
            "Name them with --start and --end (start= and end= in Python)."
        )
    if chosen or table.find(*_CHROMOSOMES) is not None:
        return ends, []
    import shlex

    edge = paired_ends(table.names or ())
    flags = "--source and --target"
    if edge and set(edge) != set(ends):
        flags = shlex.join(["--source", table.key(edge[0]), "--target", table.key(edge[1])])
    titles = " to ".join(map(table.title, ends))
    return ends, [Note("read-as-intervals", f"Read the rows as intervals from {titles}. For edges, pass {flags}.")]


def _values(table: Table, ends: tuple[int, int], order: str | None) -> tuple[Iterable[Any], Iterable[Any]]:
    """Packed dates stay numbers, as they overlap alike."""
    if table.integers(ends[0]) is not None or not _holds_times(table, ends[0]):
        return table.numbers(ends[0]), table.numbers(ends[1])
    from densest_formats._tables.moments import datetimes_of

    start, end = datetimes_of(table.changed(date_order=order), ends)
    return start, end


def _holds_times(table: Table, column: int) -> bool:
    from densest_formats._tables.time_columns import sampled
    from densest_formats._text.dates import is_timestamp

    return any(map(is_timestamp, sampled(table, column)))
