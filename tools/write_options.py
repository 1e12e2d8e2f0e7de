"""Writes `densest.solve`'s keywords and the reference's tables of flags from the options that are declared.

With --check it writes nothing, and fails if either is out of date.
"""

from __future__ import annotations

import re
import sys
import textwrap
from pathlib import Path

from densest._base.options import Option, flag, grouped
from densest._cli.commands import Solve
from densest._cli.flags import by_heading, shared_options

ROOT = Path(__file__).resolve().parents[1]
MODULE, PAGE = ROOT / "engine/densest/_solve.py", ROOT / "docs/reference/commands.md"
FLAGS_ONLY = ("problem", "weighted", "quiet")
TYPES = {
    "COLUMN": "str | int",
    "N": "int",
    "E": "float",
    "SECONDS": "float",
    "SIZE": "int | str",
    "NAME": "str",
    "CONDITION": "str",
    "TEXT": "str",
    "SPAN": "str | float | timedelta",
    "yes|no": "bool | str",
}


def annotation(option: Option) -> str:
    if option.switch:
        return "bool | None"
    if option.name == "weight":
        return "bool | str | int | None"
    kind = TYPES.get(option.metavar)
    if kind is None and re.fullmatch(r"[a-z|]+", option.metavar):
        kind = "Literal[{}]".format(", ".join(f'"{word}"' for word in option.metavar.split("|")))
    if kind is None:
        return "Any"
    return f"{kind} | Sequence[{kind}] | None" if option.repeats else f"{kind} | None"


def between(text: str, start: str, end: str, content: str) -> str:
    before, rest = text.split(start)
    return f"{before}{start}{content}{rest[rest.index(end) :]}"


def module(groups: dict[str, list[Option]]) -> str:
    options = [option for group in groups.values() for option in group if option.name not in FLAGS_ONLY]
    keywords = "".join(f"    {option.name}: {annotation(option)} = None,\n" for option in options)
    wrap = textwrap.TextWrapper(120, " " * 8, " " * 12).fill
    helps = "".join(wrap(f"{option.name}: {option.help}") + "\n" for option in options)
    text = between(MODULE.read_text(), "    progress: bool | Report | None = None,\n", "    **options: Any,", keywords)
    return between(text, "that takes each message.\n", "        **options:", helps)


def page(groups: dict[str, list[Option]]) -> str:
    tables = []
    for heading, options in groups.items():
        lines = [f"| {heading} | Meaning |", "|---|---|"]
        for option in options:
            spellings = [f"-{option.short}", flag(option.name)] if option.short else [flag(option.name)]
            flags = ", ".join(f"`{each}`" if option.switch else f"`{each} {option.metavar}`" for each in spellings)
            meaning = re.sub(r"--[a-z][a-z-]*", r"`\g<0>`", option.help)
            lines.append("| {} | {} |".format(*(cell.replace("|", r"\|") for cell in (flags, meaning))))
        tables += ["\n".join(lines)] if options else []
    return between(
        PAGE.read_text(), "<!-- tools/write_options.py -->\n", "<!-- end -->", "\n{}\n\n".format("\n\n".join(tables))
    )


def main() -> int:
    shared = shared_options("question")
    wanted = {MODULE: module(by_heading(shared)), PAGE: page(by_heading([*shared, *grouped("Output", *Solve.options)]))}
    stale = [path for path, text in wanted.items() if path.read_text() != text]
    if "--check" in sys.argv:
        print(*(f"{path.name} is out of date. Run tools/write_options.py." for path in stale), sep="\n")
        return int(bool(stale))
    for path in stale:
        path.write_text(wanted[path])
    return 0


if __name__ == "__main__":
    sys.exit(main())
