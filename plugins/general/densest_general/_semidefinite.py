"""Bounds from the largest eigenvalue and from the doubly non-negative relaxation, on a small graph or a dense core.

Floating point only proposes a matrix L of integers. Adding L L' to the weights lowers no set's sum, whatever L is, and
the bound is read off that sum in exact arithmetic. So no rounding error can make it false.

The relaxation is solved by Peaceman-Rachford splitting, between the semidefinite cone and entries from 0 to 1.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from densest.jit import Array
from densest.kernels import Edges, induced
from densest.plugin import Certificate
from densest_general._ladder import Ladder
from densest_general._swapping import top

LARGEST = 1_000  # vertices. With these limits an entry of L L' is below 2^50, and a row's sum below 2^61.
_WEIGHT_BITS, _FACTOR_BITS, _SHIFT_BITS = 30, 20, 45
_BYTES_PER_PAIR = 150
_STEP, _FIRST_REVIEW = 0.9, 25


def iteration_effort(n: int) -> int:
    return n**3 // 25 + 20 * n * n + 50_000


def core_worth_relaxing(ladder: Ladder, k: int, reached: int, bound: int, memory: int) -> int | None:
    """How many vertices of the ladder's order to take: few, if the rest would not spoil the bound, but else many."""
    n, outside = len(ladder.order), ladder.outside
    largest = min(n, LARGEST, math.isqrt(memory // _BYTES_PER_PAIR))
    if not 3 <= k < largest:
        return None
    hoped = [reached * size * (size - 1) // (k * (k - 1)) for size in range(len(ladder.most[: largest + 1]))]
    sizes = [size for size in range(k + 1, largest + 1) if outside[size] < outside[size - 1]]
    chosen = None
    for size in sizes[::-1][:: 1 + len(sizes) // 16]:
        at_best = ladder.with_core(hoped, int(outside[size]))[k]
        if 4 * at_best > (reached + 3 * bound if chosen is None else 3 * reached + bound):
            break
        chosen = size
    return n if chosen and n <= min(largest, 1.25 * chosen) else chosen


class Relaxation:
    """It is aimed at k vertices among `members`, but bounds every size."""

    def __init__(self, edges: Edges, members: Array, k: int) -> None:
        keep = np.zeros(edges.n, np.bool_)
        keep[members] = True
        n, tails, heads, weights = induced(edges, keep)[0]
        weights = weights if len(weights) else np.ones(len(tails), np.int64)
        self.k, self.is_whole = k, n == edges.n
        self.members: Array = np.flatnonzero(keep)
        bits = _WEIGHT_BITS - int(weights.max(initial=1)).bit_length()
        self._scale = Fraction(2) ** bits
        self._pairs = np.zeros((n, n), np.int64)
        self._pairs[tails, heads] = self._pairs[heads, tails] = weights << bits if bits >= 0 else -(-weights >> -bits)
        self.most: list[int] = [int(weights.sum())] * (n + 1)
        """For each size, a weight that no set of members exceeds."""
        self._witness: tuple[Array, Array] | None = None

        # Row 0 holds the vertices' shares times `_corner`. That and `_spread` only set the speed of convergence.
        self._spread = max(6 * float(self._pairs[np.triu_indices(n, 1)].std()), 1.0)
        self._corner = 0.7 * math.sqrt(k)
        self._gains = np.pad(self._pairs / self._spread, (1, 0)).astype(np.float32)
        shares = np.r_[self._corner, np.full(n, k / n)].astype(np.float32)
        self._primal, self._dual = np.outer(shares, shares), np.zeros_like(self._gains)
        normal = np.r_[-k / self._corner, np.ones(n)]
        self._normal = (normal / np.linalg.norm(normal)).astype(np.float32)
        self._iterations, self._review, self._reviewed = 0, _FIRST_REVIEW, self.most[k]
        self.is_spent = False
        """Whether more iterations are unlikely to lower the bound."""

    def advance(self, iterations: int, known: int, stop: Array) -> Array:
        """Lower `most`, and return the k members with the largest shares. `known` is the bound to beat."""
        if not self._iterations and not stop[0]:
            self.use_eigenvalue()
        for left in range(iterations, 0, -1):
            if stop[0] or self.is_spent:
                break
            values, vectors = self._project()
            self._iterations += 1
            if left == 1 or stop[0] or self._iterations == self._review:
                self._use_dual(vectors[:, values < 0] * np.sqrt(-values[values < 0]))
            if self._iterations == self._review:
                now = self.most[self.k]
                self.is_spent = self._review > _FIRST_REVIEW and now - 2 * (self._reviewed - now) >= min(known, now)
                self._review, self._reviewed = 2 * self._review, now
            self._step(vectors[:, values > 0] * np.sqrt(values[values > 0]))
        favoured: Array = self.members[top(self._primal.diagonal()[1:], self.k)]
        return favoured

    def use_eigenvalue(self) -> None:
        """Off the all-ones vector, the largest eigenvalue less the weights is a square."""
        mean = self._pairs.mean(axis=1)
        values, vectors = np.linalg.eigh(self._pairs - mean - mean[:, None] + mean.mean())
        self._use((vectors - vectors.mean(axis=0)) * np.sqrt(values[-1] - values), mean)

    def _project(self) -> tuple[Array, Array]:
        """The spectrum of the next point, within the subspace in which the shares sum to k."""
        point, normal = self._primal - self._dual, self._normal
        along = point @ normal
        along -= normal * (along @ normal) / 2
        point -= np.outer(along, normal)
        point -= np.outer(normal, along)
        return np.linalg.eigh(point)

    def _step(self, factor: Array) -> None:
        square, corner = factor @ factor.T, self._corner
        self._dual += _STEP * (square - self._primal)
        primal = self._primal = square + self._gains + self._dual
        shares = np.clip((primal.diagonal()[1:] + 2 * corner * primal[0, 1:]) / (1 + 2 * corner**2), 0, 1)
        np.clip(primal, 0, 1, out=primal)
        np.fill_diagonal(primal, np.r_[corner**2, shares])
        primal[0, 1:] = primal[1:, 0] = corner * shares
        self._dual += _STEP * (square - primal)

    def _use_dual(self, factor: Array) -> None:
        factor = (factor[1:] + factor[0] * (self._corner / self.k)).astype(np.float64)
        shifts = factor @ factor.mean(axis=0) - self._dual[1:, 1:].mean(axis=1)
        self._use(factor * math.sqrt(self._spread), shifts * self._spread)

    def _use(self, factor: Array, shifts: Array) -> None:
        """Each member takes its diagonal entry and the largest others of its row, and the best members are summed."""
        factor, shifts = _whole(factor, _FACTOR_BITS), _whole(shifts, _SHIFT_BITS).astype(np.int64)
        # Every partial sum in this product is an integer below 2^53, so it is exact.
        rows = self._pairs + (factor @ factor.T).astype(np.int64) + shifts[:, None] - shifts
        n, own = len(rows), rows.diagonal()
        others = -np.sort(-rows[~np.eye(n, dtype=np.bool_)].reshape(n, n - 1), axis=1)
        takings = -(-np.cumsum(np.column_stack([own, others]), axis=1) >> 10)  # Rounded up, so that n of them fit.
        totals = np.cumsum(-np.sort(-takings, axis=0), axis=0).diagonal().tolist()
        most = [0, *((total << 10) * self._scale.denominator // (2 * self._scale.numerator) for total in totals)]
        if most[self.k] < self.most[self.k]:
            self._witness = factor.astype(np.int64).ravel(), shifts
        self.most = list(map(min, self.most, most))

    def certificate(self, step: Fraction) -> Certificate | None:
        """For a relaxation of the whole graph, whose own weights are at most `step` times those seen here."""
        if self._witness is None:
            return None
        scale = np.array((self._scale / step).as_integer_ratio(), object)
        return Certificate("squares", {"factor": self._witness[0], "shifts": self._witness[1], "scale": scale})


def _whole(values: Array, bits: int) -> Array:
    rounded: Array = np.rint(np.nan_to_num(values))
    return rounded.clip(-(2**bits), 2**bits)
