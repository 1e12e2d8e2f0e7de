"""Writes files whole or not at all, and never over one that was read."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO

from densest._base.errors import InputError

_DRAFT = ".densest-{}.part"
_SHAPEFILE_PARTS = (".dbf", ".prj", ".shx")
_protected: ContextVar[tuple[set[Path], ...]] = ContextVar("densest files read", default=())


def files_at(*locations: object) -> list[Path]:
    """The files that a name, a folder, a pattern or a list of them stands for. Other objects stand for none."""
    found: list[Path] = []
    for location in locations:
        if isinstance(location, list | tuple) and location and isinstance(location[0], str | os.PathLike):
            found += files_at(*location)
        elif isinstance(location, str | os.PathLike):
            found += _matches(Path("/dev/stdin" if location == "-" else os.path.expanduser(location)))  # noqa: PTH111
    shapefiles = [file for file in found if file.suffix.lower() == ".shp"]
    found += [file.with_suffix(part) for file in shapefiles for part in _SHAPEFILE_PARTS]
    return [file.absolute() for file in found]


def _matches(path: Path) -> list[Path]:
    with suppress(OSError, ValueError):  # The reader will say what is wrong with the name.
        if path.is_dir():
            inside = (each.relative_to(path) for each in sorted(path.rglob("*")))
            return [path / each for each in inside if not any(part[0] in "._" for part in each.parts)]
        if not path.exists():
            import glob

            return sorted(map(Path, glob.glob(str(path), recursive=True))) or [path]  # noqa: PTH207
    return [path]


@contextmanager
def protecting(files: Iterable[Path]) -> Iterator[set[Path]]:
    """Nothing in the block may replace these files, or any that it reads. Yields the set of both."""
    token = _protected.set((*_protected.get(), own := set(files)))
    try:
        yield own
    finally:
        _protected.reset(token)


def note_read(file: Path) -> None:
    for files in _protected.get():
        files.add(file.absolute())


def _require_unread(target: Path) -> None:
    for file in set[Path]().union(*_protected.get()):
        with suppress(OSError):
            if target.samefile(file):
                raise InputError(f"Saving to {target} would replace the input {file.name}. Choose another name.")


def remove_drafts(folder: Path) -> None:
    """Those that a killed process left in or below a folder."""
    for draft in folder.rglob(_DRAFT.format("[0-9a-f]" * 12)):
        draft.unlink(missing_ok=True)


def require_writable(path: str | os.PathLike[str]) -> None:
    """Fail now, not after the work, if a file cannot be written."""
    target = Path(path)
    _require_unread(target)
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
    _require_unread(Path(path))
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
