"""Moves load along edges: roughly, by levelling neighbours, and exactly, by pseudoflow.

Edge `e` carries `scale` times its weight. Its head holds `share[e]` of that and its tail holds the rest.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from densest._flow.cutting import cut
from densest._flow.forest import settle_along_forest
from densest._flow.network import number_by_nearness, residual_network
from densest._flow.scaling import drain_in_rounds
from densest.jit import Array, frozen, kernel
from densest.kernels import Edges, Integers, Wide, degrees, ends, induced, shift_to_fit, with_room

__all__ = ["densest_beside", "drain", "drain_wide", "level", "loads", "most_profitable", "restricted"]

_STREAMS = 4
_LEAST_SCALE = 64
_WORTH_LEVELLING = 5_000  # vertices
_STRAGGLERS = 100  # vertices
_FITS_THE_CACHE = 50_000  # vertices
_NEAR = 16  # Numbers are near if they differ by less than n over this.


def most_profitable(edges: Edges, bonus: Integers, price: Fraction, stopped: Callable[[], bool]) -> Array | None:
    """The mask of the largest set with the most edge weight and bonus, less `price` per vertex. None if stopped."""
    if not len(edges.tails):
        return None if stopped() else np.asarray(bonus >= math.ceil(price))
    scale = price.denominator * -(-_LEAST_SCALE // price.denominator)
    bonuses = int(bonus.sum()) if isinstance(bonus, Wide) else int(np.abs(bonus).sum())
    largest = scale * (edges.total() + bonuses + edges.n * math.ceil(abs(price)) + 1)
    if largest < 2**61:
        edges = edges._replace(weights=with_room(edges.weights, largest))
        share, excess = _levelled(edges, scale, with_room(bonus, largest) * scale - int(price * scale))
        return drain(edges, scale, share, excess, stopped)
    whole = Wide.of(edges.weights if len(edges.weights) else np.ones(len(edges.tails), np.int64)) * scale
    surplus, shift = Wide.of(bonus) * scale - int(price * scale), shift_to_fit(largest, 2**60)
    rough = _levelled(edges._replace(weights=whole.rounded(shift + 1)), 2, surplus.rounded(shift))[0]
    return drain_wide(edges, whole, Wide.of(rough) * (1 << shift), surplus, stopped)[0]


def _levelled(edges: Edges, scale: int, surplus: Array) -> tuple[Array, Array]:
    """Shares that are a good start, and the excess that they leave."""
    share = np.zeros(len(edges.tails), np.int64) + (edges.weights if len(edges.weights) else 1) * (scale // 2)
    excess = loads(edges, scale, share) + surplus
    for _ in range(2):
        level(edges, scale, share, excess)
    return share, excess


def drain_wide(
    edges: Edges, whole: Wide, share: Wide, surplus: Integers, stopped: Callable[[], bool]
) -> tuple[Array | None, Wide]:
    """`drain` for any width: edges carry their `whole`, and an excess is a load plus its `surplus`. Also the shares."""

    def drain_round(rough: Edges, held: Array, excess: Array) -> Array | None:
        if rough.n <= len(held) and 8 * int(np.abs(excess).mean()) < rough.weights[_sample(rough)].mean():
            settle_along_forest(rough, 1, held, excess)  # Most edges could carry far more than is left.
        return None if stopped() else drain(rough, 1, held, excess, stopped)

    load = share.sums_by(edges.heads, edges.n) + (whole - share).sums_by(edges.tails, edges.n)
    return drain_in_rounds(edges, whole, share, load + surplus, drain_round)


def restricted(edges: Edges, chosen: Array, free: Array) -> tuple[Edges, Integers]:
    """The edges among the `free` vertices, and what each of them would add to the `chosen` ones. Both are masks."""
    inner, either = induced(edges, free)[0], chosen | free
    return inner, degrees(induced(edges, either)[0])[free[either]] - degrees(inner)


def densest_beside(
    edges: Edges, chosen: Array, free: Array, stopped: Callable[[], bool], *, count_chosen: bool = True
) -> tuple[Array, Fraction] | None:
    """The largest densest set of all `chosen` vertices and any `free` ones, and its density. None if stopped.

    Without `count_chosen`, the set is of free vertices alone, and its edges to the chosen ones count as its own.
    """
    counted = chosen & count_chosen
    if not (counted | free).any():
        return counted, Fraction(0)
    counted_weight = induced(edges, counted)[0].total() if counted.any() else 0
    while not stopped():
        whole, (inner, bonus) = counted | free, restricted(edges, chosen, free)
        density = Fraction(counted_weight + inner.total() + int(bonus.sum()), int(whole.sum()))
        stays = most_profitable(inner, bonus, density, stopped)
        if stays is None:
            break
        if stays.all():
            return whole, density
        free = free.copy()
        free[free] = stays
    return None


@kernel
def loads(edges: Edges, scale: int, share: Array) -> Array:
    """What each vertex holds."""
    (tails, heads), n, weights = ends(edges), edges.n, edges.weights
    load = np.zeros(n, share.dtype)
    for edge in range(len(tails)):
        load[tails[edge]] += (weights[edge] * scale if len(weights) else scale) - share[edge]
        load[heads[edge]] += share[edge]
    return load


@kernel
def level(edges: Edges, scale: int, share: Array, load: Array) -> None:
    """One sweep in which each edge evens out the loads of its ends, as far as its weight allows."""
    (tails, heads), weights = ends(edges), edges.weights
    stride = (len(tails) + _STREAMS - 1) // _STREAMS
    for first in range(stride):  # Interleaved, since consecutive edges wait on one tail's load.
        for stream in range(_STREAMS):
            if first + stream * stride < len(tails):
                edge = np.uint64(first + stream * stride)
                tail, head, before = tails[edge], heads[edge], share[edge]
                whole = weights[edge] * scale if len(weights) else scale
                # Halve towards zero. Rounding one way would scatter tiny deficits, each a long detour for `drain`.
                gap = load[tail] - load[head]
                after = min(max(before + ((gap + int(gap < 0)) >> 1), 0), whole)
                share[edge] = after
                load[tail] -= after - before
                load[head] += after - before


def drain(edges: Edges, scale: int, share: Array, excess: Array, stopped: Callable[[], bool]) -> Array | None:
    """Push load from positive `excess` to negative until no more can move, updating `share` and `excess`.

    Return the mask of the vertices that cannot reach one with room to spare, or None if stopped first.
    """
    is_easy = len(share) < edges.n or _levels_out(edges, scale, share, excess)
    if is_easy and (trapped := settle_along_forest(edges, scale, share, excess)) is not None:
        return trapped
    if is_easy and edges.n <= len(share) and 0 < np.count_nonzero(excess) < _STRAGGLERS:
        settle_along_forest(edges, scale, share, excess)  # This tree avoids the edges that the first one filled.
    if not (excess < 0).any():
        return np.ones(edges.n, np.bool_)
    if not _room_should_move(excess):
        return _cancel(edges, scale, share, excess, False, stopped)
    np.negative(excess, out=excess)
    try:
        return _cancel(edges, scale, share, excess, True, stopped)
    finally:
        np.negative(excess, out=excess)


def _levels_out(edges: Edges, scale: int, share: Array, excess: Array) -> bool:
    """Level a balanced excess while that works fast. Return whether one edge could carry what most sets have left."""
    if excess.dtype.hasobject or edges.n < _WORTH_LEVELLING or excess.sum():
        return False
    before = math.inf
    while scale**2 < 64 * (unevenness := _sum_of_squares(excess)) and 2 * unevenness < before:
        level(edges, scale, share, excess)
        before = unevenness
    sample = _sample(edges)
    whole = edges.weights[sample] * scale if len(edges.weights) else scale
    two_way = (share[sample] > 0) & (share[sample] < whole)
    return bool(0 < 4 * unevenness < scale**2 and two_way.mean() > 0.5)


@kernel
def _sum_of_squares(values: Array) -> float:
    total = 0.0
    for value in values:
        total += float(value) * float(value)
    return total


def _room_should_move(excess: Array) -> bool:
    """Whether to push room towards the excess, in the mirrored network, and not excess towards room."""
    under, over = int(np.count_nonzero(excess < 0)), int(np.count_nonzero(excess > 0))
    if max(under, over) > max(4 * min(under, over), len(excess) // 8):
        return under < over  # A few large amounts fill many small gaps far faster than the reverse.
    # What moves must search all it can reach before it gives up. Unless room abounds, most vertices end without any.
    return -9 * int(excess.sum()) <= int(np.abs(excess).sum())


def _cancel(
    edges: Edges, scale: int, share: Array, excess: Array, mirrored: bool, stopped: Callable[[], bool]
) -> Array | None:
    network = residual_network(edges, scale, share, mirrored)
    number = np.empty(edges.n, np.int32)
    if not (_goes_far(excess) and _is_scattered(edges) and number_by_nearness(network, edges.n // _NEAR, number)):
        return cut(network, share, excess, mirrored, stopped)
    del network
    nearby = edges._replace(tails=frozen(number.take(edges.tails)), heads=frozen(number.take(edges.heads)))
    moved = np.empty_like(excess)
    moved[number] = excess
    trapped = cut(residual_network(nearby, scale, share, mirrored), share, moved, mirrored, stopped)
    excess[:] = moved.take(number)
    return None if trapped is None else trapped.take(number)


def _goes_far(excess: Array) -> bool:
    """Whether the excess would fill a good part of the room, and so cannot all find some close by."""
    return 2 * abs(int(excess.sum())) <= int(np.abs(excess).sum())


def _is_scattered(edges: Edges) -> bool:
    """Whether a step to a neighbour usually misses the cache."""
    if edges.n <= _FITS_THE_CACHE or not len(edges.tails):
        return False
    sample = _sample(edges)
    return bool(np.abs(edges.tails[sample] - edges.heads[sample]).mean() > edges.n / _NEAR)


def _sample(edges: Edges) -> slice:
    return slice(None, None, len(edges.tails) // 1000 + 1)
