"""What the partitions say of themselves: how each was read, and its warnings."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, NamedTuple

from densest import Graph, InputError
from densest.jit import Array
from densest.plugin import Input, Note, counted


class Account(NamedTuple):
    name: str
    """That of the first partition with edges, as are the next three."""
    reading: tuple[str, ...]
    first_rows: tuple[str, ...]
    side_names: tuple[str, str] | None
    is_empty: bool
    warnings: dict[str, tuple[str, str, int]]
    """By its code: a warning, the first partition that gave it, and how many did."""

    def notes(self) -> list[str]:
        return [
            Note.reworded(text, f"{name} and {count - 1:,} more: {text}" if count > 1 else f"{name}: {text}")
            for text, name, count in self.warnings.values()
        ]

    def case_notes(self, labels: Array) -> list[str]:
        """Each file may spell an id in one way, and yet the files differ."""
        if not labels.dtype.hasobject or "labels-differ-in-case" in self.warnings:
            return []
        firsts: dict[str, str] = {}
        for label in labels.tolist():
            if (first := firsts.setdefault(label.lower(), label)) != label:
                sentence = f"Some ids differ only in case, such as {first!r:.50} and {label!r:.50}."
                return [Note("labels-differ-in-case", f"{sentence} To join them, pass --lowercase-ids.")]
        return []

    def phrases(self, pieces: list[Any]) -> list[str]:
        count = counted(len(pieces), "file" if isinstance(pieces[0], Path) else "partition")
        return [*self.reading[:1], f"{count} joined", *self.reading[1:]]

    def positions(self) -> tuple[int, ...] | None:
        """The ends, if they have no names."""
        ends = (phrase for phrase in self.reading if isinstance(phrase, Note) and phrase.code == "ends")
        return next((phrase.facts["columns"] for phrase in ends if not phrase.facts["are_named"]), None)


def names_of(pieces: list[Any]) -> list[str]:
    """Each file's path within the folder."""
    if not isinstance(pieces[0], Path):
        return [f"partition {place + 1}" for place in range(len(pieces))]
    folder = os.path.commonpath([file.absolute().parent for file in pieces])
    names = (str(file.absolute().relative_to(folder)) for file in pieces)
    return [name if name.isprintable() else repr(name) for name in names]


def account_of(data: Input, name: str) -> Account:
    warnings = {Note.code_of(text) or text: (text, name, 1) for text in data.warnings}
    sides = data.side_names if isinstance(data, Graph) and data.sides is not None else None
    return Account(name, data.reading, data.first_rows, sides, not data.n, warnings)


def merged(parts: list[Account]) -> Account:
    warnings: dict[str, tuple[str, str, int]] = {}
    for part in parts:
        for key, (text, name, count) in part.warnings.items():
            text, name, before = warnings.get(key, (text, name, 0))
            warnings[key] = text, name, before + count
    first, *others = [part for part in parts if not part.is_empty] or parts
    for other in others:
        if other.side_names != first.side_names:
            remedy = "Give all files the same header, or pass --two-sided no."
        elif first.positions() and other.positions() and first.positions() != other.positions():
            remedy = "Pass --source and --target."
        else:
            continue
        readings = " and ".join(f"{each.name} ({'; '.join(each.reading)})" for each in (first, other))
        raise InputError(f"{readings} are read in different ways. {remedy}")
    return first._replace(warnings=warnings)
