"""A file or standard input, decompressed, as readers see it."""

from __future__ import annotations

import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

from densest._base.errors import InputError
from densest._base.files import note_read
from densest._base.limits import Limits

if TYPE_CHECKING:
    from zipfile import ZipInfo

_HEAD_BYTES = 1 << 16
_STEP_BYTES = 1 << 20
_UNMEASURED_BYTES = 1 << 28
_UNPACKERS = {
    "gzip": (b"\x1f\x8b",),
    "bz2": tuple(b"BZh%d%b" % (level, block) for level in range(1, 10) for block in (b"1AY&SY", b"\x17rE8P\x90")),
    "lzma": (b"\xfd7zXZ",),
}
_ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
_ARCHIVE_SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_FOLDER_OR_CLUTTER = r"/$|^__MACOSX/|(^|/)\.DS_Store$"
_NOTICE = r"(?i)(^|/)(readme|licen[cs]e)(\.(txt|md|html?))?$"


class Source:
    """Bytes that can be read from the start any number of times."""

    def __init__(self, location: str | os.PathLike[str], limits: Limits | None = None) -> None:
        piped = str(location) == "-"
        self.name: str = "standard input" if piped else os.fspath(location)
        """What to call it in messages."""
        self.path: Path | None = None if piped else Path(location).expanduser()
        """Where it lies, for formats that span several files; None for standard input."""
        self.limits: Limits = limits or Limits()
        """What a reader checks before it allocates."""
        if self.path:
            note_read(self.path)
        if piped and sys.stdin is None:
            raise InputError("Standard input is closed. Pipe the data in, or name a file.")
        self._held = sys.stdin.buffer.read() if piped else None
        with self._explained():
            if self.path and self.path.exists() and not self.path.is_file():
                self._held = self.path.read_bytes()  # A pipe can be read only once.
            with self._raw() as stream:
                start = stream.read(10)
                self._unpacker = next((name for name, magic in _UNPACKERS.items() if start.startswith(magic)), None)
                self._member = self._only_member(stream) if start.startswith(_ZIP_MAGIC) else None
        self.compressed: bool = bool(self._unpacker or self._member)

    @cached_property
    def suffix(self) -> str:
        """The extension in lower case, without that of compression: '.csv' for 'Edges.CSV.gz'."""
        name = (self._member.filename if self._member else self.name).lower()
        return Path(name.rpartition(".")[0] if name.endswith(_ARCHIVE_SUFFIXES) else name).suffix

    @cached_property
    def head(self) -> bytes:
        """The first 64 KiB."""
        with self.open() as stream:
            return stream.read(_HEAD_BYTES)

    @contextmanager
    def open(self) -> Iterator[BinaryIO]:
        """A binary stream. A damaged or oversized archive, or a failed read inside the block, becomes an InputError."""
        with self._explained(), ExitStack() as opened:
            stream: Any = opened.enter_context(self._raw())
            if self._member:
                import zipfile

                stream = opened.enter_context(opened.enter_context(zipfile.ZipFile(stream)).open(self._member))
            elif self._unpacker:
                stream = opened.enter_context(import_module(self._unpacker).open(stream))
            yield io.BufferedReader(_Metered(stream, self)) if self.compressed else stream

    def read_bytes(self) -> bytes:
        """The whole content."""
        with self.open() as stream:
            if not self.compressed:
                return stream.read()
            content = stream.read(_UNMEASURED_BYTES)
            if not (rest := sum(map(len, iter(lambda: stream.read(_STEP_BYTES), b"")))):
                return content
        # A large archive is unpacked twice, so that one over the limit is never held.
        size, content = len(content) + rest, b""
        with self.open() as stream:
            return stream.read(size)

    def _raw(self) -> BinaryIO:
        return io.BytesIO(self._held or b"") if self._held is not None or self.path is None else self.path.open("rb")

    def _only_member(self, stream: BinaryIO) -> ZipInfo | None:
        """The one file in a zip archive. None for a format that is itself a zip of parts, such as a workbook."""
        import zipfile

        try:
            with zipfile.ZipFile(stream) as archive:
                files = [each for each in archive.infolist() if not re.search(_FOLDER_OR_CLUTTER, each.filename)]
                files = [each for each in files if not re.search(_NOTICE, each.filename)] or files
                if len(files) == 1 and not files[0].flag_bits & 1:
                    archive.open(files[0]).close()
        except (NotImplementedError, ValueError) as error:
            raise InputError(f"{self.name}: the archive is damaged or unusual ({error}). Unpack it first.") from None
        if len(files) != 1:
            names = [each.filename for each in files]
            if self.name.lower().endswith(".zip") and "[Content_Types].xml" not in names:
                raise InputError(f"{self.name} holds {len(files):,} files: {names!s:.200}. Unpack it, and name one.")
            return None
        if files[0].flag_bits & 1:
            raise InputError(f"{self.name} needs a password. Unpack it first.")
        self.limits.check_unpacked(self.name, files[0].file_size)
        return files[0]

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except _read_errors() as error:
            if isinstance(error, OSError) and error.errno:  # Those of gzip and bzip2 have no number.
                raise InputError(f"Cannot read {self.name}: {error.strerror}. Check the path.") from None
            raise InputError(f"{self.name}: the archive is cut off or damaged ({error}). Get a fresh copy.") from None


def _read_errors() -> tuple[type[Exception], ...]:
    """Asked for only once something has failed, so that a plain file imports no unpacker."""
    import lzma
    import zipfile
    import zlib

    return EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile


class _Metered(io.RawIOBase):
    """Unpacks in small steps, and stops at the limit."""

    def __init__(self, stream: BinaryIO, source: Source) -> None:
        self._stream, self._source, self._size = stream, source, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        piece = self._stream.read(min(len(buffer), _STEP_BYTES))
        self._size += len(piece)
        self._source.limits.check_unpacked(self._source.name, self._size)
        buffer[: len(piece)] = piece
        return len(piece)
