"""The checkers of bounds for exactly k vertices. docs/internals/certificates.md gives the formats and the proofs."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest import VerificationError
from densest.jit import Array
from densest.plugin import Certificate, Checker, Task


class SquaresChecker(Checker):
    name = "squares"
    plain = True
    problems = ("k-subgraph",)

    def check(self, task: Task, certificate: Certificate) -> Fraction:
        graph, k, n = task.graph, task.options["k"], task.graph.n
        factor, shifts, scale = _arrays(certificate, "factor", "shifts", "scale")
        _require(n <= 2**10, "the graph has more than 1,024 vertices")
        _require(len(shifts) == n and len(scale) == 2, "its arrays have the wrong lengths")
        _require(len(factor) % n == 0 and len(factor) <= n * 2**10, "its factor has the wrong length")
        _require(_within(factor, -(2**20), 2**20) and _within(shifts, -(2**45), 2**45), "an entry is too large")
        times, over = scale.tolist()
        _require(times > 0 and over > 0, "its scale is not positive")
        scaled = [-(-weight * times // over) for weight in _weights(task)]
        _require(max(scaled, default=0) <= 2**45, "its scale is too large")

        factor, shifts = factor.astype(np.int64).reshape(n, len(factor) // n), shifts.astype(np.int64)
        matrix = np.einsum("ur,vr->uv", factor, factor) + np.subtract.outer(shifts, shifts)
        matrix[graph.tails, graph.heads] += np.array(scaled, np.int64)
        matrix[graph.heads, graph.tails] += np.array(scaled, np.int64)
        takings = [int(row[v]) + int(np.sort(np.delete(row, v))[n - k :].sum()) for v, row in enumerate(matrix)]
        return Fraction(sum(sorted(takings)[n - k :]) * over // (2 * times), k) * graph.unit


class RotationChecker(Checker):
    name = "rotation"
    plain = True
    problems = ("k-subgraph",)

    def check(self, task: Task, certificate: Certificate) -> Fraction:
        graph, k, n, m = task.graph, task.options["k"], task.graph.n, task.graph.m
        (listed,) = _arrays(certificate, "edges")
        _require(_within(listed, 0, m - 1), "it does not list each edge twice")
        if not m:
            return Fraction(0)
        listed, degree = listed.astype(np.int64), np.bincount(np.r_[graph.tails, graph.heads], minlength=n)
        owner, ends = np.repeat(np.arange(n), degree), np.cumsum(degree)
        _require(bool((np.bincount(listed, minlength=m) == 2).all()), "it does not list each edge twice")
        at_tail, at_head = np.argsort(listed, kind="stable").reshape(m, 2).T
        is_at_ends = np.array_equal(owner[at_tail], graph.tails) and np.array_equal(owner[at_head], graph.heads)
        _require(is_at_ends, "an edge is not listed at its two ends")

        following = np.arange(1, 2 * m + 1)
        following[ends[degree > 0] - 1] -= degree[degree > 0]
        faces, face = _components(2 * m, np.r_[at_tail, at_head], following[np.r_[at_head, at_tail]])
        parts, part = _components(n, graph.tails, graph.heads)
        _require(n - m + faces + int((degree == 0).sum()) == 2 * parts, "its drawing breaks Euler's formula")

        corners = np.unique(face * n + owner)
        part_of_face = np.zeros(faces, np.int64)
        part_of_face[face] = part[owner]
        sees_all = np.bincount(corners // n) == np.bincount(part)[part_of_face]
        is_outerplanar = len(np.unique(part_of_face[sees_all])) == len(np.unique(part_of_face))
        count = k - 1 if m == n - parts or k < 3 else 2 * k - 3 if is_outerplanar else 3 * k - 6
        return Fraction(sum(sorted(_weights(task), reverse=True)[:count]), k) * graph.unit


class TrussChecker(Checker):
    name = "trusses"
    plain = True
    problems = ("k-subgraph",)

    def check(self, task: Task, certificate: Certificate) -> Fraction:
        graph, k, n, m = task.graph, task.options["k"], task.graph.n, task.graph.m
        order, vertices = _arrays(certificate, "edges", "vertices")
        _require(np.array_equal(np.sort(order), np.arange(m)), "it does not list each edge once")
        _require(_within(vertices, 0, n - 1), "it lists a vertex that the graph lacks")
        order, vertices = order.astype(np.int64), vertices.astype(np.int64)
        tails, heads = graph.tails[order], graph.heads[order]
        level = np.maximum.accumulate(_triangles_begun(n, tails, heads))
        degeneracy, place = np.zeros(n + 1, np.int64), np.zeros(n, np.int64)
        below = 0
        for value, first in zip(*np.unique(level, return_index=True), strict=True):
            members = np.union1d(tails[first:], heads[first:])
            peeled, vertices = vertices[: len(members)], vertices[len(members) :]
            _require(np.array_equal(np.sort(peeled), members), "it does not order the vertices of each level")
            place[peeled] = np.arange(len(peeled))
            earlier = np.minimum(place[tails[first:]], place[heads[first:]])
            degeneracy[below : value + 1], below = np.bincount(earlier).max(), value + 1
        _require(not len(vertices), "it lists too many vertices")

        most = 0
        for size in range(2, k + 1):
            degrees = np.arange(min(size, degeneracy[0] + 1))
            least = int(np.minimum(degrees, degeneracy[np.maximum(2 * degrees - size, 0)]).max())
            most = most + least if size == 2 else min(most + least, most * size // (size - 2))
        return Fraction(most * max(_weights(task), default=0), k) * graph.unit


def _triangles_begun(n: int, tails: Array, heads: Array) -> Array:
    """For each edge, the number of triangles whose other two edges come later."""
    rank = np.argsort(np.argsort(np.bincount(np.r_[tails, heads], minlength=n)))
    keys = np.minimum(rank[tails], rank[heads]) * n + np.maximum(rank[tails], rank[heads])
    edge = np.argsort(keys)
    keys = keys[edge]
    low, high = np.r_[keys // n, -1], keys % n
    count, ones, gap = np.zeros(len(keys), np.int64), np.arange(len(keys)), 1
    while len(ones := ones[low[ones + gap] == low[ones]]):  # Pairs of edges that share their lower end.
        closing = high[ones] * n + high[ones + gap]
        third = np.minimum(np.searchsorted(keys, closing), len(keys) - 1)
        earliest = np.minimum(np.minimum(edge[ones], edge[ones + gap]), edge[third])
        np.add.at(count, earliest[keys[third] == closing], 1)
        gap += 1
    return count


def _components(n: int, tails: Array, heads: Array) -> tuple[int, Array]:
    from scipy.sparse import coo_array, csgraph

    links = coo_array((np.ones(len(tails)), (tails.astype(np.int32), heads.astype(np.int32))), (n, n))
    count, label = csgraph.connected_components(links, directed=False)
    return int(count), label.astype(np.int64)


def _weights(task: Task) -> list[int]:
    weights = task.graph.weights
    return [1] * task.graph.m if weights is None else list(weights.tolist())


def _arrays(certificate: Certificate, *names: str) -> list[Array]:
    _require(set(certificate.arrays) == set(names), f"its arrays must be {', '.join(names)}")
    return [np.asarray(certificate.arrays[name]) for name in names]


def _within(values: Array, least: int, most: int) -> bool:
    return not len(values) or (least <= int(values.min()) and int(values.max()) <= most)


def _require(condition: bool, complaint: str) -> None:
    if not condition:
        raise VerificationError(f"the certificate is invalid: {complaint}")
