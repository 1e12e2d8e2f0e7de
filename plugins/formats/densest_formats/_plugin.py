"""The entry point: readers, writers and the options that say how to read a table."""

from __future__ import annotations

import codecs
import re
import sys

from densest.plugin import Input, InputOptions, Option, Reader, Source, Writer, hookimpl, one_of
from densest_formats._writers import CsvWriter, JsonWriter

# Some of these would pass for edge lists, and give a wrong answer.
_OTHER_SUFFIXES = re.compile(r"\.(mtx|smat|graph|metis|clq|col|gr|net|gml|graphml|gexf|gal|bed|adjlist|(geo)?json)")
_OTHER_CONTENT = re.compile(rb"\s*(%+MatrixMarket|<\?xml|\*vertices\s|\{\s*\"|graph\s*\[)", re.IGNORECASE)


class TextReader(Reader):
    """Edge lists, CSV and TSV. They differ only in layout, which is detected, so their names are synonyms."""

    def __init__(self, name: str) -> None:
        self.name = name

    def recognise(self, source: Source) -> int:
        return 0 if _OTHER_SUFFIXES.fullmatch(source.suffix) or _OTHER_CONTENT.match(source.head) else 1

    def read(self, source: Source, options: InputOptions) -> Input:
        from densest_formats._delimited import read_table
        from densest_formats._edges import graph_of, known_names

        return _releasing_memory(graph_of(read_table(source, options, known_names(options)), options))


class ParquetReader(Reader):
    name = "parquet"

    def recognise(self, source: Source) -> int:
        return 3 if source.head.startswith(b"PAR1\x15") else 2 if source.suffix == ".parquet" else 0

    def read(self, source: Source, options: InputOptions) -> Input:
        from densest_formats._edges import graph_of
        from densest_formats._frames import parquet_table

        return _releasing_memory(graph_of(parquet_table(source), options))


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


def _releasing_memory(data: Input) -> Input:
    """Arrow would keep the freed table's memory for itself while the solver runs."""
    import pyarrow

    pyarrow.default_memory_pool().release_unused()
    return data


@hookimpl
def densest_readers() -> list[Reader]:
    return [*map(TextReader, ("edgelist", "csv", "tsv")), ParquetReader(), MetisReader(), GalReader()]


@hookimpl
def densest_writers() -> list[Writer]:
    return [JsonWriter(), CsvWriter()]


@hookimpl
def densest_adopt(data: object, options: InputOptions) -> Input | None:
    pandas = sys.modules.get("pandas")
    is_frame = pandas is not None and isinstance(data, pandas.DataFrame)
    if not is_frame and not (hasattr(data, "__arrow_c_stream__") and hasattr(data, "schema")):
        return None
    from densest_formats._edges import graph_of
    from densest_formats._frames import arrow_table, pandas_table

    return graph_of(pandas_table(data) if is_frame else arrow_table(data), options)


@hookimpl
def densest_input_options() -> list[Option]:
    delimiters = ("comma", "semicolon", "tab", "space", "pipe")
    return [
        Option("source", "The column of each edge's first end: a name, or a position from 1.", metavar="COLUMN"),
        Option("target", "The column of each edge's second end.", metavar="COLUMN"),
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
