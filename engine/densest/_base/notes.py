"""Messages that a program can act on."""

from __future__ import annotations

from typing import Any, Self

OUT_OF_TIME = "out-of-time"
"""The code of each reason in a route that the time limit caused."""


class Note(str):
    """A warning, a refusal or a phrase on how an input was read. It is its sentence, with a code and facts beside it.

    The sentence may change from one release to the next, and the code does not.

    >>> note = Note("self-loops", "Dropped 2 self loops.", count=2)
    >>> note.code, note.facts["count"], note.upper()
    ('self-loops', 2, 'DROPPED 2 SELF LOOPS.')
    """

    code: str
    facts: dict[str, Any]

    def __new__(cls, code: str, sentence: str, /, **facts: Any) -> Self:
        note = super().__new__(cls, sentence)
        note.code, note.facts = code, facts
        return note

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.code, str(self)

    @staticmethod
    def code_of(message: object) -> str | None:
        """None for plain text, which a plugin may give wherever a note is wanted."""
        return message.code if isinstance(message, Note) else None

    @staticmethod
    def reworded(message: str, sentence: str) -> str:
        """Another sentence, with the code and facts of a message if it has them."""
        return Note(message.code, sentence, **message.facts) if isinstance(message, Note) else sentence
