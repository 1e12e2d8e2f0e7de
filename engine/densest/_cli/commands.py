"""The subcommands. Results go to standard output; progress, warnings and errors go to standard error."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import densest
from densest._api import solve_request
from densest._base.options import Option
from densest._base.suggestions import swapped
from densest._plugins.extensions import Command
from densest._plugins.registry import current
from densest._plugins.writing import destinations, writer_for
from densest._results.summary import summary
from densest._routing.parsing import parse_request

NO_ANSWER, BAD_INPUT, FAILED_CHECK, INTERRUPTED = 1, 2, 3, 130


_EXAMPLES = """examples:
  densest solve friends.csv                              the densest group
  densest solve friends.csv --weighted --top 3           three groups, by weight
  densest solve friends.csv --problem k-subgraph -k 10   the best ten
  densest solve reviews.csv --discount log               a fraud ring
  densest solve towers.csv --radius 2km -o report.html   most overlap, as a page"""


class Solve(Command):
    name, summary = "solve", "Find the densest part of FILE, with a proof or a bound."
    options = (
        Option(
            "output",
            "Save it. The extension is the format: .json, .csv, .html, .png, .graphml and more. May be repeated.",
            Path,
            "FILE",
            short="o",
            repeats=True,
        ),
        Option("plot", "Draw it, as PNG, SVG or PDF.", Path, "FILE"),
        Option("plot_kind", "'answer', or 'sizes' for density against size.", str, "KIND"),
        Option("json", "Print the whole result as JSON.", switch=True),
    )

    def help(self) -> str:
        problems = current().problems.values()
        width = max((len(problem.name) for problem in problems), default=0)
        lines = [f"  {problem.name:{width}}  {problem.summary}" for problem in problems]
        return "\n".join([self.summary, "", _EXAMPLES, "", "problems, for --problem:", *lines])

    def run(self, own: Mapping[str, Any], keywords: dict[str, Any]) -> int:
        file, plot_kind = own["file"], own["plot_kind"]
        outputs, plots = destinations(file, own["output"], own["plot"], plot_kind or "answer")
        writers = [writer_for(output) for output in outputs]
        if plot_kind and not plots:
            raise densest.InputError("--plot-kind needs a file to draw in. Add --plot FILE.")
        problem, progress = keywords.pop("problem", "densest"), keywords.pop("progress")
        try:
            result = solve_request(file, parse_request(problem, keywords, file), progress, *writers)
            status = NO_ANSWER if result.status == "unknown" else 0
        except densest.Interrupted as interruption:
            self.tell("", ["Interrupted; this is the best so far."])
            result, status = interruption.result, INTERRUPTED
        self.tell("Warning: ", result.warnings)
        try:  # Saving comes first, so that a closed pipe loses nothing.
            for output in outputs if result.status != "unknown" else ():
                result.save(output)
                self.tell("", [f"Saved {output}"])
        finally:
            sys.stdout.write(result.to_json() if own["json"] else summary(result) + "\n")
        for plot in () if status else plots:
            result.plot(plot, kind=plot_kind or "answer")
            self.tell("", [f"Saved {plot}"])
        return status


class Inspect(Command):
    name, summary = "inspect", "Show how FILE is read, what kind of graph it is, and which solver would run."

    def run(self, own: Mapping[str, Any], keywords: dict[str, Any]) -> None:
        inspection = densest.inspect(own["file"], **keywords)
        self.tell("Warning: ", inspection.warnings)
        print(inspection)


class Verify(Command):
    name, summary, shares = "verify", "Check a saved result against FILE, and say what is proven.", "reading"
    arguments = (*Command.arguments, Option("result", "A result saved with -o or --json.", str, "RESULT.json"))
    options = (
        Option("verify", "Ask this verifier too.", str, "NAME"),
        Option("time_limit", "How long to try to refute a claim. Default: 2.", metavar="SECONDS"),
    )

    def run(self, own: Mapping[str, Any], keywords: dict[str, Any]) -> None:
        first = own["file"] if isinstance(own["file"], str) else own["file"][0]
        if first.lower().endswith(".json") and Path(own["result"]).suffix.lower() not in (".json", ".gz", ""):
            raise densest.InputError(f"The input comes first. Run: {swapped(first, own['result'])}")
        print(
            densest.verify(own["file"], own["result"], verify=own["verify"], time_limit=own["time_limit"], **keywords)
        )


class Solvers(Command):
    name, summary = "solvers", "List the installed problems and solvers, and what each accepts and guarantees."
    arguments, shares = (), "nothing"

    def run(self, own: Mapping[str, Any], keywords: dict[str, Any]) -> None:
        registry = current()
        self.tell("Warning: ", registry.warnings)
        width = max(map(len, registry.solvers), default=0)
        for problem in registry.problems.values():
            print(f"{problem.name}: {problem.summary}")
            for solver in registry.solvers.values():
                if problem.name in solver.problems:
                    accepts = " ".join([*solver.classes, " or ".join(solver.inputs)])
                    print(f"  {solver.name:{width}}  {solver.guarantee}")
                    print(f"  {'':{width}}  takes: {accepts}, {'with or ' if solver.weights else ''}without weights")
                    if solver.source:
                        print(f"  {'':{width}}  from: {solver.source}")
            print()


def commands() -> dict[str, Command]:
    """The engine's own, and then those of the plugins."""
    own = {command.name: command for command in (Solve(), Inspect(), Verify(), Solvers())}
    return own | {name: command for name, command in current().commands.items() if name not in own}
