"""Turns the options that the engine and the plugins declare into flags."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from typing import Annotated, Any

import typer

from densest._options import Option, flag
from densest._registry import current
from densest._request import SETTINGS, search_option_owners


def _declared() -> Iterator[tuple[str, Option, str]]:
    registry = current()
    for option in SETTINGS:
        yield "Search", option, option.help
    for owners in search_option_owners(registry).values():
        users: dict[str, list[str]] = {}
        for owner, option in owners:
            users.setdefault(option.help, []).append(owner)
        text = " ".join(f"With {' or '.join(names)}: {help[:1].lower()}{help[1:]}" for help, names in users.items())
        yield "Problems and solvers", owners[0][1], text
    for option in registry.input_options.values():
        yield "Input", option, option.help


def with_declared_flags(command: Callable[..., None], only_panel: str | None = None) -> Callable[..., None]:
    """A command like `command`, with a flag for each declared option in place of its `**options`."""
    signature = inspect.signature(command, eval_str=True)
    parameters = {name: each for name, each in signature.parameters.items() if each.kind is not each.VAR_KEYWORD}
    for panel, option, text in _declared():
        if only_panel not in (None, panel):
            continue
        info = typer.Option(flag(option.name), help=text, metavar=option.metavar, rich_help_panel=panel)
        keyword = inspect.Parameter(
            option.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[str | None, info]
        )
        parameters.setdefault(option.name, keyword)

    def extended(**arguments: Any) -> None:
        command(**arguments)

    extended.__doc__ = command.__doc__
    extended.__signature__ = signature.replace(parameters=list(parameters.values()))  # type: ignore[attr-defined]
    extended.__annotations__ = {name: parameter.annotation for name, parameter in parameters.items()}
    return extended
