"""Finds the installed plugins. `importlib.metadata` would take as long to import as the whole engine."""

from __future__ import annotations

import importlib
import os
import re
import sys
from collections.abc import Callable, Iterator
from functools import partial, reduce
from importlib.machinery import PathFinder
from typing import NamedTuple

_GROUP = "densest"


class EntryPoint(NamedTuple):
    name: str
    target: str
    version: Callable[[], str | None]
    is_built_in: bool = False

    def load(self) -> object:
        module, _, attributes = self.target.partition("[")[0].replace(" ", "").partition(":")
        return reduce(getattr, filter(None, attributes.split(".")), importlib.import_module(module))


def entry_points() -> list[EntryPoint]:
    """Those of the `densest` group. Of two installs of one distribution, the first on the path counts."""
    finders = [each for each in sys.meta_path if hasattr(each, "find_distributions")]
    places = [str(place) or "." for place in sys.path]
    if finders != [PathFinder] or any(place.endswith(".egg") or os.path.isfile(place) for place in places):  # noqa: PTH113
        return _from_the_standard_library()
    folders: dict[str, str] = {}
    for place in filter(os.path.isdir, places):
        for name in os.listdir(place) if os.access(place, os.R_OK) else ():  # noqa: PTH208
            if name.lower().endswith((".dist-info", ".egg-info")):
                project = re.sub(r"[_.]+", "_", name.rpartition(".")[0].partition("-")[0]).lower()
                folders.setdefault(project, f"{place}{os.sep}{name}")
    return [entry for project, folder in folders.items() for entry in _declared_in(folder, project == _GROUP)]


def _declared_in(folder: str, is_built_in: bool) -> Iterator[EntryPoint]:
    try:
        with open(f"{folder}{os.sep}entry_points.txt", "rb") as stream:  # noqa: PTH123
            text = stream.read().decode(errors="replace")
    except OSError:
        return
    section = None
    for line in map(str.strip, text.splitlines() if f"[{_GROUP}]" in text else ()):
        if line.startswith("["):
            section = line.strip("[]")
        elif section == _GROUP and "=" in line and not line.startswith("#"):
            name, _, target = line.partition("=")
            yield EntryPoint(name.strip(), target.strip(), partial(_version_in, folder), is_built_in)


def _version_in(folder: str) -> str:
    from importlib.metadata import Distribution

    return Distribution.at(folder).version


def _from_the_standard_library() -> list[EntryPoint]:
    """For archives on the path and for importers with their own metadata, as in a frozen application."""
    from importlib import metadata

    found = ((each, getattr(each.dist, "name", None) == _GROUP) for each in metadata.entry_points(group=_GROUP))
    return [EntryPoint(each.name, each.value, partial(getattr, each.dist, "version", None), own) for each, own in found]
