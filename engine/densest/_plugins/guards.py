"""Lets pluggy make the hook calls, while a broken plugin costs only a warning.

pluggy ends a call at the first exception. So each implementation is wrapped in a guard, which reports its failure to
the call in progress and then behaves as if that plugin were absent.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import pluggy

from densest._base.errors import DensestError, failure_text
from densest._base.notes import Note
from densest._base.options import InputOptions


def load_failure(plugin: str, error: BaseException) -> str:
    remedy = "Update or remove it. DENSEST_TRACEBACK=1 shows where it failed."
    return Note("plugin-failed", f"The plugin {plugin!r} failed to load ({failure_text(error)}). {remedy}")


class Question:
    """A call for the first answer. An error that a plugin raises on purpose is meant for the user."""

    def __init__(self, warnings: list[str]) -> None:
        self._warnings = warnings

    def failed(self, plugin: str, error: BaseException) -> None:
        if isinstance(error, DensestError | MemoryError):
            raise error
        self._warnings.append(
            Note("plugin-failed", f"The plugin {plugin!r} failed on this input ({failure_text(error)}).")
        )

    def answer(self, plugin: str, value: Any) -> Any:
        """What goes on to pluggy, of an implementation's return value."""
        return value

    def outcome(self, plugin: str, value: Any) -> Any:
        """The same for a wrapper's."""
        return value

    def copy(self, value: Any) -> Any:
        """What a wrapper gets to see, so that its failure leaves the outcome as it was."""
        return value


class Declarations(Question):
    """A call for what every plugin declares. `check` raises for an item that is not fit for use."""

    def __init__(self, warnings: list[str], check: Callable[[object], None]) -> None:
        super().__init__(warnings)
        self._check = check
        self._owners: dict[int, tuple[str, object]] = {}

    def owner_of(self, item: object) -> str:
        return self._owners[id(item)][0]

    def failed(self, plugin: str, error: BaseException) -> None:
        self._warnings.append(load_failure(plugin, error))

    def answer(self, plugin: str, value: Any) -> list[object]:
        sound = []
        try:
            for item in value:
                sound.append(self._owned(plugin, item))
        except (Exception, SystemExit) as error:
            self.failed(plugin, error)
        return sound

    def outcome(self, plugin: str, value: Any) -> list[list[object]]:
        return [[self._owned(plugin, item) for item in items] for items in value]

    def copy(self, value: Any) -> list[list[object]]:
        return [list(items) for items in value]

    def _owned(self, plugin: str, item: object) -> object:
        self._check(item)
        self._owners.setdefault(id(item), (plugin, item))  # Holding the item keeps its id from being used again.
        return item


_call: ContextVar[Question] = ContextVar("densest hook call")


@contextmanager
def supervised(call: Question) -> Iterator[None]:
    token = _call.set(call)
    try:
        yield
    finally:
        _call.reset(token)


def protect(implementation: pluggy.HookImpl) -> None:
    plugin = implementation.plugin_name
    unguarded: Callable[..., Any] = implementation.function

    def function(*arguments: Any) -> Any:
        return unguarded(*(each._seen_by(plugin) if isinstance(each, InputOptions) else each for each in arguments))

    def guarded(*arguments: Any) -> Any:
        call = _call.get()
        try:
            value = function(*arguments)
        except (Exception, SystemExit) as error:
            return call.failed(plugin, error)
        return call.answer(plugin, value)

    def in_new_style(*arguments: Any) -> Generator[None, Any, Any]:
        next(steps := function(*arguments))
        try:
            outcome = pluggy.Result((yield), None)
        except BaseException as error:
            outcome = pluggy.Result(None, error)
        _finished(lambda: steps.send(outcome))
        return outcome.get_result()

    wrapper = function if implementation.wrapper else in_new_style if implementation.hookwrapper else None
    hook: Any = implementation  # pluggy reads these three on each call.
    hook.function = guarded if wrapper is None else lambda *arguments: _wrapping(plugin, lambda: wrapper(*arguments))
    hook.wrapper, hook.hookwrapper = wrapper is not None, False


def _wrapping(plugin: str, start: Callable[[], Any]) -> Generator[None, Any, Any]:
    call = _call.get()
    try:
        next(steps := start())
    except (Exception, SystemExit) as error:
        call.failed(plugin, error)
        return (yield)
    inner, inner_error = None, None
    try:
        inner = yield
    except BaseException as error:
        inner_error = error
    try:
        value = _finished(lambda: steps.throw(inner_error) if inner_error else steps.send(call.copy(inner)))
        return call.outcome(plugin, value)
    except (Exception, SystemExit) as error:
        if error is not inner_error:
            call.failed(plugin, error)
    if inner_error:
        raise inner_error
    return inner


def _finished(resume: Callable[[], object]) -> Any:
    """What a wrapper returns once it is resumed."""
    try:
        resume()
    except StopIteration as end:
        return end.value
    raise RuntimeError("the wrapper yields twice")
