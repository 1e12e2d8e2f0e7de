"""Declares the chordal and proper interval classes, and their k-subgraph solvers."""

from __future__ import annotations

from densest.jit import Array
from densest.kernels import Adjacency
from densest.plugin import Answer, Bid, Detector, Finding, Note, Refusal, Solver, Task, counted, hookimpl
from densest_chordal._interval_graph import IntervalView

_LI = "Li, Densest/Heaviest k-subgraph on Interval Graphs, Chordal Graphs and Planar Graphs"
_SHARE_FOR_AN_APPROXIMATION = 0.1  # Of the time limit. The rest is better spent improving the answer.


def _local_copy(task: Task) -> tuple[Adjacency, Array]:
    from densest_chordal._renumbering import breadth_first_copy

    return breadth_first_copy(task.graph.adjacency)


class Chordal(Detector):
    """The witness is an order in which each vertex's later neighbours form a clique, or else a chordless cycle."""

    name = "chordal"

    def detect(self, task: Task) -> Finding:
        from densest_chordal._chordality import chordless_cycle, maximum_cardinality_order

        arcs, old = _local_copy(task)
        visits = maximum_cardinality_order(arcs)
        cycle = chordless_cycle(arcs, visits)
        if len(cycle):
            return Finding(False, f"a chordless cycle of {counted(len(cycle), 'vertex')}", old[cycle])
        return Finding(True, "it has a perfect elimination order", old[visits[::-1]])


class ProperInterval(Detector):
    """The witness is an order in which each vertex and its neighbours are consecutive."""

    name = "proper-interval"

    def detect(self, task: Task) -> Finding:
        from densest_chordal._proper_order import proper_order

        arcs, old = _local_copy(task)
        order = proper_order(arcs)
        if order is None:
            return Finding(False, "no order keeps every neighbourhood consecutive")
        return Finding(True, "an order keeps every neighbourhood consecutive", old[order])


def _if_quick(task: Task, bid: Bid) -> Bid | Refusal:
    if task.forced or bid.ratio >= 1 - task.epsilon or bid.seconds <= _SHARE_FOR_AN_APPROXIMATION * task.seconds_left:
        return bid
    return Refusal(
        Note("not-worthwhile", f"about {bid.seconds:.2g} s is too much of the time limit for an approximation")
    )


class ChordalGreedy(Solver):
    name = "chordal-greedy"
    problems = ("k-subgraph",)
    classes = ("chordal",)
    guarantee = "at least 1/3 of the optimum; exact for k up to the largest clique"
    source = (
        "Liazi, Milis and Zissimopoulos, "
        "A Constant Approximation Algorithm for the Densest k-Subgraph Problem on Chordal Graphs"
    )

    def bid(self, task: Task) -> Bid | Refusal:
        from densest_chordal._greedy import largest_cliques_first

        greedy, n = largest_cliques_first(task), task.graph.n
        ratio = 1 if greedy.edges == greedy.bound else 1 / 3
        # The bid has done the work, so only handing it over remains.
        return Bid(ratio, 1e-8 * task.options["k"], 32 * n, f"largest clique {greedy.largest_clique}")

    def solve(self, task: Task) -> Answer:
        from densest_chordal._greedy import bounded, largest_cliques_first

        greedy = largest_cliques_first(task)
        return bounded(greedy.vertices, greedy.bound)


class ChordalPick(Solver):
    name = "chordal-pick"
    problems = ("k-subgraph",)
    classes = ("chordal",)
    guarantee = "no factor; a bound from the densest subgraph"
    source = _LI

    def bid(self, task: Task) -> Bid | Refusal:
        from densest_chordal._greedy import largest_cliques_first

        size = task.graph.n + task.graph.m
        steps = 1 + task.options["k"] // (2 * largest_cliques_first(task).largest_clique)
        return _if_quick(task, Bid(0, steps * (1e-3 + 3e-7 * size), 100 * size, f"about {counted(steps, 'step')}"))

    def solve(self, task: Task) -> Answer:
        from densest_chordal._pick import densest_steps_then_pick

        return densest_steps_then_pick(task)


class DisjointCliques(Solver):
    name = "disjoint-cliques"
    problems = ("k-subgraph",)
    classes = ("proper-interval",)
    guarantee = "at least 1/3 of the optimum"
    source = _LI

    def bid(self, task: Task) -> Bid | Refusal:
        n, m, k = task.graph.n, task.graph.m, task.options["k"]
        return _if_quick(task, Bid(1 / 3, 1e-4 + 2e-9 * k * (2 * n + min(m, n * k)), 4 * (n + 1) * (k + 9)))

    def solve(self, task: Task) -> Answer:
        from densest_chordal._disjoint import disjoint_cliques

        return disjoint_cliques(task)


class OverlapCliques(Solver):
    name = "overlap-cliques"
    problems = ("k-subgraph",)
    classes = ("proper-interval",)
    guarantee = "exact where its states fit; with --epsilon, at least 1 - epsilon of the optimum in polynomial time"
    source = _LI

    def bid(self, task: Task) -> Bid | Refusal:
        from densest_chordal import _overlap

        return _overlap.bid(task)

    def solve(self, task: Task) -> Answer:
        from densest_chordal import _overlap

        return _overlap.solve(task)


@hookimpl
def densest_detectors() -> list[Detector]:
    return [Chordal(), ProperInterval()]


@hookimpl
def densest_solvers() -> list[Solver]:
    return [ChordalGreedy(), ChordalPick(), DisjointCliques(), OverlapCliques()]


@hookimpl
def densest_graph_views() -> list[IntervalView]:
    return [IntervalView()]
