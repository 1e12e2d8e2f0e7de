"""Numbers and labels as a person reads them."""

from __future__ import annotations

import math
import re
from fractions import Fraction

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]*[.,]?[0-9]+([eE][+-]?[0-9]+)?")


def counted(count: int, noun: str) -> str:
    """'1 vertex', '2,000 edges'."""
    plural = {"vertex": "vertices"}.get(noun, noun + "s")
    return f"{count:,} {noun if count == 1 else plural}"


def size_text(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{math.ceil(size / 1e6)} MB"


def duration_text(seconds: float) -> str:
    if math.isinf(seconds):
        return "as long as it is given"
    return "under 0.01 s" if seconds < 0.01 else f"about {float(f'{seconds:.2g}'):,g} s"


def density_text(value: Fraction) -> str:
    """'4', or '2.625 (21/8)' while the fraction is short enough to read."""
    if value.denominator == 1 and abs(value) < 10**20:
        return str(value)
    return f"{float(value):.7g}" + (f" ({value})" if len(str(value)) <= 24 else "")


def printable(text: object) -> str:
    """Escape control characters, so that a label cannot steer the terminal."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in str(text))


def spreadsheet_text(label: object) -> str:
    """The label, behind an apostrophe if a spreadsheet would run it as a formula."""
    text = str(label)
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text
