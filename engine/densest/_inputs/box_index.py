"""An R-tree of boxes, which finds the disks or shapes that may meet a query."""

from __future__ import annotations

import math
import threading
from typing import Any

import numpy as np

from densest.jit import Array

_ROUNDING = 1e-12
_DEGREES_OF_ROUNDING = 1e-5  # The arcsine in the width of a cap that nearly holds a pole keeps half its digits.


class BoxIndex:
    """`bounds` has the rows west, south, east and north, with NaN for what is empty. With `wraps`, x is a longitude."""

    def __init__(self, bounds: Array, wraps: bool) -> None:
        from rtree.index import Index

        self._bounds, self._wraps = bounds, wraps
        self._lock = threading.Lock()  # libspatialindex is not safe for threads, even in reading.
        rows = np.flatnonzero(~np.isnan(bounds[0]))
        low, high = self._widened(bounds[:, rows])
        self._tree: Any = Index((rows, low, high)) if len(rows) else None
        self._span = float(low[:, 0].min(initial=np.inf)), float(high[:, 0].max(initial=-np.inf))

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickled R-tree would come back empty."""
        return BoxIndex, (self._bounds, self._wraps)

    def pairs(self, boxes: Array) -> tuple[Array, Array]:
        """Columns of `boxes`, and beside each a box that meets or all but meets it. A pair may be repeated."""
        asked, found = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
        if self._tree is not None and boxes.shape[1]:
            low, high = self._widened(boxes)
            for turn in turns(low[:, 0].min(), high[:, 0].max(), *self._span) if self._wraps else (0,):
                with self._lock:
                    rows, counts = self._tree.intersection_v(low + np.array([turn, 0]), high + np.array([turn, 0]))
                asked.append(np.repeat(np.arange(len(low)), counts.astype(np.int64)))
                found.append(rows)
        return np.concatenate(asked), np.concatenate(found)

    def candidates(self, boxes: Array) -> Array:
        """The ascending numbers of the boxes that meet or all but meet any of some others."""
        return np.unique(self.pairs(boxes)[1])

    def _widened(self, boxes: Array) -> tuple[Array, Array]:
        margin = _DEGREES_OF_ROUNDING if self._wraps else _ROUNDING * abs(boxes).sum(axis=0)
        return np.ascontiguousarray((boxes[:2] - margin).T), np.ascontiguousarray((boxes[2:] + margin).T)


def turns(west: float, east: float, other_west: float, other_east: float) -> range:
    """The multiples of 360 which, added to one range of longitudes, make it meet another."""
    return range(360 * math.ceil((other_west - east) / 360), 360 * math.floor((other_east - west) / 360) + 1, 360)
