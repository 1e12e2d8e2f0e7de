"""The flags of each subcommand: its own, and those that the engine and the plugins declare as options."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NoReturn

from densest._base.errors import InputError
from densest._base.files import files_at
from densest._base.options import Option, flag, grouped, resolve
from densest._plugins.extensions import Command
from densest._plugins.registry import current
from densest._plugins.request import SETTINGS, search_option_owners
from densest._plugins.rivals import all_claims

_PROBLEM = Option("problem", "The question. Default: densest.", metavar="NAME", group="Common")
_WEIGHTED = Option("weighted", "Use the file's own edge weights.", group="Common", switch=True)
_QUIET = Option("quiet", "Show no progress.", group="Common", switch=True, short="q")
_OTHERS = "From other plugins"
_HEADINGS = (
    "Common",
    "The question",
    "The search",
    "Edges",
    "Time",
    "Maps",
    "Intervals",
    "Files and tables",
    "Very large inputs",
)


class Parser(argparse.ArgumentParser):
    """Its errors are InputErrors, and a flag's value may begin with a minus sign."""

    def __init__(self, command: Command) -> None:
        layout = partial(argparse.RawDescriptionHelpFormatter, max_help_position=26)
        usage = " ".join([f"densest {command.name}", *(each.metavar for each in command.arguments), "[flags]"])
        super().__init__(f"densest {command.name}", usage, formatter_class=layout, allow_abbrev=False, add_help=False)
        self._command = command
        self._options = {
            option.name: option for option in (*shared_options(command.shares), *grouped("Common", *command.options))
        }
        claims = all_claims(current()) if command.shares in ("question", "reading") else []
        claimed = [claim.option for claim in claims if command.shares == "question" or claim.is_for_reading]
        is_ours = not current().plugin_of(command) or current().is_built_in(command)
        self._claimed = {each.name for each in claimed if is_ours}
        # Whose flag it is depends on the file. So where one of two takes a value, the value may be left out.
        self._unclear = {
            each.name for each in claimed if self._options.setdefault(each.name, each).switch != each.switch
        }
        for heading, options in by_heading(self._options.values()).items():
            group = self.add_argument_group(heading)
            for argument in command.arguments if heading == "Common" else ():
                count: Any = "+" if argument.repeats else None
                group.add_argument(argument.name, nargs=count, metavar=argument.metavar, help=argument.help)
            for option in options:
                flags = [f"-{option.short}", flag(option.name)] if option.short else [flag(option.name)]
                how: dict[str, Any] = {"action": "append", "metavar": option.metavar}
                if option.name in self._unclear:
                    how |= {"nargs": "?", "const": True}
                elif option.switch:
                    how = {"action": "store_true", "default": None}
                group.add_argument(*flags, dest=option.name, help=option.help.replace("%", "%%"), **how)
        self.add_argument_group("Help").add_argument("-h", "--help", action="help", help="Show this help.")

    def format_help(self) -> str:
        self.description = self._command.help()
        return super().format_help()

    @property
    def flags(self) -> dict[str, argparse.Action]:
        return self._option_string_actions

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[:1].upper()}{message[1:]}. See '{self.prog} --help'.")

    def read(self, words: Sequence[str]) -> tuple[dict[str, Any], dict[str, Any]]:
        """The values of the command's own arguments and options, and the keywords that its shared flags stand for."""
        words = list(words)
        for place, (word, following) in enumerate(pairwise(words)):
            if word in map(flag, self._unclear) and any(map(Path.exists, files_at(following))):
                words[place] = f"{word}=yes"
        given, unknown = self._parsed(list(self._with_values_attached(words)))
        if unknown and unknown[0].startswith("-") and unknown[0] != "-":
            from difflib import get_close_matches

            name = unknown[0].partition("=")[0]
            self.error(
                f"No such option: {name}" + "".join(f" (try {c})" for c in get_close_matches(name, self.flags, 1))
            )
        if unknown:
            self.error(f"There is no use for the extra argument {unknown[0]!r}")
        values = {name: self._single(name, value) for name, value in vars(given).items() if value is not None}
        names = {each.name for each in self._command.options} - self._claimed
        names |= {each.name for each in self._command.arguments}
        declared = (*self._command.arguments, *self._command.options)
        own = resolve(declared, {name: values[name] for name in names & values.keys()}, self.prog)
        keywords = {name: value for name, value in values.items() if name not in names}
        if keywords.pop("weighted", False) and keywords.setdefault("weight", True) is not True:
            raise InputError("--weighted and --weight both choose the weights. Give only one of them.")
        if self._command.shares != "nothing":
            keywords["progress"] = not keywords.pop("quiet", False)
        return own, keywords

    def _parsed(self, words: list[str]) -> tuple[argparse.Namespace, list[str]]:
        """Files may stand between flags too. That way of parsing is slower, so it comes second."""
        with suppress(InputError):
            given, unknown = self.parse_known_args(words)
            if not unknown:
                return given, unknown
        return self.parse_known_args(words) if "--" in words else self.parse_known_intermixed_args(words)

    def _single(self, name: str, value: Any) -> Any:
        """A flag that is given twice is combined or refused."""
        if name in self._claimed and isinstance(value, list) and len(value) == 1:
            return value[0]
        if name not in self._options or self._options[name].switch or self._options[name].repeats:
            return value
        if len(set(value)) > 1:
            self.error(f"{flag(name)} is given twice, as {value[0]!r} and {value[-1]!r}. Keep one")
        return value[0]

    def _with_values_attached(self, words: Sequence[str]) -> Iterator[str]:
        rest = iter(words)
        for word in rest:
            if word == "--":
                yield from (word, *rest)
            elif word in self.flags and self.flags[word].nargs is None and (value := next(rest, None)) is not None:
                yield from [f"{word}={value}"] if value.startswith("-") else [word, value]
            else:
                yield word


def shared_options(shares: str) -> list[Option]:
    """Those of `solve` that another command has too."""
    reading = [_WEIGHTED, *grouped(_OTHERS, *current().input_options.values()), _QUIET]
    if shares == "question":
        return [_PROBLEM, *_owned_options(), *SETTINGS, *reading]
    return {"reading": reading, "progress": [_QUIET], "nothing": []}[shares]


def by_heading(options: Iterable[Option]) -> dict[str, list[Option]]:
    groups: dict[str, list[Option]] = {heading: [] for heading in _HEADINGS}
    for option in options:
        groups.setdefault(option.group, []).append(option)
    return groups


def _owned_options() -> Iterator[Option]:
    """Those of the problems, solvers, searches and sections, each with a help that says whose it is."""
    for owners in search_option_owners(current()).values():
        users: dict[str, list[str]] = {}
        for owner in owners:
            users.setdefault(owner.option.help, []).extend([f"--{owner.role} {owner.name}"] if owner.role else [])
        sentences = (
            f"With {' or '.join(flags)}: {text[:1].lower()}{text[1:]}" if flags else text
            for text, flags in users.items()
        )
        role, _, first = owners[0]
        yield replace(
            first, help=" ".join(sentences), group=first.group or ("The search" if role == "solver" else "The question")
        )
