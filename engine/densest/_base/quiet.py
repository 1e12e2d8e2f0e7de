"""Silences another library without disturbing the program around us."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, cast


@contextmanager
def without_warnings_from(package: str) -> Iterator[None]:
    """Ignore one package's warnings. Unlike `warnings.catch_warnings`, this is safe beside other threads."""
    filters, own = cast("list[Any]", warnings.filters), ("ignore", None, Warning, re.compile(rf"{package}\b"), 0)
    filters.insert(0, own)
    try:
        yield
    finally:
        with suppress(ValueError):  # The program may have reset its filters meanwhile.
            filters.remove(own)
