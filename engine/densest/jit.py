"""The one wrapper around Numba. A kernel runs code that was built with its package, or else runs as plain Python
until compiling pays.

A kernel must give the same result every way. Use 32-bit values only as indices or small counts, because
interpreted NumPy scalars do not widen as Numba's do. A kernel that is handed an object array is always interpreted, and
so stays exact beyond 64 bits; `densest.kernels.Wide` is the fast way to hold such integers.

`DENSEST_JIT=always` or `never` overrides the choice.
"""

from __future__ import annotations

import functools
import os
import threading
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar, cast

import numpy as np

from densest._base.clock import leave_if_ended
from densest._compiling import built
from densest._compiling.run_time import Compiler
from densest._compiling.signatures import quick_types, signature_of
from densest._compiling.source_keys import note_source

__all__ = ["Array", "compiled", "cores", "frozen", "in_parallel", "kernel", "runs_compiled", "shape_kernel", "spans"]

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[Any]
else:  # The same type, without the time to import numpy.typing.
    Array = np.ndarray[Any, np.dtype[Any]]

_P = ParamSpec("_P")
_R = TypeVar("_R")
_T = TypeVar("_T")

_LARGE_ARRAY = 70_000
_INTERPRETER_PATIENCE = 1.5  # seconds that a process interprets before it compiles everything
_SMALLEST_SPAN = 250_000


class _ThreadState(threading.local):
    interpreting = False
    prefers_compiled = False


_thread = _ThreadState()
_compiler = Compiler()


def _arrays(arguments: Iterable[object]) -> list[Array]:
    arrays = []
    for argument in arguments:
        if isinstance(argument, np.ndarray):
            arrays.append(argument)
        elif isinstance(argument, tuple):
            arrays += _arrays(argument)
    return arrays


class _Kernel:
    interpreted_seconds = 0.0

    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        note_source(function)
        self.py_func = function
        self._built: dict[Hashable, Callable[..., Any] | None] = {}
        self._dispatcher: Any = None

    def _compiled(self) -> Any:
        if self._dispatcher is None:
            self._dispatcher = _compiler.dispatcher(self.py_func)
        return self._dispatcher

    @property
    def _numba_type_(self) -> Any:
        # Numba asks for this when one kernel calls another.
        return self._compiled()._numba_type_

    def _built_for(self, arguments: tuple[object, ...]) -> Callable[..., Any] | None:
        if (types := quick_types(arguments)) not in self._built:
            self._built[types] = built.find(self.py_func, signature_of(arguments))
        return self._built[types]

    def _worth_compiling(self, arguments: tuple[object, ...], mode: str | None) -> bool:
        arrays = _arrays(arguments)
        if mode == "never" or any(array.dtype.hasobject for array in arrays):
            return False
        return (
            mode == "always"
            or self._dispatcher is not None
            or _thread.prefers_compiled
            or _Kernel.interpreted_seconds > _INTERPRETER_PATIENCE
            or any(array.size > _LARGE_ARRAY for array in arrays)
        )

    def __call__(self, *arguments: Any) -> Any:
        if _thread.interpreting:
            return self.py_func(*arguments)
        leave_if_ended()
        mode = os.environ.get("DENSEST_JIT")
        if (code := self._built_for(arguments)) is not None and mode != "never":
            return code(*arguments)
        if self._worth_compiling(arguments, mode):
            return self._compiled()(*arguments)
        _thread.interpreting, start = True, time.monotonic()
        try:
            return self.py_func(*arguments)
        finally:
            _thread.interpreting = False
            _Kernel.interpreted_seconds += time.monotonic() - start


def kernel(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Mark a loop over arrays for compilation. Call it with positional arguments."""
    return cast("Callable[_P, _R]", _Kernel(function))


class _ShapeKernel(_Kernel):
    def __call__(self, *arguments: Any) -> Any:
        edges, *others = arguments
        if edges.weights.dtype.hasobject:
            edges = edges._replace(weights=np.empty(0, np.int64))
        return super().__call__(edges, *others)


def shape_kernel(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """A `kernel` that takes `Edges` first and never reads their weights, so that wide ones do not slow it."""
    return cast("Callable[_P, _R]", _ShapeKernel(function))


def runs_compiled(function: Callable[..., Any], size: int) -> bool:
    """Whether a kernel is built, or would be compiled for arrays of this size. For callers that have another way."""
    wrapped, mode = cast("_Kernel", function), os.environ.get("DENSEST_JIT")
    is_built = mode != "never" and (any(wrapped._built.values()) or built.has_code_for(wrapped.py_func))
    return is_built or wrapped._worth_compiling((np.empty(size, np.bool_),), mode)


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
    prefers_compiled, waiting = _thread.prefers_compiled, iter(range(len(parts)))
    values: dict[int, _R] = {}
    errors: dict[int, BaseException] = {}

    def take_turns() -> None:
        with compiled(prefers_compiled):
            while not errors and (place := next(waiting, None)) is not None:
                try:
                    values[place] = work(parts[place])
                except BaseException as error:
                    errors[-1 if isinstance(error, KeyboardInterrupt) else place] = error

    # This thread works too, and a pool would cost more to import and to start than short work takes.
    others = [threading.Thread(target=take_turns) for _ in range(min(cores(), len(parts)) - 1)]
    for thread in others:
        thread.start()
    take_turns()
    for thread in others:
        thread.join()
    if errors:
        raise errors[min(errors)]
    return [values[place] for place in range(len(parts))]
