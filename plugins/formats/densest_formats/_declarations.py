"""Readers and writers that name their code, which is imported only when a file needs it."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from importlib import import_module
from typing import Any, BinaryIO

from densest import Result
from densest.plugin import Input, InputOptions, Reader, Source, Writer

# Some of these would pass for edge lists, and give a wrong answer.
_OTHER_SUFFIXES = (".adjlist", ".json")
_OTHER_CONTENT = rb"(?i)\s*(<\?xml|\{\s*\"|graph\s*\[)"


def _code(name: str) -> Any:
    """What 'module:attribute' stands for, within this package."""
    module, _, attribute = name.partition(":")
    return getattr(import_module(f"densest_formats.{module}"), attribute)


def starts(word: bytes, expression: bytes) -> Callable[[bytes], object]:
    """A test of a file's start. The expression is not compiled unless the word, in any case, is there."""
    return lambda head: word in _lowered(head) and re.match(expression, head)


_lowered = lru_cache(maxsize=1)(bytes.lower)


@lru_cache(maxsize=1)
def _plain(head: bytes) -> bytes:
    """With ASCII's letters as single bytes in any encoding, and LF for every line ending."""
    return head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


class FileReader(Reader):
    """A format known by its extensions or its content. `function` takes a source and the options."""

    def __init__(
        self,
        name: str,
        function: str,
        suffixes: str = "",
        content: Callable[[bytes], object] | None = None,
        certainty: int = 3,
    ) -> None:
        self.name, self._function, self._suffixes = name, function, suffixes.split()
        self._content, self._certainty = content, certainty

    def recognise(self, source: Source) -> int:
        if self._content and self._content(_plain(source.head)):
            return self._certainty
        return 2 if source.suffix in self._suffixes else 0

    def read(self, source: Source, options: InputOptions) -> Input:
        data: Input = _code(self._function)(source, options)
        return data


class TableReader(FileReader):
    """A format of rows and columns. `function` also takes the names that mark a header, and returns a `Table`."""

    def read(self, source: Source, options: InputOptions) -> Input:
        from densest_formats._table_kinds import read_rows

        return read_rows(_code(self._function), source, options)


class TextReader(TableReader):
    """The last resort, for whatever is not evidently something else."""

    def recognise(self, source: Source) -> int:
        may_be_other = source.head.lstrip()[:1] in b"<{gG"
        return 0 if source.suffix in _OTHER_SUFFIXES or (may_be_other and re.match(_OTHER_CONTENT, source.head)) else 1


class FileWriter(Writer):
    """`function` takes a result and a stream. `check` takes an input, and refuses one that it cannot write."""

    def __init__(self, name: str, function: str, suffixes: str, check: str | None = None) -> None:
        self.name, self.extensions, self._function, self._check = name, tuple(suffixes.split()), function, check

    def check(self, data: Input) -> None:
        if self._check:
            _code(self._check)(data)

    def write(self, result: Result, stream: BinaryIO) -> None:
        _code(self._function)(result, stream)
