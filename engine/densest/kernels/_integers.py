"""Plain arithmetic that is the same for int64 arrays and wide ones, and rows of words for use within a kernel."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest.jit import Array, kernel
from densest.kernels._limbs import LIMB
from densest.kernels._wide import Integers, Wide

_WORD = 2 * LIMB
_WORD_MASK = (1 << _WORD) - 1


def is_wide(values: Integers) -> bool:
    return bool(values.dtype.hasobject)


def with_room(values: Integers, largest: int) -> Integers:
    """The values in a form that holds results up to `largest`, which is no less than any of them: int64, or `Wide`."""
    if largest >= 2**61:
        return Wide.of(values)
    return values.rounded() if isinstance(values, Wide) else values.astype(np.int64, copy=False)


def sums_by(values: Integers, groups: Array, count: int) -> Integers:
    """The sum of each group. Sums of int64 values must fit."""
    if is_wide(values):
        return Wide.of(values).sums_by(groups, count)
    sums = np.zeros(count, np.int64)
    np.add.at(sums, groups, values)
    return sums


def shift_to_fit(largest: int, room: int) -> int:
    """A small shift to the right that brings `largest` within `room`."""
    return 0 if largest <= room else (largest // max(room, 1)).bit_length()


def greatest_ratio(numerators: Integers, denominators: Integers) -> tuple[int, Fraction]:
    """The first place of the greatest ratio, and that ratio. Numerators are at least 0, and denominators above."""
    above, below = Wide.of(numerators), Wide.of(denominators)
    places, best = np.arange(len(above)), int(np.argmax(above.proportions() / below.proportions()))
    while True:
        ratio = Fraction(above[best], below[best])
        lead = (above * ratio.denominator - below * ratio.numerator).rounded(most=1)
        if not len(ahead := np.flatnonzero(lead > 0)):
            return int(places[lead.argmax()]), ratio
        places, above, below, best = places[ahead], above[ahead], below[ahead], len(ahead) // 2


def as_words(values: Integers, largest: int) -> Array:
    """A new row of 60-bit words for each value, lowest first, with room from -`largest` to `largest`.

    Only the last word has a sign. Below 2**62 a row is one word: the value itself.
    """
    if largest < 2**62 and not is_wide(values):
        return np.array(values, np.int64).reshape(-1, 1)
    wide, count = Wide.of(values), 1 if largest < 2**62 else largest.bit_length() // _WORD + 1
    limbs = wide.padded(max(wide.bits, count * _WORD - 1)).astype(np.int64)
    for limb in range(limbs.shape[1] - 1, 2 * count - 1, -1):  # These hold little but the sign.
        limbs[:, limb - 1] += limbs[:, limb] << LIMB
    return np.ascontiguousarray(limbs[:, : 2 * count : 2] + (limbs[:, 1 : 2 * count : 2] << LIMB))


def from_words(row: Array) -> int:
    return sum(word << _WORD * place for place, word in enumerate(row.tolist()))


@kernel
def set_sum(out: Array, row: int, one: Array, left: int, sign: int, other: Array, right: int) -> None:
    """`out[row] = one[left] + sign * other[right]` on rows of words, for a sign of -1, 0 or 1."""
    rest, last = 0, out.shape[1] - 1
    for word in range(last):
        rest += one[left, word] + sign * other[right, word]
        out[row, word] = rest & _WORD_MASK
        rest >>= _WORD
    out[row, last] = rest + one[left, last] + sign * other[right, last]


@kernel
def is_less(one: Array, left: int, other: Array, right: int) -> bool:
    """`one[left] < other[right]` on rows of words."""
    word = one.shape[1] - 1
    while word and one[left, word] == other[right, word]:
        word -= 1
    return bool(one[left, word] < other[right, word])
