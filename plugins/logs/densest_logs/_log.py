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
from densest.kernels import Integers, is_wide
from densest.plugin import Input, InputOptions, Rows, Task
from densest_logs._clock import Clock, clock_of


class Part(NamedTuple):
    """The input of some rows. Its vertex `i` is `vertices[i]` of the whole."""

    data: Input
    vertices: Array


class Log:
    """The rows are edges, or for disks and the like the vertices themselves. A row's *rank* is its place in time."""

    def __init__(self, task: Task) -> None:
        self.data, self.graph = task.data, task.data.own_graph()
        self.rows: Rows | None = None if self.graph is None else self.graph.rows
        reading = self.data.reading_options or {}
        if reading.get("project") or reading.get("together"):
            raise InputError(
                "--window needs a time for each edge, and a projected edge has none. Use --together alone."
            )
        table = self.data.table if self.graph is None else None if self.rows is None else self.rows.table
        self.clock: Clock = clock_of(self.data, table, "--window")
        ticks = self.clock.times.ticks
        self.order = np.arange(len(ticks)) if (ticks[1:] >= ticks[:-1]).all() else np.argsort(ticks, kind="stable")
        """The row of each rank."""
        self.ticks = ticks[self.order]
        span = int(self.ticks[-1]) - int(self.ticks[0]) if len(ticks) else 0
        self.width = min(self.clock.ticks_in(task.options["window"], "--window"), Fraction(span + 1))
        self.steps: list[Fraction] = []
        """Where the windows of a timeline start. Only the user's own log has any, not a part or a shuffled copy."""
        self._negative = reading.get("negative")
        self.is_monotone = task.definition.monotone
        self.grows = self.is_monotone and self._only_grows()
        """Whether more rows never make a lower optimum, so that a run of rows bounds each window inside it."""

    def _only_grows(self) -> bool:
        rows = self.rows
        return (
            rows is None
            or rows.weights is None
            or not (rows.duplicates in ("min", "first") or (rows.weights < 0).any())
        )

    def windows(self, every: bool = False) -> tuple[Array, Array]:
        """The ranks at which each window's rows begin and end. One inside another is left out if that is safe."""
        ticks, length = self.ticks, math.ceil(self.width)
        starts = np.flatnonzero(np.append(True, ticks[1:] != ticks[:-1])[: len(ticks)])
        stops = np.searchsorted(ticks, ticks[starts] + length)
        if self.grows and not every:
            is_new = np.diff(stops, prepend=0) > 0
            return starts[is_new], stops[is_new]
        # A window may also begin between rows, and so end just before one.
        others = np.searchsorted(ticks, ticks[starts] - math.floor(self.width))
        runs = np.unique(np.column_stack([np.append(starts, others), np.append(stops, starts)]), axis=0)
        runs = runs[runs[:, 0] < runs[:, 1]]
        return runs[:, 0], runs[:, 1]

    def window(self, start: int, stop: int) -> Part:
        """The input of one window's rows, with the vertices that they touch."""
        chosen = np.sort(self.order[start:stop])
        if self.rows is None or self.graph is None:
            return Part(self.data.subset(chosen), chosen)
        rows = self.rows
        graph, vertices = self._graph(chosen, None if rows.weights is None else rows.weights[chosen], rows.duplicates)
        if graph.signed and self._negative == "drop":
            graph = graph.positive_part()
        elif graph.signed and self._negative == "abs":
            graph = graph.with_weights(lambda weights: (_sizes(weights), np.ones(len(weights), np.bool_)))
        return Part(self._dressed(graph, vertices), vertices)

    def ceiling(self, ranks: Array, labelled: bool = True) -> Part:
        """An input whose optimum is at least that of every window among these rows."""
        chosen = self.order[ranks]
        if self.rows is None:
            return Part(self.data.subset(chosen := np.sort(chosen)), chosen)
        weights = None if self._greatest is None else self._greatest[chosen]
        graph, vertices = self._graph(chosen, weights, None if weights is None else self._rule)
        return Part(self._dressed(graph, vertices) if labelled else graph, vertices)

    @property
    def _rule(self) -> str:
        return "sum" if cast("Rows", self.rows).duplicates == "sum" else "max"

    @cached_property
    def _greatest(self) -> Integers:
        """The most that each row can add to its pair."""
        weights = cast("Rows", self.rows).weights
        if weights is None or not (weights < 0).any():
            return weights
        return _sizes(weights) if self._negative == "abs" else weights * np.where(weights < 0, 0, 1)

    def can_prune(self, task: Task) -> bool:
        """Whether a vertex of low degree can be in no best answer, as in the plain problem with weights of 64 bits."""
        is_plain = task.problem == "densest" and all(task.options[name] is None for name in task.definition.variants)
        rows = self.rows
        return (
            is_plain
            and rows is not None
            and self.data.has_plain_density
            and (rows.weights is None or not is_wide(rows.weights))
        )

    def _graph(self, chosen: Array, weights: Integers, duplicates: str | None) -> tuple[Graph, Array]:
        rows, whole = cast("Rows", self.rows), cast("Graph", self.graph)
        is_directed = whole.directed and whole.sides is None
        options = InputOptions({"directed": is_directed, "negative": "keep", "duplicates": duplicates})
        ends = np.empty((2, len(chosen)), np.int32)
        rows.tails.take(chosen, out=ends[0], mode="clip")
        rows.heads.take(chosen, out=ends[1], mode="clip")
        two_way = rows.two_way[chosen] if isinstance(rows.two_way, np.ndarray) else rows.two_way
        graph = Graph.from_edges(ends.T, weights, unit=rows.unit, two_way=two_way, options=options)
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
        rows, chosen, inside = cast("Rows", self.rows), self.order[ranks], self.data.mask_of(vertices)
        return np.asarray(ranks[inside[rows.tails[chosen]] & inside[rows.heads[chosen]]])

    def used(self, part: Result | Group, members: Array) -> Array:
        """The ranks of the rows that count towards an answer."""
        ranks = np.arange(*part.sections["window_rows"])
        if self.rows is None or self.graph is None:
            return ranks[self.data.mask_of(members)[self.order[ranks]]]
        ranks = self.ranks_among(ranks, members)
        rows = replace(self.rows, table=None).take(self.order[ranks])
        counts = rows.tails != rows.heads
        if part.edges is not None:
            ends = self.graph.numbers_of(label for edge in part.edges for label in edge)
            counts &= np.isin(
                self.graph.edge_numbers(rows.tails, rows.heads), self.graph.edge_numbers(ends[::2], ends[1::2])
            )
        elif part.is_squared and part.sides and self.graph.sides is None:
            sources, targets = (self.graph.mask_of(self.graph.numbers_of(side)) for side in part.sides)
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
        table = self.clock.table.part(random.permutation(len(self.order)))
        if self.rows is None or self.graph is None:
            return self.data.with_table(table)
        return self.graph.with_rows(replace(self.rows, table=table))


def _sizes(weights: Integers) -> Integers:
    return weights * np.where(weights < 0, -1, 1)


def is_too_small(task: Task, data: Input) -> bool:
    """A problem may refuse an input for its size alone. For a window, that only means that it has no answer."""
    try:
        task.definition.validate(task.about(data))
    except InputError:
        return True
    return False


def log_of(task: Task) -> Log:
    return task.remember("logs: the log", lambda: Log(task))
