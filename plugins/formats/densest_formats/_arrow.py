"""Between Arrow and NumPy through buffers, because pyarrow's own converters import pandas."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from densest.jit import Array, in_parallel

Column = Any
"""A pyarrow.ChunkedArray."""


def text_array(cells: Sequence[str]) -> Any:
    encoded = [cell.encode() for cell in cells]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    return pa.Array.from_buffers(
        pa.string(), len(cells), [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    )


def to_numpy(chunks: Sequence[Any], dtype: type[np.generic]) -> Array:
    """Arrow arrays of this very type and without nulls, end to end."""
    return np.concatenate([np.empty(0, dtype), *(_view(chunk, dtype) for chunk in chunks if len(chunk))])


def _view(chunk: Any, dtype: type[np.generic], extra: int = 0) -> Array:
    return np.frombuffer(chunk.buffers()[1], dtype, chunk.offset + len(chunk) + extra)[chunk.offset :]


def lengths(column: Column) -> Array:
    """The number of bytes in each cell of a string column."""
    parts = (np.diff(_view(chunk, np.int32, 1)) for chunk in column.chunks if len(chunk))
    return np.concatenate([np.empty(0, np.int32), *parts])


def plain_integers(column: Column) -> Array | None:
    """A string column as integers, if each would be written back just as it stands: not `007`, `+7` or `-0`."""
    try:
        parts = in_parallel(_plain_integers, [chunk for chunk in column.chunks if len(chunk)])
    except ValueError:
        return None
    return np.concatenate([np.empty(0, np.int32), *parts])


def _plain_integers(chunk: Any) -> Array:
    chunk.slice(0, 1).cast(pa.int64())  # Failing on a whole chunk of names is slow.
    values = _view(chunk.cast(pa.int64()), np.int64)
    offsets, letters = _view(chunk, np.int32, 1), np.frombuffer(chunk.buffers()[2], np.uint8)
    leading = letters[offsets[:-1] + (values < 0)]
    if not ((leading > ord("0")) | (np.diff(offsets) == 1)).all():
        raise ValueError("not in plain form")
    return values.astype(np.int32) if values.min() >= -(2**31) and values.max() < 2**31 else values
