"""Checks a certificate of directed density, in exact arithmetic and with none of the solver's code."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

import numpy as np

from densest import VerificationError
from densest.jit import Array, frozen, kernel
from densest.kernels import Edges
from densest.plugin import Certificate, Task

_COLUMNS = 6
_LIMB = 30


def proven_square(task: Task, certificate: Certificate) -> Fraction:
    """A bound on the square of the directed density."""
    _require(set(certificate.arrays) == {"lines", "vertices", "amounts"}, "its arrays must be lines, vertices, amounts")
    _require(len(certificate.arrays["lines"]) % _COLUMNS == 0, f"a line has {_COLUMNS} numbers")
    arcs = task.graph.arcs()
    if not arcs.total():
        return Fraction(0)
    caps = list(_checked_caps(arcs, certificate))
    _require(len(caps) > 1 and caps[0][1] == 0 == caps[-1][0], "the first and last lines must each free one side")
    _require(all(a > c and b < d for (a, b), (c, d) in pairwise(caps)), "the lines are not in order")
    ratios = [(d - b) / (a - c) for (a, b), (c, d) in pairwise(caps)]
    _require(ratios == sorted(ratios), "the lines do not cross in order")
    # Each line answers for the ratios between its two crossings, and its bound is greatest at one of those.
    return max((a * r + b) ** 2 / r for (a, b), r in zip(caps, ratios, strict=False)) * task.graph.unit**2


def _require(condition: object, complaint: str) -> None:
    if not condition:
        raise VerificationError(f"the certificate is invalid: {complaint}")


def _checked_caps(arcs: Edges, certificate: Certificate) -> Iterator[tuple[Fraction, Fraction]]:
    vertices, amounts = certificate.arrays["vertices"], certificate.arrays["amounts"]
    _require(not len(vertices) or 0 <= vertices.min() <= vertices.max() < 2 * arcs.n, "it lists an unknown vertex")
    split, vertices = _Split(arcs), vertices.astype(np.int64)
    for scale, *caps, first, peeled, core in certificate.arrays["lines"].reshape(-1, _COLUMNS).tolist():
        _require(scale > 0 and min(*caps, peeled, core) >= 0 and first in (0, 1), "a line has an impossible number")
        _require(peeled + core <= len(vertices), "it lists too few vertices")
        listed, vertices = vertices[: peeled + core], vertices[peeled + core :]
        amounts = amounts[split.check(scale, caps, first, listed, peeled, amounts) :]
        yield Fraction(caps[0], scale), Fraction(caps[1], scale)
    _require(not len(vertices) and not len(amounts), "it has numbers left over")


class _Split:
    """An arc goes to its end of lower rank. Those between the vertices of top rank are split as the line says."""

    def __init__(self, arcs: Edges) -> None:
        self._arcs, self._total = arcs, arcs.total()
        self._start = np.searchsorted(arcs.tails, np.arange(arcs.n + 1, dtype=np.int32))
        self._limbs = [arcs]
        if arcs.weights.dtype.hasobject:  # Sums are linear, so each limb of the weights can be summed apart.
            self._arcs = arcs._replace(weights=np.asarray(arcs.weights))
            shifts = range(0, int(self._arcs.weights.max()).bit_length(), _LIMB)
            limbs = (((self._arcs.weights >> shift) & (2**_LIMB - 1)).astype(np.int64) for shift in shifts)
            self._limbs = [arcs._replace(weights=frozen(limb)) for limb in limbs]
        self._shared = np.empty(len(arcs.tails) + 1, np.int32)
        everyone, rank = np.ones(arcs.n, np.int32), np.full(arcs.n, 2, np.int32)
        outward, inward = np.concatenate([everyone, rank]), np.concatenate([rank, everyone])
        self._degree = self._whole_loads(outward)[0] + self._whole_loads(inward)[0]

    def _whole_loads(self, rank: Array) -> tuple[Array, Array]:
        """The loads from arcs that one end takes whole, but for ends of rank 0; and the arcs between equal ranks."""
        parts, count, is_ranked = [], 0, rank > 0
        for limb in self._limbs:
            parts.append(np.zeros(len(rank), np.int64))
            count = _give_to_lower_rank(limb, self._start, is_ranked, rank, parts[-1], self._shared)
        if not self._arcs.weights.dtype.hasobject:
            return parts[0], self._shared[:count]
        touched, load = np.flatnonzero(np.any(parts, axis=0)), np.zeros(len(rank), object)
        load[touched] = sum(part[touched].astype(object) << _LIMB * i for i, part in enumerate(parts))
        return load, self._shared[:count]

    def check(self, scale: int, caps: list[int], first: int, listed: Array, peeled: int, amounts: Array) -> int:
        """Require each load to keep to its cap, and return how many of the amounts the line uses."""
        n, arcs = self._arcs.n, self._arcs
        rank = np.zeros(2 * n, np.int32)
        rank[(1 - first) * n : (2 - first) * n] = 1
        rank[listed] = 2 + np.minimum(np.arange(len(listed)), peeled)
        load, shared = self._whole_loads(rank)
        np.copyto(load, self._degree, where=rank == 0)
        kind = object if scale * self._total >= 2**63 or load.dtype.hasobject else np.int64
        whole = arcs.weights[shared].astype(kind) * scale if len(arcs.weights) else scale
        given = amounts[: len(shared)]
        _require(len(given) == len(shared), "it lists too few amounts")
        _require(((given >= 0) & (given <= whole)).all(), "an arc gives away more than it has")
        is_top = rank == 2 + peeled
        place, held, given = (
            np.cumsum(is_top, dtype=np.int32) - 1,
            load[is_top].astype(kind) * scale,
            given.astype(kind),
        )
        np.add.at(held, place[arcs.tails[shared]], whole - given)
        np.add.at(held, place[n:][arcs.heads[shared]], given)
        sources = int(place[n - 1]) + 1
        for side, (cap, of_top) in enumerate(zip(caps, (held[:sources], held[sources:]), strict=True)):
            heaviest = max(int(load[side * n : (side + 1) * n].max()) * scale, int(of_top.max(initial=0)))
            _require(heaviest <= cap, "a load is above its cap")
        return len(shared)


@kernel
def _give_to_lower_rank(arcs: Edges, start: Array, is_ranked: Array, rank: Array, load: Array, shared: Array) -> int:
    n, weights, heads, count = arcs.n, arcs.weights, arcs.heads.view(np.uint32), 0
    has_rank = is_ranked[n:]
    for source in range(n):
        if is_ranked[source]:
            for arc in range(np.uint64(start[source]), np.uint64(start[source + 1])):
                if has_rank[heads[arc]]:
                    target = n + np.int64(heads[arc])
                    if rank[source] == rank[target]:
                        shared[count] = arc
                        count += 1
                    else:
                        load[source if rank[source] < rank[target] else target] += weights[arc] if len(weights) else 1
    return count
