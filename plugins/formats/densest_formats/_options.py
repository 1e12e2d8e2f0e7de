"""The options that say how to read a table, by the kind of input that they are for."""

from __future__ import annotations

import codecs
from collections.abc import Iterable

from densest.plugin import InputOptions, Option, grouped, one_of, whole_number, yes_or_no

ROWS_ONLY = "rows_only"
"""Among a reader's options, it asks for the bare table, as --nodes does. It is no flag."""

_DELIMITERS = ("comma", "semicolon", "tab", "space", "pipe", "colons")


def _condition(value: object) -> str:
    if not isinstance(value, str) or set(value[1:]).isdisjoint("=<>"):
        raise ValueError("a column and a value, such as kind=friend or score>=700")
    return value


def _separator(value: object) -> str:
    if not isinstance(value, str) or not value:
        raise ValueError("one or more characters, or space, tab or newline")
    return value


def _encoding(value: object) -> str:
    try:
        "".encode(str(value))
    except (LookupError, UnicodeError):
        raise ValueError("a text encoding, such as utf-8 or cp1251") from None
    return codecs.lookup(str(value)).name


FOR_EDGES = grouped(
    "Edges",
    Option("source", "The column of each edge's first end: a name, or a position from 1.", metavar="COLUMN"),
    Option(
        "target",
        "The column of each edge's second end. Repeat it to join the source to several.",
        metavar="COLUMN",
        repeats=True,
    ),
    Option(
        "members", "Join every two members of the list in this column, such as a paper's authors.", metavar="COLUMN"
    ),
)
LOWERCASE_IDS = Option(
    "lowercase_ids", "Put ids in lower case, so that Ann and ann are one vertex.", yes_or_no, switch=True, group="Edges"
)
MAX_MEMBERS = Option(
    "max_members",
    "With --members, leave out each team with more members than this.",
    whole_number(2),
    "N",
    group="Edges",
)
FOR_DISKS = grouped(
    "Maps",
    Option("x", "The column of each disk's x or longitude.", metavar="COLUMN"),
    Option("y", "The column of each disk's y or latitude.", metavar="COLUMN"),
    Option("radius", "Each point's radius: a length, or a column's name.", metavar="500m|2km|COLUMN", group="Common"),
    Option("crs", "What the coordinates are: lonlat, plane, or a code such as EPSG:3301.", str, "NAME"),
)
FOR_INTERVALS = grouped(
    "Intervals",
    Option("start", "The column of each interval's start: numbers or timestamps.", metavar="COLUMN"),
    Option("end", "The column of each interval's end, which is not part of it.", metavar="COLUMN"),
    Option("group", "The column that keeps intervals apart, such as a room.", metavar="COLUMN"),
    Option("date_order", "How to read a date such as 03/04/2024.", one_of("dmy", "mdy", "ymd"), "dmy|mdy|ymd"),
)
FOR_FILES = grouped(
    "Files and tables",
    Option(
        "where",
        "Keep some rows, or vertices of --nodes: 'kind=a|b', 'kind!=c' or 'score>=700'. If repeated, all must hold.",
        _condition,
        "CONDITION",
        repeats=True,
    ),
    Option("split", "This column holds lists: count its row once for each item.", metavar="COLUMN", repeats=True),
    Option(
        "list_separator",
        "What separates the items of a list, such as / or space. Detected if not given.",
        _separator,
        "TEXT",
    ),
    Option(
        "comments", "Whether a full row that starts with # or % may be a comment. Default: yes.", yes_or_no, "yes|no"
    ),
    Option("header", "Whether the first row is a header. Detected if not given.", yes_or_no, "yes|no"),
    Option("delimiter", f"What separates the cells: {', '.join(_DELIMITERS)}.", one_of(*_DELIMITERS), "NAME"),
    Option("decimal", "The decimal mark. Detected if not given.", one_of("point", "comma"), "point|comma"),
    Option("encoding", "The text encoding, such as cp1251. Detected if not given.", _encoding, "NAME"),
    Option("sheet", "The sheet to read from a workbook that has several.", str, "NAME"),
    Option("layer", "The layer to read from a GeoPackage that has several.", str, "NAME", group="Maps"),
)


def flags_given(options: InputOptions, declared: Iterable[Option], *names: str) -> list[str]:
    return [options.flag(name) for name in (*(option.name for option in declared), *names) if name in options]
