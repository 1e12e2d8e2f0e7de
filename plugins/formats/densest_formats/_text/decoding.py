"""The decoding layer: from bytes in any usual encoding to UTF-8."""

from __future__ import annotations

import codecs
import io
import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from densest import InputError
from densest.plugin import Note, Source
from densest_formats._patterns import pattern
from densest_formats._text.outline import check_outline

_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's, so it comes first.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_ARCHIVES = {b"PK\x03\x04": "zip", b"\xfd7zXZ\x00": "xz", b"BZh91AY": "bzip2", b"\x28\xb5\x2f\xfd": "zstd"}
_FENCE = pattern(rb"\s*```[\w-]*[ \t]*(?=[\r\n])")
_STRAY_BYTES = pattern("[\udc80-\udcff]+")
_WESTERN_LETTER = pattern("[\u00c0-\u00ff]")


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
        text = _guessed(content, error.start)
    if (place := text.content.find(b"\0")) >= 0:
        line = text.content.count(b"\n", 0, place) + 1
        raise InputError(f"{source.name}, line {line}: this is binary data, not text. Save the table as CSV.")
    text = text._replace(content=_unfenced(text.content))
    check_outline(source, text.content)
    return text


def error_at(origin: str, line: int, message: str) -> InputError:
    return InputError(f"{origin}, line {line}: {message}")


def parse_json(origin: str, text: Text) -> Any:
    try:
        return json.loads(text.content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{origin} is cut off or not JSON ({error}). Correct it or get a fresh copy.") from None


def _guessed(content: bytes, first_stray: int) -> Text:
    """Windows-1252, or UTF-8 with stray bytes of it, as when files are joined. A name stays one name in both."""
    mixed = content.decode("utf-8", "surrogateescape")
    valid = content.decode("utf-8", "ignore")
    sequences = len(valid) - len(valid.encode("ascii", "ignore"))
    if sequences < len(mixed) - len(valid) and not _WESTERN_LETTER.search(valid):
        warning = Note(
            "encoding-guessed", "The file is not UTF-8, and was read as Windows-1252. --encoding names another."
        )
        return Text(_from_windows(content).encode(), (warning,))
    repaired = _STRAY_BYTES.sub(lambda run: _from_windows(run[0].encode("utf-8", "surrogateescape")), mixed)
    line = len(content[: first_stray + 1].splitlines())
    warning = Note(
        "encoding-guessed",
        f"Bytes that are not UTF-8, first on line {line}, were read as Windows-1252. --encoding names another.",
    )
    return Text(repaired.encode(), (warning,))


def _from_windows(content: bytes) -> str:
    """Five bytes have no letter in this code page; escaping them keeps distinct labels distinct."""
    return content.decode("cp1252", "backslashreplace")


def _unfenced(content: bytes) -> bytes:
    """Without a Markdown code fence around it. Lines keep their numbers."""
    if not (fence := _FENCE.match(content)) or not (body := content[fence.end() :].rstrip()).endswith(b"```"):
        return content
    return content[: content.index(b"`")] + body.removesuffix(b"```")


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
