"""Numbers as graph files spell them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from densest_formats._patterns import pattern

_SHORT_DECIMALS = pattern(r"(?:(?=[0-9.]{1,15}+\n)[0-9]++\.?+[0-9]*+\n)*+")
_INTEGER = pattern(r"\s*[+-]?[0-9]{1,100}\s*")


def weights_of(numerals: list[str]) -> Iterable[Any]:
    """Floats where those keep every digit; otherwise the numerals, for a slower and exact reading."""
    lines = "\n".join(numerals) + "\n"
    if lines.count("\n") == len(numerals) and _SHORT_DECIMALS.fullmatch(lines):
        return np.fromiter(map(float, numerals), np.float64, len(numerals))
    return numerals


def number_or_text(cell: str) -> int | float | str:
    try:
        return int(cell) if _INTEGER.fullmatch(cell) else float(cell)
    except ValueError:
        return cell
