"""All k-cliques of a graph, held as *bundles* that each stand for many.

A bundle has some *held* vertices and some *free* ones. Its cliques are the held vertices with any k - held of the free.
The idea is from Jain and Seshadhri, *The Power of Pivoting for Exact Clique Counting*. Counts are floats here.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from densest.jit import Array, kernel


class Bundles(NamedTuple):
    """Bundle `b` has the next `size[b]` of the `members`, of which the first `held[b]` are held."""

    members: Array
    size: Array
    held: Array
    binomial: Array
    """`binomial[p, q]` is p choose q. It has k + 1 columns."""


@kernel
def find_bundles(
    first: Array, later: Array, room: Bundles, degree: Array, most_split: float, stop: Array
) -> tuple[int, int]:
    """Add each vertex's cliques to its `degree`. Fill the `room` as far as it goes, and return how much was used.

    `later[first[v]:first[v + 1]]` are the higher neighbours of v. Among the candidates, the one with the fewest links
    is held and then set aside, again and again, until the rest are a clique. If they lack only disjoint pairs, each
    doubles the bundles. Beyond `most_split` bundles a formula does the counting, and the room is reported as overrun.
    """
    members, sizes, helds, binomial = room
    widest, k = binomial.shape[0] - 1, binomial.shape[1] - 1
    place, linked = np.full(len(degree), -1, np.int32), np.zeros((widest, widest), np.uint8)
    choices, links = np.zeros((k + 1, widest + 1), np.uint32), np.zeros((k + 1, widest + 1), np.int32)
    left, held, count, used = np.zeros(k + 1, np.int64), np.zeros(k + 1, np.int32), 0, 0
    for root in range(len(degree)):
        around = later[first[root] : first[root + 1]]
        level, is_new = 0 if len(around) >= k - 1 else -1, True
        if level == 0:
            _link(first, later, around, place, linked)
            choices[0, : len(around)], left[0], held[0] = np.arange(len(around)), len(around), root
        while level >= 0 and not stop[0]:
            wanted, size, weakest = k - 1 - level, left[level], 0
            for one in range(size if wanted > 1 else 0):
                if is_new:
                    total, row = 0, choices[level, one]
                    for other in range(size):
                        total += int(linked[row, choices[level, other]])
                    links[level, one] = total
                if links[level, one] < links[level, weakest]:
                    weakest = one
            is_new = False
            pairs = 0
            if wanted > 1 and size >= wanted and links[level, weakest] == size - 2:
                pairs = (size * (size - 1) - int(links[level, :size].sum())) // 2
            if size - pairs < wanted:
                level -= 1
            elif pairs and (used > len(members) or binomial[pairs, :wanted].sum() > most_split):
                singles = size - 2 * pairs
                of_held = _ways(binomial, singles, pairs, wanted)
                of_single = _ways(binomial, singles - 1, pairs, wanted - 1) if singles else 0.0
                of_paired = _ways(binomial, singles, pairs - 1, wanted - 1)
                for one in range(level + 1):
                    degree[held[one]] += of_held
                for one in range(size):
                    degree[around[choices[level, one]]] += of_single if links[level, one] == size - 1 else of_paired
                used = len(members) + 1
                level -= 1
            elif wanted == 1 or links[level, weakest] == size - 1:
                fits = count < len(sizes) and used + level + 1 + size <= len(members)
                for one in range(level + 1 + size):
                    vertex = held[one] if one <= level else around[choices[level, one - level - 1]]
                    degree[vertex] += binomial[size, wanted] if one <= level else binomial[size - 1, wanted - 1]
                    if fits:
                        members[used + one] = vertex
                if fits:
                    sizes[count], helds[count] = level + 1 + size, level + 1
                count, used, level = count + 1, used + level + 1 + size, level - 1
            else:
                row, shared = choices[level, weakest], 0
                choices[level, weakest], links[level, weakest] = choices[level, size - 1], links[level, size - 1]
                left[level] = size - 1
                for other in range(size - 1):
                    is_linked = int(linked[row, choices[level, other]])
                    choices[level + 1, shared] = choices[level, other]
                    links[level, other] -= is_linked
                    shared += is_linked
                if shared >= wanted - 1:
                    level, is_new = level + 1, True
                    left[level], held[level] = shared, around[row]
    return count, used


@kernel
def _ways(binomial: Array, singles: int, pairs: int, wanted: int) -> float:
    """The ways to choose so many vertices, at most one from each pair."""
    total = 0.0
    for paired in range(max(wanted - singles, 0), min(pairs, wanted) + 1):
        total += binomial[pairs, paired] * 2.0**paired * binomial[singles, wanted - paired]
    return total


@kernel
def _link(first: Array, later: Array, around: Array, place: Array, linked: Array) -> None:
    for one, vertex in enumerate(around):
        place[vertex] = one
        linked[one, : len(around)] = 0
    for one, vertex in enumerate(around):
        for arc in range(first[vertex], first[vertex + 1]):
            if place[later[arc]] >= 0:
                linked[one, place[later[arc]]] = linked[place[later[arc]], one] = 1
    for vertex in around:
        place[vertex] = -1


@kernel
def keep_among(bundles: Bundles, is_kept: Array, room: Bundles, degree: Array) -> tuple[int, int]:
    """As `find_bundles`, for the cliques among some vertices. The `room` may be the bundles themselves."""
    members, sizes, helds, binomial = bundles
    k, start, count, used = binomial.shape[1] - 1, 0, 0, 0
    for bundle in range(len(sizes)):
        size, held, end, is_whole = sizes[bundle], helds[bundle], used, True
        for one in range(start, start + held):
            is_whole &= is_kept[members[one]]
        for one in range(start, start + size * int(is_whole)):
            room.members[end] = members[one]
            end += int(is_kept[members[one]])
        start += size
        if end - used >= k:
            free = end - used - held
            for one in range(used, end):
                is_free = int(one >= used + held)
                degree[room.members[one]] += binomial[free - is_free, k - held - is_free]
            room.size[count], room.held[count], count, used = end - used, held, count + 1, end
    return count, used


@kernel
def list_bundles(bundles: Bundles, rows: Array) -> None:
    """Fill a row with each clique. Within a bundle, the `places` of the free members advance like an odometer."""
    members, sizes, helds, _ = bundles
    k = rows.shape[1]
    places = np.zeros(k, np.int64)
    start, count = 0, 0
    for bundle in range(len(sizes)):
        moved = -1
        while moved < 0 or moved >= helds[bundle]:
            for one in range(moved + 1, k):
                places[one] = places[one - 1] + 1 if one else 0
            for one in range(k):
                rows[count, one] = members[start + places[one]]
            count += 1
            moved = k - 1
            while moved and places[moved] == sizes[bundle] - k + moved:
                moved -= 1
            places[moved] += 1
        start += sizes[bundle]


@kernel
def count_by_rank(bundles: Bundles, rank: Array) -> Array:
    """By rank, how many cliques have their lowest member there."""
    members, sizes, helds, binomial = bundles
    k, start = binomial.shape[1] - 1, 0
    counts, below = np.zeros(len(rank)), np.zeros(len(binomial), np.int64)
    for bundle in range(len(sizes)):
        size, held, lowest, found = sizes[bundle], helds[bundle], len(rank), 0
        for one in range(start, start + held):
            lowest = min(lowest, rank[members[one]])
        for one in range(start + held, start + size):
            place = found
            if rank[members[one]] < lowest:
                while place and k - held > 1 and below[place - 1] > rank[members[one]]:
                    below[place], place = below[place - 1], place - 1
                below[place], found = rank[members[one]], found + 1
        for place in range(found):
            counts[below[place]] += binomial[size - held - 1 - place, k - held - 1]
        counts[lowest] += binomial[size - held - found, k - held]
        start += size
    return counts


@kernel
def level_bundles(bundles: Bundles, share: Array, load: Array, is_first: bool, stop: Array) -> None:
    """One sweep, in which each bundle takes back its members' shares and gives its cliques to the least loaded."""
    members, sizes, helds, binomial = bundles
    k, start = binomial.shape[1] - 1, 0
    low, cap = np.zeros(len(binomial) + k), np.zeros(len(binomial) + k)
    order, pools = np.zeros(len(low), np.int64), np.zeros((len(low), 2))
    for bundle in range(len(sizes)):
        size, held = sizes[bundle], helds[bundle]
        total = binomial[size - held, k - held]
        for one in range(size):
            most = total if one < held else binomial[size - held - 1, k - held - 1]
            low[one], cap[one] = load[members[start + one]] - (most / k if is_first else share[start + one]), most
        if k - held > 1 and size > k:
            _cap_the_free(low, cap, held, size, binomial, order, pools)
        level = _water_level(low, cap, size, total, order)
        for one in range(size):
            share[start + one] = min(max(level - low[one], 0.0), cap[one])
            load[members[start + one]] = low[one] + share[start + one]
        start += size
        if stop[0]:
            return


