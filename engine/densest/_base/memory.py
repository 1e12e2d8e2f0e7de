"""How much memory a request may use unless the user says otherwise."""

from __future__ import annotations

import functools
import os
from pathlib import Path


@functools.cache
def default_memory_limit() -> int:
    """Half of the machine's memory, or of its container's."""
    try:
        total = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError):  # Windows has no such call, and the library is slow to import.
        import psutil

        total = int(psutil.virtual_memory().total)
    for limit in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        try:
            total = min(total, int(Path(limit).read_text()))
        except (OSError, ValueError):
            continue
    return total // 2
