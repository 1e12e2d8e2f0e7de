"""Writes files whole or not at all."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from densest._base.errors import InputError

_DRAFT = ".densest-{}.part"


def remove_drafts(folder: Path) -> None:
    """Those that a killed process left in or below a folder."""
    for draft in folder.rglob(_DRAFT.format("[0-9a-f]" * 12)):
        draft.unlink(missing_ok=True)


def require_writable(path: str | os.PathLike[str]) -> None:
    """Fail now, not after the work, if a file cannot be written."""
    target = Path(path)
    folder = target.resolve().parent
    if not folder.is_dir():
        raise InputError(
            f"Cannot write {path}: the folder {target.parent} does not exist. "
            "Create it first, or name a folder that exists."
        )
    if target.is_dir() or not os.access(folder, os.W_OK) or (target.exists() and not os.access(target, os.W_OK)):
        raise InputError(f"Cannot write {path}: it is a folder or is read-only. Choose another place.")


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose content takes the file's place when the block ends without an error."""
    target = Path(path).resolve()
    draft = target.with_name(_DRAFT.format(os.urandom(6).hex()))
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode & 0o7777)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}. Choose another place.") from None
    finally:
        draft.unlink(missing_ok=True)
