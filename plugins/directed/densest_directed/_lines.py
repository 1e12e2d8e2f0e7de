"""One direction of the search: the least caps in a given ratio under which the arcs can be split between their ends.

If no source holds more than a and no target more than b, then every pair of sets has w(S, T) <= a |S| + b |T|.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from densest.flows import drain, drain_wide, level, loads
from densest.jit import Array, frozen
from densest.kernels import Edges, Integers, Wide, shift_to_fit
from densest.plugin import Stopped
from densest_directed._split_graph import SOURCES, TARGETS, Part, SplitGraph

_FINE_SCALE = 1024
_SWEEPS = 8
_WORTH_ANOTHER_GUESS = Fraction(21, 20)


class Pair(NamedTuple):
    """Sources and targets, as vertices of the split graph, and the weight from the one to the other."""

    members: Array
    sources: int
    weight: int

    @property
    def targets(self) -> int:
        return len(self.members) - self.sources

    def square(self) -> Fraction:
        return Fraction(self.weight**2, self.sources * self.targets or 1)

    def cost(self, costs: tuple[int, int]) -> int:
        return costs[0] * self.sources + costs[1] * self.targets or 1

    def rate(self, costs: tuple[int, int]) -> Fraction:
        return Fraction(self.weight, self.cost(costs))


class Line(NamedTuple):
    """Two caps, with the split that keeps to them. docs/internals/certificates.md says how to read it."""

    caps: tuple[Fraction, Fraction]
    scale: int
    first: int
    peeled: Array
    core: Array
    to_targets: Integers


class Direction:
    """Dinkelbach steps towards the best `rate` of weight to cost, from a level that may already be above it."""

    def __init__(self, graph: SplitGraph, costs: tuple[int, int], rate: Fraction, stopped: Callable[[], bool]) -> None:
        self._graph, self._costs, self._rate, self._stopped = graph, costs, rate, stopped
        self._first = SOURCES if costs[0] >= costs[1] else TARGETS
        self._core, self._peeled = graph.heavy_part(self._caps, self._first), list[Array]()
        self.pairs: list[Pair] = []
        """Those that raised the rate."""

    @property
    def _caps(self) -> tuple[Fraction, Fraction]:
        return self._rate * self._costs[0], self._rate * self._costs[1]

    def line(self) -> Line:
        """Raises Stopped."""
        is_guessing = True
        while True:
            self._prune()
            before, core = self._rate, self._core
            split = _Split(self._graph.exact_edges(core), core, before, self._caps)
            # A guess costs far less than a cut. Guess again only after a large gain.
            if core.edges.n and is_guessing and self._consider(_best_prefix(core, split.excess, self._costs)):
                is_guessing = self._rate > before * _WORTH_ANOTHER_GUESS
                continue
            is_guessing = False
            trapped, share = split.drained(self._stopped)
            if not (trapped.any() and self._consider(trapped)):
                return Line(self._caps, split.scale, self._first, np.concatenate(self._peeled), core.members, share)

    def _prune(self) -> None:
        order, self._core = self._graph.peeled(self._core, self._caps)
        self._peeled.append(order)

    def _consider(self, chosen: Array) -> bool:
        part = self._core.only(chosen)
        pair = Pair(part.members, part.sources, self._graph.exact_edges(part).total())
        if is_better := pair.rate(self._costs) > self._rate:
            self._rate = pair.rate(self._costs)
            self.pairs.append(pair)
        return is_better


class _Split:
    """The arcs of a core, roughly levelled between their ends. `excess` is how far each vertex is above its cap."""

    def __init__(self, edges: Edges, core: Part, rate: Fraction, caps: tuple[Fraction, Fraction]) -> None:
        self.scale = scale = rate.denominator * -(-_FINE_SCALE // rate.denominator)
        room, largest = core.by_side(int(caps[0] * scale), int(caps[1] * scale)), edges.total() + edges.n * max(caps)
        self._shift, self._edges, self._whole = shift_to_fit(int(largest + 1) * scale, 2**60), edges, None
        weights = edges.weights if len(edges.weights) else np.ones(len(edges.tails), np.int64)
        if self._shift or isinstance(weights, Wide):
            self._whole, self._room, scale = Wide.of(weights) * scale, Wide.of(room), 1
            weights, room = frozen(self._whole.rounded(self._shift)), self._room.rounded(self._shift)
            edges = edges._replace(weights=weights)
        self._share = (weights * (0.999 * scale * float(caps[1] / sum(caps)))).astype(np.int64)
        self.excess = loads(edges, scale, self._share) - room.astype(np.int64, copy=False)
        for _ in range(_SWEEPS):
            level(edges, scale, self._share, self.excess)

    def drained(self, stopped: Callable[[], bool]) -> tuple[Array, Integers]:
        """The mask of the vertices that cannot shed load, and what each target then holds of each arc."""
        share: Integers = self._share
        if not self._edges.n:
            trapped: Array | None = np.zeros(0, np.bool_)
        elif self._whole is None:
            trapped = drain(self._edges, self.scale, share, self.excess, stopped)
        else:
            start = Wide.of(share) * (1 << self._shift)
            trapped, share = drain_wide(self._edges, self._whole, start, -self._room, stopped)
        if trapped is None:
            raise Stopped
        return trapped, share


def _best_prefix(core: Part, score: Array, costs: tuple[int, int]) -> Array:
    """The mask of the best set that some threshold on the score gives."""
    order = np.argsort(-score, kind="stable")
    place = np.empty(len(order), np.intp)
    place[order] = np.arange(len(order))
    later = np.maximum(place.take(core.edges.tails), place.take(core.edges.heads))
    weight = np.bincount(later, core.edges.weights if len(core.edges.weights) else None, len(order)).cumsum()
    cost = np.where(order < core.sources, *(max(each / max(costs), 1e-200) for each in costs)).cumsum()
    return np.asarray(place <= np.argmax(weight / cost))
