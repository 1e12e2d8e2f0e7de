"""A pandas data frame, whose index may hold the ends of its edges or the names of a matrix's rows."""

from __future__ import annotations

from typing import Any

import numpy as np

from densest.plugin import Input, InputOptions, Note, read_table
from densest_formats._graphs import two_mode, typed_matrix
from densest_formats._options import FOR_DISKS, FOR_INTERVALS, flags_given
from densest_formats._table_kinds import has_usual_names
from densest_formats._tables.evidence import Sample
from densest_formats._tables.frames import pandas_table
from densest_formats._tables.roles import WEIGHT_NAMES, named_ends
from densest_formats._tables.table import Table


def input_of_frame(frame: Any, options: InputOptions) -> Input:
    frame = frame.to_frame("value" if frame.name is None else frame.name) if frame.ndim == 1 else frame
    table, levels = pandas_table(frame), list(frame.index.names)
    if flags_given(options, (*FOR_DISKS, *FOR_INTERVALS)) or not len(frame):
        return read_table(table, options)
    asked = [key for name in ("source", "target", "members") if name in options for key in options.take_all(name)]
    if not asked and "where" not in options and _is_matrix(frame):
        values = frame.loc[:, frame.index.tolist()].to_numpy()
        if values.dtype.hasobject:
            values = frame.loc[:, frame.index.tolist()].to_numpy(np.float64, na_value=np.nan)
        return typed_matrix.graph_of(table, values, frame.index.tolist(), options)
    if not asked and frame.index.nlevels == 1 and not has_usual_names(table) and frame.index.dtype.kind not in "iu":
        crossed = pandas_table(frame.rename_axis(index="").reset_index(allow_duplicates=True))
        if two_mode.is_evident(crossed):
            return two_mode.graph_of_table(crossed, options)
    if levels == [None] or (not asked and (has_usual_names(table) or named_ends(table))):
        return read_table(table, options)
    names = [f"index level {place}" if name is None else name for place, name in enumerate(levels)]
    whole = pandas_table(frame.rename_axis(index=names).reset_index(allow_duplicates=True))
    if asked:
        return read_table(whole if any(key in names and key not in frame.columns for key in asked) else table, options)
    if named_ends(whole) or len(table.data_columns()) - (table.find(*WEIGHT_NAMES) is not None) < 2:
        ends = named_ends(whole) or (0, 1)
    elif len(levels) == 2 and (_likeness(whole) > _likeness(table) or Sample(table, 1).is_measure()):
        ends = 0, 1
    else:
        note = Note(
            "unused-index",
            "The index was left unused. If it holds the edges' ends, name them with source= and target=.",
        )
        data = read_table(table, options)
        return data.with_warnings(note) if len(levels) > 1 or _shares_ids(whole) else data
    return read_table(whole.changed(known_ends=ends if len(levels) <= 2 else None), options)


def _likeness(table: Table) -> float:
    """How much the first two columns look like ends."""
    return Sample(table, 0).share(Sample(table, 1))


def _shares_ids(whole: Table) -> bool:
    return _likeness(whole) > Sample(whole, 1).share(Sample(whole, 2))


def _is_matrix(frame: Any) -> bool:
    """Numbers whose rows and columns have the same names. A few unnamed rows of integers are edges."""
    n = len(frame)
    if frame.shape != (n, n) or not frame.index.is_unique or set(frame.index) != set(frame.columns):
        return False
    if any(dtype.kind not in "biuf" for dtype in frame.dtypes):
        return False
    if n > 3 or frame.columns.tolist() != list(range(n)):
        return True
    values = frame.to_numpy()
    return values.dtype.kind in "bf" and typed_matrix.is_symmetric(values)
