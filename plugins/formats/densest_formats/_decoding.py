"""The decoding layer: from bytes in any usual encoding to UTF-8."""

from __future__ import annotations

import codecs
import io
import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from densest import InputError
from densest.plugin import Source
from densest_formats._outline import check_outline

_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's, so it comes first.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_ARCHIVES = {b"PK\x03\x04": "zip", b"\xfd7zXZ\x00": "xz", b"BZh91AY": "bzip2", b"\x28\xb5\x2f\xfd": "zstd"}


class Text(NamedTuple):
    """Valid UTF-8 without a byte-order mark."""

    content: bytes
    warnings: tuple[str, ...] = ()

    def lines(self, offset: int = 0) -> Iterator[str]:
        """The lines from a byte offset on, each with its ending: LF, CRLF or CR."""
        stream = io.BytesIO(self.content)
        stream.seek(offset)
        return io.TextIOWrapper(stream, "utf-8", newline="")


def decode(source: Source, encoding: str | None = None) -> Text:
    content = source.read_bytes()
    for magic, kind in _OTHER_ARCHIVES.items():
        if content.startswith(magic):
            raise InputError(f"{source.name} is a {kind} archive. Unpack it, or save the table as CSV.")
    encoding = encoding or _evident_encoding(content)
    try:
        text = Text(content if encoding is None and content.isascii() else _as_utf8(content, encoding or "utf-8"))
    except UnicodeDecodeError as error:
        if encoding:
            line = content[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError(
                f"{source.name}, line {line}: this is not {encoding} text. Name its encoding with --encoding."
            ) from None
        # Five bytes have no letter in this code page; escaping them keeps distinct labels distinct.
        guess = content.decode("cp1252", "backslashreplace").encode()
        text = Text(guess, ("The file is not UTF-8, and was read as Windows-1252. --encoding names another.",))
    if (place := text.content.find(b"\0")) >= 0:
        line = text.content.count(b"\n", 0, place) + 1
        raise InputError(f"{source.name}, line {line}: this is binary data, not text. Save the table as CSV.")
    check_outline(source, text.content)
    return text


def parse_json(origin: str, text: Text) -> Any:
    try:
        return json.loads(text.content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{origin} is cut off or not JSON ({error}). Get a fresh copy.") from None


def _as_utf8(content: bytes, encoding: str) -> bytes:
    return content.decode(encoding).removeprefix("\ufeff").encode()


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    zeros = [byte == 0 for byte in content[:4]]
    if zeros in ([False, True, False, True], [True, False, True, False]):
        return "utf-16-be" if zeros[0] else "utf-16-le"
    return None
