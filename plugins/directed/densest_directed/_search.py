"""Kannan and Vinay's density, exactly: find lines until together they leave no room above the best pair.

For sets with |S| / |T| = r, the caps a and b bound the square of the density by (a r + b)^2 / r. That is convex in
log r, so the least of several such bounds peaks where two lines cross. Each step attacks the highest peak.
"""

from __future__ import annotations

import math
from contextlib import suppress
from fractions import Fraction

import numpy as np

from densest.plugin import Answer, Certificate, Note, Stopped, Task
from densest_directed._lines import Direction, Line, Pair
from densest_directed._split_graph import SOURCES, TARGETS, SplitGraph

# A line this far below the best rules out a wide range of ratios, and prunes far more than a tight one.
_LOW_ENOUGH = Fraction(17, 20)
_CENTRED = Fraction(101, 100)
_STAR = (
    "The optimum is one star: a single {} with its {}. For a ring of many to many, solve without --problem directed, "
    "and on two-sided data add --discount log."
)


def solve(task: Task) -> Answer:
    graph = SplitGraph(task.graph.arcs())
    if not graph.total:
        return _answer(task, graph, Pair(np.array([0, graph.n])[: 2 * graph.n], min(graph.n, 1), 0), [])
    pairs, lines = zip(*(_star(graph, side) for side in (SOURCES, TARGETS)), strict=True)
    everyone = np.flatnonzero(graph.degree)
    found = [*pairs, Pair(everyone, int(np.searchsorted(everyone, graph.n)), graph.total)]
    best, envelope = max(found, key=Pair.square), _Envelope(*lines)
    with suppress(Stopped):
        while not task.stopped:
            (peak, ratio), enough = envelope.highest(), best.square() / (1 - Fraction(str(task.epsilon))) ** 2
            if peak <= enough:
                break
            task.progress(f"{len(envelope.lines)} lines prove {math.sqrt(best.square() / peak):.2%} of the optimum")
            costs = _costs(ratio, min(_CENTRED, (1 + peak / enough) / 2))
            rate = max(_rate_below(enough * _LOW_ENOUGH**2, costs), _best_for(costs, found).rate(costs))
            direction = Direction(graph, costs, rate, lambda: task.stopped)
            try:
                envelope.add(direction.line())
            finally:
                found += direction.pairs[-1:]
                best = max([best, *direction.pairs], key=Pair.square)
    return _answer(task, graph, best, envelope.lines)


def _best_for(costs: tuple[int, int], pairs: list[Pair]) -> Pair:
    best = pairs[0]
    for pair in pairs:
        best = pair if pair.weight * best.cost(costs) > best.weight * pair.cost(costs) else best
    return best


def _star(graph: SplitGraph, side: int) -> tuple[Pair, Line]:
    """The heaviest vertex of one side with all its arcs, and the line on which that side takes every arc."""
    arcs, nobody = graph.exact, np.arange(0)
    own, other = (arcs.tails, arcs.heads) if side == SOURCES else (arcs.heads, arcs.tails)
    degree = graph.degree[graph.side(side)]
    if graph.step > 1:
        degree = arcs.weights.sums_by(own, graph.n)
    hub = int(degree.argmax())
    leaves, weight = other[own == hub], int(degree[hub])
    if side == SOURCES:
        pair, caps = Pair(np.append(hub, graph.n + leaves), 1, weight), (Fraction(weight), Fraction(0))
    else:
        pair, caps = Pair(np.append(leaves, graph.n + hub), len(leaves), weight), (Fraction(0), Fraction(weight))
    return pair, Line(caps, 1, side, nobody, nobody, nobody)


class _Envelope:
    """The lines that are lowest for some ratio, by rising ratio, and the peak between each two."""

    def __init__(self, first: Line, last: Line) -> None:
        self.lines, self._peaks = [first, last], [_peak(first, last)]

    def highest(self) -> tuple[Fraction, Fraction]:
        return max(self._peaks)

    def add(self, line: Line) -> None:
        """A line that was aimed at the highest peak. It misses only where its search found a better pair."""
        first = last = self._peaks.index(peak := self.highest())
        if _height(line, peak[1]) >= peak[0]:
            return
        while first and _passes_below(line, self._peaks[first - 1]):
            first -= 1
        while last + 1 < len(self._peaks) and _passes_below(line, self._peaks[last + 1]):
            last += 1
        self._peaks[first : last + 1] = _peak(self.lines[first], line), _peak(line, self.lines[last + 1])
        self.lines[first + 1 : last + 1] = [line]


def _passes_below(line: Line, peak: tuple[Fraction, Fraction]) -> bool:
    return _height(line, peak[1]) <= peak[0]


def _height(line: Line, ratio: Fraction) -> Fraction:
    return (line.caps[0] * ratio + line.caps[1]) ** 2 / ratio


def _peak(one: Line, other: Line) -> tuple[Fraction, Fraction]:
    """The bound on the square where two lines cross, and the ratio of sizes there."""
    (a, b), (c, d) = one.caps, other.caps
    ratio = (d - b) / (a - c)
    return _height(one, ratio), ratio


def _costs(ratio: Fraction, slack: Fraction) -> tuple[int, int]:
    """Small costs of a source and of a target, whose best line loses at most the factor `slack` at this ratio."""
    most = 1
    while True:
        near = ratio.limit_denominator(most) if ratio >= 1 else 1 / (1 / ratio).limit_denominator(most)
        if (ratio + near) ** 2 <= 4 * near * ratio * slack:
            return near.denominator, near.numerator
        most *= 2


def _rate_below(square: Fraction, costs: tuple[int, int]) -> Fraction:
    """Nearly the highest rate that no pair exceeds, if none has a greater square."""
    grid = 64 * max(costs)
    return Fraction(math.isqrt(int(square * grid**2 / (4 * costs[0] * costs[1]))), grid)


def _answer(task: Task, graph: SplitGraph, best: Pair, hull: list[Line]) -> Answer:
    sources, targets = best.members[: best.sources], best.members[best.sources :] - graph.n
    warnings = []
    if best.weight and min(best.sources, best.targets) == 1 < max(best.sources, best.targets) and not task.stopped:
        roles = ("source", "targets") if best.sources == 1 else ("target", "sources")
        warnings.append(Note("one-star", _STAR.format(*roles)))
    return Answer(
        np.union1d(sources, targets), sides=(sources, targets), certificate=_certificate(hull), warnings=tuple(warnings)
    )


def _certificate(hull: list[Line]) -> Certificate:
    rows = [
        (line.scale, *(int(cap * line.scale) for cap in line.caps), line.first, len(line.peeled), len(line.core))
        for line in hull
    ]
    figures = [figure for row in rows for figure in row]
    nothing = np.arange(0)
    arrays = {
        "lines": np.array(figures, np.int64 if max(figures, default=0) < 2**63 else object),
        "vertices": np.concatenate([nothing, *(part for line in hull for part in (line.peeled, line.core))]),
        "amounts": np.concatenate([nothing, *(np.asarray(line.to_targets) for line in hull)]),
    }
    return Certificate("directed-loads", arrays)
