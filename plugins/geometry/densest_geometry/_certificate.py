"""The certificate for disks, and the independent recount that checks it; see docs/internals/certificates.md.

An edge counts `whole`. One end takes half of that, plus what the other's potential exceeds its own by, kept between 0
and `whole`; the other end takes the rest. No set of disks is denser than the largest load.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from densest import Disks, VerificationError
from densest.jit import Array, in_parallel, kernel
from densest.kernels import meet
from densest.plugin import Certificate, Task

_GROUP = 128


def disk_certificate(
    potentials: Array, whole: int, core: Array | None = None, proof: Certificate | None = None
) -> Certificate:
    """The edges among the `core` are split by `proof`, a load certificate of their graph, and not by potentials."""
    arrays = {"potentials": potentials, "whole": np.array([whole])}
    if core is not None and proof is not None and proof.kind == "loads":
        arrays |= {"core": core} | {f"core {name}": array for name, array in proof.arrays.items()}
    return Certificate("disk-loads", arrays)


def proven_bound(task: Task, certificate: Certificate) -> Fraction:
    disks, arrays = task.data, certificate.arrays
    if not isinstance(disks, Disks) or not {"potentials", "whole"} <= set(arrays) or len(arrays["whole"]) != 1:
        raise VerificationError("the certificate is invalid: it needs disks, their potentials and one whole")
    potentials, whole, core = arrays["potentials"], int(arrays["whole"][0]), arrays.get("core", np.empty(0, np.int64))
    if len(potentials) != disks.n or max(-int(potentials.min(initial=0)), int(potentials.max(initial=0))) > 2**61:
        raise VerificationError("the certificate is invalid: it needs one potential per disk, within 2^61")
    if whole < 2 or whole % 2 or whole * max(disks.n, 1) > 2**61:
        raise VerificationError("the certificate is invalid: its whole must be even, and at most 2^61 / n")
    outside = ~np.isin(np.arange(disks.n), core)
    bound = Fraction(0)
    if not outside.all():
        if outside.any() and int(potentials[~outside].min()) - int(potentials[outside].max()) < whole // 2:
            raise VerificationError("the certificate is invalid: its core takes a share of the edges that leave it")
        inner = {name.removeprefix("core "): array for name, array in arrays.items() if name.startswith("core ")}
        part = Disks(disks.x[~outside], disks.y[~outside], disks.radius[~outside], lonlat=disks.lonlat)
        bound = task.check(part, Certificate("loads", inner)) or bound
    load = _loads(disks.balls, disks.lonlat, potentials.astype(np.int64), whole, outside)
    return _rounded_down(max(bound, Fraction(int(load.max(initial=0)), whole)), max(disks.n, 1))


def edges_among(disks: Disks, chosen: Array) -> int:
    """With equal potentials and a whole of 2, a load is a degree."""
    size = len(chosen)
    return (
        int(_loads(disks.balls[:, chosen], disks.lonlat, np.zeros(size, np.int64), 2, np.ones(size, bool)).sum()) // 2
    )


def _rounded_down(value: Fraction, n: int) -> Fraction:
    """The largest density of at most n disks that does not exceed the value."""
    near = value.limit_denominator(n)
    if near <= value:
        return near
    above, below = near.numerator, near.denominator
    denominator = n - (n - pow(above, -1, below)) % below  # Of its left neighbour in the Farey sequence.
    return Fraction((above * denominator - 1) // below, denominator)


class _Ranges(NamedTuple):
    """Nested ranges of disks in preorder, each with the least and greatest of every row. `after` skips its parts."""

    first: Array
    last: Array
    after: Array
    low: Array
    high: Array
    low_potential: Array
    high_potential: Array


def _loads(balls: Array, lonlat: bool, potentials: Array, whole: int, wanted: Array) -> Array:
    """The wanted disks' loads, in no particular order. The grouping affects only the speed."""
    if not wanted.any():
        return np.zeros(0, np.int64)
    order, spans = _grouped(np.ascontiguousarray(balls))
    balls, potentials = np.ascontiguousarray(balls[:, order]), potentials[order]
    first, last = np.array(spans).T.copy()
    bounds = [np.array([pick(balls[:, a:b], axis=1) for a, b in spans]) for pick in (np.min, np.max)]
    bounds += [np.array([pick(potentials[a:b]) for a, b in spans]) for pick in (np.min, np.max)]
    ranges = _Ranges(first, last, np.asarray(np.searchsorted(first, last)), *bounds)
    # A range whose potentials span more than `whole` never uses its sum, which may have wrapped round.
    sums = np.array(
        [(potentials[a:b] - least).sum() for (a, b), least in zip(spans, ranges.low_potential, strict=True)]
    )
    parts = np.array_split(np.flatnonzero(wanted[order]), 1 + len(order) // 2_000)
    return np.concatenate(
        in_parallel(lambda part: _recount(balls, lonlat, potentials, whole, ranges, sums, part), parts)
    )


def _grouped(balls: Array) -> tuple[Array, list[tuple[int, int]]]:
    order, spans, waiting = np.arange(balls.shape[1]), [], [(0, balls.shape[1])]
    while waiting:
        first, last = waiting.pop()
        spans.append((first, last))
        if last - first > _GROUP:
            part, half = balls[:4].take(order[first:last], axis=1), -(-(last - first) // (2 * _GROUP)) * _GROUP
            order[first:last] = order[first:last][np.argpartition(part[np.ptp(part, axis=1).argmax()], half)]
            waiting += (first + half, last), (first, first + half)
    return order, spans


@kernel
def _recount(
    balls: Array, lonlat: bool, potentials: Array, whole: int, ranges: _Ranges, sums: Array, wanted: Array
) -> Array:
    first, last, after, low, high, low_potential, high_potential = ranges
    loads = np.empty(len(wanted), np.int64)
    for row, disk in enumerate(wanted):
        x, y, z, sine, cosine = balls[0, disk], balls[1, disk], balls[2, disk], balls[3, disk], balls[4, disk]
        offset, load, at = whole // 2 - potentials[disk], -(whole // 2), 0
        while at < len(first):
            nearest = farthest = 0.0
            for axis in range(3):
                nearest += (min(max(balls[axis, disk], low[at, axis]), high[at, axis]) - balls[axis, disk]) ** 2
                farthest += max(balls[axis, disk] - low[at, axis], high[at, axis] - balls[axis, disk]) ** 2
            least, most, size = offset + low_potential[at], offset + high_potential[at], last[at] - first[at]
            # The factors keep rounding from settling a range otherwise than its disks would.
            if most > 0 and meet(nearest * (1 - 1e-12), sine, cosine, high[at, 3], low[at, 4], lonlat):
                meets_all = meet(farthest * (1 + 1e-12), sine, cosine, low[at, 3], high[at, 4], lonlat)
                if meets_all and least >= whole:
                    load += size * whole
                elif meets_all and least >= 0 and most <= whole:
                    load += size * least + sums[at]
                elif after[at] > at + 1:
                    at += 1
                    continue
                else:
                    for other in range(np.uint64(first[at]), np.uint64(last[at])):
                        distance = (x - balls[0, other]) ** 2 + (y - balls[1, other]) ** 2 + (z - balls[2, other]) ** 2
                        joined = meet(distance, sine, cosine, balls[3, other], balls[4, other], lonlat)
                        load += min(max(offset + potentials[other], 0), whole) & -int(np.int64(joined))
            at = after[at]
        loads[row] = load
    return loads
