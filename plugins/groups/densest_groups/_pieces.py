"""The best connected piece of an answer."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

import numpy as np

from densest import Graph, Hypergraph, Result, VerificationError
from densest.kernels import components, degrees, sums_by
from densest.plugin import Inner, Task


def best_piece(task: Task, inner: Inner, found: Result) -> Result:
    """An answer stays whole if no component of it is feasible and as good."""
    vertices = found.indices
    if vertices is None or (found.density or 0) <= 0 or not (task.has_graph or isinstance(task.data, Hypergraph)):
        return found
    among = task.data.subset(vertices)
    graph = _chained(among) if isinstance(among, Hypergraph) else task.about(among).graph
    count, component = components(graph.exact_edges)
    if count == 1:
        return found
    doubled, size = sums_by(degrees(graph.exact_edges), component, count).tolist(), np.bincount(component).tolist()
    for each in sorted(range(count), key=lambda each: (-Fraction(int(doubled[each]), size[each]), -size[each])):
        with suppress(VerificationError):
            part = inner.narrowed(found, vertices[component == each])
            if (part.scores[0] or 0) >= (found.scores[0] or 0):
                return part
    return found


def _chained(hypergraph: Hypergraph) -> Graph:
    """A graph with the same components: each hyperedge's first member is joined to the others."""
    firsts = np.repeat(hypergraph.members[hypergraph.start[:-1]], np.diff(hypergraph.start))
    return Graph(hypergraph.n, firsts, hypergraph.members)


def must_be_connected(task: Task) -> bool:
    """With a least size, the best group may well be in pieces."""
    is_unlimited = task.problem == "densest" and not task.options["min_size"]
    return is_unlimited and task.has_graph and task.data.has_plain_density


def check_connected(task: Task, result: Result) -> None:
    if must_be_connected(task) and (result.density or 0) > 0:
        among = task.data.subset(np.sort(task.data.numbers_of(result.vertices)))
        if components(task.about(among).graph.exact_edges)[0] != 1:
            raise VerificationError("the group is not connected")
