"""The disks or shapes of several files as one input, with all their columns."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from densest import Disks, InputError, Shapes
from densest.plugin import Input, Note
from densest_distributed._accounts import account_of, merged, names_of
from densest_distributed._stacking import stacked_table


def joined_places(files: list[Path], pieces: list[Input]) -> Input:
    names = names_of(files)
    parts = [piece for piece in pieces if isinstance(piece, Disks | Shapes)]
    if not parts:
        raise InputError(f"Only edges and places can be split over several files, and not a {pieces[0].describe()}.")
    first = max(parts, key=lambda part: part.n)
    for name, piece in zip(names, pieces, strict=True):
        if piece.n and not (isinstance(piece, type(first)) and (piece.lonlat, piece.crs) == (first.lonlat, first.crs)):
            raise InputError(
                f"{name} is a {piece.describe()}, unlike {names[pieces.index(first)]}. "
                "Give files that all hold edges, or all hold one kind of place in one coordinate system."
            )
    parts = [part for part in parts if part.n or part is first]
    account = merged(list(map(account_of, pieces, names)))
    ids = [label for part in parts if not part.labels_are_rows for label in part.labels_of(np.arange(part.n))]
    labels = ids if len(set(ids)) == sum(part.n for part in parts) else None
    whole: Disks | Shapes
    if isinstance(first, Disks):
        x, y, radius = np.hstack([(part.x, part.y, part.radius) for part in parts if isinstance(part, Disks)])
        whole = Disks(x, y, radius, lonlat=first.lonlat, labels=labels)
    else:
        whole = Shapes(np.concatenate([part.geometries for part in parts if isinstance(part, Shapes)]), labels=labels)
    whole.lonlat, whole.crs = first.lonlat, first.crs
    if (table := stacked_table([part.table for part in parts])) is not None:
        whole = whole.with_table(table)
    if ids and labels is None:
        sentence = "The files' ids repeat or have gaps, so the labels are row numbers from 0."
        whole = whole.with_warnings(Note("labels-not-unique", sentence))
    return whole.with_warnings(*account.notes()).with_reading(*account.phrases(files), first_rows=account.first_rows)
