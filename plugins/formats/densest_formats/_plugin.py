"""The entry point: readers, writers and the options that say how to read a table."""

from __future__ import annotations

import codecs
import re
import sys

import numpy as np

from densest.plugin import Input, InputOptions, Option, Reader, Source, Writer, hookimpl, one_of
from densest_formats._writers import CsvWriter, GeoJsonWriter, JsonWriter

# Some of these would pass for edge lists, and give a wrong answer.
_OTHER_SUFFIXES = re.compile(r"\.(mtx|smat|graph|metis|clq|col|gr|net|gml|graphml|gexf|gal|bed|adjlist|(geo)?json)")
_OTHER_CONTENT = re.compile(rb"\s*(%+MatrixMarket|<\?xml|\*vertices\s|\{\s*\"|graph\s*\[)", re.IGNORECASE)
_MATRIX_MARKET = re.compile(rb"(\xef\xbb\xbf)?\s*%+\s*MatrixMarket", re.IGNORECASE)
_GML = re.compile(rb'(\xef\xbb\xbf)?(\s*+(#.*+|(Creator|Version)\s+("[^"]*"|\S+)))*+\s*graph\s*\[')
_BED = re.compile(rb"(#.*\n)*+(track [^\n]*=|browser (position|hide) |chr\w+\t[0-9]+\t[0-9]+\s)")
_GEOJSON = re.compile(rb'(\xef\xbb\xbf)?\s*\{.*"type"\s*:\s*"(Feature|(Feature|Geometry)Collection)"', re.DOTALL)


class TextReader(Reader):
    """Edge lists, CSV and TSV. They differ only in layout, which is detected, so their names are synonyms."""

    def __init__(self, name: str) -> None:
        self.name = name

    def recognise(self, source: Source) -> int:
        return 0 if _OTHER_SUFFIXES.fullmatch(source.suffix) or _OTHER_CONTENT.match(source.head) else 1

    def read(self, source: Source, options: InputOptions) -> Input:
        from densest_formats._delimited import read_table
        from densest_formats._kinds import input_of, known_names

        return _releasing_memory(input_of(read_table(source, options, known_names(options)), options))


class ParquetReader(Reader):
    name = "parquet"

    def recognise(self, source: Source) -> int:
        return 3 if source.head.startswith(b"PAR1\x15") else 2 if source.suffix == ".parquet" else 0

    def read(self, source: Source, options: InputOptions) -> Input:
        from densest_formats._frames import parquet_table
        from densest_formats._kinds import input_of

        return _releasing_memory(input_of(parquet_table(source), options))


class MetisReader(Reader):
    name = "metis"

    def recognise(self, source: Source) -> int:
        return 2 if source.suffix in (".graph", ".metis") else 0

    def read(self, source: Source, options: InputOptions) -> Input:
        from densest_formats._metis import read_metis

        return read_metis(source, options)


class GalReader(Reader):
    name = "gal"

    def recognise(self, source: Source) -> int:
        return 2 if source.suffix == ".gal" else 0

    def read(self, source: Source, options: InputOptions) -> Input:
        from densest_formats._gal import read_gal

        return read_gal(source, options)


class BedReader(Reader):
    name = "bed"

    def recognise(self, source: Source) -> int:
        return 2 if source.suffix == ".bed" or _BED.match(source.head) else 0

    def read(self, source: Source, options: InputOptions) -> Input:
        from densest_formats._bed import read_bed

        return read_bed(source, options)


class GmlReader(Reader):
    name = "gml"

    def recognise(self, source: Source) -> int:
        return 3 if _GML.match(source.head) else 2 if source.suffix == ".gml" else 0

    def read(self, source: Source, options: InputOptions) -> Input:
        from densest_formats._gml import read_gml

        return read_gml(source, options)


class MatrixMarketReader(Reader):
    name = "mtx"

    def recognise(self, source: Source) -> int:
        return 3 if _MATRIX_MARKET.match(source.head) else 2 if source.suffix == ".mtx" else 0

    def read(self, source: Source, options: InputOptions) -> Input:
        from densest_formats._matrix_market import read_matrix_market

        return read_matrix_market(source, options)


class GeoJsonReader(Reader):
    name = "geojson"

    def recognise(self, source: Source) -> int:
        return 3 if _GEOJSON.match(source.head) else 2 if source.suffix == ".geojson" else 0

    def read(self, source: Source, options: InputOptions) -> Input:
        from densest_formats._geojson import read_geojson

        return read_geojson(source, options)


