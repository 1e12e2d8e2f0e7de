"""Shows what long work is doing, on standard error. Short work shows nothing."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Report = Callable[[str], None]

_QUIET_SECONDS = 2.0
_LOG_SECONDS = 10.0


def silent(message: str) -> None:
    """Drop a progress message."""


@contextmanager
def reporting(progress: bool | Report | None) -> Iterator[Report]:
    """A function to report to: the user's own, a display (True, or None on a terminal), or nothing."""
    if callable(progress):
        yield progress
    elif progress or (progress is None and _on_terminal()):
        display = _Display()
        try:
            yield display.report
        finally:
            display.close()
    else:
        yield silent


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


class _Display:
    def __init__(self) -> None:
        self._message = "working"
        self._start = time.monotonic()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._show, name="densest-progress", daemon=True)
        self._thread.start()

    def report(self, message: str) -> None:
        self._message = message

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _line(self) -> str:
        return f"{self._message} ({time.monotonic() - self._start:.0f} s)"

    def _show(self) -> None:
        if self._closed.wait(_QUIET_SECONDS):
            return
        if not _on_terminal():
            while not self._closed.is_set():
                print(f"densest: {self._line()}", file=sys.stderr, flush=True)
                self._closed.wait(_LOG_SECONDS)
            return
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status(Text(self._line())) as status:
            while not self._closed.wait(0.2):
                status.update(Text(self._line()))
