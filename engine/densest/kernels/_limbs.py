"""The loops behind `Wide`. A number is a row of 30-bit limbs, lowest first, and only the last has a sign.

An operand of one row stands for that number in every row. Each result has room for its value, and no fewer limbs than
its operands.
"""

from __future__ import annotations

import numpy as np

from densest.jit import Array, kernel

LIMB = 30
MASK = (1 << LIMB) - 1


@kernel
def carry(sums: Array, out: Array) -> None:
    """Bring limbs of up to 62 bits back to 30."""
    for row in range(len(out)):
        rest = 0
        for limb in range(out.shape[1]):
            rest += int(sums[row, limb]) if limb < sums.shape[1] else 0
            out[row, limb] = rest & MASK if limb + 1 < out.shape[1] else rest
            rest >>= LIMB


@kernel
def add(one: Array, other: Array, sign: int, out: Array) -> None:
    for row in range(len(out)):
        left, right, rest = np.uint64(min(row, len(one) - 1)), np.uint64(min(row, len(other) - 1)), 0
        for limb in range(out.shape[1]):
            if limb < one.shape[1]:
                rest += int(one[left, limb])
            if limb < other.shape[1]:
                rest += sign * int(other[right, limb])
            out[row, limb] = rest & MASK if limb + 1 < out.shape[1] else rest
            rest >>= LIMB


@kernel
def multiply(one: Array, other: Array, out: Array) -> None:
    for row in range(len(out)):
        left, right, rest = np.uint64(min(row, len(one) - 1)), np.uint64(min(row, len(other) - 1)), 0
        for limb in range(out.shape[1]):
            low, rest = rest, 0
            for place in range(max(0, limb + 1 - other.shape[1]), min(limb + 1, one.shape[1])):
                low += int(one[left, np.uint64(place)]) * int(other[right, np.uint64(limb - place)])
                low, rest = low & MASK, rest + (low >> LIMB)
            low, rest = low & MASK, rest + (low >> LIMB)
            out[row, limb] = low if limb + 1 < out.shape[1] else low + (rest << LIMB)


@kernel
def multiply_by_limb(limbs: Array, factors: Array, out: Array) -> None:
    """`multiply` by numbers of one limb, in half the time."""
    width = limbs.shape[1]
    for row in range(len(out)):
        factor, rest = int(factors[np.uint64(min(row, len(factors) - 1)), 0]), 0
        for limb in range(width):
            rest += int(limbs[row, limb]) * factor
            out[row, limb] = rest & MASK if limb + 1 < out.shape[1] else rest
            rest >>= LIMB
        if width < out.shape[1]:
            out[row, width] = rest


@kernel
def divide(limbs: Array, divisors: Array, out: Array, remainders: Array) -> None:
    """Round down. Each divisor is from 1 to 2**32."""
    for row in range(len(out)):
        divisor, rest = int(divisors[min(row, len(divisors) - 1)]), 0
        for limb in range(out.shape[1] - 1, -1, -1):
            rest = (rest << LIMB) + int(limbs[row, limb])
            out[row, limb] = quotient = rest // divisor
            rest -= quotient * divisor
        remainders[row] = rest


@kernel
def shift_down(limbs: Array, shift: int, up: bool, most: int, out: Array) -> None:
    """Divide by 2**shift, rounding down or up, and clip to `most`, which is at most 2**61, either side of 0."""
    lowest = min(shift // LIMB, limbs.shape[1] - 1)
    cut = min(shift - lowest * LIMB, LIMB)
    for row in range(len(out)):
        value = 0
        for limb in range(limbs.shape[1] - 1, lowest, -1):
            value = (min(max(value, -(1 << 32)), 1 << 32) << LIMB) + int(limbs[row, np.uint64(limb)])
        last, room = int(limbs[row, np.uint64(lowest)]), 1 << (32 + cut)
        value = (min(max(value, -room), room) << (LIMB - cut)) + (last >> cut)
        if up:
            lost = last & ((1 << cut) - 1)
            for limb in range(lowest):
                lost |= int(limbs[row, limb])
            value += int(lost != 0)
        out[row] = min(max(value, -most), most)


@kernel
def add_at(sums: Array, groups: Array, limbs: Array) -> None:
    for row in range(len(groups)):
        for limb in range(limbs.shape[1]):
            sums[np.uint64(groups[row]), limb] += int(limbs[row, limb])


@kernel
def add_up(limbs: Array, sums: Array) -> None:
    for limb in range(limbs.shape[1]):
        total = 0
        for row in range(len(limbs)):
            total += int(limbs[row, limb])
        sums[limb] = total
