"""The shrinking part of a graph that must hold its densest subgraph, and the proof for what has left it."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from densest.flows import drain, drain_wide, level, loads
from densest.jit import Array, frozen, in_parallel, kernel, shape_kernel, spans
from densest.kernels import Edges, Integers, Wide, components, degrees, ends, induced, is_wide
from densest.plugin import Certificate, load_certificate
from densest_general._orientation import rescale_moves

FINE_SCALE = 1024
_LEVELS = 256


def room_for_weights(n: int) -> int:
    """The largest total weight whose scaled loads fit 64 bits: no scale exceeds max(n, 2 * FINE_SCALE)."""
    return 2**62 // max(n, 2 * FINE_SCALE)


def _scale_for(density: Fraction) -> int:
    return density.denominator * -(-FINE_SCALE // density.denominator)


class _Orientation(NamedTuple):
    to_head: Array
    most: int
    surplus: int
    """What a vertex with `most` edges had to shed in the last cut, at that cut's scale."""


class Core:
    """Each vertex that leaves takes its remaining edges along, as a layer of the load certificate."""

    def __init__(self, edges: Edges, margin: int = 0) -> None:
        self.edges, self.margin = edges, margin
        """`margin` is how much denser rounding may have made a set. Only vertices below the floor less that leave."""
        self.members = np.arange(edges.n, dtype=np.int32)
        """The original number of each vertex that is left."""
        self.best, self.floor = self.members, Fraction(edges.total(), max(edges.n, 1))
        """The densest set seen, in original numbers, and its density."""
        self._edge_numbers: Array | None = None
        self._share: Integers = None
        self._scale = 1
        self._orientation: _Orientation | None = None
        self._layers = np.zeros(edges.n, np.int32)
        self._denominators: list[int] = []
        self._splits: list[tuple[Array, Integers]] = []

    @property
    def m(self) -> int:
        return len(self.edges.tails)

    def consider(self, chosen: Array, density: Fraction) -> None:
        """Remember some of the remaining vertices if they are the densest so far."""
        if density > self.floor:
            self.best, self.floor = self.members[chosen], density

    def consider_top(self, score: Array) -> None:
        """Try the vertices above each of many thresholds on `score`, in one pass over the edges."""
        rank = np.subtract(score, score.min(), dtype=np.float32, casting="unsafe")
        if not rank.any():
            return
        rank *= (_LEVELS - 1) ** 2 / rank.max()
        rank = np.sqrt(rank, out=rank).astype(np.uint8)
        parts = in_parallel(lambda span: _weight_by_rank(self.edges, rank, span.start, span.stop), spans(self.m))
        weight, size = (np.cumsum(each[::-1])[::-1] for each in (np.sum(parts, axis=(0, 1)), _count_ranks(rank)))
        least = int(np.argmax(weight / np.maximum(size, 1)))
        self.consider(rank >= least, Fraction(int(weight[least]), int(size[least])))

    def consider_components(self) -> int:
        """Try the densest connected component, and return how many there are."""
        count, component = components(self.edges)
        weight, size = _measure_components(self.edges, component, count)
        chosen = int(np.argmax(weight / size))
        self.consider(component == chosen, Fraction(int(weight[chosen]), int(size[chosen])))
        self.consider_all()
        return count

    def consider_all(self) -> None:
        density = Fraction(self.edges.total(), self.edges.n)
        if density > self.floor:
            self.best, self.floor = self.members, density

    def prune(self, floor: Fraction | None = None) -> None:
        """Drop vertices of degree below the floor, round after round. Without a given floor, raise it on the way."""
        degree = degrees(self.edges)
        while floor is None:
            before = self.floor
            self.consider_top(degree)
            keep = degree >= math.ceil(self.floor) - self.margin
            if self.floor * 10 <= before * 11 or keep.all():
                floor = self.floor
            else:
                self._shrink(keep, split=False)
                degree = degrees(self.edges)
        least = math.ceil(floor) - self.margin
        if not self.edges.n or degree.min() >= least:
            return
        is_even = floor * self.edges.n < Fraction(1005, 1000) * self.edges.total()
        fringe = self.edges.n // 50 if is_even else 0
        rounds, lasted, tails, heads, source = _prune_rounds(self.edges, degree, least, fringe)
        if rounds:
            self._layers[self.members] += lasted
            self._denominators += [1] * rounds
            self.members = self.members[lasted == rounds]
            weights = frozen(self.edges.weights.take(source)) if len(self.edges.weights) else self.edges.weights
            self._adopt(Edges(len(self.members), frozen(tails), frozen(heads), weights), source)

    def level(self, sweeps: int) -> Array:
        """Even out the loads roughly, and return them."""
        share = self._rescaled(FINE_SCALE)
        load = loads(self.edges, FINE_SCALE, share)
        for _ in range(sweeps):
            level(self.edges, FINE_SCALE, share, load)
        return load

    def orient(self, to_head: Array, most: int) -> None:
        """Give each unweighted edge to its head, where the mask says so, or to its tail. None gets above `most`."""
        self._share, self._scale = to_head.astype(np.int64), 1
        self._orientation = _Orientation(to_head, most, 0)

    def cut(self, density: Fraction, stopped: Callable[[], bool]) -> bool:
        """Keep the largest set that maximises weight less `density` per vertex. Return False if stopped first."""
        scale = _scale_for(density)
        share = self._reoriented(self._orientation, density, scale) if self._orientation else self._rescaled(scale)
        if isinstance(share, Wide):
            whole = self.edges.weights * scale
            trapped, self._share = drain_wide(self.edges, whole, share, -int(density * scale), stopped)
        else:
            trapped = drain(self.edges, scale, share, loads(self.edges, scale, share) - int(density * scale), stopped)
        if trapped is not None and not trapped.all():
            self._shrink(trapped, split=True)
        return trapped is not None

    def reweigh(self, weights: Integers, step: int, floor: Fraction) -> None:
        """Go on with exact weights, each at most `step` times the rounded one. No load grows beyond that factor."""
        exact = Wide.of(weights)

        def enlarged(share: Array, whole: Wide) -> Wide:
            larger = Wide.of(share) * step
            over = np.flatnonzero(larger > whole)
            return larger.replaced(over, whole.take(over))

        scales = [scale for scale in self._denominators if scale > 1]
        self._splits = [
            (numbers, enlarged(share, exact.take(numbers) * scale))
            for (numbers, share), scale in zip(self._splits, scales, strict=True)
        ]
        self.floor, share = floor, self._rescaled(_scale_for(floor))
        self.edges = self.edges._replace(weights=exact if self._edge_numbers is None else exact.take(self._numbers()))
        self._share, self.margin = enlarged(share, self.edges.weights * self._scale), 0

    def certificate(self) -> Certificate:
        """The split as it stands. It is tight once a cut at the floor has kept nothing denser."""
        numbers, amounts = self._numbers(), self._rescaled(self._scale)
        if self._splits:
            all_numbers, all_amounts = zip(*self._splits, (numbers, amounts), strict=True)
            numbers = np.concatenate(all_numbers)
            amounts = Wide.joined(all_amounts) if is_wide(amounts) else np.concatenate(all_amounts)
            order = np.argsort(numbers, kind="stable")
            numbers, amounts = numbers.take(order), amounts.take(order)
        self._layers[self.members] = len(self._denominators)
        denominators = np.array([*self._denominators, self._scale])
        return load_certificate(self._layers.copy(), denominators, *_nonzero(numbers, amounts))

    def _numbers(self) -> Array:
        return np.arange(self.m, dtype=np.int32) if self._edge_numbers is None else self._edge_numbers

    def _rescaled(self, scale: int) -> Integers:
        weights = self.edges.weights
        if self._share is None:
            self._share = weights * scale // 2 if len(weights) else np.full(self.m, scale // 2, weights.dtype)
        elif scale != self._scale and not is_wide(self._share):
            _rescale(self.edges, scale, scale / self._scale, self._share)
        elif scale != self._scale:
            self._share = self._share * scale // self._scale
        self._scale = scale
        return self._share

    def _reoriented(self, orientation: _Orientation, density: Fraction, scale: int) -> Array:
        """Scale what has moved since the orientation, so that a vertex at the last density is now at this one."""
        (to_head, most, before), share = orientation, self._rescaled(self._scale)
        surplus = int((most - density) * scale)
        rescale_moves(to_head, self._scale, scale, max(before, 1), surplus, share)
        self._orientation, self._scale = _Orientation(to_head, most, surplus), scale
        return np.asarray(share)

    def _shrink(self, keep: Array, split: bool) -> None:
        if split and self._share is not None:
            among_leavers = _among_leavers(self.edges, keep)
            self._splits.append((self._numbers()[among_leavers], self._share[among_leavers]))
        self._denominators.append(self._scale if split else 1)
        self.members = self.members[keep]
        self._layers[self.members] = len(self._denominators)
        self._adopt(*induced(self.edges, keep))

    def _adopt(self, edges: Edges, source: Array) -> None:
        self.edges = edges
        self._edge_numbers = source if self._edge_numbers is None else _taken(self._edge_numbers, source)
        if self._share is not None:
            self._share = self._share.take(source) if is_wide(self._share) else _taken(self._share, source)
        if self._orientation is not None:
            self._orientation = self._orientation._replace(to_head=self._orientation.to_head.take(source))


