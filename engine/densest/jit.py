"""The one wrapper around Numba: kernels run as plain Python until compiling pays.

A kernel must give the same result both ways. Use 32-bit values only as indices or small counts, because
interpreted NumPy scalars do not widen as Numba's do. Allocate sums with the weights' own dtype: a kernel that is
handed an object array is always interpreted, and so stays exact beyond 64 bits.

`DENSEST_JIT=always` or `never` overrides the choice.
"""

from __future__ import annotations

import functools
import logging
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

__all__ = ["Array", "compiled", "cores", "frozen", "in_parallel", "kernel", "runs_compiled", "spans"]

Array = NDArray[Any]
_P = ParamSpec("_P")
_R = TypeVar("_R")
_T = TypeVar("_T")

_LARGE_ARRAY = 70_000
_INTERPRETER_PATIENCE = 1.5  # seconds that a process interprets before it compiles everything
_SMALLEST_SPAN = 250_000


class _ThreadState(threading.local):
    interpreting = False
    prefers_compiled = False


class _Compiler:
    """Imports Numba on first use, announces compilation and keeps its time off the clock."""

    def __init__(self) -> None:
        self.interpreted_seconds = 0.0
        self._finished_seconds = 0.0
        self._depth = 0
        self._since = 0.0
        self._announced = False
        self._outlook = "later runs reuse the result"
        self._dispatchers: set[Any] = set()
        self._lock = threading.Lock()

    def seconds(self) -> float:
        return self._finished_seconds + (time.monotonic() - self._since if self._depth else 0.0)

    def dispatcher(self, function: Callable[..., Any]) -> Any:
        import numba

        with self._lock:
            if not self._dispatchers:
                self._listen()
            try:
                dispatcher = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
            except RuntimeError:  # Neither the install nor the home folder is writable.
                dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
                self._outlook = "set NUMBA_CACHE_DIR to a writable folder to keep the result"
            _share_integer_signatures(dispatcher)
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
            self._announced = True
            logging.getLogger("densest").warning("densest: compiling for heavy work; %s.", self._outlook)
        if not self._depth:
            self._since = time.monotonic()
        self._depth += 1

    def _ended(self, event: Any) -> None:
        if event.data["dispatcher"] in self._dispatchers:
            if self._depth == 1:
                self._finished_seconds = self.seconds()
            self._depth -= 1


def _share_integer_signatures(dispatcher: Any) -> None:
    """Numba would compile a kernel anew for each constant, and each width of integer, that another kernel passes."""
    from numba import types

    resolve = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return types.int64 if isinstance(kind, types.Integer) and kind != types.uint64 else types.unliteral(kind)

    def get_call_template(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        return resolve(tuple(map(widened, arguments)), keywords)

    dispatcher.get_call_template = get_call_template


_thread = _ThreadState()
_compiler = _Compiler()


def _arrays(arguments: Iterable[object]) -> list[Array]:
    arrays = []
    for argument in arguments:
        if isinstance(argument, np.ndarray):
            arrays.append(argument)
        elif isinstance(argument, tuple):
            arrays += _arrays(argument)
    return arrays


class _Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self._function = function
        self._dispatcher: Any = None

    def _compiled(self) -> Any:
        if self._dispatcher is None:
            self._dispatcher = _compiler.dispatcher(self._function)
        return self._dispatcher

    @property
    def _numba_type_(self) -> Any:
        # Numba asks for this when one kernel calls another.
        return self._compiled()._numba_type_

    def _worth_compiling(self, arguments: tuple[object, ...]) -> bool:
        arrays = _arrays(arguments)
        mode = os.environ.get("DENSEST_JIT")
        if mode == "never" or any(array.dtype.hasobject for array in arrays):
            return False
        return (
            mode == "always"
            or self._dispatcher is not None
            or _thread.prefers_compiled
            or _compiler.interpreted_seconds > _INTERPRETER_PATIENCE
            or any(array.size > _LARGE_ARRAY for array in arrays)
        )

    def __call__(self, *arguments: Any) -> Any:
        if _thread.interpreting:
            return self._function(*arguments)
        if self._worth_compiling(arguments):
            return self._compiled()(*arguments)
        _thread.interpreting, start = True, time.monotonic()
        try:
            return self._function(*arguments)
        finally:
            _thread.interpreting = False
            _compiler.interpreted_seconds += time.monotonic() - start


def kernel(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Mark a loop over arrays for compilation. Call it with positional arguments."""
    return cast("Callable[_P, _R]", _Kernel(function))


def runs_compiled(function: Callable[..., Any], size: int) -> bool:
    """Whether a kernel is built, or would be compiled for arrays of this size. For callers that have another way."""
    return cast("_Kernel", function)._worth_compiling((np.empty(size, np.bool_),))


@contextmanager
def compiled(when: bool = True) -> Iterator[None]:
    """Compile the kernels called in this block, for work that is heavy although its arrays are short."""
    before = _thread.prefers_compiled
    _thread.prefers_compiled = before or when
    try:
        yield
    finally:
        _thread.prefers_compiled = before


def frozen(array: Array) -> Array:
    """Make an array read-only. Numba compiles a kernel once for read-only arrays and again for writable ones."""
    array.flags.writeable = False
    return array


def cores() -> int:
    """How many threads are worth starting."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(usable, 8)


def spans(length: int, smallest: int = _SMALLEST_SPAN) -> list[slice]:
    """Cut a range into one piece a core, none shorter than `smallest`."""
    count = 1 if length < 2 * smallest else min(cores(), length // smallest)
    return [slice(length * i // count, length * (i + 1) // count) for i in range(count)]


def in_parallel(work: Callable[[_T], _R], parts: list[_T]) -> list[_R]:
    """Map `work` over `parts` in threads; compiled kernels release the interpreter lock."""
    if len(parts) <= 1:
        return [work(part) for part in parts]
    from concurrent.futures import ThreadPoolExecutor

    prefers_compiled = _thread.prefers_compiled

    def run(part: _T) -> _R:
        with compiled(prefers_compiled):
            return work(part)

    with ThreadPoolExecutor(cores()) as pool:
        return list(pool.map(run, parts))


def _compile_seconds() -> float:
    return _compiler.seconds()
