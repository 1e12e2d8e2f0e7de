"""A file or standard input, decompressed, as readers see it."""

from __future__ import annotations

import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import BinaryIO, cast

from densest._errors import InputError

_HEAD_BYTES = 1 << 16
_GZIP_MAGIC = b"\x1f\x8b"


class Source:
    """Bytes that can be read from the start any number of times."""

    def __init__(self, location: str | os.PathLike[str]) -> None:
        piped = str(location) == "-"
        self.name: str = "standard input" if piped else os.fspath(location)
        """What to call it in messages."""
        self.path: Path | None = None if piped else Path(location).expanduser()
        """Where it lies, for formats that span several files; None for standard input."""
        self._held = sys.stdin.buffer.read() if piped else None
        with self._explained():
            if self.path and self.path.exists() and not self.path.is_file():
                self._held = self.path.read_bytes()  # A pipe can be read only once.
            with self._raw() as stream:
                self.compressed: bool = stream.read(2) == _GZIP_MAGIC

    @property
    def suffix(self) -> str:
        """The extension in lower case, without that of compression: '.csv' for 'Edges.CSV.gz'."""
        return Path(self.name.lower().removesuffix(".gz")).suffix

    @cached_property
    def head(self) -> bytes:
        """The first 64 KiB."""
        with self.open() as stream:
            return stream.read(_HEAD_BYTES)

    @contextmanager
    def open(self) -> Iterator[BinaryIO]:
        """A binary stream. A damaged archive or a failed read inside the block becomes an InputError."""
        with self._explained(), self._raw() as stream:
            yield cast("BinaryIO", gzip.GzipFile(fileobj=stream)) if self.compressed else stream

    def read_bytes(self) -> bytes:
        """The whole content."""
        with self.open() as stream:
            return stream.read()

    def _raw(self) -> BinaryIO:
        return io.BytesIO(self._held or b"") if self._held is not None or self.path is None else self.path.open("rb")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise InputError(f"{self.name}: the archive is cut off or damaged ({error}). Get a fresh copy.") from None
        except OSError as error:
            raise InputError(f"Cannot read {self.name}: {error.strerror or error}. Check the path.") from None
