"""Cuts the clock times out of a column of text, in compiled code."""

from __future__ import annotations

from typing import Any

import numpy as np

from densest.jit import Array, in_parallel, kernel

_ZERO, _COLON, _LETTER_H, _POINT, _COMMA, _MARK = ord("0"), ord(":"), ord("h"), ord("."), ord(","), 1


def cut_clocks(cells: Any) -> tuple[Array, Array, list[str]]:
    """Each cell's clock time in nanoseconds or -1, and its place among the different texts that are left."""
    import pyarrow as pa  # The kernels are built where there is no Arrow.

    from densest_formats._tables import arrow_columns

    def cut(chunk: pa.Array) -> tuple[Array, pa.Array]:
        offsets, letters = arrow_columns.text_buffers(chunk)
        ends, rest = np.zeros(len(offsets), np.int32), np.empty(offsets[-1] - offsets[0], np.uint8)
        nanoseconds = np.empty(len(chunk), np.int64)
        _cut(offsets, letters, ends, rest, nanoseconds)
        buffers = [None, *map(arrow_columns.arrow_buffer, (ends, rest[: ends[-1]]))]
        return nanoseconds, pa.Array.from_buffers(pa.string(), len(chunk), buffers)

    parts = in_parallel(cut, [chunk for chunk in cells.chunks if len(chunk)])
    encoded = pa.chunked_array([rest for _, rest in parts], pa.string()).dictionary_encode()
    places = arrow_columns.to_numpy([chunk.indices for chunk in encoded.chunks], np.int32)
    texts = encoded.chunks[-1].dictionary.to_pylist() if parts else []
    return np.concatenate([np.arange(0), *(nanoseconds for nanoseconds, _ in parts)]), places, texts


@kernel
def _cut(offsets: Array, letters: Array, ends: Array, rest: Array, nanoseconds: Array) -> None:
    size = 0
    for row in range(len(nanoseconds)):
        start, stop = int(offsets[row]), int(offsets[row + 1])
        first, last, nanoseconds[row] = _clock(letters, start, stop)
        for place in range(start, stop):
            if place <= first or place >= last:
                rest[size] = _MARK if place == first else letters[place]
                size += 1
        ends[row + 1] = size


@kernel
def _digits(letters: Array, start: int, stop: int) -> tuple[int, int]:
    """How many digits begin here, and the value of the first nine."""
    count = value = 0
    while start + count < stop and _ZERO <= letters[start + count] <= _ZERO + 9:
        if count < 9:
            value = 10 * value + int(letters[start + count]) - _ZERO
        count += 1
    return count, value


@kernel
def _clock(letters: Array, start: int, stop: int) -> tuple[int, int, int]:
    """Where the first H:MM[:SS[.fraction]] begins and ends, and its value."""
    place = start
    while place < stop:
        count, hour = _digits(letters, place, stop)
        end = place + count
        if 0 < count <= 2 and end < stop and (letters[end] == _COLON or letters[end] == _LETTER_H):
            count, minute = _digits(letters, end + 1, stop)
            if count != 2 or minute > 59:
                break
            end, value = end + 3, (60 * hour + minute) * 60 * 10**9
            count, second = _digits(letters, end + 1, stop)
            if count == 2 and second < 60 and letters[end] == _COLON:
                end, value = end + 3, value + second * 10**9
                count, fraction = _digits(letters, end + 1, stop)
                if count and (letters[end] == _POINT or letters[end] == _COMMA):
                    end, value = end + 1 + count, value + fraction * 10 ** max(9 - count, 0)
            return place, end, value
        place = end + 1
    return stop, stop, -1
