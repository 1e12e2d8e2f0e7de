"""What the request in progress wants of the graphs that are built for it, whichever reader builds them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class Wishes(NamedTuple):
    directed: bool | None = None
    """True builds the arcs. None remembers the listed pairs, in case they are asked for later. False does neither."""
    signed: bool = False
    """Whether weights may be negative."""


_wishes = ContextVar("densest wishes", default=Wishes())  # noqa: B039


def wishes() -> Wishes:
    return _wishes.get()


@contextmanager
def wishing(wanted: Wishes) -> Iterator[None]:
    token = _wishes.set(wanted)
    try:
        yield
    finally:
        _wishes.reset(token)