def _nonzero(numbers: Array, amounts: Integers) -> tuple[Array, Integers]:
    if is_wide(amounts):
        places = np.flatnonzero(amounts != 0)
        return numbers.take(places), amounts.take(places)
    moved, nonzero = np.empty_like(numbers), np.empty_like(amounts)
    count = _copy_nonzero(numbers, amounts, moved, nonzero)
    return moved[:count], nonzero[:count]


@kernel
def _prune_rounds(edges: Edges, degree: Array, least: int, fringe: int) -> tuple[int, Array, Array, Array, Array]:
    """Prune while that pays. Return the rounds, how many each vertex lasted, and what is left, as `induced` does.

    The first round is taken, however small, if it drops at most `fringe` vertices.
    """
    (tails, heads), n, weights = ends(edges), edges.n, edges.weights
    lasted, keep = np.zeros(n, np.int32), np.zeros(n, np.bool_)
    source, gone = np.arange(len(tails)).astype(np.uint32), np.empty(len(tails) + 1, np.uint32)
    rounds, vertices, left, dropped, slow = 0, n, len(tails), 4 * fringe, False
    while True:
        kept = 0
        for vertex in range(n):
            keep[vertex] = degree[vertex] >= least and lasted[vertex] == rounds
            kept += int(keep[vertex])
        # A small round pays only if pruning is about to end: a core with no fringe may need one cut, not two.
        if kept == vertices or ((slow or kept >= 0.98 * vertices) and 4 * (vertices - kept) > dropped):
            break
        for vertex in range(n):
            lasted[vertex] += int(keep[vertex])
        before, left, lost = left, 0, 0
        for place in range(before):  # No branch: whether an edge stays is unpredictable.
            edge = source[place]
            stays = int(keep[tails[edge]] & keep[heads[edge]])
            source[np.uint64(left)], gone[np.uint64(lost)] = edge, edge
            left, lost = left + stays, lost + 1 - stays
        for edge in gone[:lost]:
            degree[tails[edge]] -= weights[edge] if len(weights) else 1
            degree[heads[edge]] -= weights[edge] if len(weights) else 1
        rounds, vertices, dropped, slow = rounds + 1, kept, vertices - kept, left > 0.95 * before
    number, new_tails, new_heads = np.empty(n, np.int32), np.empty(left, np.int32), np.empty(left, np.int32)
    kept = 0
    for vertex in range(n):
        number[vertex] = kept
        kept += int(lasted[vertex] == rounds)
    for place in range(left if rounds else 0):
        new_tails[place], new_heads[place] = number[tails[source[place]]], number[heads[source[place]]]
    return rounds, lasted, new_tails, new_heads, source[:left].view(np.int32)