class GisReader(Reader):
    def __init__(self, name: str, suffix: str) -> None:
        self.name, self._suffix = name, suffix

    def recognise(self, source: Source) -> int:
        return 2 if source.suffix == self._suffix else 0

    def read(self, source: Source, options: InputOptions) -> Input:
        from densest_formats._features import read_gis

        return read_gis(source, options, self.name)


def _releasing_memory(data: Input) -> Input:
    """Arrow would keep the freed table's memory for itself while the solver runs."""
    import pyarrow

    pyarrow.default_memory_pool().release_unused()
    return data


@hookimpl
def densest_readers() -> list[Reader]:
    maps = GeoJsonReader(), GisReader("shapefile", ".shp"), GisReader("geopackage", ".gpkg")
    graphs = MetisReader(), GalReader(), GmlReader(), MatrixMarketReader()
    return [*map(TextReader, ("edgelist", "csv", "tsv")), ParquetReader(), *graphs, BedReader(), *maps]


@hookimpl
def densest_writers() -> list[Writer]:
    return [JsonWriter(), CsvWriter(), GeoJsonWriter()]


@hookimpl
def densest_adopt(data: object, options: InputOptions) -> Input | None:
    if _holds_geometries(data):
        from densest_formats._features import adopt_geometries

        return adopt_geometries(data, options)
    pandas = sys.modules.get("pandas")
    is_frame = pandas is not None and isinstance(data, pandas.DataFrame)
    if not is_frame and not (hasattr(data, "__arrow_c_stream__") and hasattr(data, "schema")):
        return None
    from densest_formats._frames import arrow_table, pandas_table
    from densest_formats._kinds import input_of

    return input_of(pandas_table(data) if is_frame else arrow_table(data), options)


def _holds_geometries(data: object) -> bool:
    geopandas, shapely = sys.modules.get("geopandas"), sys.modules.get("shapely")
    if geopandas and isinstance(data, geopandas.GeoDataFrame | geopandas.GeoSeries):
        return True
    if not shapely or not (isinstance(data, list | tuple) or (isinstance(data, np.ndarray) and data.ndim == 1)):
        return False
    return isinstance(next((each for each in data if each is not None), None), shapely.Geometry)


@hookimpl
def densest_input_options() -> list[Option]:
    delimiters = ("comma", "semicolon", "tab", "space", "pipe")
    return [
        Option("source", "The column of each edge's first end: a name, or a position from 1.", metavar="COLUMN"),
        Option("target", "The column of each edge's second end.", metavar="COLUMN"),
        Option("x", "The column of each disk's x or longitude.", metavar="COLUMN"),
        Option("y", "The column of each disk's y or latitude.", metavar="COLUMN"),
        Option("radius", "Each point's radius: a length, or a column's name.", metavar="500m|2km|COLUMN"),
        Option("crs", "What the coordinates are: lonlat, plane, or a code such as EPSG:3301.", str, "NAME"),
        Option("start", "The column of each interval's start: numbers or timestamps.", metavar="COLUMN"),
        Option("end", "The column of each interval's end, which is not part of it.", metavar="COLUMN"),
        Option("group", "The column that keeps intervals apart, such as a room.", metavar="COLUMN"),
        Option("date_order", "How to read a date such as 03/04/2024.", one_of("dmy", "mdy", "ymd"), "dmy|mdy|ymd"),
        Option("layer", "The layer to read from a GeoPackage that has several.", str, "NAME"),
        Option("header", "Whether the first row is a header. Detected if not given.", _yes_or_no, "yes|no"),
        Option("delimiter", f"What separates the cells: {', '.join(delimiters)}.", one_of(*delimiters), "NAME"),
        Option("encoding", "The text encoding, such as cp1251. Detected if not given.", _encoding, "NAME"),
    ]


def _yes_or_no(value: object) -> bool:
    return value if isinstance(value, bool) else one_of("yes", "no")(value) == "yes"


def _encoding(value: object) -> str:
    try:
        "".encode(str(value))
    except (LookupError, UnicodeError):
        raise ValueError("a text encoding, such as utf-8 or cp1251") from None
    return codecs.lookup(str(value)).name
