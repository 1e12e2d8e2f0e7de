"""The entry point: readers, writers and the options that say how to read a table."""

from __future__ import annotations

import codecs
import sys
from collections.abc import Hashable

import numpy as np

from densest.plugin import Input, InputOptions, Option, Reader, Source, Step, Writer, hookimpl, one_of, yes_or_no
from densest_formats._formats import FORMATS
from densest_formats._place_options import Inside, Near


@hookimpl
def densest_readers() -> list[Reader]:
    return [each for each in FORMATS if isinstance(each, Reader)]


@hookimpl
def densest_read_vertex_values(source: Source) -> list[tuple[Hashable, object]]:
    from densest_formats._graphs.hyperedges import read_vertex_values

    return read_vertex_values(source)


@hookimpl
def densest_steps() -> list[Step]:
    return [Near(), Inside()]


@hookimpl
def densest_writers() -> list[Writer]:
    return [each for each in FORMATS if isinstance(each, Writer)]


@hookimpl
def densest_adopt(data: object, options: InputOptions) -> Input | None:
    if _holds_geometries(data):
        from densest_formats._maps.features import adopt_geometries

        return adopt_geometries(data, options)
    pandas = sys.modules.get("pandas")
    if pandas and (isinstance(data, pandas.DataFrame) or (isinstance(data, pandas.Series) and data.index.nlevels == 2)):
        from densest_formats._pandas_frames import input_of_frame

        return input_of_frame(data, options)
    if not (hasattr(data, "__arrow_c_stream__") and hasattr(data, "schema")):
        return None
    from densest_formats._table_kinds import input_of
    from densest_formats._tables.frames import arrow_table

    return input_of(arrow_table(data), options)


def _holds_geometries(data: object) -> bool:
    geopandas, shapely = sys.modules.get("geopandas"), sys.modules.get("shapely")
    if geopandas and isinstance(data, geopandas.GeoDataFrame | geopandas.GeoSeries):
        return True
    if not shapely or not (isinstance(data, list | tuple) or (isinstance(data, np.ndarray) and data.ndim == 1)):
        return False
    return isinstance(next((each for each in data if each is not None), None), shapely.Geometry)


@hookimpl
def densest_input_options() -> list[Option]:
    delimiters = ("comma", "semicolon", "tab", "space", "pipe", "colons")
    return [
        Option("source", "The column of each edge's first end: a name, or a position from 1.", metavar="COLUMN"),
        Option("target", "The column of each edge's second end.", metavar="COLUMN"),
        Option("two_sided", "Whether the ends are two kinds of thing. Detected if not given.", yes_or_no, "yes|no"),
        Option("x", "The column of each disk's x or longitude.", metavar="COLUMN"),
        Option("y", "The column of each disk's y or latitude.", metavar="COLUMN"),
        Option("radius", "Each point's radius: a length, or a column's name.", metavar="500m|2km|COLUMN"),
        Option("crs", "What the coordinates are: lonlat, plane, or a code such as EPSG:3301.", str, "NAME"),
        Option("start", "The column of each interval's start: numbers or timestamps.", metavar="COLUMN"),
        Option("end", "The column of each interval's end, which is not part of it.", metavar="COLUMN"),
        Option("group", "The column that keeps intervals apart, such as a room.", metavar="COLUMN"),
        Option("date_order", "How to read a date such as 03/04/2024.", one_of("dmy", "mdy", "ymd"), "dmy|mdy|ymd"),
        Option("layer", "The layer to read from a GeoPackage that has several.", str, "NAME"),
        Option("sheet", "The sheet to read from a workbook that has several.", str, "NAME"),
        Option("header", "Whether the first row is a header. Detected if not given.", yes_or_no, "yes|no"),
        Option("where", "Keep some rows: 'kind=a|b', 'kind!=c' or 'score>=700'.", _condition, "CONDITION"),
        Option("decimal", "The decimal mark. Detected if not given.", one_of("point", "comma"), "point|comma"),
        Option("delimiter", f"What separates the cells: {', '.join(delimiters)}.", one_of(*delimiters), "NAME"),
        Option("encoding", "The text encoding, such as cp1251. Detected if not given.", _encoding, "NAME"),
    ]


def _condition(value: object) -> str:
    if not isinstance(value, str) or set(value[1:]).isdisjoint("=<>"):
        raise ValueError("a column and a value, such as kind=friend or score>=700")
    return value


def _encoding(value: object) -> str:
    try:
        "".encode(str(value))
    except (LookupError, UnicodeError):
        raise ValueError("a text encoding, such as utf-8 or cp1251") from None
    return codecs.lookup(str(value)).name