@kernel
def _taken(values: Array, places: Array) -> Array:
    """NumPy would first widen the 32-bit places."""
    taken = np.empty(len(places), values.dtype)
    for row, place in enumerate(places.view(np.uint32)):
        taken[row] = values[place]
    return taken


@kernel
def _rescale(edges: Edges, scale: int, factor: float, share: Array) -> None:
    weights = edges.weights
    for edge in range(len(share)):
        share[edge] = min(int(share[edge] * factor + 0.5), weights[edge] * scale if len(weights) else scale)


@kernel
def _copy_nonzero(numbers: Array, amounts: Array, kept_numbers: Array, kept_amounts: Array) -> int:
    count = 0
    for place in range(len(numbers)):
        kept_numbers[count], kept_amounts[count] = numbers[place], amounts[place]
        count += int(amounts[place] != 0)
    return count


@shape_kernel
def _among_leavers(edges: Edges, keep: Array) -> Array:
    among = np.empty(len(edges.tails), np.bool_)
    for edge in range(len(among)):
        among[edge] = not (keep[edges.tails[edge]] | keep[edges.heads[edge]])
    return among


@kernel
def _weight_by_rank(edges: Edges, rank: Array, first: int, last: int) -> Array:
    (tails, heads), weights = ends(edges), edges.weights
    weight = np.zeros((4, _LEVELS), np.int64)  # Consecutive edges often share a rank; four rows let them not wait.
    for edge in range(max(first, 0), last):
        weight[edge & 3, min(rank[tails[edge]], rank[heads[edge]])] += weights[edge] if len(weights) else 1
    return weight


@kernel
def _count_ranks(rank: Array) -> Array:
    size = np.zeros(_LEVELS, np.int64)
    for value in rank:
        size[value] += 1
    return size


@kernel
def _measure_components(edges: Edges, component: Array, count: int) -> tuple[Array, Array]:
    n, tails, _, weights = edges
    weight, size = np.zeros(count, weights.dtype), np.zeros(count, np.int64)
    for edge in range(len(tails)):
        weight[component[tails[edge]]] += weights[edge] if len(weights) else 1
    for vertex in range(n):
        size[component[vertex]] += 1
    return weight, size
