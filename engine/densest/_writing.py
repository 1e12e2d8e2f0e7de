"""Writes files whole or not at all."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from densest._contracts import Writer
from densest._errors import InputError
from densest._registry import current
from densest._result import Result


def writer_named_by(path: str | os.PathLike[str]) -> Writer:
    writers = {extension: writer for writer in current().writers.values() for extension in writer.extensions}
    if (suffix := Path(path).suffix.lower()) not in writers:
        raise InputError(f"Cannot tell what to write to {path}. End its name in one of: {', '.join(sorted(writers))}.")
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


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose content takes the file's place when the block ends without an error."""
    target = Path(path).resolve()
    draft = target.with_name(f".densest-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}. Choose another place.") from None
    finally:
        draft.unlink(missing_ok=True)


def save(result: Result, path: str | os.PathLike[str]) -> None:
    writer = writer_for(path)
    with replacing(path) as stream:
        writer.write(result, stream)
