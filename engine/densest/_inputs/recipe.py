"""What an input was made from, and how."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, eq=False, repr=False)
class Recipe:
    files: frozenset[Path] = frozenset()
