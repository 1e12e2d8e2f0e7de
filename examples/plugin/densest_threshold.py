"""Threshold graphs, which grow by adding a vertex that is joined to all earlier vertices or to none."""

from fractions import Fraction

import numpy as np

from densest.kernels import degrees
from densest.plugin import Answer, Bid, Detector, Finding, Solver, Task, hookimpl


class Threshold(Detector):
    """The witness is the vertices by falling degree, and their degrees."""

    name = "threshold"

    def detect(self, task: Task) -> Finding:
        degree = degrees(task.graph.unweighted().edges)
        order = np.argsort(-degree, kind="stable")
        falling = degree[order]
        # Merris's test: while the r-th degree is at least r, one more than that many vertices have degree r or more.
        ranks = np.arange(1, len(order) + 1)
        reaching = np.searchsorted(-falling, -ranks, side="right")
        if ((falling >= ranks) & (reaching != falling + 1)).any():
            return Finding(False, "its neighbourhoods are not nested")
        return Finding(True, "its neighbourhoods are nested", (order, falling))


class HighestDegrees(Solver):
    """Neighbourhoods are nested, so swapping a vertex for one of higher degree never loses an edge."""

    name = "highest-degrees"
    problems = ("k-subgraph",)
    classes = ("threshold",)
    guarantee = "exact"
    source = "Mahadev and Peled, Threshold Graphs and Related Topics"

    def bid(self, task: Task) -> Bid:
        # The detector has done the sorting, so one pass over k numbers remains.
        return Bid(ratio=1, seconds=5e-9 * task.options["k"], memory=16 * task.options["k"])

    def solve(self, task: Task) -> Answer:
        k = task.options["k"]
        order, falling = task.finding("threshold").witness
        edges = np.minimum(falling[:k], np.arange(k)).sum()  # Each vertex's neighbours come first in the order.
        return Answer(order[:k], bound=Fraction(int(edges), k))


@hookimpl
def densest_detectors() -> list[Detector]:
    return [Threshold()]


@hookimpl
def densest_solvers() -> list[Solver]:
    return [HighestDegrees()]
