"""The flags of each subcommand: its own, and those that the engine and the plugins declare as options."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from densest._base.errors import InputError
from densest._base.options import Option, flag, whole_number
from densest._plugins.registry import current
from densest._plugins.request import SETTINGS, search_option_owners

_WORKERS = Option("workers", "How many jobs run at once.", whole_number(1), "N")
_COMMON = ("k", "top", "weight", "radius", "label", "time_limit")
_INPUT_GROUPS = {
    "Edges": "source target two_sided duplicates negative directed discount",
    "Maps": "x y crs layer near within inside",
    "Intervals": "start end group date_order",
    "Files and tables": "format where header delimiter decimal encoding sheet",
    "Very large inputs": "scheduler workers worker_memory max_vertices max_line_bytes max_nesting max_unpacked_bytes",
}
_EXAMPLES = """examples:
  densest solve friends.csv                              the densest group
  densest solve friends.csv --weighted --top 3           three groups, by weight
  densest solve friends.csv --problem k-subgraph -k 10   the best ten
  densest solve reviews.csv --discount log               a fraud ring
  densest solve towers.csv --radius 2km -o report.html   most overlap, as a page"""


class Parser(argparse.ArgumentParser):
    """Its errors are InputErrors, and a flag's value may begin with a minus sign."""

    def __init__(self, command: str, description: str) -> None:
        layout = partial(argparse.RawDescriptionHelpFormatter, max_help_position=26)
        super().__init__(
            f"densest {command}", None, description, formatter_class=layout, allow_abbrev=False, add_help=False
        )
        self.common = self.add_argument_group("Common")

    def finish(self) -> None:
        self.add_argument_group("Help").add_argument("-h", "--help", action="help", help="Show this help.")
        needed = [str(action.metavar) for action in self._actions if not action.option_strings]
        self.usage = " ".join([self.prog, *needed, "[flags]"])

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

    def add_options(self, group: str | argparse._ArgumentGroup, options: Iterable[Option]) -> None:
        """One that is already there, as a common one may be, is passed over."""
        group = self.add_argument_group(group) if isinstance(group, str) else group
        for option in options:
            if flag(option.name) not in self.flags:
                group.add_argument(flag(option.name), metavar=option.metavar, help=option.help.replace("%", "%%"))


def _file(parser: Parser) -> None:
    parser.common.add_argument("file", metavar="FILE", help="The input: a file, a folder, or - for standard input.")


def _quiet(parser: Parser) -> None:
    parser.common.add_argument("-q", "--quiet", action="store_true", help="Show no progress.")


def _output(parser: Parser, metavar: str, text: str) -> None:
    parser.common.add_argument("-o", "--output", type=Path, metavar=metavar, help=text)


def _weighted(parser: Parser) -> None:
    parser.common.add_argument("--weighted", action="store_true", help="Use the file's own edge weights.")


def _owned_options() -> Iterator[Option]:
    """Those of the problems and solvers, each with a help that says whose it is."""
    for owners in search_option_owners(current()).values():
        users: dict[str, list[str]] = {}
        for owner, option in owners:
            users.setdefault(option.help, []).append(owner)
        text = " ".join(f"With {' or '.join(names)}: {help[:1].lower()}{help[1:]}" for help, names in users.items())
        yield replace(owners[0][1], help=text)


def _question(parser: Parser) -> None:
    _file(parser)
    parser.common.add_argument("--problem", default="densest", metavar="NAME", help="The question. Default: densest.")
    _weighted(parser)
    owned = list(_owned_options())
    options = {option.name: option for option in (*SETTINGS, *owned, *current().input_options.values())}
    parser.add_options(parser.common, [options[name] for name in _COMMON if name in options])
    parser.add_options("The question", [option for option in owned if option.help.startswith("With --problem")])
    parser.add_options("The search", [*SETTINGS, *owned])
    _reading(parser)


def _reading(parser: Parser) -> None:
    options = current().input_options
    parser.add_options(parser.common, [options[name] for name in _COMMON if name in options])
    for title, names in _INPUT_GROUPS.items():
        parser.add_options(title, [options[name] for name in names.split() if name in options])
    parser.add_options("From other plugins", options.values())


def _solve(parser: Parser) -> None:
    problems = current().problems.values()
    width = max((len(problem.name) for problem in problems), default=0)
    lines = [f"  {problem.name:{width}}  {problem.summary}".replace("%", "%%") for problem in problems]
    parser.description = "\n".join([str(parser.description), "", _EXAMPLES, "", "problems, for --problem:", *lines])
    _question(parser)
    _output(parser, "FILE", "Save it. The extension is the format: .json, .csv, .html, .graphml, .geojson and more.")
    parser.common.add_argument("--plot", type=Path, metavar="FILE", help="Draw it, as PNG, SVG or PDF.")
    parser.common.add_argument("--plot-kind", metavar="KIND", help="'answer', or 'sizes' for density against size.")
    parser.common.add_argument("--json", dest="as_json", action="store_true", help="Print the whole result as JSON.")
    _quiet(parser)


def _inspect(parser: Parser) -> None:
    _question(parser)
    _quiet(parser)


def _decompose(parser: Parser) -> None:
    _file(parser)
    _output(parser, "FILE.csv", "Save the table.")
    _weighted(parser)
    _reading(parser)
    _quiet(parser)


def _verify(parser: Parser) -> None:
    _file(parser)
    parser.common.add_argument("result", type=Path, metavar="RESULT.json", help="A result saved with -o or --json.")
    parser.common.add_argument("--verify", metavar="NAME", help="Ask this verifier too.")
    parser.common.add_argument("--time-limit", metavar="SECONDS", help="How long to try to refute a claim. Default: 2.")
    _reading(parser)
    _quiet(parser)


def _run(parser: Parser) -> None:
    parser.common.add_argument("pipeline", type=Path, metavar="PIPELINE.toml", help="The steps to run.")
    _output(parser, "FOLDER", "Save results here.")
    parser.common.add_argument("--workers", type=_WORKERS.read, metavar=_WORKERS.metavar, help=_WORKERS.help)
    _quiet(parser)


COMMANDS: dict[str, tuple[str, Callable[[Parser], None]]] = {
    "solve": ("Find the densest part of FILE, with a proof or a bound.", _solve),
    "inspect": ("Show how FILE is read, what kind of graph it is, and which solver would run.", _inspect),
    "decompose": ("Print a CSV table of every vertex's layer and local density.", _decompose),
    "verify": ("Check a saved result against FILE, and say what is proven.", _verify),
    "run": ("Run a pipeline. Jobs that are finished and unchanged are skipped.", _run),
    "solvers": ("List the installed problems and solvers, and what each accepts and guarantees.", lambda _: None),
}


def parser_for(command: str) -> Parser:
    description, add_flags = COMMANDS[command]
    add_flags(parser := Parser(command, description))
    parser.finish()
    return parser
