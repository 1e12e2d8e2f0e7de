"""More than one answer: disjoint groups, each the densest in what the earlier ones leave."""

from __future__ import annotations

from dataclasses import fields, replace

import numpy as np

from densest import Group, InputError, Interrupted, NoSolverError, Result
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
            first, chosen = first if groups else found, left.vertices[found.indices]
            groups.append(replace(Group(**{name: getattr(found, name) for name in GROUP_FIELDS}), indices=chosen))
            if len(groups) == count or is_interrupted or not (left := left.without(groups[-1], inner)).data.n:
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
