"""The (f, p)-densest set: Dinkelbach steps, each a submodular minimisation by Wolfe's minimum-norm-point method.

Floating point finds the nearest point roughly, and exact fractions then finish from its corners. Where f or p
is itself rounded, the rough point gives a bound that allows for the rounding.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from densest import InputError, SetFunction
from densest.jit import Array
from densest.plugin import Answer, Note, Task

_SPOT_CHECKS = 50


class _Values:
    """f and p, and the largest relative rounding error that their values have shown so far."""

    def __init__(self, function: SetFunction) -> None:
        self.function, self.n, self.rounding = function, function.n, Fraction(0)

    def __call__(self, vertices: Array) -> tuple[Fraction, Fraction]:
        f, p, rounding = self.function.values_of(vertices)
        self.rounding = max(self.rounding, rounding)
        return f, p

    def density(self, vertices: Array) -> Fraction:
        f, p = self(vertices)
        return f / p


def solve(task: Task, function: SetFunction) -> Answer:
    best, values = np.arange(function.n), _Values(function)
    if not function.n:
        return Answer(best, Fraction(0))
    _spot_check(values, np.random.default_rng(task.seed))
    while True:
        price = values.density(best)
        task.offer(Answer(best))
        task.progress(f"density {float(price):.6g} with {len(best):,} elements")
        point = _Wolfe(values, price, task).nearest_point()
        if point is None:
            return Answer(best)
        if values.rounding:  # The signs of the point's least entries are noise, but its order still serves.
            order = np.argsort(point, kind="stable")
            denser = max((order[:size] for size in range(function.n, 0, -1)), key=values.density)
            if values.density(denser) <= price * (1 + values.rounding):
                return _within_rounding(values, best, point)
        else:
            denser = np.flatnonzero(point <= 0)  # Fujishige: the largest minimiser of price * p - f.
            if len(denser) and not (point < 0).any():
                return Answer(denser, price)
            if not len(denser) or values.density(denser) <= price:
                raise InputError("f is not supermodular, or p is not submodular, on some sets. Correct the function.")
        best = denser


def _within_rounding(values: _Values, best: Array, point: Array) -> Answer:
    """For any set, f - price * p is at most minus the point's sum over it, give or take two errors an element."""
    everything, price = np.arange(values.n), values.density(best)
    whole_f, whole_p = values(everything)
    singles = [values(everything[[element]])[1] for element in everything]
    # No element lowers p by more than it does when it comes last.
    without = [values(np.delete(everything, element))[1] for element in everything]
    falls = sum(p - whole_p for p in without if p > whole_p)
    error = 2 * (values.n + 1) * values.rounding
    least_p = min(singles) - falls - error * sum(singles)
    excess = error * (whole_f + price * sum(singles)) - sum(point[point < 0])
    bound = Fraction(math.nextafter(float(price + excess / least_p), math.inf)) if least_p > 0 else None
    proven = "there is no bound" if bound is None else f"the optimum may be up to {float(bound - price):.1g} higher"
    notice = Note(
        "rounded-values",
        f"f or p returns rounded floats, so {proven}. For a proof of optimality, return integers or Fractions.",
    )
    return Answer(best, bound, warnings=(notice,))


def _spot_check(values: _Values, rng: np.random.Generator) -> None:
    for _ in range(_SPOT_CHECKS):
        one, other = rng.random((2, values.n)) < rng.random()
        f, p = zip(*(values(np.flatnonzero(mask)) for mask in (one, other, one & other, one | other)), strict=True)
        for name, (a, b, meet, join), sign in (("f is not supermodular", f, 1), ("p is not submodular", p, -1)):
            if sign * (a + b - meet - join) > (a + b) * max(Fraction(1, 10**12), 2 * values.rounding):
                labels = (values.function.labels_of(np.flatnonzero(mask)) for mask in (one, other))
                sets = " and ".join(f"{set(each)!r:.80}" for each in labels)
                raise InputError(f"{name}: compare {sets} with their union and intersection.")


class _Wolfe:
    def __init__(self, values: _Values, price: Fraction, task: Task) -> None:
        self._values, self._price, self._task = values, price, task

    def _corner(self, direction: Array) -> Array:
        """Edmonds' greedy rule: the corner of the base polytope that lies least far in a direction."""
        order = np.argsort(direction, kind="stable")
        chain = (order[:size] for size in range(len(order) + 1))
        values = [self._price * p - f for f, p in map(self._values, chain)]
        corner = np.empty(len(order), object)
        corner[order] = np.diff(np.array(values, object))
        return corner

    def nearest_point(self) -> Array | None:
        corners, mix = self._descend(self._corner(np.arange(self._values.n))[None], np.ones(1), float)
        finest = 2**60 if self._values.rounding else 10**6
        exact = np.array([Fraction(share).limit_denominator(finest) for share in mix], object)
        corners, mix = self._descend(corners, exact / exact.sum(), object)
        return None if self._task.stopped else np.asarray(mix @ corners)

    def _descend(self, corners: Array, mix: Array, kind: type) -> tuple[Array, Array]:
        tolerance, norm = 1e-10 * (kind is float), None
        while not self._task.stopped and (kind is float or not self._values.rounding):
            while ((affine := _nearest_in_span(corners.astype(kind))) < 0).any():
                step = min(mix[affine < 0] / (mix - affine)[affine < 0])
                mix = mix + step * (affine - mix)
                stays = (mix > tolerance) | (affine >= 0)
                corners, mix = corners[stays], mix[stays]
            corners, mix = corners[affine > 0], affine[affine > 0]
            point = mix @ corners.astype(kind)
            corner, before, norm = self._corner(point), norm, point @ point
            if point @ corner.astype(kind) >= norm or (before is not None and norm >= before):
                break
            corners, mix = np.vstack([corners, corner]), np.append(mix, 0)
        return corners, mix


def _nearest_in_span(corners: Array) -> Array:
    """The coefficients, which sum to 1, of the point of least norm in the corners' affine hull."""
    sides = corners[1:] - corners[0]
    if not corners.dtype.hasobject:
        rest = np.linalg.lstsq(sides.T, -corners[0])[0]
        return np.append(1 - rest.sum(), rest)
    system = np.c_[sides @ sides.T, -(sides @ corners[0])]
    for row in range(len(system)):
        if system[row, row]:  # In a Gram matrix, a zero pivot is a side that the earlier ones span.
            pivot = system[row] / system[row, row]
            system -= np.outer(system[:, row], pivot)
            system[row] = pivot
    return np.array([1 - sum(system[:, -1], Fraction(0)), *system[:, -1]], object)
