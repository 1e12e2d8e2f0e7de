"""More than one answer: disjoint groups, each the densest in what the earlier ones leave."""

from __future__ import annotations

from dataclasses import fields, replace

import numpy as np

from densest import Group, InputError, Interrupted, NoSolverError, Result
from densest.plugin import Inner, Input, Note, Task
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
            first, chosen = first if groups else found, left.vertices[found.indices]
            groups.append(replace(Group(**{name: getattr(found, name) for name in GROUP_FIELDS}), indices=chosen))
            if len(groups) == count or is_interrupted or not (left := left.without(groups[-1], inner)).data.n:
                break
            if left.shares_vertices and not _has_edges(task, found):
                break  # It has only bonuses, so it would come again and again.
            task.progress(f"group {len(groups) + 1} of {count}")
            found, is_interrupted = _solved(inner, left)
    except KeyboardInterrupt:
        is_interrupted = True
    except (InputError, NoSolverError) as error:  # What is left may be too small for the request.
        why = f"what is left does not suit the request ({error})"
    result = replace(first, groups=groups)
    if is_interrupted:
        raise Interrupted(result)
    if len(groups) < count:
        why = why or _ending(task, found, left.data)
        task.warn(Note("fewer-groups", f"Found {len(groups)} of {count} groups: {why}.", found=len(groups)))
    return result


def _has_edges(task: Task, found: Result) -> bool:
    data = found.scope or found.input or task.data
    return bool(
        task.about(data).weight_of(data.numbers_of(found.vertices) if found.scope else np.asarray(found.indices))
    )


def _ending(task: Task, found: Result, rest: Input) -> str:
    if found.status in _ENDINGS:
        return _ENDINGS[found.status]
    graph = rest.own_graph()
    is_bare = not graph.m if graph else not rest.n or (task.problem == "densest" and not found.scope)
    return "no edges are left" if is_bare else "nothing that is left has a density above 0"


def _solved(inner: Inner, left: Leftover) -> tuple[Result, bool]:
    """The result, and whether the user interrupted."""
    try:
        return inner.solve(left.data), False
    except Interrupted as interruption:
        return interruption.result, True
