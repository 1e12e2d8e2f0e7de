"""What a file may ask of the machine. Each limit is an option, and is checked before the memory is spent."""

from __future__ import annotations

from dataclasses import dataclass

from densest._base.errors import InputError
from densest._base.options import InputOptions, Option, spelled, whole_number


@dataclass(frozen=True)
class Limits:
    """The limits on reading. `place` names the file, and the line if there is one, in the InputError."""

    max_vertices: int = 50_000_000
    max_line_bytes: int = 100_000_000
    max_nesting: int = 200
    max_unpacked_bytes: int = 4_000_000_000

    @classmethod
    def of(cls, options: InputOptions) -> Limits:
        """The limits that the user set, and the defaults for the rest."""
        return cls(**{name: options.take(name, default) for name, default in vars(cls()).items()})

    def check_vertices(self, place: str, declared: int) -> None:
        """Refuse a declared number of vertices."""
        if declared > self.max_vertices:
            raise self._exceeded(place, f"this declares {declared:,} vertices", "max_vertices")

    def check_nesting(self, place: str, depth: int) -> None:
        """Refuse a depth of brackets or elements."""
        if depth > self.max_nesting:
            raise self._exceeded(place, f"this is nested {depth:,} levels deep", "max_nesting")

    def check_unpacked(self, place: str, size: int) -> None:
        """Refuse a size after decompression."""
        if size > self.max_unpacked_bytes:
            raise self._exceeded(place, f"it unpacks to at least {size:,} bytes", "max_unpacked_bytes")

    def check_lines(self, origin: str, content: bytes) -> None:
        """Refuse a long line. Each step leaps to the last line ending within the limit, so few bytes are looked at."""
        start = 0
        while (stop := start + self.max_line_bytes + 1) <= len(content):
            ending = content.rfind(b"\n", start, stop)
            if ending < 0 and (ending := content.rfind(b"\r", start, stop)) < 0:
                line = 1 + max(content.count(b"\n", 0, start), content.count(b"\r", 0, start))
                raise self._exceeded(f"{origin}, line {line}", "this line has too many bytes", "max_line_bytes")
            start = ending + 1

    def _exceeded(self, place: str, problem: str, name: str) -> InputError:
        limit = getattr(self, name)
        return InputError(f"{place}: {problem}; the limit is {limit:,}. If the file is sound, raise {spelled(name)}.")


LIMIT_OPTIONS = tuple(
    Option(name, f"{text} The default is {getattr(Limits, name):,}.", whole_number(1), "N", group="Very large inputs")
    for name, text in {
        "max_vertices": "The most vertices that a file may declare.",
        "max_line_bytes": "The longest line of a text file, other than JSON and XML.",
        "max_nesting": "The deepest nesting in GML, JSON and XML.",
        "max_unpacked_bytes": "The most that an archive or a workbook may unpack to.",
    }.items()
)
