"""Runs the benchmarks and prints a table for each suite. The exit status is 1 if a target is missed."""

import argparse
import importlib
import os
import sys
from pathlib import Path

from harness import DATA_VARIABLE, MissingData

SUITES = [path.stem.removeprefix("bench_") for path in sorted(Path(__file__).parent.glob("bench_*.py"))]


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
    settings = parser.parse_args()
    if unknown := set(settings.suites) - set(SUITES):
        parser.error(f"there is no suite {unknown.pop()!r}; choose from {', '.join(SUITES)}")
    for folder in (folder for folder in settings.data if not folder.is_dir()):
        parser.error(f"there is no folder {folder}")
    os.environ[DATA_VARIABLE] = os.pathsep.join(str(each.resolve()) for each in settings.data)  # For children too.
    missed = 0
    for suite in settings.suites or SUITES:
        print(f"\n## {suite}\n\n| Measurement | Figure | Target | Detail |\n|---|--:|---|---|")
        for part in importlib.import_module(f"bench_{suite}").PARTS:
            if settings.only in part.__name__:
                try:
                    for row in part(settings):
                        print(row, flush=True)
                        missed += row.missed
                except MissingData as reason:
                    print(f"| {part.__name__} | | | skipped: {reason} |")
    print(f"\nTargets missed: {missed}")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
