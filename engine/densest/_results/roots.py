"""Densities that are known by their exact squares."""

from __future__ import annotations

import math
from fractions import Fraction

from densest._base.text import density_text

_BITS = 80


def exact_root(square: Fraction | None) -> Fraction | None:
    """None where it is irrational."""
    if square is None or square < 0:
        return None
    root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    return root if root**2 == square else None


def near_root(square: Fraction, *, up: bool = False) -> Fraction:
    """Far nearer than a float can be. The square itself may be too large or too small for one."""
    if (root := exact_root(square)) is not None:
        return root
    floor = math.isqrt(square.numerator * square.denominator << 2 * _BITS)
    return Fraction(floor + up, square.denominator << _BITS)


def score_text(score: Fraction, squared: bool) -> str:
    """A density in words, from itself or from its square."""
    if not squared or (root := exact_root(score)) is not None:
        return density_text(root if squared and root is not None else score)
    return f"{float(near_root(score)):.7g}" + (f" (the root of {score})" if len(str(score)) <= 24 else "")
