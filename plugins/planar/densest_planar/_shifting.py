"""Baker's scheme, by deleting edges.

Shift j deletes the edges between breadth-first levels i and i + 1 for i = j mod b, which leaves strips of b levels.
An edge is lost in at most one shift, so the shifts' optima sum to at least b - 1 times the graph's. The best shift
thus has 1 - 1/b of the optimum, and that sum over b - 1 is an upper bound. The root step is the knapsack over strips.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from densest import NoSolverError
from densest.jit import Array, frozen
from densest.kernels import NO_WEIGHTS, Edges, breadth_first
from densest.plugin import Answer, Task
from densest_planar._elimination import WIDEST, min_fill_program
from densest_planar._embedding import Embedding, Levels
from densest_planar._levels import levels_from
from densest_planar._program import Program
from densest_planar._schedule import Schedule, schedule
from densest_planar._slices import slice_program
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
        kept = strip[graph.tails] == strip[graph.heads]
        edges = graph.exact_edges.only(kept)
        programs = self._programs(edges._replace(weights=NO_WEIGHTS), kept)
        if task.stopped:
            return None
        narrow = [each for each in programs if _largest_bag(each) <= WIDEST + 1]
        if not narrow:
            raise NoSolverError(f"strips of {self.height} levels are too wide for tables (raise --epsilon)")
        # A few large bags can cost less than many that are a little smaller.
        return edges, min((schedule(each, graph.n, task.options["k"]) for each in narrow), key=Schedule.seconds)

    def _programs(self, edges: Edges, kept: Array) -> list[Program]:
        """Min-fill, and slices too unless that is narrow: only they are sure to have bags of at most 3b vertices."""
        program = min_fill_program(edges, self._task.stop)
        programs = [] if program is None else [program]
        if self._task.stopped or (program is not None and _largest_bag(program) <= 2 * self.height):
            return programs
        levels = strip_levels(self._task.finding("planar").witness, self._level, kept)
        return programs if levels.level.max() > WIDEST else [*programs, slice_program(edges, levels)]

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


def _largest_bag(program: Program) -> int:
    return int(np.diff(program.start).max())


def strip_levels(whole: Embedding, depth: Array, kept: Array) -> Levels:
    """Embed the strips that the `kept` edges form, with no more levels than they have breadth-first depths.

    All that lies above a strip is connected, so it lies in one face of each of the strip's components. With that face
    outside, the strip's top vertices are at level 1, and each step down adds at most 1. At a root, any face does.
    """
    stays = kept[whole.edge]
    before = np.r_[0, np.cumsum(stays)]  # For a deleted arc, this is the new number of the next one that stays.
    start = before[whole.start]
    columns = start, whole.neighbour[stays], before[whole.twin[stays]], (np.cumsum(kept) - 1)[whole.edge[stays]]
    tails = np.repeat(np.arange(len(depth)), np.diff(whole.start))
    has_edge = np.diff(start) > 0
    upward = np.flatnonzero(~stays & (depth[whole.neighbour] < depth[tails]) & has_edge[tails])
    following, top = before[upward], tails[upward]
    outer_arcs = np.r_[np.where(following < start[top + 1], following, start[top]), start[:-1][has_edge & (depth == 0)]]
    return levels_from(Embedding(*(frozen(column.astype(np.int32)) for column in columns)), outer_arcs)
