"""The public index of disks."""

from __future__ import annotations

import numbers
from functools import cached_property

import numpy as np
from rtree.index import Index, Property

from densest import Disks, InputError
from densest.jit import Array
from densest_geometry._estimates import Estimates
from densest_geometry._tree import Ball, keep_meeting

_FIRST_PART = 1024
_GROWTH = 4
_MARGIN = 1e-12  # Rounding must not part the boxes of disks that touch.


class DiskIndex:
    """Lists, counts and samples the disks that meet a query disk. Touching counts, as it does in `densest.solve`.

    `count` and `sample` are Theorem 3.5 of Har-Peled and Rahul, Approximating Densest Subgraph in Geometric
    Intersection Graphs. `seed` fixes their random choices. Each part of the index is built when it is first needed.

    >>> index = DiskIndex(Disks([0, 2, 9], [0, 0, 0], 1))
    >>> index.report(0, 0, 1).tolist()
    [0, 1]
    >>> index.count(0, 0, 1), index.sample(9, 0, size=2).tolist()
    (2, [2, 2])
    """

    def __init__(self, disks: Disks, *, seed: int = 0) -> None:
        if not isinstance(disks, Disks):
            raise InputError(f"DiskIndex takes densest.Disks(x, y, radius), not {type(disks).__name__}.")
        if not _is_count(seed):
            raise InputError(f"The seed must be a whole number of at least 0, not {seed!r}.")
        self._disks, self._estimates = disks, Estimates(disks, np.random.default_rng(seed))

    @cached_property
    def _parts(self) -> list[Index]:
        """An R-tree query cannot be cut short, so the disks are dealt into ever larger trees that are asked in turn."""
        disks = self._disks
        rows, boxes = np.random.default_rng(0).permutation(disks.n), _boxes(disks)
        parts: list[Index] = []
        first = 0
        while first < disks.n:
            part = rows[first : max(_FIRST_PART, _GROWTH * first)]
            entries = ((row, box, None) for row, box in zip(part.tolist(), boxes[part].tolist(), strict=True))
            parts.append(Index(entries, properties=Property(dimension=boxes.shape[1] // 2)))
            first += len(part)
        return parts

    def report(self, x: float, y: float, radius: float = 0, *, limit: int | None = None) -> Array:
        """The rows, counted from 0 and ascending, of the disks that meet the disk at `(x, y)`.

        The query is in the units of the indexed disks: on the globe, degrees and a radius in metres. With a `limit`,
        the search stops once it has that many. Ask for k + 1 to learn whether there are more than k.
        """
        if limit is not None and not _is_count(limit):
            raise InputError(f"The limit must be a whole number of at least 0, or None for no limit, not {limit!r}.")
        query = self._query(x, y, radius)
        box = _boxes(query)[0].tolist()
        found = np.empty(0, np.int64)
        for part in self._parts:
            if limit is not None and len(found) >= limit:
                break
            rows = np.fromiter(part.intersection(box), np.int64)
            found = np.append(found, rows[: keep_meeting(self._disks.balls, query.balls, query.lonlat, rows)])
        return np.sort(found[:limit])

    def count(self, x: float, y: float, radius: float = 0, *, epsilon: float = 0.1) -> int:
        """How many disks meet the disk at `(x, y)`, within a factor of 1 ± `epsilon` with high probability.

        Small counts are exact, and so is every count with `epsilon=0`.
        """
        return self._estimates.count(_ball(self._query(x, y, radius)), _checked(epsilon))

    def sample(self, x: float, y: float, radius: float = 0, *, size: int = 1, epsilon: float = 0.1) -> Array:
        """`size` independent random rows, with repeats, of disks that meet the disk at `(x, y)`; none if none does.

        With high probability, the chance of each such disk in a draw is within a factor of 1 ± `epsilon` of uniform.
        """
        if not _is_count(size):
            raise InputError(f"The size must be a whole number of at least 0, not {size!r}.")
        return self._estimates.sample(_ball(self._query(x, y, radius)), _checked(epsilon), size)

    def _query(self, x: float, y: float, radius: float) -> Disks:
        return Disks([x], [y], [radius], lonlat=self._disks.lonlat, locate=lambda _: "The query")


def _is_count(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool) and int(value) >= 0


def _checked(epsilon: object) -> float:
    if not isinstance(epsilon, numbers.Real) or not 0 <= float(epsilon) < 1:
        raise InputError(f"Epsilon must be a number of at least 0 and below 1, such as 0.1, not {epsilon!r}.")
    return float(epsilon)


def _ball(query: Disks) -> Ball:
    x, y, z, sine, cosine = query.balls[:, 0].tolist()
    return x, y, z, sine, cosine


def _boxes(disks: Disks) -> Array:
    """On the globe the boxes are in space, which has no antimeridian and no poles, and sin(a + b) <= sin a + sin b."""
    centre = disks.balls[: 3 if disks.lonlat else 2]
    reach = disks.balls[3] + _MARGIN * (disks.balls[3] + abs(centre).sum(axis=0))
    return np.concatenate([centre - reach, centre + reach]).T
