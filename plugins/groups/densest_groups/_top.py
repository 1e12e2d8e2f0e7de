"""More than one answer: disjoint groups, each the densest in what the earlier ones leave."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import fields, replace
from fractions import Fraction

import numpy as np

from densest import Graph, Group, Hypergraph, InputError, Interrupted, NoSolverError, Result, VerificationError
from densest.jit import Array
from densest.kernels import components, degrees, sums_by
from densest.plugin import Inner, Note, Task
from densest_groups._leftover import Leftover

_ENDINGS = {"unknown": "time ran out", "infeasible": "nothing that is left meets the request"}
GROUP_FIELDS = tuple(field.name for field in fields(Group))
"""A result has each of these too."""


def with_groups(task: Task, inner: Inner) -> Result:
    """The result whose answer is the first group."""
    count, left = task.options["top"], Leftover.of(task.data, task.options["disjoint"])
    found, is_interrupted = _solved(inner, left)
    first, groups, why = found, list[Group](), ""
    try:
        while found.indices is not None and (found.density or 0) > 0:
            found = _best_component(task, inner, found, found.indices)
            first, chosen = first if groups else found, left.vertices[found.indices]
            groups.append(replace(Group(**{name: getattr(found, name) for name in GROUP_FIELDS}), indices=chosen))
            if len(groups) == count or is_interrupted or not (left := left.without(groups[-1])).data.n:
                break
            if left.shares_vertices and not task.about(found.input or task.data).weight_of(np.asarray(found.indices)):
                break  # It has only bonuses, so it would come again and again.
            task.progress(f"group {len(groups) + 1} of {count}")
            found, is_interrupted = _solved(inner, left)
    except KeyboardInterrupt:
        is_interrupted = True
    except (InputError, NoSolverError):  # What is left may be too small for the request.
        why = "what is left does not suit the request"
    result = replace(first, groups=groups)
    if is_interrupted:
        raise Interrupted(result)
    if len(groups) < count:
        why = why or _ENDINGS.get(
            found.status, "no edges are left" if task.problem == "densest" else "what is left has density 0"
        )
        task.warn(Note("fewer-groups", f"Found {len(groups)} of {count} groups: {why}.", found=len(groups)))
    return result


def _solved(inner: Inner, left: Leftover) -> tuple[Result, bool]:
    """The result, and whether the user interrupted."""
    try:
        return inner.solve(left.data), False
    except Interrupted as interruption:
        return interruption.result, True


def _best_component(task: Task, inner: Inner, found: Result, vertices: Array) -> Result:
    """Far-apart clusters that tie are several groups. An answer stays whole if no part is feasible and as good."""
    if found.input is None or not (task.has_graph or isinstance(found.input, Hypergraph)):
        return found
    among = found.input.subset(vertices)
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