@kernel
def _cap_the_free(low: Array, cap: Array, held: int, size: int, binomial: Array, order: Array, pools: Array) -> None:
    """What each free vertex would take if the held ones took nothing. No group can take more cliques than it touches.

    The least loaded takes all of its cliques, the next all that are left, and so on. Neighbours in that order then
    pool their takings wherever the earlier would end higher.
    """
    free, wanted, count = size - held, binomial.shape[1] - 1 - held, 0
    for one in range(free):
        place = one
        while place and low[order[place - 1]] > low[held + one]:
            order[place], place = order[place - 1], place - 1
        order[place] = held + one
    for one in range(free):
        amount, width = low[order[one]] + binomial[free - 1 - one, wanted - 1], 1.0
        while count and pools[count - 1, 0] * width > amount * pools[count - 1, 1]:
            count -= 1
            amount, width = amount + pools[count, 0], width + pools[count, 1]
        pools[count, 0], pools[count, 1], count = amount, width, count + 1
    one = 0
    for pool in range(count):
        for _ in range(int(pools[pool, 1])):
            cap[order[one]] = max(pools[pool, 0] / pools[pool, 1] - low[order[one]], 0.0)
            one += 1


@kernel
def _water_level(low: Array, cap: Array, size: int, total: float, open_: Array) -> float:
    """The level to which `total` fills vessels of these floors and depths, by Bitran and Hax's pegging."""
    ceiling, count = low[0] + total, 0
    for one in range(size):
        if cap[one] >= total:
            ceiling = min(ceiling, low[one] + total)
    for one in range(size):
        open_[count] = one
        count += int(low[one] <= ceiling)
    while True:
        level, dry, spilt, kept = total, 0.0, 0.0, 0
        for place in range(count):
            level += low[open_[place]]
        level /= count
        for place in range(count):
            dry += max(low[open_[place]] - level, 0.0)
            spilt += max(level - low[open_[place]] - cap[open_[place]], 0.0)
        for place in range(count):
            one = open_[place]
            if dry <= spilt and level - low[one] > cap[one]:
                total -= cap[one]
            elif dry <= spilt or low[one] <= level:
                open_[kept], kept = one, kept + 1
        if kept == count or not kept or dry == spilt:
            return level
        count = kept
