"""The densest set of a hypergraph with vertex weights and bonuses, by flow. Edges and cliques are hyperedges too.

A hyperedge of r members and weight w becomes a node joined to each by an edge of weight w, at a price of (r - 1) w.
It then gains w in a set that holds all of its members, and nothing otherwise. So the cuts of a graph serve.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from densest import Hypergraph
from densest.flows import drain, drain_wide, level, loads
from densest.jit import Array, frozen, kernel
from densest.kernels import NO_WEIGHTS, Edges, Integers, Wide, is_wide, shift_to_fit, sums_by, with_room
from densest.plugin import Answer, Certificate, Task

BYTES_A_MEMBER = 150
_SWEEPS = 8


class _System(NamedTuple):
    """Hyperedge e has the next `sizes[e]` of the `members`. All values are integers."""

    sizes: Array
    members: Array
    weights: Integers
    bonuses: Integers
    costs: Integers

    def density(self) -> Fraction:
        return Fraction(int(self.weights.sum()) + int(self.bonuses.sum()), int(self.costs.sum()))

    def owners(self) -> Array:
        """The hyperedge of each entry of `members`."""
        return np.repeat(np.arange(len(self.sizes), dtype=np.int32), self.sizes)

    def degrees(self) -> Integers:
        return self.bonuses + sums_by(self.weights.take(self.owners()), self.members, len(self.costs))

    def star(self) -> Edges:
        """Each hyperedge as a node after the vertices, joined to its members."""
        n = len(self.costs)
        return Edges(n + len(self.sizes), frozen(self.owners() + n), frozen(self.members.astype(np.int32)), NO_WEIGHTS)

    def among(self, keep: Array) -> _System:
        within = np.logical_and.reduceat(keep[self.members], np.cumsum(self.sizes) - self.sizes)
        members = (np.cumsum(keep, dtype=np.int32) - 1)[self.members[np.repeat(within, self.sizes)]]
        return _System(self.sizes[within], members, self.weights[within], self.bonuses[keep], self.costs[keep])


def solve(task: Task) -> Answer:
    if not task.data.n:
        return Answer(np.arange(0), Fraction(0))
    whole = _system(task)
    return _finish(task, whole, *_guess(whole, task))


def solve_core(task: Task, layers: Array, core: Array, cliques: Array, guess: Array) -> Answer:
    """For the `cliques` of the `core`, once the rest have left in their `layers`. `guess` is a mask of the core."""
    whole = _system(task, core, cliques)
    guess = guess if guess.any() else ~guess
    found = _finish(task, whole, np.flatnonzero(guess), whole.among(guess).density(), core)
    if found.certificate is None:
        return found
    layers[core] += found.certificate.arrays["layers"]
    return Answer(found.vertices, certificate=Certificate("shares", {**found.certificate.arrays, "layers": layers}))


def _finish(task: Task, whole: _System, best: Array, floor: Fraction, core: Array | None = None) -> Answer:
    core = np.arange(len(whole.costs)) if core is None else core
    while True:  # The last cut is on all that pruning leaves, which puts the whole proof over one denominator.
        layers, members, system = _prune(whole, floor)
        if (cut := _cut(system, floor, task)) is None:
            return Answer(core[best])
        best, reached = members[cut[0]], system.among(cut[0]).density()
        if reached == floor:
            break
        floor = reached
    arrays = {"layers": layers, "denominator": Wide.of(floor.denominator), "amounts": cut[1]}
    if floor.denominator < 2**63:
        arrays["denominator"] = np.array([floor.denominator])
    return Answer(core[best], certificate=Certificate("shares", arrays))


def _guess(whole: _System, task: Task) -> tuple[Array, Fraction]:
    """A set and its density, by Dinkelbach's steps. It is the densest, or with wide weights nearly so."""
    _, members, system = _prune(whole, first_floor := _peeled_density(whole))
    floor = system.density()
    while True:
        task.offer(Answer(members))
        if not is_wide(system.weights) and floor == first_floor and len(members) == len(whole.costs):
            return members, floor  # The proof begins with this very cut.
        if is_wide(system.weights):
            keep = _rough_cut(system, floor, task)
        else:
            keep = cut[0] if (cut := _cut(system, floor, task)) else None
        if keep is None or not keep.any() or (system := system.among(keep)).density() <= floor:
            return members, floor
        members, floor = members[keep], system.density()


