"""Declares the table solvers and the classes that they need."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING

from densest.plugin import Answer, Bid, Detector, Finding, Note, Refusal, Solver, Task, hookimpl
from densest_planar._detectors import DETECTORS

if TYPE_CHECKING:
    from densest_planar._program import Program
    from densest_planar._schedule import Schedule

_GONZALES_MIGLER = "Gonzales and Migler, The Densest k Subgraph Problem in b-Outerplanar Graphs"
_HIGHEST_LEVEL = 12


class LowTreewidth(Detector):
    """The witness is a table program over a tree decomposition."""

    name = "low-treewidth"

    def detect(self, task: Task) -> Finding:
        from densest.kernels import peeling_order
        from densest_planar._baker_tree import baker_tree
        from densest_planar._elimination import WIDEST, min_fill_program

        graph, outerplanar = task.graph, task.finding("outerplanar")
        if outerplanar.holds:
            width = min(graph.m, 1 if task.finding("forest").holds else 2)
            return Finding(True, f"treewidth {width}", baker_tree(graph.unweighted().edges, outerplanar.witness))
        if graph.m > WIDEST * graph.n or peeling_order(graph.unweighted().edges, graph.adjacency)[1].max() > WIDEST:
            return Finding(False, f"treewidth above {WIDEST}: it has a core of higher degree")
        task.reserve(200 * (graph.n + graph.m), "a tree decomposition")
        program = min_fill_program(graph.unweighted().edges, task.stop)
        if program is None:
            return Finding(None, "time ran out" if task.stopped else f"the min-fill width is above {WIDEST}")
        return Finding(True, f"treewidth at most {program.kept.max()}", program)


class _TableSolver(Solver):
    problems = ("k-subgraph",)
    guarantee = "exact, for every size up to k"
    weights = True

    @abstractmethod
    def _program(self, task: Task) -> Program: ...

    def _schedule(self, task: Task) -> Schedule:
        from densest_planar._schedule import schedule

        return task.remember(self.name, lambda: schedule(self._program(task), task.graph.n, task.options["k"]))

    def bid(self, task: Task) -> Bid | Refusal:
        steps = self._schedule(task)
        note = task.finding(self.classes[0]).summary if self.classes != Outerplanar.classes else ""
        return Bid(1, steps.seconds(task.graph.exact_edges), steps.memory(task.graph.exact_edges), note)

    def solve(self, task: Task) -> Answer:
        from densest_planar._tables import fill

        graph, k = task.graph, task.options["k"]
        tables = fill(self._schedule(task), graph.exact_edges, k, task.stop, task.progress)
        if tables is None:
            return Answer()
        optima = [weight * graph.unit for weight in tables.optima()]
        listed = [int(weight) if graph.unit.denominator == 1 else float(weight) for weight in optima]
        return Answer(tables.best_set(), optima[k] / k, details={"optimum_by_size": listed})


class _BeyondOuterplanar(Solver):
    """Spares a large outerplanar graph the cost of bids that cannot win."""

    def screen(self, task: Task) -> Refusal | None:
        if not task.forced and task.finding("outerplanar").holds:
            return Refusal(Note("not-worthwhile", "an outerplanar graph is solved as well by Baker's tree"))
        return None


class Outerplanar(_TableSolver):
    name = "outerplanar"
    classes = ("outerplanar",)
    source = _GONZALES_MIGLER

    def _program(self, task: Task) -> Program:
        from densest_planar._baker_tree import baker_tree

        return baker_tree(task.graph.unweighted().edges, task.finding("outerplanar").witness)


class BakerSlices(_TableSolver, _BeyondOuterplanar):
    name = "baker-slices"
    classes = ("b-outerplanar",)
    source = _GONZALES_MIGLER

    def _program(self, task: Task) -> Program:
        from densest_planar._slices import slice_program

        return slice_program(task.graph.unweighted().edges, task.finding("b-outerplanar").witness)

    def bid(self, task: Task) -> Bid | Refusal:
        if (level := task.finding("b-outerplanar").witness.level.max()) > _HIGHEST_LEVEL:
            return Refusal(Note("too-large", f"its tables have 4^b rows, and the best level found is b = {level}"))
        return super().bid(task)


class Treewidth(_TableSolver, _BeyondOuterplanar):
    name = "treewidth"
    classes = ("low-treewidth",)
    source = "Bodlaender and Koster, Treewidth Computations I. Upper Bounds"

    def _program(self, task: Task) -> Program:
        program: Program = task.finding("low-treewidth").witness
        return program


class BakerScheme(_BeyondOuterplanar):
    name = "baker-ptas"
    problems = ("k-subgraph",)
    classes = ("planar",)
    guarantee = "at least 1 - epsilon of the optimum (80% without --epsilon), with a bound"
    source = "Li, Densest/Heaviest k-subgraph on Interval Graphs, Chordal Graphs and Planar Graphs"
    weights = True

    def bid(self, task: Task) -> Bid | Refusal:
        from densest_planar._shifting import Shifts

        shifts = Shifts(task)
        if (strips := shifts.strips(0)) is None:
            return Refusal(Note("out-of-time", "time ran out before it could bid"))
        edges, steps = strips
        seconds = shifts.count * (steps.seconds(edges) + 2e-6 * (edges.n + len(edges.tails)))
        return Bid(1 - 1 / shifts.height, seconds, steps.memory(edges), f"strips of {shifts.height} levels")

    def solve(self, task: Task) -> Answer:
        from densest_planar._shifting import Shifts

        return Shifts(task).solve()


@hookimpl
def densest_detectors() -> list[Detector]:
    return [*DETECTORS, LowTreewidth()]


@hookimpl
def densest_solvers() -> list[Solver]:
    return [Outerplanar(), BakerSlices(), Treewidth(), BakerScheme()]
