"""Disks and shapes."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from densest_geometry._index import DiskIndex

__all__ = ["DiskIndex"]


def __getattr__(name: str) -> type[DiskIndex]:
    """Every run loads this plugin, and few need the R-tree library."""
    if name != "DiskIndex":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from densest_geometry._index import DiskIndex

    return DiskIndex
