"""`--verify rtree`: counts an answer's pairs with an R-tree, which neither the solvers nor the usual check use."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from rtree.index import Index, Property

from densest import Disks, InputError, Result, Shapes, VerificationError
from densest.jit import Array
from densest.plugin import Task, counted

_MOST_HITS = 1 << 20
_BYTES_A_HIT = 100
_MARGIN = 1e-12  # Rounding must not part the boxes of disks that touch.


def confirm(task: Task, result: Result) -> str:
    data = task.data
    if not isinstance(data, Disks | Shapes):
        raise InputError(f"The verifier 'rtree' needs disks or shapes, not a {data.describe()}. Leave out --verify.")
    if result.density_exact is None:
        return "there is no answer to recount"
    claims = [(f"group {number}", group.indices, group.density_exact) for number, group in enumerate(result.groups, 1)]
    found = []
    for name, members, density in [("the answer", result.indices, result.density_exact), *claims[1:]]:
        if members is None:
            raise InputError("The verifier 'rtree' needs the answer's rows. Call densest.verify(data, result).")
        count = _disk_pairs if isinstance(data, Disks) else _shape_pairs
        pairs = count(task, data, members) if len(members) else 0  # type: ignore[arg-type]
        among = f"{counted(pairs, 'pair')} among the {counted(len(members), data.kind[:-1])} of {name}"
        if Fraction(pairs, max(len(members), 1)) != density:
            raise VerificationError(f"the R-tree finds {among}, which is not the density {density}")
        found.append(among)
    return f"an R-tree also finds {', and '.join(found)}"


def _disk_pairs(task: Task, disks: Disks, members: Array) -> int:
    """On the globe the boxes are in space, which has no antimeridian and no poles."""
    x, y, z, sine, cosine = balls = np.ascontiguousarray(disks.balls[:, members])

    def meet(one: Array, other: Array) -> Array:
        apart = (x[one] - x[other]) ** 2 + (y[one] - y[other]) ** 2
        if not disks.lonlat:
            return np.asarray(apart <= (sine[one] + sine[other]) ** 2)
        sines, cosines = (sine[one], sine[other]), (cosine[one], cosine[other])
        touch = apart + (z[one] - z[other]) ** 2 <= (sines[0] * cosines[1] + cosines[0] * sines[1]) ** 2
        return np.asarray(touch | (cosines[0] * cosines[1] <= sines[0] * sines[1]))

    centres = balls[: 3 if disks.lonlat else 2]
    reach = sine + _MARGIN * (sine + abs(centres).sum(axis=0))
    return _count(task, (centres - reach).T, (centres + reach).T, meet)


def _shape_pairs(task: Task, shapes: Shapes, members: Array) -> int:
    import shapely

    geometries = shapes.geometries[members]
    geometries = geometries[~shapely.is_empty(geometries)]
    shapely.prepare(geometries := shapely.from_wkb(shapely.to_wkb(geometries)))  # Copies, as preparing changes them.
    boxes = shapely.bounds(geometries)
    return _count(
        task, boxes[:, :2], boxes[:, 2:], lambda one, other: shapely.intersects(geometries[one], geometries[other])
    )


def _count(task: Task, low: Array, high: Array, meet: Callable[[Array, Array], Array]) -> int:
    """Each batch is asked of the tree of itself and what came before, or nearly, so few pairs are listed twice."""
    low, high = np.ascontiguousarray(low), np.ascontiguousarray(high)
    n, dimension = low.shape
    hits, pairs, indexed = min(_MOST_HITS, task.memory_limit // _BYTES_A_HIT), 0, 0
    size = max(1, hits // max(n, 1))
    for start in range(0, n, size):
        task.progress(f"recounting: {start:,} of {n:,}")
        end = min(start + size, n)
        if end > indexed:
            indexed = min(n, end + n // 8)
            tree: Any = Index(
                (np.arange(indexed), low[:indexed], high[:indexed]), properties=Property(dimension=dimension)
            )
        other, counts = tree.intersection_v(low[start:end], high[start:end])
        one = np.repeat(np.arange(start, end), counts.astype(np.int64))
        earlier = other < one
        pairs += int(np.count_nonzero(meet(one[earlier], other[earlier])))
    return pairs
