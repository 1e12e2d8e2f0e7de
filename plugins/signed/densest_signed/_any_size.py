"""The densest subgraph with signed weights, by branch and bound over minimum cuts.

A node has chosen, free and excluded vertices. Leaving out the negative edges among the free ones gives a problem that
one cut solves. Its value bounds the node, and the free vertices outside its set can go: cutting a set down to that one
loses nothing in the relaxed problem, and can only shed negative edges.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest.flows import most_profitable, restricted
from densest.jit import Array
from densest.kernels import degrees
from densest.plugin import Answer, Certificate, Task
from densest_signed._parts import Parts, mask_of

_EXCLUDED, _FREE, _CHOSEN = 0, 1, 2
_PEELED_SHARE = 20


def solve(task: Task) -> Answer:
    graph, relaxed = task.graph, task.solve(task.graph.positive_part())
    search = _Search(task, Parts.of(graph))
    for start in (relaxed.vertices, np.arange(graph.n)):
        if start is not None:
            search.peel(np.sort(start))
    proof = relaxed.certificate
    certificate = Certificate("positive-loads", proof.arrays) if proof and proof.kind == "loads" else None
    task.offer(Answer(search.best, relaxed.bound, certificate))
    is_exact = search.density * graph.unit == relaxed.bound or search.run()
    return Answer(search.best, search.density * graph.unit if is_exact else relaxed.bound, certificate)


class _Search:
    def __init__(self, task: Task, parts: Parts) -> None:
        self._task, self._parts = task, parts
        self.best, self.density = np.arange(1), Fraction(0)

    def _consider(self, vertices: Array, weight: int) -> None:
        if len(vertices) and weight > self.density * len(vertices):
            self.best, self.density = vertices, Fraction(weight, len(vertices))

    def peel(self, members: Array) -> None:
        """Drop the vertices that add least, a few at a time."""
        parts = self._parts.within(mask_of(members, self._parts.gains.n))
        while len(members):
            self._consider(members, parts.total())
            if self._task.stopped:
                return
            order = (degrees(parts.gains) - degrees(parts.losses)).argsort(kind="stable")
            keep = mask_of(order[1 + len(members) // _PEELED_SHARE :], len(members))
            members, parts = members[keep], parts.within(keep)

    def run(self) -> bool:
        """Whether the search came to its end."""
        members, parts = np.arange(self._parts.gains.n), self._parts
        waiting, nodes = [np.full(len(members), _FREE, np.int8)], 0
        while waiting and not self._task.stopped:
            state, nodes = waiting.pop(), nodes + 1
            self._task.progress(f"{nodes:,} branches searched")
            if (room := self._tighten(parts, state)) is None:
                return False
            if room <= 0:
                continue
            left = parts.within(inside := state != _EXCLUDED)
            if nodes == 1:  # Most of a large graph goes at the root.
                members, parts, state, inside = members[inside], left, state[inside], inside[inside]
            self._consider(members[inside], left.total())
            conflict = degrees(parts.within(state == _FREE).losses)
            if not conflict.any():  # The relaxed set was exact and has raised the density, so look again.
                waiting.append(state)
                continue
            vertex = np.flatnonzero(state == _FREE)[conflict.argmax()]
            for choice in (_CHOSEN, _EXCLUDED):
                waiting.append(state.copy())
                waiting[-1][vertex] = choice
        return not waiting

    def _tighten(self, parts: Parts, state: Array) -> Fraction | None:
        """Exclude what the relaxed set leaves out. Return a bound on the node's gain, or None if stopped."""
        chosen, free = state == _CHOSEN, state == _FREE
        edges, bonus = restricted(parts.gains, chosen, free)
        bonus = bonus - restricted(parts.losses, chosen, free)[1]
        stays = most_profitable(edges, bonus, self.density, lambda: self._task.stopped) if edges.n else free[free]
        if stays is None:
            return None
        state[np.flatnonzero(free)[~stays]] = _EXCLUDED
        weight = parts.within(state != _EXCLUDED).total() + parts.within(state == _FREE).losses.total()
        return weight - self.density * int(np.count_nonzero(state))
