"""The exceptions that callers can catch."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from densest._result import Result


class DensestError(Exception):
    """The base of every error that this package raises on purpose."""


class InputError(DensestError, ValueError):
    """The input or an option is wrong. The message names the cause and the remedy."""


class NoSolverError(DensestError):
    """No solver could answer. The message gives each solver's reason."""


class TooLargeError(NoSolverError):
    """The work would not fit in the memory limit."""


class VerificationError(DensestError):
    """An answer, a certificate or a saved result failed its check."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped the search. `result` holds the best verified answer so far."""

    def __init__(self, result: Result) -> None:
        super().__init__("interrupted; the best answer so far is in .result")
        self.result = result


def unknown_name(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a mistyped name, with the closest match and the full choice."""
    from difflib import get_close_matches

    choices = sorted(known)
    close = get_close_matches(str(name), choices, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return InputError(f"There is no {what} {name!r}.{hint} Choose from: {', '.join(choices) or 'none installed'}.")
