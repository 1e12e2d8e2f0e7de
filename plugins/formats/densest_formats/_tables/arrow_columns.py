"""Between Arrow and NumPy through buffers, because pyarrow's own converters import pandas."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from densest.jit import Array, in_parallel
from densest_formats._text.tokens import NEWLINE, Tokens

Column = Any
"""A pyarrow.ChunkedArray."""

_CHUNK_ROWS = 1 << 15  # The longest tokens still fit 32-bit offsets.


def arrow_buffer(content: bytes | memoryview | Array) -> Any:
    """A copy in Arrow's own memory.

    Arrow's threads may let go of a buffer after the call has returned. For one that Python owns they need the
    interpreter's lock, and asking for that while Python exits aborts the process.
    """
    source = np.frombuffer(content, np.uint8)
    buffer = pa.allocate_buffer(len(source))
    if len(source):
        np.frombuffer(buffer, np.uint8)[:] = source
    return buffer


def integer_array(values: Array) -> Any:
    return pa.Array.from_buffers(pa.int64(), len(values), [None, arrow_buffer(np.ascontiguousarray(values, np.int64))])


def packed(cells: list[Any]) -> Column | list[Any]:
    """Python's objects as an Arrow column, if all are strings or all are integers that fit."""
    kinds = set(map(type, cells))
    try:
        if kinds == {int}:
            return pa.chunked_array([integer_array(np.array(cells, np.int64))])
        if kinds == {str}:
            return pa.chunked_array(
                [text_array(cells[at : at + _CHUNK_ROWS]) for at in range(0, len(cells), _CHUNK_ROWS)]
            )
    except (OverflowError, UnicodeError):
        pass
    return cells


def text_array(cells: Sequence[str]) -> Any:
    encoded = [cell.encode() for cell in cells]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    return pa.Array.from_buffers(
        pa.string(), len(cells), [None, arrow_buffer(offsets), arrow_buffer(b"".join(encoded))]
    )


def as_arrow(cells: Tokens | Column) -> Column:
    if not isinstance(cells, Tokens):
        return cells
    chunks = []
    for start in range(0, len(cells), _CHUNK_ROWS):
        lines = cells[start : start + _CHUNK_ROWS].lines()
        is_letter = lines != NEWLINE
        ends = np.flatnonzero(~is_letter)
        offsets = np.append(0, ends - np.arange(len(ends))).astype(np.int32)
        buffers = [None, arrow_buffer(offsets), arrow_buffer(lines[is_letter])]
        chunks.append(pa.Array.from_buffers(pa.string(), len(ends), buffers))
    return pa.chunked_array(chunks, pa.string())


def taken(column: Column, rows: Array) -> Column:
    return column.take(integer_array(rows))


def may_have_gaps(column: Column) -> bool:
    if column.null_count or pa.types.is_floating(column.type):
        return True
    return pa.types.is_string(column.type) and not lengths(column).all()


def numbered(columns: Sequence[Column]) -> tuple[Array, list[str]] | None:
    """Number the strings in reading order, or return None if a column holds something else."""
    if not all(pa.types.is_string(column.type) and not column.null_count for column in columns):
        return None
    encoded = pa.chunked_array([chunk for column in columns for chunk in column.chunks]).dictionary_encode()
    codes = to_numpy([chunk.indices for chunk in encoded.chunks], np.int32).reshape(len(columns), -1)
    strings = encoded.chunks[-1].dictionary.to_pylist()
    first_seen = np.full(len(strings), codes.size)
    np.minimum.at(first_seen, codes.T.ravel(), np.arange(codes.size))
    order = np.argsort(first_seen)
    return np.argsort(order).astype(np.int32)[codes], [strings[code] for code in order.tolist()]


def to_numpy(chunks: Sequence[Any], dtype: type[np.generic]) -> Array:
    """Arrow arrays of this very type and without nulls, end to end."""
    return np.concatenate([np.empty(0, dtype), *(_view(chunk, dtype) for chunk in chunks if len(chunk))])


def _view(chunk: Any, dtype: type[np.generic], extra: int = 0) -> Array:
    return np.frombuffer(chunk.buffers()[1], dtype, chunk.offset + len(chunk) + extra)[chunk.offset :]


def text_buffers(chunk: Any) -> tuple[Array, Array]:
    """The offsets and the bytes of some strings."""
    return _view(chunk, np.int32, 1), np.frombuffer(chunk.buffers()[2] or b"", np.uint8)


def lengths(column: Column) -> Array:
    """The number of bytes in each cell of a string column."""
    parts = (np.diff(_view(chunk, np.int32, 1)) for chunk in column.chunks if len(chunk))
    return np.concatenate([np.empty(0, np.int32), *parts])


def integers(column: Column, from_text: bool) -> Array | None:
    if column.null_count:
        return None
    if from_text:
        return _written_integers(column)
    if not pa.types.is_integer(column.type):
        return None
    if pa.types.is_int32(column.type):
        return to_numpy(column.chunks, np.int32)
    try:
        return to_numpy((column if pa.types.is_int64(column.type) else column.cast(pa.int64())).chunks, np.int64)
    except pa.ArrowInvalid:
        return None


def _written_integers(column: Column) -> Array | None:
    """A string column as integers, if each would be written back just as it stands: not `007`, `+7` or `-0`."""
    try:
        parts = in_parallel(_plain_integers, [chunk for chunk in column.chunks if len(chunk)])
    except ValueError:
        return None
    return np.concatenate([np.empty(0, np.int32), *parts])


def _plain_integers(chunk: Any) -> Array:
    chunk.slice(0, 1).cast(pa.int64())  # Failing on a whole chunk of names is slow.
    values = _view(chunk.cast(pa.int64()), np.int64)
    offsets, letters = text_buffers(chunk)
    leading = letters[offsets[:-1] + (values < 0)]
    if not ((leading > ord("0")) | (np.diff(offsets) == 1)).all():
        raise ValueError("not in plain form")
    return values.astype(np.int32) if values.min() >= -(2**31) and values.max() < 2**31 else values
