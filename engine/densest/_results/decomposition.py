"""The density decomposition, as users get it."""

from __future__ import annotations

import csv
import io
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from densest._base.errors import VerificationError
from densest._base.files import protecting, replacing
from densest._base.text import counted, spreadsheet_text
from densest._inputs.graph import Graph
from densest.jit import Array
from densest.kernels import sums_by

_COLUMNS = ("vertex", "layer", "density", "density_exact")


@dataclass(frozen=True, repr=False, eq=False)
class Decomposition:
    """Layer 1 is the densest subgraph. Each later layer is the densest once its edges to earlier layers count too."""

    vertices: list[Hashable]
    """Every label, by layer."""
    layers: Array
    """The layer of each of `vertices`, from 1."""
    densities: list[Fraction]
    """The density of each layer, which is the local density of its vertices."""
    warnings: list[str]
    _files: frozenset[Path] = frozenset()

    def rows(self) -> Iterator[tuple[Hashable, int, float, Fraction]]:
        """The table: vertex, layer, density and exact density."""
        for vertex, layer in zip(self.vertices, self.layers.tolist(), strict=True):
            yield vertex, layer, float(self.densities[layer - 1]), self.densities[layer - 1]

    def to_dict(self) -> dict[str, list[Any]]:
        """The table by column, as `pandas.DataFrame` takes it."""
        rows = list(self.rows())
        return {name: [row[place] for row in rows] for place, name in enumerate(_COLUMNS)}

    def to_csv(self) -> str:
        """The table as text."""
        text = io.StringIO()
        rows = ((spreadsheet_text(vertex), *rest) for vertex, *rest in self.rows())
        csv.writer(text, lineterminator="\n").writerows([_COLUMNS, *rows])
        return text.getvalue()

    def save(self, path: str | PathLike[str]) -> None:
        """Write the table as CSV. An old file is replaced whole or not at all."""
        text = self.to_csv()
        with protecting(self._files), replacing(path) as stream:
            stream.write(text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace"))

    def __repr__(self) -> str:
        return (
            f"<decomposition of {counted(len(self.vertices), 'vertex')} into {counted(len(self.densities), 'layer')}>"
        )


def measured(graph: Graph, layer: Array, warnings: list[str], files: frozenset[Path] = frozenset()) -> Decomposition:
    """Work out the densities from the layers alone, counted from 0: an edge belongs to the later of its ends."""
    if len(layer) != graph.n or layer.min(initial=0) < 0 or not (size := np.bincount(layer)).all():
        raise VerificationError("the layers do not partition the vertices")
    weights = np.ones(graph.m, np.int64) if graph.integers is None else graph.integers
    weight = sums_by(weights, np.maximum(layer[graph.tails], layer[graph.heads]), len(size))
    densities = [
        Fraction(total, count) * graph.unit for total, count in zip(weight.tolist(), size.tolist(), strict=True)
    ]
    if densities != sorted(set(densities), reverse=True):
        raise VerificationError("the layers' densities do not fall")
    order = np.argsort(layer, kind="stable")
    return Decomposition(graph.labels_of(order), layer[order] + 1, densities, warnings, files)
