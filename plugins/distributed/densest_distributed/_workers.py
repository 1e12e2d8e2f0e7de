"""Starts Dask's workers without writing to this process's environment."""

from __future__ import annotations

import ctypes
import os
import sys
from contextlib import suppress
from typing import Any

from distributed import Nanny

_PARENT = "__DASK_PARENT_PID"  # It only gives the workers their titles in a list of processes.
_M_TRIM_THRESHOLD, _TRIM_ABOVE = -1, 65_536


class GuestNanny(Nanny):  # type: ignore[misc]
    """Dask sets some variables here, for a worker to inherit. This one hands them only to the worker."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.pre_spawn_env: dict[str, str] = {}
        self._had_parent = _PARENT in os.environ

    async def instantiate(self) -> Any:
        try:
            return await super().instantiate()
        finally:
            if not self._had_parent:
                os.environ.pop(_PARENT, None)


def dask_setup(_: object) -> None:
    """Runs in each worker. The C library reads its variable for this only at the start, so it is told directly."""
    if sys.platform == "linux":
        with suppress(AttributeError):  # Not every C library has the call.
            ctypes.CDLL(None).mallopt(_M_TRIM_THRESHOLD, _TRIM_ABOVE)
