"""A k-connected piece of a small dense part, if there is one. To find one elsewhere is the solvers' work."""

from __future__ import annotations

from fractions import Fraction

from densest.kernels import uphill_loads
from densest.plugin import Answer, Task
from densest_connectivity._kinds import among, density, kind_of

_ROOM = 2**58
_CROWDS = (64, 512, 4_096)


def piece_of_a_crowd(task: Task) -> Answer:
    bound = None if task.data.weighted else Fraction(task.data.n - 1, 2)
    if (graph := task.data.own_graph()) is not None:
        rounded = graph.rounded_up(_ROOM)
        bound = int(uphill_loads(rounded.edges).max()) * rounded.unit
    task.offer(Answer(bound=bound))
    for size in _CROWDS:
        vertices = task.crowd(size)
        kind = kind_of(task.problem, task.subgraph(vertices), task.stop)
        edges = kind.graph.exact_edges
        if pieces := kind.pieces(edges, kind.level(task.options["k"])):
            return Answer(vertices[max(pieces, key=lambda piece: density(among(edges, piece)))], bound)
        if task.stopped or size >= task.data.n:
            break
    return Answer(bound=bound)
