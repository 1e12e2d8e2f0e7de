"""A column of text cells at one integer a cell, read as numbers or as strings without Arrow.

A token of 0 or more is a cell that spells this very integer. Any other is `~(start * SPAN + length)` in the text.
No cell is empty or holds a line ending.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from densest.jit import Array, in_parallel, kernel, spans

SPAN = 1 << 16
FLOAT_DIGITS = 15  # A decimal of at most this many digits survives the trip through a float.
ZERO, NINE, NEWLINE = b"09\n"
_MINUS, _POINT = b"-."
_LOWEST_TENTH = -922337203685477580  # of a 64-bit integer


class Tokens:
    def __init__(self, text: Array, tokens: Array) -> None:
        self.text, self.tokens = text, tokens

    def __len__(self) -> int:
        return len(self.tokens)

    def __getitem__(self, rows: slice | Array) -> Tokens:
        return Tokens(self.text, self.tokens[rows])

    @cached_property
    def integers(self) -> Array | None:
        """The cells as integers, if each would be written back just as it stands: not `007`, `+7` or `-0`."""
        if not len(self) or (self.tokens[0] >= 0 and self.tokens.min() >= 0):
            return self.tokens
        return self._parsed(_parse_integers, np.int64)

    def decimals(self) -> Array | None:
        """The cells as floats, if all are short and like 12 or -1.25."""
        return self._parsed(_parse_decimals, np.float64)

    def _parsed(self, parse: Callable[[Array, Array, Array], bool], dtype: type[np.generic]) -> Array | None:
        values = np.empty(len(self), dtype)
        fits = in_parallel(lambda span: parse(self.text, self.tokens[span], values[span]), spans(len(self)))
        return values if all(fits) else None

    def lines(self) -> Array:
        """The cells' bytes, each with a newline after it."""
        letters = np.empty(_spelled_size(self.tokens), np.uint8)
        _spell(self.text, self.tokens, letters)
        return letters

    def strings(self) -> list[str]:
        return str(self.lines().data, "utf-8").split("\n")[:-1]


@kernel
def _parse_integers(text: Array, tokens: Array, values: Array) -> bool:
    for row in range(len(tokens)):
        value = int(tokens[row])
        if value < 0:
            start, stop = ~value // SPAN, ~value // SPAN + ~value % SPAN
            negative = text[start] == _MINUS
            start += 1 if negative else 0
            if start == stop or text[start] == ZERO:
                return False
            value = 0  # It counts downwards, where there is room for one more.
            for at in range(start, stop):
                digit = int(text[at]) - ZERO
                if not 0 <= digit <= 9 or value < _LOWEST_TENTH:
                    return False
                if value == _LOWEST_TENTH and digit > (8 if negative else 7):
                    return False
                value = value * 10 - digit
            value = value if negative else -value
        values[row] = value
    return True


@kernel
def _parse_decimals(text: Array, tokens: Array, values: Array) -> bool:
    """The digits and the power of ten are both exact as floats, so their quotient is rounded correctly."""
    for row in range(len(tokens)):
        token = int(tokens[row])
        if token >= 0:
            if token >= 10**FLOAT_DIGITS:
                return False
            values[row] = token
            continue
        start, length = ~token // SPAN, ~token % SPAN
        if length > FLOAT_DIGITS:
            return False
        negative, stop = text[start] == _MINUS, start + length
        start += 1 if negative else 0
        digits, scale = 0, 0
        for at in range(start, stop):
            byte = int(text[np.uint64(at)])
            if ZERO <= byte <= NINE:
                digits, scale = digits * 10 + (byte - ZERO), scale * 10
            elif byte == _POINT and not scale and start < at < stop - 1:
                scale = 1
            else:
                return False
        if start == stop:
            return False
        value = digits / max(scale, 1)
        values[row] = -value if negative else value
    return True


@kernel
def _length(token: int) -> int:
    if token < 0:
        return ~token % SPAN
    length = 1
    while token >= 10:
        length, token = length + 1, token // 10
    return length


@kernel
def _spelled_size(tokens: Array) -> int:
    size = len(tokens)
    for row in range(len(tokens)):
        size += _length(int(tokens[row]))
    return size


@kernel
def _spell(text: Array, tokens: Array, letters: Array) -> None:
    at = 0
    for row in range(len(tokens)):
        token = int(tokens[row])
        length = _length(token)
        if token < 0:
            for place in range(length):
                letters[at + place] = text[~token // SPAN + place]
        else:
            for place in range(length):
                letters[at + length - 1 - place] = ZERO + token % 10
                token //= 10
        letters[at + length] = NEWLINE
        at += length + 1
