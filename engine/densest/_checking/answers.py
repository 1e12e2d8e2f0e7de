"""What an answer is worth, and what a certificate proves, worked out from the input alone."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

from densest._base.errors import InputError, VerificationError
from densest._base.notes import Note
from densest._inputs.graph import Graph
from densest._plugins.contracts import Answer
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace
from densest._results.parts import Certificate
from densest.jit import Array
from densest.kernels import Wide


def checked_density(workspace: Workspace, task: Task, answer: Answer) -> Fraction:
    """Recompute feasibility and value from the input."""
    vertices = _ascending(answer.vertices, task.data.n)
    edges = None if answer.edges is None else _vertex_numbers(answer.edges, task.data.n, "edges").reshape(-1, 2)
    sides = None
    if answer.sides is not None:
        first, second = sides = _ascending(answer.sides[0], task.data.n), _ascending(answer.sides[1], task.data.n)
        if not np.array_equal(np.union1d(first, second), vertices):
            raise VerificationError("the sides together are not the answer's vertices")
    _compare_with_view(workspace, vertices)
    density = workspace.request.problem.evaluate(task, replace(answer, vertices=vertices, edges=edges, sides=sides))
    return density if isinstance(density, Rational) else _inexact(workspace, task.problem, density)


def _compare_with_view(workspace: Workspace, vertices: Array) -> None:
    """Bounds on a view's graph hold for the input only if both weigh a set alike."""
    view, data = workspace.graph, workspace.data
    weight = data.weight_of(vertices) if isinstance(view, Graph) and data.has_plain_density else None
    if isinstance(view, Graph) and weight is not None and weight != view.weight_of(vertices):
        raise VerificationError("the input and its graph view weigh the answer differently; set its density_meaning")


def _inexact(workspace: Workspace, problem: str, density: object) -> Fraction:
    advice = (
        f"The problem {problem!r} returned {type(density).__name__} from evaluate. Return the density as a Fraction."
        " If an option's float got into it, parse that option with densest.plugin.exact_number."
    )
    if not isinstance(density, float):
        raise InputError(advice)
    workspace.warn(Note("plugin-mistake", advice))
    return Fraction(density)


def _ascending(values: Any, n: int) -> Array:
    vertices = np.sort(_vertex_numbers(values, n, "vertices"))
    if vertices.ndim != 1 or (vertices[1:] == vertices[:-1]).any():
        raise VerificationError("the answer lists a vertex twice")
    return vertices


def certified_bound(workspace: Workspace, task: Task, certificate: Certificate) -> Fraction | None:
    """The bound that a certificate proves; None if it proves that nothing is feasible."""
    checker = workspace.request.registry.checkers.get(certificate.kind)
    if checker is None:
        raise VerificationError(f"no installed plugin checks certificates of the kind {certificate.kind!r}")
    is_plain = workspace.request.problem.measure(task.options) is None
    if not (is_plain if checker.problems is None else task.problem in checker.problems):
        raise VerificationError(f"a certificate of the kind {certificate.kind!r} proves nothing about {task.problem}")
    if (checker.plain or checker.problems is None) and not task.data.has_plain_density:
        raise VerificationError(
            f"a certificate of the kind {certificate.kind!r} proves nothing about this input's density"
        )
    if task.data.signed and not checker.signed:
        raise VerificationError(f"a certificate of the kind {certificate.kind!r} proves nothing with negative weights")
    for name in certificate.arrays:
        if not _holds_integers(certificate.integers(name)):
            raise VerificationError(f"the certificate's {name!r} is not a flat array of integers")
    return checker.check(task, certificate)


def _holds_integers(array: object) -> bool:
    if not isinstance(array, np.ndarray) or array.ndim != 1:
        return isinstance(array, Wide)
    return array.dtype.kind == "i" or (array.dtype.hasobject and set(map(type, array.tolist())) <= {int})


def _vertex_numbers(values: Any, n: int, what: str) -> Array:
    array = np.asarray(values)
    if array.size and (array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= n):
        remedy = {"b": "; np.flatnonzero gives those of a mask", "U": "; numbers_of gives those of labels"}.get(
            array.dtype.kind, ""
        )
        raise VerificationError(f"the answer's {what} are not vertex numbers from 0 to {n - 1}{remedy}")
    return array.astype(np.int64)
