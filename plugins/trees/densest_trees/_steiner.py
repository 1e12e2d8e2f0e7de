"""One Dinkelbach step for trees: a prize-collecting Steiner tree, by integer programming with cycle cuts."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array, csr_array, diags_array, eye_array, hstack, vstack
from scipy.sparse.csgraph import connected_components

from densest.jit import Array
from densest_trees._forests import improve_within, spanning_forest
from densest_trees._moats import clusters
from densest_trees._state import Part, State

# Larger coefficients are rounded towards a weaker bound, so that floating point can tell whole numbers apart.
_LARGEST_COEFFICIENT = 10**7
_OPTIMAL, _INFEASIBLE = 0, 2
_WORTH_TRYING_ALL = 30  # edges
_MOST_PROGRAMS = 12  # for trees that tie with the best in those coefficients


def steiner_step(state: State, part: Part) -> bool:
    """Look for a denser tree in `part`, tightening the bound on the way, and return whether one was found."""
    density = state.density
    program, ties = _Program(part, density), 0
    while not state.done:
        options = {"time_limit": state.task.seconds_left, "mip_rel_gap": 0}
        result = milp(program.cost, integrality=1, bounds=Bounds(0, 1), constraints=program.rows, options=options)
        if result.status == _INFEASIBLE and ties:
            state.limit(density)
        if result.x is None:
            break
        chosen = result.x > 0.5
        improve_within(state, spanning_forest(part.among(program.vertices(chosen))))
        if result.mip_dual_bound is not None and math.isfinite(result.mip_dual_bound):
            surplus = math.floor(0.5 - result.mip_dual_bound) * program.step - density.numerator
            # A denser tree spreads its surplus over at least two vertices.
            state.limit(density + Fraction(surplus, 2 * density.denominator))
        if state.density > density or result.status != _OPTIMAL:
            break
        if not program.cut_cycles(chosen):
            # These clusters were just weighed exactly, and only rounding made them look denser.
            program.exclude(chosen)
            if (ties := ties + 1) == _MOST_PROGRAMS:
                if len(part.source) > _WORTH_TRYING_ALL:
                    state.give_up_ties(state.bound)
                break
    return state.density > density


class _Program:
    """Chooses clusters, one of them as the root, and an arc into each of the others. Variables are in that order.

    Clusters are contracted, because a best tree that meets one can take all of it.
    """

    def __init__(self, part: Part, density: Fraction) -> None:
        self._cluster, prize = clusters(part, gains := part.gains(density))
        ends = np.sort(self._cluster[np.column_stack([part.edges.tails, part.edges.heads])], axis=1)
        self._used, numbers = np.unique(ends, return_inverse=True)
        pairs, heaviest = np.unique(numbers.reshape(-1, 2), axis=0, return_index=True)
        between = pairs[:, 0] != pairs[:, 1]
        pairs, gain, prize = pairs[between], np.asarray(gains[heaviest[between]]), np.asarray(prize[self._used])
        self._tails, self._heads = pairs.T.ravel(), pairs[:, ::-1].T.ravel()
        self._has_prize = prize > 0
        profit = np.concatenate([prize, np.zeros_like(prize), gain, gain])
        self.step = max(1, -(-int(abs(profit).max()) // _LARGEST_COEFFICIENT))
        self.cost = (-profit // self.step).astype(float)
        self.rows = self._constraints(len(prize), len(pairs))

    def _constraints(self, n: int, m: int) -> list[LinearConstraint]:
        into, out_of = (
            csr_array((np.ones(2 * m), (ends, np.arange(2 * m))), shape=(n, 2 * m))
            for ends in (self._heads, self._tails)
        )
        one, zero = eye_array(n), csr_array((n, n))
        both_ways = vstack([hstack([eye_array(m), eye_array(m)])] * 2)
        no_prize = diags_array((~self._has_prize).astype(float))
        is_root = np.repeat([0, 1, 0], [n, n, 2 * m])
        return [
            LinearConstraint(hstack([-one, one, into]), 0, 0),
            LinearConstraint(is_root, 1, 1),
            LinearConstraint(hstack([-out_of.T, csr_array((2 * m, n)), both_ways]), ub=0),
            # A cluster without a prize is neither the root nor a leaf.
            LinearConstraint(hstack([zero, no_prize, csr_array((n, 2 * m))]), ub=0),
            LinearConstraint(hstack([no_prize, zero, -no_prize @ out_of]), ub=0),
        ]

    def vertices(self, chosen: Array) -> Array:
        """The mask of the vertices in a solution's clusters."""
        return np.isin(self._cluster, self._used[chosen[: len(self._used)]])

    def exclude(self, chosen: Array) -> None:
        """Forbid a solution's very set of clusters."""
        inside = chosen[: len(self._used)]
        row = np.r_[np.where(inside, 1.0, -1.0), np.zeros(len(chosen) - len(inside))]
        self.rows.append(LinearConstraint(csr_array(row[None]), ub=int(inside.sum()) - 1))

    def cut_cycles(self, chosen: Array) -> bool:
        """Forbid each piece of a solution that has as many arcs as clusters, and return whether there was one."""
        n = len(self._used)
        tails, heads = self._tails[chosen[2 * n :]], self._heads[chosen[2 * n :]]
        _, piece = connected_components(coo_array((np.ones(len(tails)), (tails, heads)), shape=(n, n)), directed=False)
        rootless = np.setdiff1d(piece[chosen[:n]], piece[chosen[n : 2 * n]])
        for label in rootless:
            inside = piece == label
            row = np.concatenate([-inside.astype(float), np.zeros(n), inside[self._tails] & inside[self._heads]])
            row[np.flatnonzero(inside)[self.cost[:n][inside].argmin()]] = 0
            self.rows.append(LinearConstraint(csr_array(row[None]), ub=0))
        return len(rootless) > 0
