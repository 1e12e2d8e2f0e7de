"""The subcommands. Results go to standard output; progress, warnings and errors go to standard error."""

from __future__ import annotations

import io
import os
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

import densest
from densest._api import solve_request
from densest._cli.flags import with_declared_flags
from densest._registry import current
from densest._request import parse_request
from densest._result import check_plot
from densest._summary import summary
from densest._text import printable
from densest._writing import writer_for

_NO_ANSWER, _BAD_INPUT, _FAILED_CHECK, _INTERRUPTED = 1, 2, 3, 130

File = Annotated[str, typer.Argument(metavar="FILE", help="The input file, or - for standard input.")]
ProblemName = Annotated[str, typer.Option("--problem", metavar="NAME", help="The question; see 'densest solvers'.")]
Weighted = Annotated[
    bool, typer.Option("--weighted", metavar="", help="Use the file's own edge weights.", rich_help_panel="Input")
]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", metavar="", help="Show no progress.")]


def _tell(prefix: str, messages: Iterable[object]) -> None:
    for message in messages:
        print(prefix + "\n".join(map(printable, str(message).split("\n"))), file=sys.stderr)


@contextmanager
def _exit_statuses() -> Iterator[None]:
    try:
        yield
    except densest.VerificationError as error:
        _tell("Verification failed: ", [error])
        raise typer.Exit(_FAILED_CHECK) from None
    except densest.DensestError as error:
        _tell("Error: ", [error])
        raise typer.Exit(_BAD_INPUT if isinstance(error, densest.InputError) else _NO_ANSWER) from None
    except MemoryError:
        _tell("Error: ", ["The machine ran out of memory. Use a smaller input or a larger machine."])
        raise typer.Exit(_NO_ANSWER) from None
    except KeyboardInterrupt:
        _tell("", ["Interrupted."])
        raise typer.Exit(_INTERRUPTED) from None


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


def _solve(
    file: File,
    problem: ProblemName = "densest",
    as_json: Annotated[bool, typer.Option("--json", metavar="", help="Print the whole result as JSON.")] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Save it; the extension is the format.")
    ] = None,
    plot: Annotated[Path | None, typer.Option("--plot", metavar="FILE", help="Draw it, as PNG or SVG.")] = None,
    plot_kind: Annotated[
        str | None, typer.Option("--plot-kind", metavar="KIND", help="'answer', or 'sizes' for density against size.")
    ] = None,
    weighted: Weighted = False,
    quiet: Quiet = False,
    **options: Any,
) -> None:
    """Find the densest part of FILE, with a proof or a bound."""
    with _exit_statuses():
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
            status = _NO_ANSWER if result.status == "unknown" else 0
        except densest.Interrupted as interruption:
            _tell("", ["Interrupted; this is the best so far."])
            result, status = interruption.result, _INTERRUPTED
        _tell("Warning: ", result.warnings)
        try:  # Saving comes first, so that a closed pipe loses nothing.
            if output and result.status != "unknown":
                result.save(output)
                _tell("", [f"Saved {output}"])
        finally:
            sys.stdout.write(result.to_json() if as_json else summary(result) + "\n")
        if plot and not status:
            result.plot(plot, kind=plot_kind or "answer")
            _tell("", [f"Saved {plot}"])
        raise typer.Exit(status)


def _inspect(
    file: File, problem: ProblemName = "densest", weighted: Weighted = False, quiet: Quiet = False, **options: Any
) -> None:
    """Show FILE's classes, each solver's bid or reason, and the router's choice."""
    with _exit_statuses():
        inspection = densest.inspect(file, problem, progress=not quiet, **_with_weight(options, weighted))
        _tell("Warning: ", inspection.warnings)
        print("\n".join(map(printable, str(inspection).split("\n"))))


def _decompose(
    file: File,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE.csv", help="Save the table.")] = None,
    weighted: Weighted = False,
    quiet: Quiet = False,
    **options: Any,
) -> None:
    """Print a CSV table of every vertex's layer and local density."""
    with _exit_statuses():
        if output:
            _check_output(file, output)
            if output.suffix.lower() != ".csv":
                raise densest.InputError(f"The table is CSV. End the name {output} in .csv.")
        found = densest.decompose(file, progress=not quiet, **_with_weight(options, weighted))
        _tell("Warning: ", found.warnings)
        if output:
            found.save(output)
            _tell("", [f"Saved {output}: {repr(found)[1:-1]}"])
        else:
            table = found.to_csv()
            sys.stdout.write("\n".join(map(printable, table.split("\n"))) if sys.stdout.isatty() else table)


def _verify(
    file: File,
    result: Annotated[Path, typer.Argument(metavar="RESULT.json", help="A result saved with -o or --json.")],
    verifier: Annotated[str | None, typer.Option("--verify", metavar="NAME", help="Ask this verifier too.")] = None,
    quiet: Quiet = False,
    **options: Any,
) -> None:
    """Check a saved result against FILE without solving again."""
    with _exit_statuses():
        print("Verified.", *densest.verify(file, result, verify=verifier, progress=not quiet, **options), sep="\n  ")


def _run(
    pipeline: Annotated[Path, typer.Argument(metavar="PIPELINE.toml", help="The steps to run.")],
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FOLDER", help="Save results here.")] = None,
    workers: Annotated[int | None, typer.Option(min=1, metavar="N", help="How many jobs run at once.")] = None,
    quiet: Quiet = False,
) -> None:
    """Run a pipeline. Jobs that are finished and unchanged are skipped."""
    with _exit_statuses():
        report = densest.run(pipeline, output=output, workers=workers, progress=not quiet)
        _tell("Warning: ", dict.fromkeys(each for job in report.jobs for each in job.figures.get("warnings", ())))
        _tell("Error in ", [f"{job.name}: {job.error}" for job in report.jobs if job.error])
        _tell("", [f"Saved in {report.output}"])
        print(report)
        if errors := [job.error for job in report.jobs if job.error]:
            unverified = any(isinstance(error, densest.VerificationError) for error in errors)
            raise typer.Exit(_FAILED_CHECK if unverified else _NO_ANSWER)


def _solvers() -> None:
    """List the installed problems and solvers, and what each accepts and guarantees."""
    registry = current()
    _tell("Warning: ", registry.warnings)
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


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"densest {densest.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", metavar="", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Find the densest part of a network, with a proof or an honest bound."""


def build_app() -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_root)
    app.command("solve")(with_declared_flags(_solve))
    app.command("inspect")(with_declared_flags(_inspect))
    app.command("decompose")(with_declared_flags(_decompose, "Input"))
    app.command("verify")(with_declared_flags(_verify, "Input"))
    app.command("run")(_run)
    app.command("solvers")(_solvers)
    return app


def main() -> None:
    """Run the command."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        build_app()(prog_name="densest")
    except SystemExit as ending:
        if any(thread.name == "densest" for thread in threading.enumerate()):
            # Native code that could not be stopped may crash if the interpreter is torn down under it.
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(int(ending.code or 0))
        raise
