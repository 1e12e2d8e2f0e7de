"""Floats and numerals with many digits as exact decimals, in compiled code."""

from __future__ import annotations

from fractions import Fraction
from functools import cache

import numpy as np

from densest.jit import Array, in_parallel, kernel, spans
from densest.kernels import Wide

_DOUBT = 1e-9  # Far above the error of two floats, 1e-14 of the last digit.
_SPLITTER = 2.0**27 + 1
_UNSURE = -1
_FULL = 10**17  # With one more digit, a number still fits 64 bits.
_ZERO, _POINT, _PLUS, _MINUS, _SMALL_E, _LARGE_E, _NEWLINE = b"0.+-eE\n"


def from_floats(column: Array) -> tuple[Wide, Fraction]:
    """Integers and a unit for the shortest decimals of some float64 values, all finite and none negative."""
    bits = np.ascontiguousarray(column).view(np.int64)
    spacings = np.zeros((2048, 3))
    for exponent in np.flatnonzero(np.bincount(bits >> 52 & 2047)).tolist():
        spacings[exponent] = _spacing(exponent)
    digits, powers = np.empty(len(bits), np.int64), np.empty(len(bits), np.int64)
    in_parallel(lambda span: _shorten(bits[span], spacings, digits[span], powers[span]), spans(len(bits)))
    if len(unsure := np.flatnonzero(digits == _UNSURE)):
        values, which = np.unique(column[unsure], return_inverse=True)
        parsed = _parsed("\n".join(map(repr, values.tolist())), len(values))
        assert parsed is not None
        digits[unsure], powers[unsure] = parsed[0, which], parsed[1, which]
    return _in_one_unit([(digits, powers)])


def from_numerals(cells: list[str], powers: range) -> tuple[Wide, Fraction] | None:
    """The same for numerals like 0.25 or 2.5e-1. None unless all are, with up to 36 digits, all within `powers`."""
    if (parsed := _parsed("\n".join(cells), len(cells))) is None:
        return None
    if parsed[1::2].min() < powers.start or parsed[1].max() + 18 > powers.stop:
        return None
    parts = [(parsed[0], parsed[1])]
    if parsed[2].any():
        parts.append((parsed[2], parsed[3]))
    return _in_one_unit(parts)


def _parsed(text: str, count: int) -> Array | None:
    parsed = np.empty((4, count), np.int64)
    return parsed if text.isascii() and _parse(np.frombuffer(f"{text}\n".encode(), np.uint8), parsed) else None


def _in_one_unit(terms: list[tuple[Array, Array]]) -> tuple[Wide, Fraction]:
    """Add up digits times powers of ten, over the least common denominator."""
    places = -min(int(powers.min(initial=0)) for _, powers in terms)
    highest = max(int(powers.max()) for _, powers in terms)

    def scaled(rows: Array | slice, divisor: int) -> Wide:
        tens = Wide.of(np.array([10**power // divisor for power in range(places + highest + 1)], object))
        first, *others = (tens.take(powers[rows] + places) * digits[rows] for digits, powers in terms)
        return sum(others, first)

    # Only the numbers with the most places can keep a factor of 2 or 5 from being common to all.
    zeros = terms[-1][1] + places
    divisor = scaled(np.flatnonzero(zeros == 0)[:64], 1).gcd(10**places)
    if divisor == 1:
        return scaled(slice(None), 1), Fraction(1, 10**places)
    finest = scaled(rows := np.flatnonzero(zeros < divisor.bit_length()), 1)
    divisor = finest.gcd(divisor)
    return scaled(slice(None), divisor).replaced(rows, finest // divisor), Fraction(divisor, 10**places)


@cache
def _spacing(exponent: int) -> tuple[float, float, int]:
    """The gap between floats of this exponent, as a sum of two floats from 1 to 10, and the power of ten for that."""
    gap = Fraction(2) ** (exponent - 1075)
    power = len(str(gap.numerator)) - 1 if gap >= 1 else -len(str(gap.denominator))
    gap /= Fraction(10) ** power
    return float(gap), float(gap - Fraction(float(gap))), power


@kernel
def _shorten(bits: Array, spacings: Array, digits: Array, powers: Array) -> None:
    """As in Giulietti, *The Schubfach Way to Render Doubles*: scale so that floats lie from 1 to 10 apart.

    The numbers that round to a float then hold at most one multiple of ten. Failing that, the nearest integer is the
    shortest decimal. Close calls are left to Python, as are powers of two, whose two gaps differ.
    """
    for row in range(len(bits)):
        exponent, fraction = int(bits[row]) >> 52 & 2047, int(bits[row]) & (1 << 52) - 1
        if not exponent or not fraction:
            digits[row], powers[row] = _UNSURE if exponent or fraction else 0, 0
            continue
        mantissa, gap, power = float(fraction + (1 << 52)), spacings[exponent, 0], int(spacings[exponent, 2])
        # Dekker's product: `product + error` has twice the precision of a float.
        one, other, product = mantissa * _SPLITTER, gap * _SPLITTER, mantissa * gap
        one, other = one - (one - mantissa), other - (other - gap)
        error = one * other - product + one * (gap - other) + (mantissa - one) * other
        error += (mantissa - one) * (gap - other)
        error += mantissa * spacings[exponent, 1]
        whole = int(error + 64.5) - 64
        nearest, rest = int(product) + whole, error - whole
        tenth = (nearest + 5 - int(rest < 0)) // 10
        beyond = abs(nearest - 10 * tenth + rest) - gap / 2
        if abs(beyond) < _DOUBT or abs(rest) > 0.5 - _DOUBT:
            nearest = _UNSURE
        elif beyond < 0:
            nearest, power = tenth, power + 1
            while nearest % 10 == 0:
                nearest, power = nearest // 10, power + 1
        digits[row], powers[row] = nearest, power


@kernel
def _parse(text: Array, parsed: Array) -> bool:
    """For each line, its first 18 digits and their power of ten, then any further digits and theirs."""
    at = 0
    for row in range(parsed.shape[1]):
        head = tail = further = power = count = points = 0
        byte = int(text[at])
        while 0 <= byte - _ZERO <= 9 or (byte == _POINT and not points):
            if byte == _POINT:
                points = 1
            elif head < _FULL:
                head, power, count = head * 10 + byte - _ZERO, power - points, count + 1
            elif further < 18:
                tail, power, further = tail * 10 + byte - _ZERO, power - points, further + 1
            else:
                return False
            at += 1
            byte = int(text[np.uint64(at)])
        if byte == _SMALL_E or byte == _LARGE_E:  # noqa: SIM109
            sign = -1 if text[at + 1] == _MINUS else 1
            at += 1 + int(sign < 0 or text[at + 1] == _PLUS)
            first, stated = at, 0
            while 0 <= int(text[at]) - _ZERO <= 9 and at < first + 4:
                stated, at = stated * 10 + int(text[at]) - _ZERO, at + 1
            power, count = power + sign * stated, count * int(at > first)
        if not count or text[at] != _NEWLINE:
            return False
        at += 1
        parsed[0, row], parsed[1, row], parsed[2, row], parsed[3, row] = head, power + further, tail, power
    return at == len(text)
