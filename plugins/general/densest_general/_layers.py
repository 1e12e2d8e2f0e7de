"""The density decomposition, by parametric cuts.

The sets that maximise weight less a price per vertex are nested, and grow as the price falls. The vertices that join at
one price are a layer, and that price is their local density. A cut at a part's own mean density either splits the part
or shows that it is one layer.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from densest.flows import most_profitable, restricted
from densest.jit import Array
from densest.kernels import Edges, Integers, induced, with_room
from densest.plugin import Task


class Part(NamedTuple):
    """Consecutive layers. `bonus` is each member's weight to the denser layers, of the given size and weight."""

    members: Array
    edges: Edges
    bonus: Integers
    size_above: int
    weight_above: int

    def weight(self) -> int:
        return self.edges.total() + int(self.bonus.sum())

    def density(self) -> Fraction:
        return Fraction(self.weight(), len(self.members))

    def split(self, denser: Array) -> tuple[Part, Part]:
        upper = self._replace(
            members=self.members[denser], edges=induced(self.edges, denser)[0], bonus=self.bonus[denser]
        )
        edges, bonus = restricted(self.edges, denser, ~denser)
        above = self.size_above + len(upper.members), self.weight_above + upper.weight()
        return upper, Part(self.members[~denser], edges, self.bonus[~denser] + bonus, *above)


def whole_part(edges: Edges) -> Part:
    return Part(np.arange(edges.n), edges, with_room(np.zeros(edges.n, np.int64), edges.total()), 0, 0)


def cuts(part: Part, is_wanted: Callable[[Part], bool], stopped: Callable[[], bool]) -> Iterator[tuple[Fraction, Part]]:
    """Each price tried, and the members that are worth it. The same part comes back whole where it is one layer."""
    waiting = [part]
    while waiting:
        part = waiting.pop()
        if not len(part.members) or not is_wanted(part):
            continue
        denser = most_profitable(part.edges, part.bonus, part.density(), stopped)
        if denser is None:
            return
        if denser.all():
            yield part.density(), part
        else:
            upper, lower = part.split(denser)
            yield part.density(), upper
            waiting += lower, upper


def layer_numbers(task: Task) -> Array | None:
    """Each vertex's layer, from 0. None if the task stopped."""
    layer, count, placed = np.zeros(task.graph.n, np.int64), 0, 0
    for price, part in cuts(whole_part(task.graph.exact_edges), lambda _: True, lambda: task.stopped):
        if price == part.density():
            layer[part.members], count, placed = count, count + 1, placed + len(part.members)
            task.progress(f"{count:,} layers hold {placed:,} of {len(layer):,} vertices")
    return layer if placed == len(layer) else None
