"""What the partitions say of themselves: how each was read, and its warnings."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any, NamedTuple

from densest import Graph, InputError
from densest.plugin import counted


class Account(NamedTuple):
    name: str
    """That of the first partition with edges, as are the next three."""
    reading: tuple[str, ...]
    first_rows: tuple[str, ...]
    side_names: tuple[str, str] | None
    is_empty: bool
    warnings: dict[str, tuple[str, str, int]]
    """By its wording without numbers: a warning, the first partition that gave it, and how many did."""

    def notes(self) -> list[str]:
        return [
            f"{name}{f' and {count - 1:,} more' * (count > 1)}: {text}" for text, name, count in self.warnings.values()
        ]

    def phrases(self, pieces: list[Any]) -> list[str]:
        count = counted(len(pieces), "file" if isinstance(pieces[0], Path) else "partition")
        return [*self.reading[:1], f"{count} joined", *self.reading[1:]]

    def positions(self) -> str | None:
        """The ends, if they have no names."""
        return next((phrase for phrase in self.reading if phrase.startswith("ends: columns ")), None)


def names_of(pieces: list[Any]) -> list[str]:
    """Each file's path within the folder."""
    if not isinstance(pieces[0], Path):
        return [f"partition {place + 1}" for place in range(len(pieces))]
    folder = os.path.commonpath([file.absolute().parent for file in pieces])
    names = (str(file.absolute().relative_to(folder)) for file in pieces)
    return [name if name.isprintable() else repr(name) for name in names]


def account_of(graph: Graph, name: str) -> Account:
    warnings = {re.sub(r"[\d,]+|s\b", "", text): (text, name, 1) for text in graph.warnings}
    sides = None if graph.sides is None else graph.side_names
    return Account(name, graph.reading, graph.first_rows, sides, not graph.n, warnings)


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
