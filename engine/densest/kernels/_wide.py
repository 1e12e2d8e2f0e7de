"""Arrays of integers of any width, with compiled arithmetic. It is exact, and holds no algorithm: checkers use it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from densest.jit import Array
from densest.kernels import _limbs
from densest.kernels._limbs import LIMB, MASK

Integers = Any
"""An int64 array, a `Wide`, or an array of Python integers. Code for all three keeps to what `Wide` offers."""

_MOST = 2**61
_LARGEST_DIVISOR = 2**32
_SAMPLE = 64


class Wide:
    """A flat, read-only array of integers of less than `bits` bits, with NumPy's indexing and operators.

    >>> (Wide.of(np.array([1, -2])) * 10**30 + 1).tolist()
    [1000000000000000000000000000001, -1999999999999999999999999999999]
    """

    __array_ufunc__ = None  # NumPy's operators then hand over to these.
    dtype = np.dtype(object)

    def __init__(self, limbs: Array, bits: int) -> None:
        self.limbs, self.bits = limbs, bits

    @staticmethod
    def of(values: Integers) -> Wide:
        """From any array of integers, or from one integer, which then stands for itself at every place."""
        if isinstance(values, Wide):
            return values
        if not isinstance(values, np.ndarray):
            value = int(values)
            top = value.bit_length() // LIMB * LIMB
            limbs = [*(value >> shift & MASK for shift in range(0, top, LIMB)), value >> top]
            return Wide(np.array([limbs], np.int32), value.bit_length())
        bits = max(int(values.max(initial=0)), -int(values.min(initial=0))).bit_length()
        if bits < 64:
            return _carried(np.ascontiguousarray(values, np.int64).reshape(-1, 1), bits)
        sums = np.zeros((len(values), bits // LIMB + 1), np.int64)
        for limb in range(0, sums.shape[1], 2):
            is_last = limb + 2 >= sums.shape[1]
            sums[:, limb] = values if is_last else values & (1 << 2 * LIMB) - 1
            values = values if is_last else values >> 2 * LIMB
        return _carried(sums, bits)

    @staticmethod
    def joined(parts: Sequence[Integers]) -> Wide:
        """The parts end to end."""
        wide = [Wide.of(part) for part in parts]
        bits = max(part.bits for part in wide)
        return Wide(np.concatenate([part.padded(bits) for part in wide]), bits)

    def padded(self, bits: int) -> Array:
        """The limbs, with room for so many bits, which are no fewer than now."""
        if bits // LIMB == self.bits // LIMB:
            return self.limbs
        out = _blank(len(self), bits)
        _limbs.add(self.limbs, Wide.of(0).limbs, 1, out)
        return out

    def __len__(self) -> int:
        return len(self.limbs)

    def __getitem__(self, places: Any) -> Any:
        if isinstance(places, int | np.integer):
            return _integer(self.limbs[places])
        if isinstance(places, slice):
            return Wide(np.ascontiguousarray(self.limbs[places]), self.bits)
        if places.dtype != np.bool_:
            return self.take(places)
        return self if len(places) == len(self) and places.all() else self.take(np.flatnonzero(places))

    def take(self, places: Array) -> Wide:
        return Wide(self.limbs.take(places, axis=0), self.bits)

    def replaced(self, places: Array, values: Integers) -> Wide:
        """A copy with other values at some places."""
        values = Wide.of(values)
        bits = max(self.bits, values.bits)
        limbs = self.padded(bits)
        limbs = limbs.copy() if limbs is self.limbs else limbs
        limbs[places] = values.padded(bits)
        return Wide(limbs, bits)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        limbs = self.limbs.astype(np.int64)
        limbs[:, : limbs.shape[1] - 1 : 2] += limbs[:, 1::2] << LIMB
        *lower, values = (column.astype(object) for column in limbs[:, ::2].T)
        for word in reversed(lower):
            values <<= 2 * LIMB
            values += word
        return np.asarray(values, dtype)

    def tolist(self) -> list[int]:
        return list(np.asarray(self).tolist())

    def _plus(self, other: Wide, sign: int) -> Wide:
        bits = max(self.bits, other.bits) + 1
        out = _blank(_common_length(self, other), bits)
        _limbs.add(self.limbs, other.limbs, sign, out)
        return Wide(out, bits)

    def __add__(self, other: Integers) -> Wide:
        return self._plus(Wide.of(other), 1)

    def __sub__(self, other: Integers) -> Wide:
        return self._plus(Wide.of(other), -1)

    def __rsub__(self, other: Integers) -> Wide:
        return Wide.of(other)._plus(self, -1)

    def __neg__(self) -> Wide:
        return Wide.of(0)._plus(self, -1)

    def __mul__(self, other: Integers) -> Wide:
        if isinstance(other, int) and other == 1:
            return self
        other = Wide.of(other)
        out = _blank(_common_length(self, other), self.bits + other.bits)
        is_short = other.bits < LIMB and len(out) == len(self)
        (_limbs.multiply_by_limb if is_short else _limbs.multiply)(self.limbs, other.limbs, out)
        return Wide(out, self.bits + other.bits)

    __radd__, __rmul__ = __add__, __mul__

    def __divmod__(self, divisors: Integers) -> tuple[Wide, Array]:
        """By positive divisors. Those above 2**32 take Python's own division."""
        if np.max(divisors, initial=1) > _LARGEST_DIVISOR:
            values = np.asarray(self)
            return Wide.of(values // divisors), values % divisors
        out, remainders = np.empty_like(self.limbs), np.empty(len(self), np.int64)
        _limbs.divide(self.limbs, np.array(divisors, np.int64, ndmin=1), out, remainders)
        return Wide(out, self.bits), remainders

    def __floordiv__(self, divisors: Integers) -> Wide:
        return self.__divmod__(divisors)[0]

    def rounded(self, shift: int = 0, *, up: bool = False, most: int = _MOST) -> Array:
        """Each value over 2**shift as int64, rounded down or up, and clipped to lie from -`most` to `most`."""
        out = np.empty(len(self), np.int64)
        _limbs.shift_down(self.limbs, shift, up, most, out)
        return out

    def _below(self, other: Integers) -> Array:
        return np.asarray((self if isinstance(other, int) and not other else self - other).limbs[:, -1] < 0)

    def __lt__(self, other: Integers) -> Array:
        return self._below(other)

    def __ge__(self, other: Integers) -> Array:
        return ~self._below(other)

    def __gt__(self, other: Integers) -> Array:
        return Wide.of(other)._below(self)

    def __le__(self, other: Integers) -> Array:
        return ~Wide.of(other)._below(self)

    def __ne__(self, other: Integers) -> Any:
        return (self if isinstance(other, int) and not other else self - other).rounded(most=1) != 0

    def __eq__(self, other: Integers) -> Any:
        return ~(self != other)

    def any(self) -> bool:
        return bool(self.limbs.any())

    def sum(self) -> int:
        return self._total

    @cached_property
    def _total(self) -> int:
        sums = np.empty(self.limbs.shape[1], np.int64)
        _limbs.add_up(self.limbs, sums)
        return _integer(sums)

    def cumsum(self) -> Wide:
        return _carried(self.limbs.cumsum(axis=0, dtype=np.int64), self.bits + len(self).bit_length())

    def sums_by(self, groups: Array, count: int) -> Wide:
        """The sum of each group, where `groups` has a number below `count` for each value."""
        sums = np.zeros((count, self.limbs.shape[1]), np.int64)
        _limbs.add_at(sums, np.ascontiguousarray(groups, np.int32), self.limbs)
        return _carried(sums, self.bits + len(self).bit_length())

    def _extreme(self, pick: Any) -> int:
        places = np.arange(len(self))
        for limb in self.limbs.T[::-1]:
            values = limb[places]
            places = places[values == pick(values)]
        return int(places[0])

    def argmin(self) -> int:
        return self._extreme(np.min)

    def argmax(self) -> int:
        return self._extreme(np.max)

    def min(self) -> int:
        return int(self[self.argmin()])

    def max(self) -> int:
        return int(self[self.argmax()])

    def argsort(self, kind: str = "stable") -> Array:
        """Always stable."""
        limbs = self.padded(self.bits + LIMB * (self.limbs.shape[1] % 2)).astype(np.int64)
        return np.lexsort((limbs[:, ::2] + (limbs[:, 1::2] << LIMB)).T)

    def gcd(self, also: int = 0) -> int:
        """The greatest common divisor of the values and one more."""
        # Among decimals, those with the most places have the fewest factors of 2 and 5.
        lowest = self.limbs[:, 0]
        odd = np.flatnonzero(lowest & 1)[:_SAMPLE]
        odd = np.r_[odd, np.flatnonzero((lowest & 3) == 2)[:_SAMPLE]]
        divisor = math.gcd(also, *self[:_SAMPLE].tolist(), *self[odd].tolist())
        while divisor != 1 and len(left := np.flatnonzero(divmod(self, divisor)[1] if divisor else self != 0)):
            divisor = math.gcd(divisor, *self[left[:_SAMPLE]].tolist())
        return divisor

    def proportions(self) -> Array:
        """Floats in about the proportions of these values, which are not negative. None is 0. For guesses only."""
        scales = np.exp2(LIMB * (np.arange(self.limbs.shape[1]) + 1.0 - self.limbs.shape[1]))
        return np.asarray(np.einsum("ij,j->i", self.limbs, scales) + 1e-280)


def slowdown(values: Integers) -> float:
    """For a bid: about how many times the time and memory of int64 these values take. They may be None."""
    return 1 + values.bits / LIMB if isinstance(values, Wide) else 1


def _blank(length: int, bits: int) -> Array:
    return np.empty((length, bits // LIMB + 1), np.int32)


def _carried(sums: Array, bits: int) -> Wide:
    out = _blank(len(sums), bits)
    _limbs.carry(sums, out)
    return Wide(out, bits)


def _integer(limbs: Array) -> int:
    return sum(limb << LIMB * place for place, limb in enumerate(limbs.tolist()))


def _common_length(one: Wide, other: Wide) -> int:
    if len(one) != len(other) and 1 not in (len(one), len(other)):
        raise ValueError(f"arrays of {len(one)} and {len(other)} integers do not match")
    return len(other) if len(one) == 1 else len(one)
