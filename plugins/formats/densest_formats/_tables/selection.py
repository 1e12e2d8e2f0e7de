"""Keeps the rows of a table that have given values."""

from __future__ import annotations

import numpy as np

from densest import InputError
from densest.plugin import counted
from densest_formats._tables.table import Table


def rows_where(table: Table, condition: str) -> Table:
    """`condition` is COLUMN=VALUE, where | separates several values. Cells are compared as text."""
    key, _, wanted = condition.partition("=")
    column, values = table.choose(key, "--where"), set(wanted.split("|"))
    rows = np.flatnonzero([str(cell) in values for cell in table.objects(column)])
    if not len(rows):
        raise InputError(f"{table.origin}: no row has {wanted!r} in {table.title(column)}. Check its spelling.")
    return table.part(rows, f"--where kept {len(rows):,} of {counted(table.height, 'row')}.")._replace(preamble=())
