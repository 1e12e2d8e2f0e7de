"""The public R-tree index of disks."""

from __future__ import annotations

import numbers

import numpy as np
from rtree.index import Index, Property

from densest import Disks, InputError
from densest.jit import Array
from densest_geometry._tree import keep_meeting

_FIRST_PART = 1024
_GROWTH = 4
_MARGIN = 1e-12  # Rounding must not part the boxes of disks that touch.


class DiskIndex:
    """Finds the disks that meet a query disk. Touching counts as meeting, as it does in `densest.solve`.

    >>> index = DiskIndex(Disks([0, 2, 9], [0, 0, 0], 1))
    >>> index.report(0, 0, 1).tolist()
    [0, 1]
    """

    def __init__(self, disks: Disks) -> None:
        if not isinstance(disks, Disks):
            raise InputError(f"DiskIndex takes densest.Disks(x, y, radius), not {type(disks).__name__}.")
        self._disks = disks
        # An R-tree query cannot be cut short, so the disks are dealt into ever larger trees that are asked in turn.
        rows, boxes = np.random.default_rng(0).permutation(disks.n), _boxes(disks)
        self._parts: list[Index] = []
        first = 0
        while first < disks.n:
            part = rows[first : max(_FIRST_PART, _GROWTH * first)]
            entries = ((row, box, None) for row, box in zip(part.tolist(), boxes[part].tolist(), strict=True))
            self._parts.append(Index(entries, properties=Property(dimension=boxes.shape[1] // 2)))
            first += len(part)

    def report(self, x: float, y: float, radius: float = 0, *, limit: int | None = None) -> Array:
        """The rows, counted from 0 and ascending, of the disks that meet the disk at `(x, y)`.

        The query is in the units of the indexed disks: on the globe, degrees and a radius in metres. With a `limit`,
        the search stops once it has that many. Ask for k + 1 to learn whether there are more than k.
        """
        if limit is not None and (isinstance(limit, bool) or not isinstance(limit, numbers.Integral) or limit < 0):
            raise InputError(f"The limit must be a whole number of at least 0, or None for no limit, not {limit!r}.")
        query = Disks([x], [y], [radius], lonlat=self._disks.lonlat, locate=lambda _: "The query")
        box = _boxes(query)[0].tolist()
        found = np.empty(0, np.int64)
        for part in self._parts:
            if limit is not None and len(found) >= limit:
                break
            rows = np.fromiter(part.intersection(box), np.int64)
            found = np.append(found, rows[: keep_meeting(self._disks.balls, query.balls, query.lonlat, rows)])
        return np.sort(found[:limit])


def _boxes(disks: Disks) -> Array:
    """On the globe the boxes are in space, which has no antimeridian and no poles, and sin(a + b) <= sin a + sin b."""
    centre = disks.balls[: 3 if disks.lonlat else 2]
    reach = disks.balls[3] + _MARGIN * (disks.balls[3] + abs(centre).sum(axis=0))
    return np.concatenate([centre - reach, centre + reach]).T
