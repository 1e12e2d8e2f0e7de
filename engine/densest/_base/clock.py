"""Time limits and Ctrl-C. Work runs in a thread, so that this one is free to tell it to stop."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

_R = TypeVar("_R")
_GRACE = 0.7  # seconds that stopped work has to hand in its answer
_TICK = 0.02


class _Worker(threading.local):
    stop: threading.Event | None = None
    request_ended: threading.Event | None = None


_worker = _Worker()


def stop_on(event: threading.Event) -> None:
    """Ctrl-C reaches only the main thread. Let an event stand for it in this one."""
    _worker.stop = event


@contextmanager
def one_request() -> Iterator[None]:
    """Threads that a `Deadline` starts in this block belong to the request, and may not go on after it."""
    before, ended = _worker.request_ended, threading.Event()
    _worker.request_ended = ended
    try:
        yield
    finally:
        _worker.request_ended = before
        ended.set()


def leave_if_ended() -> None:
    """Every kernel call and every report of progress asks this, so work that never looks at its flag ends too."""
    if _worker.request_ended is not None and _worker.request_ended.is_set():
        raise Abandoned


class _Stopwatch:
    """It stands still during one-time compilation. Pauses may overlap."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pauses = 0
        self._paused_at = self._lost = 0.0

    def now(self) -> float:
        with self._lock:
            return (self._paused_at if self._pauses else time.monotonic()) - self._lost

    def pause(self) -> None:
        with self._lock:
            self._paused_at = self._paused_at if self._pauses else time.monotonic()
            self._pauses += 1

    def resume(self) -> None:
        with self._lock:
            self._pauses -= 1
            self._lost += 0.0 if self._pauses else time.monotonic() - self._paused_at


_stopwatch = _Stopwatch()
now, pause, resume = _stopwatch.now, _stopwatch.pause, _stopwatch.resume


class Stopped(Exception):
    """Leaves nested work once the task has stopped. If it leaves `solve` too, the last offer is used."""


class Abandoned(Exception):
    """The work did not return when it was told to stop."""


class Deadline:
    """A moment at which to stop, and a flag that compiled code can poll."""

    def __init__(self, seconds: float = math.inf) -> None:
        self.end = now() + seconds
        self.flag = np.zeros(1, np.bool_)
        self.interrupted = False

    def seconds_left(self) -> float:
        return 0.0 if self.flag[0] else max(0.0, self.end - now())

    def finish(self, work: Callable[[], _R]) -> _R:
        """Like `run`, for work that is of no use half done: Ctrl-C raises KeyboardInterrupt."""
        try:
            return self.run(work)
        finally:
            if self.interrupted:
                raise KeyboardInterrupt

    def run_here(self, work: Callable[[], _R]) -> _R:
        """Like `run`, in this thread, for work that takes a moment and has no deadline."""
        try:
            return work()
        except KeyboardInterrupt:
            self.flag[0] = self.interrupted = True
            raise Abandoned from None

    def run(self, work: Callable[[], _R]) -> _R:
        """Run `work`, raising the flag at the deadline or on Ctrl-C, and give up on it soon after."""
        values: list[_R] = []
        errors: list[BaseException] = []
        done, request_ended = threading.Event(), _worker.request_ended

        def target() -> None:
            _worker.request_ended = request_ended
            try:
                values.append(work())
            except BaseException as error:
                errors.append(error)
            finally:
                done.set()

        self.flag[0] = not self.seconds_left()
        give_up = max(self.end, now()) + _GRACE
        try:
            threading.Thread(target=target, name="densest", daemon=True).start()
            while not done.wait(_TICK) and now() < give_up:
                self.flag[0] = not self.seconds_left()
                if _worker.stop and _worker.stop.is_set():
                    raise KeyboardInterrupt
                if request_ended and request_ended.is_set():
                    break
        except KeyboardInterrupt:
            self.flag[0] = self.interrupted = True
            done.wait(_GRACE)
        if not done.is_set():
            self.flag[0] = True
            raise Abandoned
        if errors:
            raise errors[0]
        return values[0]


def interruptible(work: Callable[[np.ndarray[Any, Any]], _R]) -> _R:
    """Run compiled work outside a solver so that Ctrl-C stops it. It gets a flag to poll, like `Task.stop`."""
    deadline = Deadline()
    return deadline.finish(lambda: work(deadline.flag))
