"""Runs HiGHS on a PuLP problem, quietly and within a task's time. Works alike on PuLP 3.3 and 4."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

import highspy
import numpy as np
import pulp

from densest import NoSolverError
from densest.jit import Array
from densest.plugin import Stopped, Task

_T = TypeVar("_T")
_Callback = highspy.cb.HighsCallbackType
_INTERRUPTS = [_Callback.kCallbackSimplexInterrupt, _Callback.kCallbackIpmInterrupt, _Callback.kCallbackMipInterrupt]


def until_stopped(task: Task, items: Iterable[_T]) -> Iterator[_T]:
    """Yield the items, or raise Stopped. Building a large program takes long enough to need this."""
    for item in items:
        if task.stop[0]:
            raise Stopped
        yield item


def optimise(task: Task, problem: Any, **highs_options: object) -> None:
    """Solve to optimality, or raise Stopped. `problem.solverModel` then holds what HiGHS found."""

    def interrupt(_kind: int, _message: str, _state: object, request: Any, _user_data: object) -> None:
        request.user_interrupt = bool(task.stop[0])

    if task.stopped:
        raise Stopped
    limit = task.seconds_left if math.isfinite(task.seconds_left) else None
    problem.solve(
        pulp.HiGHS(
            msg=False,
            timeLimit=limit,
            callbackTuple=(interrupt, None),
            callbacksToActivate=_INTERRUPTS,
            **highs_options,
        )
    )
    # PuLP 3 calls an interrupted run optimal, so the status comes from HiGHS itself.
    status = problem.solverModel.getModelStatus()
    if status in (highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kInterrupt):
        raise Stopped
    if status != highspy.HighsModelStatus.kOptimal:
        raise NoSolverError(f"HiGHS ended with the status {problem.solverModel.modelStatusToString(status)!r}")


def values(variables: Iterable[Any]) -> Array:
    return np.array([variable.varValue for variable in variables], np.float64)


def prices(problem: Any) -> Array:
    """The size of each constraint's dual value, in the order in which the constraints were added."""
    return np.abs(np.array(problem.solverModel.getSolution().row_dual, np.float64))
