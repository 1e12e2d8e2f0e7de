"""Saves a result through the writer that its file's name asks for."""

from __future__ import annotations

import os
from pathlib import Path

from densest._base.errors import InputError
from densest._base.files import protecting, replacing, require_writable
from densest._plugins.contracts import Writer
from densest._plugins.extensions import Command
from densest._plugins.plotting import PICTURES, check_plot
from densest._plugins.registry import current
from densest._plugins.request import files_behind
from densest._results.result import Result


def writer_named_by(path: str | os.PathLike[str]) -> Writer:
    writers = {extension: writer for writer in current().writers.values() for extension in writer.extensions}
    if (suffix := Path(path).suffix.lower()) not in writers:
        raise InputError(f"Cannot tell what to write to {path}. End its name in one of: {', '.join(sorted(writers))}.")
    writers[suffix].check_installed()
    return writers[suffix]


def writer_for(path: str | os.PathLike[str]) -> Writer:
    """The writer for a file name. Fails now, not after solving, if the file cannot be written."""
    writer = writer_named_by(path)
    require_writable(path)
    return writer


def destinations(
    files: str | list[str], outputs: Path | list[Path] | None, plot: Path | None, kind: str
) -> tuple[list[Path], list[Path]]:
    """A command's -o and --plot, as files to save and pictures to draw. Raises InputError now if one cannot be made."""
    named = list(dict.fromkeys([outputs] if isinstance(outputs, Path) else outputs or []))
    plots = [path for path in named if path.suffix.lower() in PICTURES] + ([plot] if plot else [])
    for path in plots:
        check_plot(path, kind)
    for path in (*named, *plots):
        Command.check_output(files, path)
    return [path for path in named if path not in plots], plots


def save(result: Result, path: str | os.PathLike[str]) -> None:
    writer = writer_for(path)
    with protecting(files_behind(result)), replacing(path) as stream:
        writer.write(result, stream)
