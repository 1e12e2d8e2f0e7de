"""Readers and writers that name their code, which is imported only when a file needs it."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from importlib import import_module
from typing import Any, BinaryIO

from densest import Result
from densest.plugin import Input, InputOptions, Note, Reader, Source, Writer
from densest_formats._options import ROWS_ONLY

_COLUMN_OPTIONS = ("source", "target", "members", "start", "end", "x", "y")
_MAP_LAYERS = ("geojson", "shapefile", "geopackage")
_TEXT_TABLE = "_tables.delimited:read_table"


def _code(name: str) -> Any:
    """What 'module:attribute' stands for, within this package."""
    module, _, attribute = name.partition(":")
    return getattr(import_module(f"densest_formats.{module}"), attribute)


@lru_cache(maxsize=1)
def _plain(head: bytes) -> bytes:
    """With ASCII's letters as single bytes in any encoding, LF for every line ending, and no Markdown fence."""
    head = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return head.partition(b"\n")[2].rstrip().removesuffix(b"```") if head.startswith(b"```") else head


def _names_columns(options: InputOptions) -> bool:
    return any(name in options for name in _COLUMN_OPTIONS)


class FileReader(Reader):
    """A format known by its extensions or its content. `function` takes a source and the options.

    `title` is the format's proper name, where `function` does not give it. A format that `has_columns` is read as a
    plain table if the user names some of them.
    """

    def __init__(
        self,
        name: str,
        function: str,
        suffixes: str = "",
        content: Callable[[bytes], object] | None = None,
        certainty: int = 3,
        *,
        title: str = "",
        has_columns: bool = False,
    ) -> None:
        self.name, self._function, self._suffixes = name, function, suffixes.split()
        self._content, self._certainty = content, certainty
        self._title, self._has_columns = title, has_columns

    def recognise(self, source: Source) -> int:
        if self._is_evident(source):
            return self._certainty
        return 2 if source.suffix in self._suffixes else 0

    def _is_evident(self, source: Source) -> bool:
        return bool(self._content and self._content(_plain(source.head)))

    def read(self, source: Source, options: InputOptions) -> Input:
        if ROWS_ONLY in options and self.name not in _MAP_LAYERS:  # Rows of ids may look like many formats.
            rows: Input = _code("_nodes:read_as_table")(source, options)
            return rows
        if "format" not in options and self._has_columns and _names_columns(options):
            return TextReader("edgelist", _TEXT_TABLE).read(source, options)
        if "format" not in options and not self._is_evident(source):
            _code("_unread_formats:refuse_unread_format")(
                source.name, source.suffix, _plain(source.head), _names_columns(options)
            )
        data = self._read(source, options)
        if self._title and "format" not in map(Note.code_of, data.reading):
            data = data.with_reading()
            data.reading = (Note("format", self._title), *data.reading)
        return data

    def _read(self, source: Source, options: InputOptions) -> Input:
        data: Input = _code(self._function)(source, options)
        return data


class TableReader(FileReader):
    """A format of rows and columns. `function` also takes the names that mark a header, and returns a `Table`."""

    def _read(self, source: Source, options: InputOptions) -> Input:
        from densest_formats._table_kinds import read_rows

        return read_rows(self.table, source, options)

    def table(self, source: Source, options: InputOptions, known_names: list[str]) -> Any:
        return _code(self._function)(source, options, known_names)


class TextReader(TableReader):
    """The last resort. It names a format that it knows and cannot read."""

    def recognise(self, source: Source) -> int:
        return int(source.suffix != ".json" or _plain(source.head).lstrip()[:1] == b"{")


class FileWriter(Writer):
    """`function` takes a result and a stream. `check` takes an input, and refuses one that it cannot write."""

    def __init__(self, name: str, function: str, suffixes: str, check: str | None = None) -> None:
        self.name, self.extensions, self._function, self._check = name, tuple(suffixes.split()), function, check

    def check(self, data: Input) -> None:
        if self._check:
            _code(self._check)(data)

    def write(self, result: Result, stream: BinaryIO) -> None:
        _code(self._function)(result, stream)
