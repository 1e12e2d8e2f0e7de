"""Vertex weights, which replace the count in a density's denominator, and bonuses, which add to its numerator."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from densest._base.errors import InputError
from densest._base.limits import Limits
from densest._base.options import InputOptions, Option, flag
from densest._inputs.base import json_label
from densest._inputs.source import Source
from densest._inputs.weights import as_written, scaled_integers
from densest._plugins.workspace import Workspace
from densest.jit import Array


class VertexValues(NamedTuple):
    """Vertex v has the value `integers[v] * unit`."""

    integers: Array
    unit: Fraction

    def total(self, vertices: Array) -> Fraction:
        return int(self.integers[vertices].sum()) * self.unit


class Measure(NamedTuple):
    bonuses: VertexValues
    weights: VertexValues

    def density(self, inner_weight: Fraction, vertices: Array) -> Fraction:
        return (inner_weight + self.bonuses.total(vertices)) / self.weights.total(vertices)


def _number(value: Any) -> Any:
    """A saved result holds a Fraction as text."""
    is_ratio = isinstance(value, str) and re.fullmatch(r"\d+/[1-9]\d*", value)
    return Fraction(value) if is_ratio else as_written(value)


def _file_or_pairs(value: Any) -> str | list[list[Any]]:
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    try:
        pairs = value.items() if hasattr(value, "items") else value
        return [[json_label(label), _number(number)] for label, number in pairs]
    except (TypeError, ValueError):
        raise ValueError("a file of labels and numbers, or a mapping from label to number") from None


VERTEX_OPTIONS = (
    Option(
        "vertex_weights",
        "Divide by these, not by the count: a table of label and number.",
        _file_or_pairs,
        "FILE",
        names_file=True,
    ),
    Option(
        "vertex_bonuses",
        "Add these to the edge weight: a table of label and number.",
        _file_or_pairs,
        "FILE",
        names_file=True,
    ),
)


def has_vertex_values(options: Mapping[str, Any]) -> bool:
    return any(options.get(option.name) is not None for option in VERTEX_OPTIONS)


def measure_of(workspace: Workspace) -> Measure:
    weights = _values(workspace, "vertex_weights", None)
    for vertex in np.flatnonzero(weights.integers == 0)[:1]:
        raise InputError(
            f"The vertex {workspace.data.labels[vertex]!r} has the weight 0. Vertex weights must be positive."
        )
    return Measure(_values(workspace, "vertex_bonuses", 0), weights)


def _values(workspace: Workspace, name: str, default: int | None) -> VertexValues:
    given, data = workspace.request.options.get(name), workspace.data
    if given is None:
        return VertexValues(np.full(data.n, 1 if default is None else default), Fraction(1))
    origin, key = (given, str) if isinstance(given, str) else (flag(name), lambda label: repr(json_label(label)))
    if isinstance(given, str):
        source = Source(given, Limits.of(InputOptions(workspace.request.reading.values)))
        given = workspace.request.registry.ask("read_vertex_values", workspace.warnings, source=source)
        if given is None:
            raise InputError(" ".join([f"No plugin in use read {origin}.", *workspace.warnings]))
    labels = data.labels_of(np.arange(data.n))
    number = {key(label): vertex for vertex, label in enumerate(labels)}
    values: dict[int, Any] = {}
    for label, value in given:
        if key(label) not in number and workspace.is_derived:
            continue
        if key(label) not in number:
            raise InputError(f"{origin}: the input has no vertex {label!r}. Correct the label or drop it.")
        if values.setdefault(number[key(label)], value) is not value:
            raise InputError(f"{origin}: the vertex {label!r} is listed twice. Keep one of its rows.")
    if default is None and len(values) < data.n:
        missing = next(label for vertex, label in enumerate(labels) if vertex not in values)
        raise InputError(f"{origin}: the vertex {missing!r} has no weight. Give one for every vertex.")
    column = [values.get(vertex, default) for vertex in range(data.n)]
    integers, unit = scaled_integers(column, lambda vertex: f"{origin}, vertex {labels[vertex]!r}")
    return VertexValues(np.asarray(integers), unit)
