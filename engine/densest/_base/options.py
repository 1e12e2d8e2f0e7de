"""Options that plugins declare. Each becomes a keyword of `solve` and a flag of the command."""

from __future__ import annotations

import copy
import math
import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from densest._base.errors import InputError
from densest._base.notes import Note


def flag(name: str) -> str:
    return f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"


def spelled(name: str) -> str:
    """An option as both kinds of user write it."""
    return f"{flag(name)} ({name}= in Python)"


class OptionError(InputError):
    """A fault in one option. A pipeline names the option in its own way, so the sentence is kept in two halves."""

    def __init__(self, option: str, before: str, after: str) -> None:
        sentence = f"{before}{spelled(option)}{after}"
        super().__init__(Note("bad-option", sentence, option=option, before=before, after=after))
        self.option, self.before, self.after = option, before, after

    def __reduce__(self) -> tuple[Any, ...]:
        return OptionError, (self.option, self.before, self.after)


def _unchanged(value: Any) -> Any:
    return value


@dataclass(frozen=True)
class Option:
    """A named setting. Its flag, its place in the help, its keyword and its key in a pipeline all come from this.

    `parse` gets a Python value or the text of a flag. It returns the value to use, which it must accept again as
    JSON or as its `str`, or raises ValueError with the words that complete "... must be".
    """

    name: str
    help: str
    parse: Callable[[Any], Any] = _unchanged
    metavar: str = "VALUE"
    default: Any = None
    required: bool = False
    saved: bool = True
    """Whether a result records it. One that says where to run, and not what to ask, should not be replayed."""
    names_file: bool = False
    """Whether its text is a file's name. A pipeline looks for the file in its own folder, and sees changes to it."""
    group: str = ""
    """Its heading in the command's help."""
    switch: bool = False
    """Its flag takes no value, and means True."""
    repeats: bool = False
    """Its flag may be given several times, and its keyword takes a list. A single value stays single."""
    short: str = ""
    """A letter for a second flag."""
    implies: tuple[str, ...] = ()
    """Reading options that it switches on. Also 'signed' for negative weights, and 'sides' for any that are stated."""
    phrase: Note | None = None
    """What a headline says when it is given, with {} for its value. `phrases_of` gives these by their codes."""
    names_column: bool = False
    """For a step's option: its value is a column of the input's rows, which readers find in `later_columns`."""

    def read(self, value: Any) -> Any:
        """Parse a value, or explain what is wrong with it."""
        if self.repeats and isinstance(value, list | tuple) and value:
            values = list(map(self._parsed, value))
            return values if len(values) > 1 else values[0]
        return self._parsed(value)

    def _parsed(self, value: Any) -> Any:
        try:
            return self.parse(value)
        except InputError:
            raise
        except (ValueError, TypeError) as error:
            raise OptionError(self.name, "", f" must be {error}, not {value!r}.") from None


def grouped(heading: str, *options: Option) -> tuple[Option, ...]:
    """The options under one heading of the help, but for those that name their own."""
    return tuple(option if option.group else replace(option, group=heading) for option in options)


def whole_number(least: int) -> Callable[[Any], int]:
    """A parser for integers from `least` up."""

    def parse(value: Any) -> int:
        if isinstance(value, str) and value.strip().removeprefix("-").isdecimal():
            value = int(value)
        if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
            raise ValueError(f"a whole number of at least {least}")
        return int(value)

    return parse


def real_number(allowed: Callable[[float], bool], description: str) -> Callable[[Any], float]:
    """A parser for the floats that `allowed` accepts."""

    def parse(value: Any) -> float:
        try:
            number = math.nan if isinstance(value, bool) else float(value)
        except (ValueError, TypeError):
            number = math.nan
        if math.isnan(number) or not allowed(number):
            raise ValueError(description)
        return number

    return parse


