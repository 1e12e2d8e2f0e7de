"""The (f, p)-densest set: Dinkelbach steps, each a submodular minimisation by Wolfe's minimum-norm-point method.

Floating point finds the nearest point roughly, and exact fractions then finish from its corners.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest import InputError, SetFunction
from densest.jit import Array
from densest.plugin import Answer, Task

_SPOT_CHECKS = 50


def solve(task: Task, function: SetFunction) -> Answer:
    best = np.arange(function.n)
    _spot_check(function, np.random.default_rng(task.seed))
    while len(best):
        price = function.weight_of(best) / function.cost_of(best)
        task.offer(Answer(best))
        task.progress(f"density {float(price):.6g} with {len(best):,} elements")
        point = _Wolfe(function, price, task).nearest_point()
        if point is None:
            return Answer(best)
        best = np.flatnonzero(point <= 0)  # Fujishige: the largest minimiser of price * p - f.
        if not (point < 0).any():
            return Answer(best, price)
        if function.weight_of(best) <= price * function.cost_of(best):
            raise InputError("f is not supermodular, or p is not submodular, on some sets. Return exact numbers.")
    return Answer(best, Fraction(0))


def _spot_check(function: SetFunction, rng: np.random.Generator) -> None:
    for _ in range(_SPOT_CHECKS):
        one, other = rng.random((2, function.n)) < rng.random()
        for name, value, sign in (
            ("f is not supermodular", function.weight_of, 1),
            ("p is not submodular", function.cost_of, -1),
        ):
            a, b, meet, join = (value(np.flatnonzero(mask)) for mask in (one, other, one & other, one | other))
            if sign * (a + b - meet - join) > (a + b) / 10**12:
                sets = " and ".join(f"{set(function.labels_of(np.flatnonzero(mask)))!r:.80}" for mask in (one, other))
                raise InputError(f"{name}: compare {sets} with their union and intersection.")


class _Wolfe:
    def __init__(self, function: SetFunction, price: Fraction, task: Task) -> None:
        self._function, self._price, self._task = function, price, task

    def _corner(self, direction: Array) -> Array:
        """Edmonds' greedy rule: the corner of the base polytope that lies least far in a direction."""
        order, function = np.argsort(direction, kind="stable"), self._function
        chain = (order[:size] for size in range(len(order) + 1))
        values = [self._price * function.cost_of(each) - function.weight_of(each) for each in chain]
        corner = np.empty(len(order), object)
        corner[order] = np.diff(np.array(values, object))
        return corner

    def nearest_point(self) -> Array | None:
        corners, mix = self._descend(self._corner(np.arange(self._function.n))[None], np.ones(1), float)
        exact = np.array([Fraction(share).limit_denominator(10**6) for share in mix], object)
        corners, mix = self._descend(corners, exact / exact.sum(), object)
        return None if self._task.stopped else np.asarray(mix @ corners)

    def _descend(self, corners: Array, mix: Array, kind: type) -> tuple[Array, Array]:
        tolerance, norm = 1e-10 * (kind is float), None
        while not self._task.stopped:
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
