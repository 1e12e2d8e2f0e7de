"""The flags of each subcommand: its own, and those that the engine and the plugins declare as options."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NoReturn

from densest._base.errors import InputError
from densest._base.options import Option, flag, whole_number
from densest._plugins.registry import current
from densest._plugins.request import SETTINGS, search_option_owners

_WORKERS = Option("workers", "How many jobs run at once.", whole_number(1), "N")


class Parser(argparse.ArgumentParser):
    """Its errors are InputErrors, and a flag's value may begin with a minus sign."""

    def __init__(self, command: str, description: str) -> None:
        super().__init__(f"densest {command}", description=description, allow_abbrev=False, add_help=False)
        self.add_argument("-h", "--help", action="help", help="Show this help.")

    @property
    def flags(self) -> dict[str, argparse.Action]:
        return self._option_string_actions

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[:1].upper()}{message[1:]}. See '{self.prog} --help'.")

    def read(self, words: Sequence[str]) -> dict[str, Any]:
        given, unknown = self.parse_known_args(list(self._with_values_attached(words)))
        if unknown and unknown[0].startswith("-") and unknown[0] != "-":
            from difflib import get_close_matches

            name = unknown[0].partition("=")[0]
            self.error(
                f"No such option: {name}" + "".join(f" (try {c})" for c in get_close_matches(name, self.flags, 1))
            )
        if unknown:
            self.error(f"There is no use for the extra argument {unknown[0]!r}")
        return vars(given)

    def _with_values_attached(self, words: Sequence[str]) -> Iterator[str]:
        rest = iter(words)
        for word in rest:
            if word == "--":
                yield from (word, *rest)
            elif word in self.flags and self.flags[word].nargs is None and (value := next(rest, None)) is not None:
                yield from [f"{word}={value}"] if value.startswith("-") else [word, value]
            else:
                yield word

    def add_options(self, title: str, options: Sequence[tuple[Option, str]]) -> argparse._ArgumentGroup:
        group = self.add_argument_group(title)
        for option, text in options:
            if flag(option.name) not in self.flags:
                group.add_argument(flag(option.name), metavar=option.metavar, help=text.replace("%", "%%"))
        return group


def _file(parser: Parser) -> None:
    parser.add_argument("file", metavar="FILE", help="The input file, or - for standard input.")


def _quiet(parser: Parser) -> None:
    parser.add_argument("-q", "--quiet", action="store_true", help="Show no progress.")


def _output(parser: Parser, metavar: str, text: str) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar=metavar, help=text)


def _search(parser: Parser) -> None:
    parser.add_argument("--problem", default="densest", metavar="NAME", help="The question; see 'densest solvers'.")
    parser.add_options("Search", [(option, option.help) for option in SETTINGS])
    owned = []
    for owners in search_option_owners(current()).values():
        users: dict[str, list[str]] = {}
        for owner, option in owners:
            users.setdefault(option.help, []).append(owner)
        text = " ".join(f"With {' or '.join(names)}: {help[:1].lower()}{help[1:]}" for help, names in users.items())
        owned.append((owners[0][1], text))
    parser.add_options("Problems and solvers", owned)


def _reading(parser: Parser, weighted: bool = True) -> None:
    if weighted:
        parser.add_argument("--weighted", action="store_true", help="Use the file's own edge weights.")
    parser.add_options("Input", [(option, option.help) for option in current().input_options.values()])


def _solve(parser: Parser) -> None:
    _file(parser)
    parser.add_argument("--json", dest="as_json", action="store_true", help="Print the whole result as JSON.")
    _output(parser, "FILE", "Save it; the extension is the format.")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="Draw it, as PNG or SVG.")
    parser.add_argument("--plot-kind", metavar="KIND", help="'answer', or 'sizes' for density against size.")
    _quiet(parser)
    _search(parser)
    _reading(parser)


def _inspect(parser: Parser) -> None:
    _file(parser)
    _quiet(parser)
    _search(parser)
    _reading(parser)


def _decompose(parser: Parser) -> None:
    _file(parser)
    _output(parser, "FILE.csv", "Save the table.")
    _quiet(parser)
    _reading(parser)


def _verify(parser: Parser) -> None:
    _file(parser)
    parser.add_argument("result", type=Path, metavar="RESULT.json", help="A result saved with -o or --json.")
    parser.add_argument("--verify", metavar="NAME", help="Ask this verifier too.")
    parser.add_argument("--time-limit", metavar="SECONDS", help="How long to try to refute a claim. Default: 2.")
    _quiet(parser)
    _reading(parser, weighted=False)


def _run(parser: Parser) -> None:
    parser.add_argument("pipeline", type=Path, metavar="PIPELINE.toml", help="The steps to run.")
    _output(parser, "FOLDER", "Save results here.")
    parser.add_argument("--workers", type=_WORKERS.read, metavar=_WORKERS.metavar, help=_WORKERS.help)
    _quiet(parser)


COMMANDS: dict[str, tuple[str, Callable[[Parser], None]]] = {
    "solve": ("Find the densest part of FILE, with a proof or a bound.", _solve),
    "inspect": ("Show FILE's classes, each solver's bid or reason, and the router's choice.", _inspect),
    "decompose": ("Print a CSV table of every vertex's layer and local density.", _decompose),
    "verify": ("Check a saved result against FILE, and say what is proven.", _verify),
    "run": ("Run a pipeline. Jobs that are finished and unchanged are skipped.", _run),
    "solvers": ("List the installed problems and solvers, and what each accepts and guarantees.", lambda _: None),
}


def parser_for(command: str) -> Parser:
    description, add_flags = COMMANDS[command]
    add_flags(parser := Parser(command, description))
    return parser
