"""Saves a result through the writer that its file's name asks for."""

from __future__ import annotations

import os
from pathlib import Path

from densest._base.errors import InputError
from densest._base.files import replacing
from densest._plugins.contracts import Writer
from densest._plugins.registry import current
from densest._results.result import Result


def writer_named_by(path: str | os.PathLike[str]) -> Writer:
    writers = {extension: writer for writer in current().writers.values() for extension in writer.extensions}
    if (suffix := Path(path).suffix.lower()) not in writers:
        raise InputError(f"Cannot tell what to write to {path}. End its name in one of: {', '.join(sorted(writers))}.")
    writers[suffix].check_installed()
    return writers[suffix]


def writer_for(path: str | os.PathLike[str]) -> Writer:
    """The writer for a file name. Fails now, not after solving, if the file cannot be written."""
    target = Path(path)
    writer = writer_named_by(path)
    folder = target.resolve().parent
    if not folder.is_dir():
        raise InputError(f"Cannot write {path}: the folder {target.parent} does not exist. Create it first.")
    if target.is_dir() or not os.access(folder, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
        raise InputError(f"Cannot write {path}: it is a folder or is read-only. Choose another place.")
    return writer


def save(result: Result, path: str | os.PathLike[str]) -> None:
    writer = writer_for(path)
    with replacing(path) as stream:
        writer.write(result, stream)
