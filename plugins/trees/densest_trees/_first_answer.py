"""The heaviest edge is a path, a tree and a forest, and has more than half of the optimum's density."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest.plugin import Answer, Task

_CROWD = 50


def heaviest_edge(task: Task) -> Answer:
    n, graph = task.data.n, task.data.own_graph()
    bound = None if task.data.weighted else Fraction(n - 1, n)
    task.offer(alone := Answer(np.arange(1), bound, edges=np.empty((0, 2), np.int64)))
    vertices = task.crowd(_CROWD) if graph is None else None
    part = task.graph if vertices is None else task.subgraph(vertices)
    if not part.m:
        return alone
    edge = 0 if part.integers is None else int(part.integers.argmax())
    if graph is not None and graph.integers is not None:
        bound = int(graph.integers[edge]) * graph.unit * Fraction(n - 1, n)
    ends = np.array([part.tails[edge], part.heads[edge]], np.int64)
    ends = ends if vertices is None else vertices[ends]
    return Answer(ends, bound, edges=ends[None])
