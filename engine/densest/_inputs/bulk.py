"""NumPy's passes over long arrays, on all cores and in blocks that stay in the cache."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from densest._base.errors import InputError
from densest.jit import Array, in_parallel, spans

_R = TypeVar("_R")
_BLOCK = 1 << 17


def in_blocks(work: Callable[[slice], _R], length: int) -> list[_R]:
    """Map `work` over the blocks of a range. Equal lengths are cut alike."""

    def blocks(span: slice) -> list[_R]:
        return [work(slice(start, min(start + _BLOCK, span.stop))) for start in range(span.start, span.stop, _BLOCK)]

    return [value for values in in_parallel(blocks, spans(length)) for value in values]


def gathered(values: Array, places: Array) -> Array:
    """`values[places]`, for places that are known to be in range."""
    picked = np.empty(len(places), values.dtype)
    in_blocks(lambda rows: values.take(places[rows], out=picked[rows], mode="clip"), len(places))
    return picked


def run_starts(ordered: Array) -> Array:
    """Which values differ from the one before."""
    starts = np.ones(len(ordered), np.bool_)
    np.not_equal(ordered[1:], ordered[:-1], out=starts[1:])
    return starts


def sort(keys: Array) -> None:
    """Sort in place: halve at the median until each core has a part."""
    parts = [keys]
    while 2 * len(parts) <= len(spans(len(keys))):
        in_parallel(lambda part: part.partition(len(part) // 2), parts)
        parts = [half for part in parts for half in np.split(part, [len(part) // 2])]
    in_parallel(np.ndarray.sort, parts)


def sort_stably(keys: Array, bits: int) -> Array:
    """Sort int64 keys from 0 to below 2**bits in place, and return the place that each came from.

    NumPy sorts values many times faster than it finds their order, so each key carries its place in its low bits.
    A key that leaves no room for that is sorted by its low part first, and then by its high part.
    """
    place_bits = max(len(keys) - 1, 1).bit_length()
    room, packed = 64 - place_bits, keys.view(np.uint64)
    if bits > room:
        low_order = sort_stably(keys & ((1 << room) - 1), room)
        order = gathered(low_order, sort_stably(gathered(keys, low_order) >> room, bits - room))
        keys[:] = gathered(keys, order)
        return order
    order = np.empty(len(keys), np.int32)

    def pack(rows: slice) -> None:
        packed[rows] <<= place_bits
        packed[rows] |= np.arange(rows.start, rows.stop, dtype=np.uint64)

    def unpack(rows: slice) -> None:
        order[rows] = packed[rows] & ((1 << place_bits) - 1)
        packed[rows] >>= place_bits

    in_blocks(pack, len(keys))
    sort(packed)
    in_blocks(unpack, len(keys))
    return order


def unmasked(values: Any, what: str) -> Any:
    """A masked array as a plain one. NumPy would quietly use whatever lies under the mask."""
    masks = sys.modules.get("numpy.ma")
    if masks is None or not isinstance(values, masks.MaskedArray):
        return values
    if masks.is_masked(values):
        row = int(np.argwhere(np.atleast_1d(values.mask))[0, 0]) + 1
        raise InputError(f"row {row}: one of the {what} is masked. Drop such rows, or fill them in with .filled().")
    return np.asarray(values)
