"""The entry point: readers, writers and the options that say how to read a table."""

from __future__ import annotations

import codecs
import pkgutil
import re
import sys
from collections.abc import Callable, Hashable

import numpy as np

from densest.plugin import Input, InputOptions, Option, Reader, Source, Writer, hookimpl, one_of
from densest_formats import _signatures
from densest_formats._graph_writers import EdgeListWriter, GexfWriter, GraphMlWriter
from densest_formats._writers import CsvWriter, GeoJsonWriter, JsonWriter

# Some of these would pass for edge lists, and give a wrong answer.
_OTHER_SUFFIXES = re.compile(r"\.(adjlist|json)")
_OTHER_CONTENT = re.compile(rb"\s*(<\?xml|\{\s*\"|graph\s*\[)", re.IGNORECASE)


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


class FileReader(Reader):
    """A format known by its extensions or its content. The module that reads it is imported when needed."""

    def __init__(
        self,
        name: str,
        function: str,
        suffixes: str,
        content: Callable[[bytes], object] | None = None,
        certainty: int = 3,
    ) -> None:
        self.name, self._function, self._suffixes = name, function, suffixes.split()
        self._content, self._certainty = content, certainty

    def recognise(self, source: Source) -> int:
        if self._content and self._content(_signatures.plain_head(source)):
            return self._certainty
        return 2 if source.suffix in self._suffixes else 0

    def read(self, source: Source, options: InputOptions) -> Input:
        data: Input = pkgutil.resolve_name(f"densest_formats.{self._function}")(source, options)
        return data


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
    return [
        *map(TextReader, ("edgelist", "csv", "tsv")),
        ParquetReader(),
        FileReader("xlsx", "_xlsx:read_xlsx", ".xlsx .xlsm", _signatures.XLSX.match),
        FileReader("matrix", "_adjacency:read_matrix", ""),
        FileReader("metis", "_metis:read_metis", ".graph .metis"),
        FileReader("gal", "_gal:read_gal", ".gal"),
        FileReader("gml", "_gml:read_gml", ".gml", _signatures.GML.match),
        FileReader("mtx", "_matrix_market:read_matrix_market", ".mtx", _signatures.MATRIX_MARKET.match),
        FileReader("pajek", "_pajek:read_pajek", ".net .paj", _signatures.PAJEK.match),
        FileReader("dimacs", "_dimacs:read_dimacs", ".clq .col .gr .dimacs", _signatures.DIMACS.match),
        FileReader("smat", "_smat:read_smat", ".smat", _signatures.is_smat, certainty=2),
        FileReader("graphml", "_xml_graphs:read_xml_graph", ".graphml", _signatures.GRAPHML.match),
        FileReader("gexf", "_xml_graphs:read_xml_graph", ".gexf", _signatures.GEXF.match),
        FileReader("hypergraph", "_hyperedges:read_hypergraph", ".hypergraph .hyperedges"),
        FileReader("bed", "_bed:read_bed", ".bed", _signatures.BED.match, certainty=2),
        FileReader("geojson", "_geojson:read_geojson", ".geojson", _signatures.GEOJSON.match),
        FileReader("node-link", "_node_link:read_node_link", "", _signatures.NODE_LINK.match, certainty=2),
        GisReader("shapefile", ".shp"),
        GisReader("geopackage", ".gpkg"),
    ]


@hookimpl
def densest_read_vertex_values(source: Source) -> list[tuple[Hashable, object]]:
    from densest_formats._hyperedges import read_vertex_values

    return read_vertex_values(source)


@hookimpl
def densest_writers() -> list[Writer]:
    return [JsonWriter(), CsvWriter(), GeoJsonWriter(), EdgeListWriter(), GraphMlWriter(), GexfWriter()]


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
        Option("sheet", "The sheet to read from a workbook that has several.", str, "NAME"),
        Option("header", "Whether the first row is a header. Detected if not given.", _yes_or_no, "yes|no"),
        Option("where", "Keep the rows with this value, or one of several: a|b.", _condition, "COLUMN=VALUE"),
        Option("decimal", "The decimal mark. Detected if not given.", one_of("point", "comma"), "point|comma"),
        Option("delimiter", f"What separates the cells: {', '.join(delimiters)}.", one_of(*delimiters), "NAME"),
        Option("encoding", "The text encoding, such as cp1251. Detected if not given.", _encoding, "NAME"),
    ]


def _condition(value: object) -> str:
    if not isinstance(value, str) or "=" not in value[1:]:
        raise ValueError("a column and a value, such as kind=friend")
    return value


def _yes_or_no(value: object) -> bool:
    return value if isinstance(value, bool) else one_of("yes", "no")(value) == "yes"


def _encoding(value: object) -> str:
    try:
        "".encode(str(value))
    except (LookupError, UnicodeError):
        raise ValueError("a text encoding, such as utf-8 or cp1251") from None
    return codecs.lookup(str(value)).name
