"""Baker's scheme, by deleting edges.

Shift j deletes the edges between breadth-first levels i and i + 1 for i = j mod b, which leaves strips of b levels.
An edge is lost in at most one shift, so the shifts' optima sum to at least b - 1 times the graph's. The best shift
thus has 1 - 1/b of the optimum, and that sum over b - 1 is an upper bound. The root step is the knapsack over strips.
"""

from __future__ import annotations

import math
from fractions import Fraction

from densest import NoSolverError
from densest.kernels import NO_WEIGHTS, Edges, breadth_first
from densest.plugin import Answer, Task
from densest_planar._elimination import min_fill_program
from densest_planar._schedule import Schedule, schedule
from densest_planar._tables import fill

_USUAL_HEIGHT = 5


class Shifts:
    def __init__(self, task: Task) -> None:
        self._task, graph = task, task.graph
        self._level = breadth_first(graph.adjacency)[3]
        self.height = max(2, math.ceil(1 / Fraction(str(task.epsilon)))) if task.epsilon else _USUAL_HEIGHT
        self.count = self.height if self._level.max() >= self.height else 1
        """A graph no deeper than one strip needs only the shift that deletes nothing."""

    def strips(self, shift: int) -> tuple[Edges, Schedule] | None:
        """None if the task stopped."""
        task, graph = self._task, self._task.graph
        strip = (self._level + shift) // self.height
        edges = graph.exact_edges.only(strip[graph.tails] == strip[graph.heads])
        program = min_fill_program(edges._replace(weights=NO_WEIGHTS), task.stop)
        if program is None and not task.stopped:
            raise NoSolverError(f"strips of {self.height} levels are too wide for tables (raise --epsilon)")
        return None if program is None else (edges, schedule(program, graph.n, task.options["k"]))

    def solve(self) -> Answer:
        task, k = self._task, self._task.options["k"]
        best, best_weight, total = None, Fraction(-1), 0
        for shift in range(self.count):
            task.progress(f"shift {shift + 1} of {self.count}")
            if (strips := self.strips(shift)) is None:
                return Answer(best)
            edges, steps = strips
            task.reserve(steps.memory(edges), f"shift {shift + 1}")
            if (tables := fill(steps, edges, k, task.stop, lambda _: None)) is None:
                return Answer(best)
            total += tables.optima()[k]
            chosen = tables.best_set()
            del tables
            if (weight := task.weight_of(chosen)) > best_weight:
                best, best_weight = chosen, weight
                task.offer(Answer(best))
        return Answer(best, total // max(1, self.count - 1) * task.graph.unit / k, details={"shifts": self.count})