def byte_size(value: Any) -> int:
    """A parser for a number of bytes, or a size such as '4GB'."""
    match = re.fullmatch(r"\s*(\d+\.?\d*(?:e\+?\d\d?)?)\s*([kmgt]?)(i?)b?\s*", str(value).lower())
    size = float(match[1]) * (1024 if match[3] else 1000) ** " kmgt".index(match[2] or " ") if match else 0
    if size < 1:
        raise ValueError("a size such as 500MB or 4GB")
    return int(size)


def one_of(*choices: str) -> Callable[[Any], str]:
    """A parser for a fixed set of words."""

    def parse(value: Any) -> str:
        if value not in choices:
            raise ValueError(f"one of {', '.join(choices)}")
        return str(value)

    return parse


def label_list(value: Any) -> list[Any]:
    """A parser for one or more labels: a collection in Python, or text with commas between them."""
    labels = [part.strip() for part in value.split(",")] if isinstance(value, str) else value
    labels = list(labels) if isinstance(labels, Iterable) else [labels]
    if not labels or "" in labels:
        raise ValueError("one or more labels, such as ann,bob")
    return labels


def yes_or_no(value: Any) -> bool:
    """A parser for a switch."""
    return value if isinstance(value, bool) else one_of("yes", "no")(value) == "yes"


def resolve(declared: Iterable[Option], given: Mapping[str, Any], owner: str) -> dict[str, Any]:
    """The parsed value or default of each declared option."""
    values = {}
    for option in declared:
        if option.name in given:
            values[option.name] = option.read(given[option.name])
        elif option.required:
            raise OptionError(option.name, f"{owner} needs ", f". {option.help}")
        else:
            values[option.name] = option.default
    return values


class InputOptions:
    """The reading options that the user gave. One that no reader takes is reported, never ignored."""

    def __init__(self, given: Mapping[str, Any], kinds: tuple[str, ...] = (), memory_limit: float = math.inf) -> None:
        self.kinds = kinds
        """The kinds of input that a forced solver or a saved result calls for, if any."""
        self.memory_limit = memory_limit
        self.later_columns: list[tuple[str, Any]] = []
        """The columns that later steps will use, each after its flag, so that a reader need not take them for ends."""
        self._given = dict(given)
        self._taken: set[str] = set()
        self._optional: set[str] = set()
        """Those that a reader may leave, as they are for a step or were only implied."""
        self._implied_by: dict[str, str] = {}
        self._own: dict[str, dict[str, Any]] = {}
        """By plugin, its options that have the name of a built-in one. No other plugin sees them."""
        self._viewer = ""

    def _seen_by(self, plugin: str) -> InputOptions:
        view = copy.copy(self)
        view._viewer = plugin
        return view

    @property
    def _visible(self) -> Mapping[str, Any]:
        return self._given | self._own.get(self._viewer, {})

    @property
    def directed(self) -> bool | None:
        """Whether the request uses the edges' directions. None where it is not known yet, as in `densest.read`."""
        return self._given.get("directed")

    @property
    def signed(self) -> bool:
        """Whether weights may be negative. Plugins for earlier releases say so with the key 'negative'."""
        return bool(self._given.get("signed") or self._given.get("negative"))

    def flag(self, name: str) -> str:
        """The flag that the user gave for an option, which is another's if that implied it."""
        if name == "weight" and name not in self._implied_by and self._given.get(name) is True:
            return "--weighted"
        return flag(self._implied_by.get(name, name))

    def __contains__(self, name: str) -> bool:
        return name in self._visible

    def take(self, name: str, default: Any = None) -> Any:
        """The option's value, which now counts as used."""
        if name in self:
            self._taken.add(name)
        return self._visible.get(name, default)

    def take_all(self, name: str) -> list[Any]:
        """The values of an option that repeats: none, one or several."""
        value = self.take(name)
        return [] if value is None else value if isinstance(value, list) else [value]

    def unused(self) -> list[str]:
        """The names of the options that were given for a reader and never taken."""
        names = [*self._given, *(name for own in self._own.values() for name in own)]
        return [name for name in names if name not in self._taken and name not in self._optional]
