"""Finds the files of a folder or glob, and judges whether their edges fit in memory."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path

from densest import InputError

BYTES_AN_EDGE = 100
"""What an edge takes while a graph is built and solved in memory."""
_TEXT_BYTES_AN_EDGE = 12


def partition_files(location: str) -> list[Path] | None:
    """The files of a folder or glob, in natural order; None for anything else. Markers such as _SUCCESS are skipped."""
    path = Path(location).expanduser()
    if path.is_dir():
        found = [each for each in path.rglob("*") if not any(part[0] in "._" for part in each.relative_to(path).parts)]
    elif not path.exists() and any(mark in location for mark in "*?["):
        import glob

        found = [Path(each) for each in glob.glob(str(path), recursive=True)]  # noqa: PTH207
    else:
        return None
    if not (files := [each for each in found if each.is_file()]):
        raise InputError(f"{location} holds no files. Give a folder or glob of files of edges or places.")
    if path.is_dir() and len(kinds := sorted({each.suffix.lower() or "no extension" for each in files})) > 1:
        raise InputError(
            f"{location} is a folder with several kinds of file ({', '.join(kinds[:5])}). "
            f"Name one file, or choose the partitions with a glob such as '{path / '*.csv'}'."
        )
    return _in_natural_order(files)


def listed_files(locations: list[str]) -> list[Path] | None:
    """The files of several names, each once. None if the first is no file, as in a mistaken list of edges."""
    found = [partition_files(location) or [Path(location).expanduser()] for location in locations]
    if not found[0][0].exists() and not found[0][0].suffix:
        return None
    for file in (file for files in found for file in files if not file.is_file()):
        raise InputError(f"Cannot read {file}: there is no such file. Check the path.")
    return _in_natural_order(list({file.resolve(): file for files in found for file in files}.values()))


def _in_natural_order(files: list[Path]) -> list[Path]:
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(file)))


def estimated_edges(file: Path) -> int:
    with suppress(OSError), file.open("rb") as stream:
        if stream.read(4) == b"PAR1":
            from pyarrow import ArrowException, parquet

            with suppress(ArrowException):
                return int(parquet.read_metadata(file).num_rows)
    return file.stat().st_size * (4 if file.suffix in (".gz", ".bz2", ".xz", ".zip") else 1) // _TEXT_BYTES_AN_EDGE