def _system(task: Task, core: Array | None = None, cliques: Array | None = None) -> _System:
    """Weights and bonuses count in the product of their units' denominators, as the certificate's amounts do."""
    data, (bonuses, costs) = task.data, task.measure
    if isinstance(data, Hypergraph):
        sizes, members, weights, unit = np.diff(data.start), data.members, data.integers, data.unit
    else:
        graph, k = task.graph, task.options.get("k", 2)
        members = (np.c_[graph.tails, graph.heads] if cliques is None else cliques).ravel()
        if core is not None:
            bonuses, costs = (each._replace(integers=each.integers.take(core)) for each in (bonuses, costs))
        sizes, weights, unit = np.full(len(members) // k, k), graph.integers, graph.unit
    weights = np.ones(len(sizes), np.int64) if weights is None else weights
    factors = unit.numerator * bonuses.unit.denominator, bonuses.unit.numerator * unit.denominator
    total = int(weights.sum()) * factors[0] * int(sizes.max(initial=1)) + int(bonuses.integers.sum()) * factors[1]
    largest = (total + max(factors)) * int(costs.integers.sum())
    values = with_room(weights, largest) * factors[0], with_room(bonuses.integers, largest) * factors[1]
    return _System(sizes, members, *values, with_room(costs.integers, largest))


def _ratios(system: _System) -> Array:
    """Floats in the order of each vertex's degree over its cost, or nearly."""
    degrees, costs = system.degrees(), system.costs
    return np.asarray(degrees.proportions() / costs.proportions() if is_wide(costs) else degrees / costs)


def _peeled_density(system: _System) -> Fraction:
    """A good floor, from dropping the weakest vertices in batches."""
    floor = system.density()
    while (keep := (ratio := _ratios(system)) > np.sort(ratio)[len(ratio) // 4]).any():
        system = system.among(keep)
        floor = max(floor, system.density())
    return floor


def _prune(system: _System, floor: Fraction) -> tuple[Array, Array, _System]:
    """Drop vertices that bring less than the floor. Return how many rounds each lasted, and what is left."""
    layers, members = np.zeros(len(system.costs), np.int64), np.arange(len(system.costs))
    while (keep := system.degrees() * floor.denominator >= system.costs * floor.numerator).mean() < 0.99:
        members, system = members[keep], system.among(keep)
        layers[members] += 1
    return layers, members, system


def _cut(system: _System, price: Fraction, task: Task) -> tuple[Array, Integers] | None:
    """The largest set that gains most at this price, and what each member takes of each hyperedge."""
    sizes, _, weights, bonuses, costs = system
    n, scale = len(costs), price.denominator
    surplus = bonuses * scale - costs * price.numerator
    if not is_wide(weights):
        return _narrow_cut(system, weights, scale, surplus, task)
    task.progress(f"cutting exactly among {n:,} vertices and {len(sizes):,} hyperedges")
    weights, owners = weights * scale, system.owners()
    surplus = Wide.joined([surplus, weights * (1 - sizes)])
    start = (weights // sizes).take(owners)
    trapped, share = drain_wide(system.star(), weights.take(owners), start, surplus, lambda: task.stopped)
    return None if trapped is None else (trapped[:n], share)


def _rough_cut(system: _System, price: Fraction, task: Task) -> Array | None:
    """The set that `_cut` gives for the top bits of wide values."""
    scale, gain = price.denominator, system.weights.sum() * int(system.sizes.max(initial=1)) + system.bonuses.sum()
    shift = shift_to_fit(2 * gain * scale, 2**60)
    surplus = (system.bonuses * scale - system.costs * price.numerator).rounded(shift, up=True)
    cut = _narrow_cut(system, (system.weights * scale).rounded(shift, up=True), 1, surplus, task)
    return None if cut is None else cut[0]


def _narrow_cut(system: _System, weights: Array, scale: int, surplus: Array, task: Task) -> tuple[Array, Array] | None:
    sizes, n = system.sizes, len(surplus)
    task.progress(f"cutting among {n:,} vertices and {len(sizes):,} hyperedges")
    if len(sizes) and (sizes == 2).all():  # Plain edges need no nodes of their own.
        tails, heads = (frozen(system.members[end::2].astype(np.int32)) for end in (0, 1))
        edges, share = Edges(n, tails, heads, frozen(weights.copy())), weights * scale // 2
        excess = loads(edges, scale, share) + surplus
        for _ in range(_SWEEPS // 2):
            level(edges, scale, share, excess)
        trapped = drain(edges, scale, share, excess, lambda: task.stopped)
        return None if trapped is None else (trapped, np.c_[weights * scale - share, share].ravel())
    star = system.star()._replace(weights=frozen(np.repeat(weights, sizes)))
    share = np.repeat(weights * scale // sizes, sizes)
    excess = loads(star, scale, share) + np.r_[surplus, (1 - sizes) * weights * scale]
    for _ in range(_SWEEPS):
        _level(sizes, star.heads, share, excess)
    trapped = drain(star, scale, share, excess, lambda: task.stopped)
    return None if trapped is None else (trapped[:n], share)


@kernel
def _level(sizes: Array, members: Array, share: Array, excess: Array) -> None:
    """Each hyperedge gives its emptiest member what it has not given out, and some of what its fullest holds."""
    start, first_node = 0, len(excess) - len(sizes)
    for hyperedge in range(len(sizes)):
        low, high, least, most = start, -1, excess[members[start]], -(2**62)
        for one in range(start, start + sizes[hyperedge]):
            held = excess[members[one]]
            if held < least:
                low, least = one, held
            if held > most and share[one] > 0:
                high, most = one, held
        moved = 0 if high < 0 else min(share[high], (most - least) >> 1)
        share[high] -= moved
        excess[members[high]] -= moved
        share[low] += moved + excess[first_node + hyperedge]
        excess[members[low]] += moved + excess[first_node + hyperedge]
        excess[first_node + hyperedge], start = 0, start + sizes[hyperedge]
