"""A log's rows in order of time, its windows, and the input that any run of those rows makes."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from densest import Graph, Group, InputError, Result
from densest.jit import Array
from densest.kernels import is_wide
from densest.plugin import Input, InputOptions, Rows, Table, Task
from densest_logs._calendar import periods_of
from densest_logs._clock import Clock, clock_of, with_room
from densest_logs._durations import MONTHS, parts_of


class Part(NamedTuple):
    """The input of some rows. Its vertex `i` is `vertices[i]` of the whole."""

    data: Input
    vertices: Array


class Log:
    """The rows are edges, or for disks and the like the vertices themselves. A row's *rank* is its place in time."""

    def __init__(self, task: Task) -> None:
        self.data, self.graph, self._recipe = task.data, task.data.own_graph(), task.data.recipe
        self.afresh = () if self.graph is None else self._recipe.afresh
        """The steps that each window goes through by itself."""
        for step in self.afresh:
            if step.on_rows is None or (step.source and step.source.own_graph() is None):
                raise step.refusal("cannot be made again on the rows of a window")
        self.rows: Rows | None = None if self.graph is None else self._recipe.rows
        self._table = self.data.table if self.graph is None else None if self.rows is None else self.rows.table
        self.clock: Clock = clock_of(self.data, self._table, "--window")
        ticks = self.clock.times.ticks
        self.order = np.arange(len(ticks)) if (ticks[1:] >= ticks[:-1]).all() else np.argsort(ticks, kind="stable")
        """The row of each rank."""
        self.times = ticks[self.order]
        unit = parts_of(task.options["window"])[1]
        self.width = self.clock.ticks_in(task.options["window"], "--window")
        self.ticks = periods_of(self.clock, self.times, unit) if unit in MONTHS else self.times
        """The `times` in what `width` counts, which may be calendar months."""
        self.steps: list[tuple[Fraction, Fraction]] = []
        """The windows of a timeline. Only the user's own log has any, not a part or a shuffled copy."""
        self.is_monotone = task.definition.monotone and all(step.is_monotone for step in self.afresh)
        self.grows = self.is_monotone and self._only_grows()
        """Whether more rows never make a lower optimum, so that a run of rows bounds each window inside it."""

    def _only_grows(self) -> bool:
        rows = self.rows
        return (
            rows is None
            or rows.weights is None
            or not (rows.duplicates in ("min", "first") or (rows.weights < 0).any())
        )

    def windows(self) -> tuple[Array, Array]:
        """The ranks at which each window's rows begin and end. One inside another is left out if that is safe."""
        width = min(self.width, Fraction(int(self.ticks[-1]) - int(self.ticks[0]) + 1))
        ticks = with_room(self.ticks, math.ceil(width))
        starts = np.flatnonzero(np.append(True, ticks[1:] != ticks[:-1]))
        stops = np.searchsorted(ticks, ticks[starts] + math.ceil(width))
        if self.grows:
            is_new = np.diff(stops, prepend=0) > 0
            return starts[is_new], stops[is_new]
        # A window may also begin between rows, and so end just before one.
        others = np.searchsorted(ticks, ticks[starts] - math.floor(width))
        runs = np.unique(np.column_stack([np.append(starts, others), np.append(stops, starts)]), axis=0)
        runs = runs[runs[:, 0] < runs[:, 1]]
        return runs[:, 0], runs[:, 1]

    def window(self, start: int, stop: int) -> Part:
        """The input of one window's rows, with the vertices that they name."""
        chosen = np.sort(self.order[start:stop])
        if self.rows is None:
            return Part(self.data.subset(chosen), chosen)
        graph, vertices = self._graph(self._lean_rows, chosen)
        return Part(self._dressed(graph, vertices), vertices)

    def ceiling(self, ranks: Array, labelled: bool = True) -> Part:
        """An input whose optimum is at least that of every window among these rows."""
        chosen = self.order[ranks]
        if self.rows is None:
            return Part(self.data.subset(chosen := np.sort(chosen)), chosen)
        graph, vertices = self._graph(self._heaviest_rows, chosen)
        return Part(self._dressed(graph, vertices) if labelled else graph, vertices)

    @cached_property
    def _lean_rows(self) -> Rows:
        """Without their table, unless a step may need it."""
        rows = cast("Rows", self.rows)
        return rows if self.afresh else replace(rows, table=None)

    @cached_property
    def _heaviest_rows(self) -> Rows:
        """Each with the most that it can add to its pair."""
        rows = self._lean_rows
        if (weights := rows.weights) is None:
            return rows
        if (weights < 0).any():
            weights = rows.sign_rule(weights)[0] if rows.sign_rule else weights
            weights = weights * np.where(weights < 0, 0, 1)
        return replace(rows, weights=weights, duplicates="sum" if rows.duplicates == "sum" else "max", sign_rule=None)

    def can_prune(self, task: Task) -> bool:
        """Whether a vertex of low degree can be in no best answer, as in the plain problem with weights of 64 bits."""
        is_plain = task.problem == "densest" and all(task.options[name] is None for name in task.definition.variants)
        rows = self.rows
        return (
            is_plain
            and rows is not None
            and not self.afresh
            and self.data.has_plain_density
            and (rows.weights is None or not is_wide(rows.weights))
        )

    def _graph(self, rows: Rows, chosen: Array) -> tuple[Graph, Array]:
        """What the recipe makes of some rows, on just the vertices that are left in them."""
        rows, whole = self._recipe.run(rows.take(chosen)), cast("Graph", self.graph)
        is_directed = whole.directed and whole.sides is None
        options = InputOptions({"directed": is_directed, "signed": True, "duplicates": rows.duplicates})
        ends = np.stack([rows.tails, rows.heads]).T
        graph = Graph.from_edges(ends, rows.weights, unit=rows.unit, two_way=rows.two_way, options=options)
        if graph.signed and rows.sign_rule:
            graph = graph.with_weights(rows.sign_rule)
        graph.warnings = ()
        labels = graph.labels
        return graph, np.arange(len(labels)) if isinstance(labels, range) else np.asarray(labels)

    def _dressed(self, graph: Graph, vertices: Array) -> Graph:
        """With the labels and sides that its vertices have in the whole."""
        whole = cast("Graph", self.graph)
        graph = graph.with_labels(whole.labels_of(vertices))
        if whole.sides is not None:
            graph = graph.with_sides(whole.sides[vertices], whole.side_names)
        return graph.with_directions() if whole.directed else graph

    def ranks_among(self, ranks: Array, vertices: Array) -> Array:
        """Those whose rows have both ends among some vertices."""
        rows, chosen = cast("Rows", self.rows), self.order[ranks]
        inside = np.zeros(rows.n, np.bool_)
        inside[vertices] = True
        return np.asarray(ranks[inside[rows.tails[chosen]] & inside[rows.heads[chosen]]])

    def used(self, part: Result | Group, members: Array) -> Array:
        """The ranks of the rows that count towards an answer."""
        ranks = np.arange(*part.sections["window_rows"])
        if self.rows is None or self.graph is None:
            return ranks[self.data.mask_of(members)[self.order[ranks]]]
        if not self.afresh:
            return self._between(self.ranks_among(ranks, members), part, self.graph)
        step, labels = self.afresh[0], self.graph.labels_of(members)
        if step.behind:
            rows, behind = self.rows.take(self.order[ranks]), step.behind
            sets = [labels] if part.edges is None else list(map(list, part.edges))
            return ranks[np.any([behind(rows, each) for each in sets], axis=0)] if sets else ranks[:0]
        source = cast("Graph", step.source)
        try:
            return self._between(self.ranks_among(ranks, source.numbers_of(labels)), part, source)
        except InputError:  # The step made vertices of its own, and does not say from which rows.
            return ranks

    def _between(self, ranks: Array, part: Result | Group, graph: Graph) -> Array:
        """Of the rows among an answer's members, those of its edges or arcs. `graph` has the rows' vertex numbers."""
        rows = self._lean_rows.take(self.order[ranks])
        counts = rows.tails != rows.heads
        if part.edges is not None:
            ends = graph.numbers_of(label for edge in part.edges for label in edge).reshape(-1, 2)
            pairs = np.sort(ends, axis=1) @ (rows.n, 1)
            listed = np.minimum(rows.tails, rows.heads).astype(np.int64) * rows.n + np.maximum(rows.tails, rows.heads)
            counts &= np.isin(listed, pairs)
        elif part.is_squared and part.sides and graph.sides is None:
            sources, targets = (graph.mask_of(graph.numbers_of(side)) for side in part.sides)
            backwards = sources[rows.heads] & targets[rows.tails] & (False if rows.two_way is None else rows.two_way)
            counts &= (sources[rows.tails] & targets[rows.heads]) | backwards
        return np.asarray(ranks[counts])

    def without(self, group: Group) -> Input | None:
        """The other rows, so that a group's members may come back at another time."""
        if self.rows is None or self.graph is None:
            return None
        is_left = np.ones(len(self.order), np.bool_)
        is_left[self.order[self.used(group, np.asarray(group.indices))]] = False
        return self.graph.with_rows(self.rows.take(np.flatnonzero(is_left)))

    def shuffled(self, random: np.random.Generator) -> Input:
        table = cast("Table", self._table).part(random.permutation(len(self.order)))
        if self.rows is None or self.graph is None:
            return self.data.with_table(table)
        return self.graph.with_rows(replace(self.rows, table=table))


def is_too_small(task: Task, data: Input) -> bool:
    """A problem may refuse an input for its size alone. For a window, that only means that it has no answer."""
    try:
        task.definition.validate(task.about(data))
    except InputError:
        return True
    return False


def log_of(task: Task) -> Log:
    return task.remember("logs: the log", lambda: Log(task))
