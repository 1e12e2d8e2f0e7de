"""Commands for a user to paste."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from densest._base.options import flag

_running: list[Sequence[str]] = []  # Not a context variable, as files are read in threads.


@contextmanager
def running(words: Sequence[str]) -> Iterator[None]:
    _running.append(words)
    try:
        yield
    finally:
        _running.pop()


def swapped(one: str, other: str) -> str:
    """The user's own command with two of its words swapped."""
    return _quoted([{one: other, other: one}.get(word, word) for word in _running[-1]])


def _quoted(words: list[str]) -> str:
    import shlex

    return shlex.join(["densest", *words])


def suggested(*settings: tuple[str, object], given: Mapping[str, list[object]] | None = None) -> str:
    """The user's own command with more options, quoted for the shell.

    In Python it is the keywords to add. Those that repeat then take in the values that were `given` already.
    """
    if not _running:
        values = {name: list((given or {}).get(name, ())) for name, _ in settings}
        for name, value in settings:
            values[name].append(value)
        return ", ".join(f"{name}={each if len(each) > 1 else each[0]!r}" for name, each in values.items())
    words = list(_running[-1])
    end = words.index("--") if "--" in words else len(words)
    words[end:end] = [word for name, value in settings for word in (flag(name), str(value))]
    return _quoted(words)
