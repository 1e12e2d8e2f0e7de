"""Runs the benchmarks and prints a table for each suite. The exit status is 1 if a target is missed.

With --write it runs the parts that docs/internals/benchmarks.md names, and writes that page's tables.
"""

import argparse
import importlib
import os
import re
import sys
from pathlib import Path

from harness import DATA_VARIABLE, ROOT, MissingData, Row

SUITES = [path.stem.removeprefix("bench_") for path in sorted(Path(__file__).parent.glob("bench_*.py"))]
PAGE = ROOT / "docs/internals/benchmarks.md"
TABLE = re.compile(r"(?m)^<!-- run\.py (\w+): ([\w ]+) -->\n(?:\n\|.*(?:\n\|.*)*\n)?")
HEADER = "| Measurement | Figure | Target | Detail |\n|---|--:|---|---|"


def measured(suite: str, names: list[str], settings: argparse.Namespace) -> list[Row]:
    rows = []
    for part in importlib.import_module(f"bench_{suite}").PARTS:
        if part.__name__ in names:
            for row in part(settings):
                print(row, flush=True)
                rows.append(row)
    return rows


def write_page(settings: argparse.Namespace) -> list[Row]:
    """A missing file or rival stops the run, so that the page never mixes runs."""
    rows: list[Row] = []

    def table(marker: re.Match[str]) -> str:
        own = measured(marker[1], marker[2].split(), settings)
        rows.extend(own)
        return "\n".join(
            [marker[0].partition("\n")[0], "", HEADER, *(row.on_page() for row in own if row.is_shown), ""]
        )

    PAGE.write_text(TABLE.sub(table, PAGE.read_text(encoding="utf-8")), encoding="utf-8")
    return rows


def print_suites(settings: argparse.Namespace) -> list[Row]:
    rows = []
    for suite in settings.suites or SUITES:
        print(f"\n## {suite}\n\n{HEADER}")
        for part in importlib.import_module(f"bench_{suite}").PARTS:
            try:
                rows += measured(suite, [part.__name__], settings) if settings.only in part.__name__ else []
            except MissingData as reason:
                print(f"| {part.__name__} | | | skipped: {reason} |")
    return rows


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)}; default: all")
    parser.add_argument("--only", default="", metavar="PART", help="run only the parts whose name contains this")
    parser.add_argument(
        "--data", type=Path, action="append", default=[], metavar="FOLDER", help="a folder of real files"
    )
    parser.add_argument("--slow", action="store_true", help="also run the rivals that take minutes")
    parser.add_argument("--peer", type=Path, metavar="BINARY", help="Hochbaum's incremental parametric pseudoflow")
    parser.add_argument("--racdds", type=Path, metavar="BINARY", help="the directed solver of NotDesigned/RACDDS")
    parser.add_argument("--fraudar", type=Path, metavar="FOLDER", help="the package fraudar of rgmining/fraudar")
    parser.add_argument("--toolkit", type=Path, metavar="BINARY", help="coordination-network-toolkit's command")
    parser.add_argument("--ccas", type=Path, metavar="BINARY", help="the clique solver of forxenn/ccas")
    parser.add_argument("--release", type=Path, metavar="PYTHON", help="a Python that has an earlier release installed")
    parser.add_argument("--write", action="store_true", help="write the tables of docs/internals/benchmarks.md")
    settings = parser.parse_args()
    if unknown := set(settings.suites) - set(SUITES):
        parser.error(f"there is no suite {unknown.pop()!r}; choose from {', '.join(SUITES)}")
    for folder in (folder for folder in settings.data if not folder.is_dir()):
        parser.error(f"there is no folder {folder}")
    os.environ[DATA_VARIABLE] = os.pathsep.join(str(each.resolve()) for each in settings.data)  # For children too.
    missed = sum(row.missed for row in (write_page if settings.write else print_suites)(settings))
    print(f"\nTargets missed: {missed}")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
