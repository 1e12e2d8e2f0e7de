"""The subcommands. Results go to standard output; progress, warnings and errors go to standard error."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import densest
from densest._api import solve_request
from densest._base.text import printable
from densest._plugins.plotting import check_plot
from densest._plugins.registry import current
from densest._plugins.writing import writer_for
from densest._results.summary import summary
from densest._routing.parsing import parse_request

NO_ANSWER, BAD_INPUT, FAILED_CHECK, INTERRUPTED = 1, 2, 3, 130


def tell(prefix: str, messages: Iterable[object]) -> None:
    for message in messages:
        print(prefix + "\n".join(map(printable, str(message).split("\n"))), file=sys.stderr)


def _with_weight(options: dict[str, Any], weighted: bool) -> dict[str, Any]:
    if weighted and options["weight"] is not None:
        raise densest.InputError("--weighted and --weight both choose the weights. Give only one of them.")
    return options | {"weight": True} if weighted else options


def _check_output(file: str, output: Path) -> None:
    writer_for(output)
    _spare_input(file, output)


def _spare_input(file: str, output: Path) -> None:
    if output.exists() and Path(file).exists() and output.samefile(file):
        raise densest.InputError(f"Saving to {output} would replace the input. Choose another name.")


def solve(
    file: str,
    problem: str,
    as_json: bool,
    output: Path | None,
    plot: Path | None,
    plot_kind: str | None,
    weighted: bool,
    quiet: bool,
    **options: Any,
) -> int:
    if output:
        _check_output(file, output)
    if plot:
        check_plot(plot, plot_kind or "answer")
        _spare_input(file, plot)
    elif plot_kind:
        raise densest.InputError("--plot-kind needs a file to draw in. Add --plot FILE.")
    try:
        request = parse_request(problem, _with_weight(options, weighted))
        result = solve_request(file, request, not quiet, writer_for(output) if output else None)
        status = NO_ANSWER if result.status == "unknown" else 0
    except densest.Interrupted as interruption:
        tell("", ["Interrupted; this is the best so far."])
        result, status = interruption.result, INTERRUPTED
    tell("Warning: ", result.warnings)
    try:  # Saving comes first, so that a closed pipe loses nothing.
        if output and result.status != "unknown":
            result.save(output)
            tell("", [f"Saved {output}"])
    finally:
        sys.stdout.write(result.to_json() if as_json else summary(result) + "\n")
    if plot and not status:
        result.plot(plot, kind=plot_kind or "answer")
        tell("", [f"Saved {plot}"])
    return status


def inspect(file: str, problem: str, weighted: bool, quiet: bool, **options: Any) -> int:
    inspection = densest.inspect(file, problem, progress=not quiet, **_with_weight(options, weighted))
    tell("Warning: ", inspection.warnings)
    print(inspection)
    return 0


def decompose(file: str, output: Path | None, weighted: bool, quiet: bool, **options: Any) -> int:
    if output:
        _check_output(file, output)
        if output.suffix.lower() != ".csv":
            raise densest.InputError(f"The table is CSV. End the name {output} in .csv.")
    found = densest.decompose(file, progress=not quiet, **_with_weight(options, weighted))
    tell("Warning: ", found.warnings)
    if output:
        found.save(output)
        tell("", [f"Saved {output}: {repr(found)[1:-1]}"])
    else:
        table = found.to_csv()
        sys.stdout.write("\n".join(map(printable, table.split("\n"))) if sys.stdout.isatty() else table)
    return 0


def verify(file: str, result: Path, quiet: bool, **options: Any) -> int:
    print(densest.verify(file, result, progress=not quiet, **options))
    return 0


def run(pipeline: Path, output: Path | None, workers: int | None, quiet: bool) -> int:
    report = densest.run(pipeline, output=output, workers=workers, progress=not quiet)
    warnings = (f"{job.input.name}: {each}" for job in report.jobs for each in job.figures.get("warnings", ()))
    tell("Warning: ", dict.fromkeys(warnings))
    tell("Error in ", [f"{job.name}: {job.error}" for job in report.jobs if job.error])
    tell("", [f"Saved in {report.output}"])
    print(report)
    if errors := [job.error for job in report.jobs if job.error]:
        unverified = any(isinstance(error, densest.VerificationError) for error in errors)
        return FAILED_CHECK if unverified else NO_ANSWER
    return 0


def solvers() -> int:
    registry = current()
    tell("Warning: ", registry.warnings)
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
    return 0
