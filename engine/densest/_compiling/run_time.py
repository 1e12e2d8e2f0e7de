"""Compiles with Numba at run time: other people's kernels, and ours where no code was built for them."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

from densest._base.clock import pause, resume
from densest._compiling import built
from densest._compiling.source_keys import OPTIONS, source_key


class Compiler:
    """Imports Numba on first use, announces compilation and keeps its time off the clock."""

    def __init__(self) -> None:
        self._announced = False
        self._outlook = "later runs reuse the result"
        self._dispatchers: set[Any] = set()
        self._lock = threading.Lock()

    def dispatcher(self, function: Callable[..., Any]) -> Any:
        pause()
        try:
            import numba
        finally:
            resume()

        with self._lock:
            if not self._dispatchers:
                self._listen()
            try:
                dispatcher = numba.njit(cache=True, **OPTIONS)(function)
            except RuntimeError:  # Neither the install nor the home folder is writable.
                dispatcher = numba.njit(**OPTIONS)(function)
                self._outlook = "set NUMBA_CACHE_DIR to a writable folder to keep the result"
            else:  # Numba's own stamp covers this function's file alone.
                index = dispatcher._cache._cache_file
                index._source_stamp = index._source_stamp, source_key(function)
            share_integer_signatures(dispatcher)
            self._dispatchers.add(dispatcher)
        return dispatcher

    def _listen(self) -> None:
        from numba.core import event

        handlers = {"on_start": staticmethod(self._started), "on_end": staticmethod(self._ended)}
        event.register("numba:compile", type("CompileListener", (event.Listener,), handlers)())

    def _started(self, event: Any) -> None:
        if event.data["dispatcher"] not in self._dispatchers:
            return
        if not self._announced:
            import logging

            self._announced = True
            remedy = "" if built.is_installed() else f" To skip this wait, {built.REMEDY}."
            logging.getLogger("densest").warning("densest: compiling for heavy work; %s.%s", self._outlook, remedy)
        pause()

    def _ended(self, event: Any) -> None:
        if event.data["dispatcher"] in self._dispatchers:
            resume()


def share_integer_signatures(dispatcher: Any) -> None:
    """Numba would compile a kernel anew for each constant, and each width of integer, that another kernel passes."""
    from numba import types

    resolve = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return types.int64 if isinstance(kind, types.Integer) and kind != types.uint64 else types.unliteral(kind)

    def get_call_template(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        return resolve(tuple(map(widened, arguments)), keywords)

    dispatcher.get_call_template = get_call_template
