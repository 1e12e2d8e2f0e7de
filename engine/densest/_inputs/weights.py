"""Weights as exact integers: each is read as the decimal it was written as, then all are scaled alike."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Callable, Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import partial
from typing import Any, cast

import numpy as np

from densest._base.errors import InputError
from densest._base.notes import Note
from densest._base.text import shown
from densest._inputs.bulk import in_blocks, unmasked
from densest._inputs.decimals import from_floats, from_numerals
from densest.jit import Array, frozen
from densest.kernels import Integers, Wide

Locate = Callable[[int], str]

TOTAL_LIMIT = 2**61
_FLOAT_DIGITS = 15  # A decimal of at most this many digits survives the trip through a float.
_LARGEST_EXPONENT = 290  # Sums of such weights still fit a float, as `density` must.
_SMALLEST_EXPONENT = -400
_MOST_PLACES = 2_000  # Python refuses to print whole numbers of over 4,300 digits.
_FINEST = 10**_MOST_PLACES


def scaled_integers(values: Iterable[Any], locate: Locate) -> tuple[Integers, Fraction]:
    """Integers and a unit whose products are exactly the given numbers or numerals."""
    values = unmasked(values, "weights")
    if isinstance(values, np.ndarray) and values.ndim != 1:
        raise InputError(f"Weights must be one number per edge, not an array of shape {values.shape}.")
    if isinstance(values, Wide) and not (values < 0).any():
        return fitted(values), Fraction(1)
    column = values if isinstance(values, np.ndarray) else _as_array(list(values))
    if column.dtype.kind in "biu":
        _reject_first(column < 0, column, locate)
        return fitted(column), Fraction(1)
    if column.dtype.kind == "f":
        if not (column.min(initial=0) >= 0 and column.max(initial=0) < math.inf):
            _reject_first(~np.isfinite(column) | (column < 0), column, locate)
        if column.dtype != np.float64:
            column = column.astype(str).astype(np.float64)  # float32(0.1) means 0.1
        if short := _short_decimals(column):
            return short
    cells = column if column.dtype.kind == "f" else column.tolist()
    if (long := _long_decimals(cells)) and long[1].denominator <= _FINEST:
        return fitted(long[0]), long[1]
    ratios = [_ratio(value, row, locate) for row, value in enumerate(column.tolist())]
    scale = math.lcm(*{denominator for _, denominator in ratios})
    integers = np.array([numerator * (scale // denominator) for numerator, denominator in ratios], object)
    return fitted(integers), Fraction(1, scale)


def signed_integers(values: Iterable[Any], locate: Locate) -> tuple[Integers, Fraction]:
    """Like `scaled_integers`, with negative values too."""
    values = unmasked(values, "weights")
    column = values if isinstance(values, np.ndarray | Wide) else _as_array(list(values))
    if isinstance(column, Wide) or (column.dtype.kind == "i" and column.ndim == 1):
        return fitted(column), Fraction(1)
    if column.dtype.kind in "buf":
        is_negative, sizes = column < 0, abs(column)
    else:
        cells = column.tolist()
        is_negative = np.array([_is_negative(cell) for cell in cells], np.bool_)
        sizes = np.fromiter(map(_size, cells, is_negative.tolist()), object, len(cells))
    integers, unit = scaled_integers(sizes, locate)
    return integers * np.where(is_negative, -1, 1), unit


def _is_negative(value: object) -> bool:
    if isinstance(value, int | Fraction):
        return value < 0
    text = value if isinstance(value, str) else str(value) if isinstance(value, numbers.Number) else ""
    return text.lstrip()[:1] == "-" and text.lstrip()[1:2] in tuple("0123456789.")


def _size(value: Any, is_negative: bool) -> Any:
    return value if not is_negative else str(value).lstrip()[1:] if isinstance(value, str | Decimal) else -value


def as_written(value: Any) -> Any:
    """np.float32(0.1) means 0.1, so it is saved as that. Other values stay as they are."""
    if not isinstance(value, np.floating):
        return value
    return float(str(value)) if str(float(str(value))) == str(value) or value.itemsize <= 8 else str(value)


def exact_number(value: Any) -> Fraction:
    """A parser for an option. 0.1 becomes exactly 1/10, whether it is text or a float; text such as 1/3 works too."""
    try:
        if isinstance(value, bool | np.bool_) or re.search(r"[eE][+-]?\d{4}", str(value)):
            raise ValueError
        return Fraction(str(value))
    except (ValueError, ZeroDivisionError):
        raise ValueError("a number, such as 2, 0.25 or 1/3") from None


def magnitudes(integers: Integers) -> Integers:
    is_negative = integers < 0
    return integers * np.where(is_negative, -1, 1) if is_negative.any() else integers


def fitted(integers: Integers, copy: bool = True) -> Integers:
    """A copy as int64 if even the total leaves room to spare, otherwise as a `Wide`."""
    if isinstance(integers, Wide):
        return integers.rounded() if magnitudes(integers).sum() < TOTAL_LIMIT else integers
    sizes = (
        integers
        if integers.min(initial=0) >= 0
        else abs(integers.astype(object if integers.dtype.hasobject else float))
    )
    total = sizes.sum(dtype=object if integers.dtype.hasobject else np.float64)
    return integers.astype(np.int64, copy=copy) if total < TOTAL_LIMIT else Wide.of(integers)


def lowest_terms(integers: Integers, unit: Fraction) -> tuple[Integers, Fraction]:
    """The one way to write these weights with no common factor. It may be the same array."""
    if isinstance(integers, Wide):
        divisor = integers.gcd()
    elif (divisor := int(np.gcd.reduce(integers[:64])) if len(integers) else 0) != 1 and len(integers):
        divisor = int(np.gcd.reduce(integers))
    if not divisor:
        return fitted(integers), Fraction(1)
    return fitted(integers if divisor == 1 else integers // divisor, copy=False), unit * divisor


class Weighted:
    """An input whose edges may have weights: edge `e` weighs exactly `weights[e] * unit`."""

    unit: Fraction
    integers: Integers = None
    """The `weights` as solvers take them: None, or int64 with a total below 2**61, or else a `Wide`."""
    _listed: tuple[Wide, Array] | None = None

    @property
    def weights(self) -> Array | None:
        """None, or int64 with a total below 2**61, or else Python integers, which are made when first asked for."""
        if not isinstance(self.integers, Wide):
            return cast("Array | None", self.integers)
        if self._listed is None or self._listed[0] is not self.integers:
            self._listed = self.integers, frozen(np.asarray(self.integers))
        return self._listed[1]

    @weights.setter
    def weights(self, weights: Integers) -> None:
        if isinstance(weights, np.ndarray):
            weights = Wide.of(weights) if weights.dtype.hasobject else frozen(weights)
        self.integers, self._listed = weights, None

    @property
    def weighted(self) -> bool:
        return self.integers is not None


def _long_decimals(cells: Array | list[Any]) -> tuple[Wide, Fraction] | None:
    """None where a value needs a closer look."""
    if isinstance(cells, np.ndarray):
        return from_floats(cells) if cells.max() < 10.0**_LARGEST_EXPONENT else None
    kinds = set(map(type, cells))
    if not kinds or not kinds <= {str, float, np.float64, int, Decimal} or kinds == {int}:
        return None
    try:
        numerals = cells if kinds == {str} else list(map(str, cells))
    except ValueError:  # An integer too long to print.
        return None
    return from_numerals(numerals, range(_SMALLEST_EXPONENT, _LARGEST_EXPONENT))


def _as_array(values: list[Any]) -> Array:
    kinds = set(map(type, values))
    if kinds <= {float, np.float64}:
        return np.array(values, np.float64)
    if kinds <= {int, np.int64} and min(values) > -TOTAL_LIMIT and max(values) < TOTAL_LIMIT:
        return np.array(values, np.int64)
    return np.fromiter(values, object, len(values))


def _short_decimals(column: Array) -> tuple[Array, Fraction] | None:
    largest, integers = float(column.max(initial=0)), np.empty(len(column), np.int64)

    def scales(scale: float, rows: slice) -> bool:
        integers[rows] = rounded = np.rint(column[rows] * scale)
        return bool((rounded / scale == column[rows]).all())

    for places in range(23):  # 10**22 is the last power of ten that a float holds exactly.
        scale = 10.0**places
        if largest * scale >= 10.0**_FLOAT_DIGITS:
            break
        if scales(scale, slice(256)) and all(in_blocks(partial(scales, scale), len(column))):
            return fitted(integers, copy=False), Fraction(1, 10**places)
    return None


def _ratio(value: Any, row: int, locate: Locate) -> tuple[int, int]:
    if isinstance(value, bool | np.bool_):
        return int(value), 1
    if not isinstance(value, float | str) and isinstance(value, numbers.Rational):
        if value < 0 or value > 10**_LARGEST_EXPONENT or value.denominator > _FINEST:
            raise _bad_weight(value, row, locate)
        return int(value.numerator), int(value.denominator)
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        raise _bad_weight(value, row, locate) from None
    if not number.is_finite() or number < 0 or not _SMALLEST_EXPONENT <= number.adjusted() <= _LARGEST_EXPONENT:
        raise _bad_weight(value, row, locate)
    if (ratio := number.as_integer_ratio())[1] > _FINEST:
        raise _bad_weight(value, row, locate)
    return ratio


def _reject_first(bad: Array, column: Array, locate: Locate) -> None:
    if bad.any():
        row = int(bad.argmax())
        raise _bad_weight(column[row].item(), row, locate)


def _bad_weight(value: object, row: int, locate: Locate) -> InputError:
    found = "is missing" if value is None or (isinstance(value, str) and not value) else f"is {shown(value)}"
    places = f", of at most {_MOST_PLACES:,} decimal places" if len(found) > 40 else ""
    message = (
        f"{locate(row)}: the weight {found}. A weight must be a number from 0 to 1e{_LARGEST_EXPONENT}"
        f"{places}. "
        "Correct it, choose another weight column, or solve without weights."
    )
    if _is_negative(value):
        message += " For a graph with negative weights, pass --negative keep, abs or drop (negative= in Python)."
    return InputError(Note("negative-weight" if _is_negative(value) else "bad-weight", message, row=row))
