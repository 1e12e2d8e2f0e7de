"""The rows of several files as those of one, so that windows and other steps work on a folder too."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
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
    unit = Fraction(1, math.lcm(*(rows.unit.denominator for rows in parts)))
    return replace(
        parts[0],
        n=n,
        tails=frozen(np.concatenate([number[rows.tails] for rows, number in numbered]).astype(np.int32)),
        heads=frozen(np.concatenate([number[rows.heads] for rows, number in numbered]).astype(np.int32)),
        weights=None if parts[0].weights is None else _weights(parts, unit),
        unit=unit,
        two_way=_two_way(parts),
        locate=_locator([rows.locate for rows in parts], list(map(len, parts))),
        table=stacked_table([rows.table for rows in parts]),
    )


def stacked_table(parts: list[Table | None]) -> Table | None:
    """With the first one's columns, and then those that only later ones have. None if a table is missing."""
    tables = [table for table in parts if table is not None]
    if len(tables) < len(parts):
        return None
    first, heights = tables[0], [table.height for table in tables]
    later = {Table.folded(name): name for table in tables for name in table.names or () if first.find(name) is None}
    names = first.names and [*first.names, *later.values()]
    return first.changed(
        names=names,
        width=len(names) if names else first.width,
        height=sum(heights),
        cells=cache(lambda column: [cell for table in tables for cell in _column(table, names, column)]),
        locate=_locator([table.locate for table in tables], heights),
    )


def _locator(locates: list[Callable[[int], str]], heights: list[int]) -> Callable[[int], str]:
    starts = [0, *accumulate(heights)]

    def locate(row: int) -> str:
        place = bisect_right(starts, row) - 1
        return locates[place](row - starts[place])

    return locate


def _column(table: Table, names: Sequence[str] | None, column: int) -> list[Any]:
    """The cells that go under a column of the whole: by its name, or else by its position."""
    if names and table.names and list(table.names) != list(names[: table.width]):
        found = table.find(names[column])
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
