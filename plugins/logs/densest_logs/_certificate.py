"""The certificate that no window is denser, and its check.

It lists runs of rows, by their ranks in time. A *leaf* is a run with a certificate for the input of its rows, and every
window must lie within a leaf. More rows never lower the optimum, so the highest of the leaves' bounds holds for all.

In the plain problem a run also has a `least` degree. Vertices below it are removed again and again, each taking the
edges that it still has, so none holds more than `least` - 1. The runs inside start from the rows that are left, and a
leaf that is left with nothing needs no certificate.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple, cast

import numpy as np

from densest import Graph, VerificationError
from densest.jit import Array, kernel
from densest.kernels import Adjacency
from densest.plugin import Certificate, Inner, Rows, Task
from densest_logs._log import Log
from densest_logs._plain_windows import PlainWindows

KIND = "windows"
_FIELDS = ("starts", "stops", "least", "roles")
_ENCLOSING, _EMPTIED, _RUN, _WINDOW = range(4)


class Range(NamedTuple):
    start: int
    stop: int
    least: int
    is_window: bool
    """Its certificate is about one window as it is, and not about the greatest weights that its pairs could have."""
    is_leaf: bool
    certificate: Certificate | None


def packed(ranges: list[Range]) -> Certificate:
    """The leaves' arrays are joined end to end, as `KIND.NAME`, with their lengths in `KIND.NAME.lengths`."""
    kinds = sorted({each.certificate.kind for each in ranges if each.certificate})
    columns = zip(*((each.start, each.stop, each.least, _role(each)) for each in ranges), strict=True)
    arrays = {name: np.array(column, np.int64) for name, column in zip(_FIELDS, columns, strict=True)}
    for kind in kinds:
        own = [each.certificate if each.certificate and each.certificate.kind == kind else None for each in ranges]
        for name in sorted({name for each in own if each for name in each.arrays}):
            parts = [each.arrays.get(name) if each else None for each in own]
            arrays[f"{kind}.{name}"] = np.concatenate([np.arange(0), *(part for part in parts if part is not None)])
            arrays[f"{kind}.{name}.lengths"] = np.array([-1 if part is None else len(part) for part in parts], np.int64)
    return Certificate(KIND, arrays)


def _role(run: Range) -> int:
    return _ENCLOSING if not run.is_leaf else _EMPTIED if not run.certificate else _WINDOW if run.is_window else _RUN


def _unpacked(certificate: Certificate) -> list[Range]:
    arrays = certificate.arrays
    _require(certificate.kind == KIND and set(_FIELDS) <= set(arrays), "it is not about windows")
    count = len(arrays["starts"])
    _require(all(len(arrays[name]) == count for name in _FIELDS), "its arrays have the wrong lengths")
    inner: list[tuple[str, dict[str, Array]] | None] = [None] * count
    for key in (key for key in arrays if f"{key}.lengths" in arrays):
        (kind, _, name), lengths, offset = key.partition("."), arrays[f"{key}.lengths"].tolist(), 0
        _require(len(lengths) == count, "its arrays have the wrong lengths")
        for place, length in enumerate(lengths):
            if length >= 0:
                own = inner[place] = inner[place] or (kind, {})
                own[1][name], offset = arrays[key][offset : offset + length], offset + length
    runs = zip(*(arrays[name].tolist() for name in _FIELDS), inner, strict=True)
    return [
        Range(start, stop, least, role == _WINDOW, role != _ENCLOSING, own and Certificate(*own))
        for start, stop, least, role, own in runs
    ]


def proven_bound(task: Task, inner: Inner, log: Log, certificate: Certificate) -> Fraction | None:
    """None if no window has a feasible answer. Raises VerificationError."""
    ranges, bounds = _unpacked(certificate), list[Fraction | None]()
    _require(all(0 <= each.start < each.stop <= len(log.ticks) for each in ranges), "a run is outside the log")
    _check_cover(log, [each for each in ranges if each.is_leaf])
    enclosing: list[tuple[Range, Array]] = []
    for run in ranges:
        if run.is_window and run.certificate:
            bounds.append(inner.bound(log.window(run.start, run.stop).data, run.certificate))
            continue
        _require(log.is_monotone, "a run of rows bounds no window in this problem")
        while enclosing and not enclosing[-1][0].start <= run.start < run.stop <= enclosing[-1][0].stop:
            enclosing.pop()
        ranks = enclosing[-1][1] if enclosing else np.arange(run.start, run.stop)
        ranks = ranks[slice(*np.searchsorted(ranks, (run.start, run.stop)))]
        if run.least:
            _require(log.can_prune(task) and 0 < run.least < 2**62, "low degrees prove nothing in this problem")
            bounds.append((run.least - 1) * cast("Rows", log.rows).unit)
            ranks = _pruned(log, ranks, run.least)
        if not run.is_leaf:
            enclosing.append((run, ranks))
        elif run.certificate:
            bounds.append(inner.bound(log.ceiling(ranks, labelled=not log.can_prune(task)).data, run.certificate))
        else:
            _require(run.least > 0 and not len(ranks), "a run has no certificate")
    return max((bound for bound in bounds if bound is not None), default=None)


def _check_cover(log: Log, leaves: list[Range]) -> None:
    runs = [(each.start, each.stop) for each in leaves if log.grows or not each.is_window]
    alone = {(each.start, each.stop) for each in leaves if each.is_window}
    if (rank := PlainWindows(log.ticks, log.width).first_outside(runs, alone)) is not None:
        _require(False, f"it leaves out the window from {log.clock.written(int(log.order[rank]))}")


def _pruned(log: Log, ranks: Array, least: int) -> Array:
    data, vertices = log.ceiling(ranks, labelled=False)
    graph = cast("Graph", data)
    weights = np.ones(graph.m, np.int64) if graph.weights is None else np.array(graph.weights)
    in_own_unit = math.ceil(least * cast("Rows", log.rows).unit / graph.unit)
    return log.ranks_among(ranks, vertices[_survivors(graph.adjacency, weights, min(in_own_unit, 2**62))])


@kernel
def _survivors(arcs: Adjacency, weights: Array, least: int) -> Array:
    start, neighbour, edge = arcs
    n = len(start) - 1
    held, is_left, doomed, count = np.zeros(n, np.int64), np.ones(n, np.bool_), np.empty(n, np.int64), 0
    for vertex in range(n):
        for arc in range(start[vertex], start[vertex + 1]):
            held[vertex] += weights[edge[arc]]
        if held[vertex] < least:
            is_left[vertex], doomed[count], count = False, vertex, count + 1
    while count:
        count -= 1
        vertex = doomed[count]
        for arc in range(start[vertex], start[vertex + 1]):
            other = neighbour[arc]
            held[other] -= weights[edge[arc]]
            if is_left[other] and held[other] < least:
                is_left[other], doomed[count], count = False, other, count + 1
    return is_left


def _require(condition: bool, complaint: str) -> None:
    if not condition:
        raise VerificationError(f"the certificate is invalid: {complaint}")
