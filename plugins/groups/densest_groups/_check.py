"""Checks saved groups, each against what the earlier ones leave."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from densest import Group, Result, VerificationError
from densest.plugin import Certificate, Inner, Task, Verdict, counted
from densest_groups._leftover import Leftover
from densest_groups._pieces import must_be_connected
from densest_groups._top import GROUP_FIELDS


def check_groups(task: Task, result: Result, inner: Inner) -> Verdict:
    _check_list(task, result)
    verdict = inner.check(task.data, result)
    if not result.groups:
        return verdict
    _check_first(result, result.groups[0])
    is_connected = must_be_connected(task)
    left, unproven = Leftover.of(task.data, task.options["disjoint"]), 0
    end = time.monotonic() + inner.seconds
    for number, (earlier, group) in enumerate(zip(result.groups, result.groups[1:], strict=False), 2):
        left = left.without(earlier, inner)
        if not np.isin(np.asarray(group.indices), left.vertices).all():
            raise VerificationError("the groups overlap")
        try:
            found = inner.check(left.data, _claim(result, group, left), max(0.0, end - time.monotonic()))
        except VerificationError as error:
            raise VerificationError(f"group {number} is not {group.status} as stated: {error}") from None
        unproven += group.status == "optimal" and not found.proven
    apart = "share no edges" if left.shares_vertices else "are disjoint"
    verdict.append(f"The groups {apart}, and are {'connected and ' if is_connected else ''}as dense as stated.")
    if unproven:
        verdict.append(f"Not checked: the status 'optimal' of {counted(unproven, 'later group')}.")
    elif any(group.status == "optimal" for group in result.groups[1:]):
        verdict.append("A certificate for each proves the later groups that are called optimal.")
    return verdict


def _check_list(task: Task, result: Result) -> None:
    if len(result.groups) > task.options["top"]:
        raise VerificationError("the question does not ask for so many groups")
    if any(group.status not in ("optimal", "feasible") for group in result.groups):
        raise VerificationError("a group has a status that it cannot have")


def _check_first(result: Result, first: Group) -> None:
    """Earlier releases saved less of it than of the answer."""
    same = ["vertices", "status", "edges", *(["scores", "bound_kind"] if first.bound_kind else ["density_exact"])]
    if any(getattr(first, name) != getattr(result, name) for name in same):
        raise VerificationError("the first group is not the answer")
    for name in ("names", "sides"):
        if getattr(first, name) not in (None, getattr(result, name)):
            raise VerificationError(f"the {name} are not those of the answer, in the first group")
    for name, value in first.sections.items():
        if value != result.sections.get(name):
            raise VerificationError(f"the first group's {name} is not that of the answer")
    if first.bound_kind and not _are_same(first.certificate, result.certificate):
        raise VerificationError("the first group's certificate is not that of the answer")


def _are_same(one: Certificate | None, other: Certificate | None) -> bool:
    if one is None or other is None or one is other:
        return one is other
    is_alike = one.kind == other.kind and one.arrays.keys() == other.arrays.keys()
    return is_alike and all(np.array_equal(one.arrays[name], other.arrays[name]) for name in one.arrays)


def _claim(result: Result, group: Group, left: Leftover) -> Result:
    """A group as a result of its own."""
    claim = replace(result, groups=[], details={}, **{name: getattr(group, name) for name in GROUP_FIELDS})
    claim = replace(claim, indices=np.searchsorted(left.vertices, np.asarray(group.indices)))
    if group.bound_kind is None and group.status == "optimal":  # Earlier releases saved no bound for a group.
        return replace(claim, bound_kind="algorithm", upper_bound_exact=group.density_exact)
    return claim
