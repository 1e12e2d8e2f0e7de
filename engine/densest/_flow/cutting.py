"""A minimum cut by rounds of pseudoflow, with help where the excess has far to go."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from densest._flow.network import Network, arcs_across, measure_heights, read_shares, spread
from densest._flow.pseudoflow import push
from densest._flow.waves import gather
from densest.jit import Array, in_parallel, spans

_STEPS_PER_ITEM = 5  # Pushing so long, per arc and vertex, pays for measuring the heights afresh.
_SMALLEST_REGION = 40_000  # vertices
_FEW_ACROSS = 40  # A region may have one arc in so many leave it.
_ROUNDS_APART = 3


def cut(network: Network, share: Array, excess: Array, mirrored: bool, stopped: Callable[[], bool]) -> Array | None:
    """The mask of the vertices that cannot reach room, or None if stopped. In the mirrored network room is positive."""
    n = len(excess)
    height, steps = (excess > 0).astype(np.uint32), _STEPS_PER_ITEM * (len(network.neighbour) + n)
    are_goals_rare = np.count_nonzero(excess < 0) < n // 8  # They would be long to find without directions.
    if are_goals_rare or _push_in_regions(network, excess, height, steps, stopped):
        measure_heights(network, excess, height, False)
    first_steps = steps
    while not (finished := push(network, excess, height, steps, stopped)) and not stopped():
        if steps > first_steps:
            gather(network, excess, stopped)
        measure_heights(network, excess, height, False)
        steps += steps // 2 + 1  # Each round starts a new forest, so one must in the end be long enough.
    read_shares(network, share)
    if not finished:
        return None
    if not excess.any():
        return np.ones(n, np.bool_)
    if mirrored:
        reaches_room = excess > 0
        spread(network, reaches_room)
        return ~reaches_room
    measure_heights(network, excess, height, True)
    return np.asarray(height == n)


def _push_in_regions(network: Network, excess: Array, height: Array, steps: int, stopped: Callable[[], bool]) -> bool:
    """If the numbering falls into regions with few arcs between them, close those arcs and give each core a region."""
    regions = spans(len(excess), _SMALLEST_REGION)
    if len(regions) < 2 or excess.dtype.hasobject:
        return False

    def leaving(region: slice) -> Array | None:
        found = np.empty(len(network.neighbour) // len(regions) // _FEW_ACROSS, np.int64)
        count = arcs_across(network, region.start, region.stop, found)
        return None if count < 0 else found[:count]

    lists = [arcs for arcs in in_parallel(leaving, regions) if arcs is not None]
    if len(lists) < len(regions):
        return False
    closed = np.concatenate(lists)
    spare, network.spare[closed] = network.spare[closed], 0
    each_core = partial(push, network, excess, height, 2 * steps // len(regions), stopped)
    for _ in range(_ROUNDS_APART):
        if any(in_parallel(each_core, regions)) or stopped():
            break
        if 2 * sum(abs(int(excess[region].sum())) for region in regions) > int(np.abs(excess).sum()):
            break  # Most of what is left has to cross.
        measure_heights(network, excess, height, False)
    network.spare[closed] = spare
    return True
