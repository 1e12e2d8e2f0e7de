"""The rows of several files as those of one, so that windows and other steps work on a folder too."""

from __future__ import annotations

import math
from bisect import bisect_right
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import accumulate
from typing import Any

import numpy as np

from densest.jit import Array, frozen
from densest.kernels import Integers, Wide
from densest.plugin import Rows, Table


def stacked(n: int, pieces: list[tuple[Rows | None, Array]]) -> Rows | None:
    """Each piece has its rows, and the number that each of its vertices has in the whole. None if one has no rows."""
    numbered = [(rows, number) for rows, number in pieces if rows is not None and rows.two_way is not None]
    if not pieces or len(numbered) < len(pieces):
        return None
    parts = [rows for rows, _ in numbered]
    starts = [0, *accumulate(map(len, parts))]

    def locate(row: int) -> str:
        place = bisect_right(starts, row) - 1
        return parts[place].locate(row - starts[place])

    tables = [rows.table for rows in parts if rows.table is not None]
    table = None
    if len(tables) == len(parts):
        cells = cache(lambda column: [cell for each in tables for cell in _column(each, tables[0], column)])
        table = tables[0].changed(height=starts[-1], cells=cells, locate=locate)
    unit = Fraction(1, math.lcm(*(rows.unit.denominator for rows in parts)))
    return replace(
        parts[0],
        n=n,
        tails=frozen(np.concatenate([number[rows.tails] for rows, number in numbered]).astype(np.int32)),
        heads=frozen(np.concatenate([number[rows.heads] for rows, number in numbered]).astype(np.int32)),
        weights=None if parts[0].weights is None else _weights(parts, unit),
        unit=unit,
        two_way=_two_way(parts),
        locate=locate,
        table=table,
    )


def _column(table: Table, first: Table, column: int) -> list[Any]:
    """The cells that go under a column of the first file: by its name, or else by its position."""
    if first.names and table.names and list(table.names) != list(first.names):
        found = table.find(first.names[column])
    else:
        found = column if column < table.width else None
    return [None] * table.height if found is None else table.objects(found)


def _weights(parts: list[Rows], unit: Fraction) -> Integers:
    arrays = [(np.asarray(rows.weights), int(rows.unit / unit)) for rows in parts]
    if sum(int(abs(weights).sum()) * factor + factor for weights, factor in arrays) < 2**61:
        return np.concatenate([weights * factor for weights, factor in arrays])
    return Wide.of(np.concatenate([weights.astype(object) * factor for weights, factor in arrays]))


def _two_way(parts: list[Rows]) -> bool | Array | None:
    if all(rows.two_way is parts[0].two_way and isinstance(rows.two_way, bool) for rows in parts):
        return parts[0].two_way
    return np.concatenate([np.broadcast_to(np.asarray(rows.two_way), len(rows)) for rows in parts])
