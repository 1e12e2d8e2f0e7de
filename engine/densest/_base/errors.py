"""The exceptions that callers can catch."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from typing import TypeVar

from densest._base.notes import Note

_T = TypeVar("_T")


class DensestError(Exception):
    """The base of every error that this package raises on purpose."""

    def __str__(self) -> str:
        """Whichever reader quotes a cell, one of thousands of characters is cut short."""
        return re.sub(r"([^\s/\\]{48})[^\s/\\]{150,}([^\s/\\]{9})", r"\1...\2", super().__str__())

    @property
    def code(self) -> str | None:
        """The code of its message, where that is a `Note`."""
        return Note.code_of(self.args[0]) if self.args else None


class InputError(DensestError, ValueError):
    """The input or an option is wrong. The message names the cause and the remedy."""


class NoSolverError(DensestError):
    """No solver could answer. The message gives each solver's reason."""


class TooLargeError(NoSolverError):
    """The work would not fit in the memory limit."""


class VerificationError(DensestError):
    """An answer, a certificate or a saved result failed its check."""


def unknown_name(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a mistyped name, with the closest match and the full choice."""
    from difflib import get_close_matches

    choices = sorted(known)
    close = get_close_matches(str(name), choices, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return InputError(
        Note(
            "unknown-name",
            f"There is no {what} {name!r}.{hint} Choose from: {', '.join(choices) or 'none installed'}.",
            what=what,
            name=name,
        )
    )


def failure_text(error: BaseException) -> str:
    """A plugin's failure, for a warning. With DENSEST_TRACEBACK set, its traceback goes to standard error as well."""
    if os.environ.get("DENSEST_TRACEBACK", "0") not in ("", "0"):
        import traceback

        traceback.print_exception(error)
    return "the machine ran out of memory" if is_out_of_memory(error) else f"{type(error).__name__}: {error}"


def is_out_of_memory(error: BaseException) -> bool:
    """Python and the system have several ways to say so."""
    signs = ("can't start new thread", "failed to map segment", "std::bad_alloc", "Cannot allocate memory")
    return isinstance(error, MemoryError) or any(sign in str(error) for sign in signs)


def named(what: str, name: str, choices: Mapping[str, _T]) -> _T:
    if not isinstance(name, str) or name not in choices:
        raise unknown_name(what, name, choices)
    return choices[name]
