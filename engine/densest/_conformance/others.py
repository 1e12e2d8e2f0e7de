"""Holds readers, problems and checkers to their contracts."""

from __future__ import annotations

import gzip
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from fractions import Fraction
from os import PathLike
from pathlib import Path
from random import Random
from typing import Any

import numpy as np

from densest._base.errors import DensestError, InputError, VerificationError, failure_text, named
from densest._base.options import InputOptions
from densest._checking.answers import certified_bound
from densest._conformance.cases import Case, Skipped, candidates, cases_for, exhaustive_best
from densest._conformance.solvers import solved
from densest._inputs.base import Input, json_label
from densest._inputs.source import Source
from densest._plugins.contracts import Answer, Checker, Problem, Reader, Solver
from densest._plugins.declarations import NO_SUMMARY, check_declaration
from densest._plugins.registry import current
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace
from densest._results.parts import Certificate

_STRANGERS = {
    "edges.txt": b"1 2\n2 3\n",
    "table.csv": b"source,target\na,b\n",
    "empty": b"",
    "noise.bin": bytes(range(256)),
}
_DAMAGED_COPIES = 30
_CORRUPTIONS = 20
_CANDIDATES = 64


@contextmanager
def blaming(who: str, doing: object) -> Iterator[None]:
    try:
        yield
    except AssertionError:
        raise
    except Exception as error:
        raise AssertionError(f"{who} raised {failure_text(error)}. {doing}") from error


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise AssertionError(complaint)


def check_reader(
    reader: Reader | str,
    files: Iterable[str | PathLike[str]],
    *,
    options: Mapping[str, Any] | None = None,
    seed: int = 0,
) -> int:
    """Read sample files, as they are, gzipped and damaged. Return how many reads were tried.

    The reader must be surer of each sample than any other, give the same input each time, raise only InputError for a
    damaged copy, and be unsure of files that are not its own. Raises AssertionError with the case.
    """
    reader = named("reader", reader, current().readers) if isinstance(reader, str) else reader
    who, random, tried = f"The reader {reader.name!r}", Random(seed), 0
    rivals = [other for other in current().readers.values() if other.name != reader.name]

    def read(path: Path) -> Input:
        data = reader.read(Source(path), InputOptions(options or {}))
        require(isinstance(data, Input), f"{who} returned {type(data).__name__} for {path.name}, not an Input.")
        return data

    with tempfile.TemporaryDirectory() as folder:
        for name, content in _STRANGERS.items():
            (path := Path(folder, name)).write_bytes(content)
            with blaming(who, f"It was asked whether {name} is its own."):
                require(
                    reader.recognise(Source(path)) < 2, f"{who} takes {name}, which holds {content!r:.40}, for its own."
                )
        for sample in map(Path, files):
            with blaming(who, f"The file was {sample}."):
                source = Source(sample)
                content = source.read_bytes()
                score = reader.recognise(source)
                best, rival = max(((other.recognise(source), other.name) for other in rivals), default=(0, ""))
                scores = f"recognise gave {score!r} for the suffix {source.suffix!r}, against {best}"
                require(score > best, f"{who} is no surer of {sample} than the reader {rival!r} is: {scores}.")
                (packed := Path(folder, f"sample{source.suffix}.gz")).write_bytes(gzip.compress(content))
                same = read(sample).fingerprint() == read(packed).fingerprint()
                require(same, f"{who} gives another input for {sample} when it is gzipped. Read through the source.")
            for _ in range(_DAMAGED_COPIES):
                cut, junk = random.randrange(len(content) + 1), random.choice((b"", b"?", b"\xff", b"\n", b"-1", b" "))
                damaged = content[:cut] + (junk and junk + content[cut + 1 :])
                (path := Path(folder, f"damaged{source.suffix}")).write_bytes(damaged)
                with (
                    blaming(who, f"Raise InputError for a damaged file, such as {damaged!r:.200}."),
                    suppress(InputError),
                ):
                    read(path)
            tried += 2 + _DAMAGED_COPIES
    require(tried, f"{who} was given no files.")
    return tried


def check_problem(
    problem: Problem | str,
    examples: Iterable[object] = (),
    *,
    options: Mapping[str, Any] | None = None,
    samples: int = 20,
    seed: int = 0,
) -> int:
    """Score many candidate answers on small inputs. Return how many were feasible.

    `evaluate` must give the same exact Fraction each time or raise VerificationError, for an empty answer too, and
    without a `measure` that must be edge weight per vertex. Options must survive being saved. The other arguments
    are those of `check_solver`. Raises AssertionError with the case.
    """
    problem = current().problem(problem) if isinstance(problem, str) else problem
    who, feasible = f"The problem {problem.name!r}", 0
    with blaming(who, "Correct its declaration."):
        check_declaration("problems", Problem, problem)
    require(getattr(problem, "summary", "") not in ("", NO_SUMMARY), f"{who} lacks summary.")
    for case in cases_for(problem, None, examples, options, samples, Random(seed)):
        with blaming(who, case), suppress(InputError):
            task = Task(workspace := case.workspace(None))
            problem.validate(task)
            _check_saving(who, problem, task, case)
            for answer in candidates(workspace, _CANDIDATES, Random(case.seed)):
                with suppress(VerificationError):
                    _check_value(who, workspace, task, answer, case)
                    feasible += bool(len(np.asarray(answer.vertices)))
    require(feasible, f"{who} took no answer for feasible. Pass inputs as examples=, and its options as options=.")
    return feasible


def _check_saving(who: str, problem: Problem, task: Task, case: Case) -> None:
    for option in problem.options:
        if option.name in case.options:
            saved = json_label(task.options[option.name])
            try:
                is_kept = json_label(option.read(saved)) == saved
            except InputError:
                is_kept = False
            require(is_kept, f"{who} does not read its option {option.name} back from {saved!r:.60}, as it is saved.")


def _check_value(who: str, workspace: Workspace, task: Task, answer: Answer, case: Case) -> None:
    value, again = (workspace.request.problem.evaluate(task, answer) for _ in range(2))
    where = f"for the vertices {np.asarray(answer.vertices).tolist()}.{case}"
    require(isinstance(value, Fraction | int), f"{who} gave a {type(value).__name__}, not a Fraction, {where}")
    require(value == again, f"{who} gave first {value} and then {again} {where}")
    if workspace.request.problem.measure(task.options) is None and task.data.has_plain_density:
        most = task.density_of(np.asarray(answer.vertices))
        # The engine would apply bounds on edge weight per vertex to it.
        is_plain = value == most or (answer.edges is not None and value < most)
        require(is_plain, f"{who} has no measure, but gave {value} where edge weight per vertex is {most}, {where}")


def check_checker(
    checker: Checker | str,
    solver: Solver | str,
    examples: Iterable[object] = (),
    *,
    options: Mapping[str, Any] | None = None,
    samples: int = 20,
    seed: int = 0,
) -> int:
    """Corrupt the certificates that a solver gives on small inputs. Return how many certificates were tried.

    The checker must accept the true ones. For a corrupted one it must raise VerificationError, or give a bound that
    exhaustive search does not refute. It must be installed, or added with `using`. The other arguments are those of
    `check_solver`. Raises AssertionError with the case.
    """
    registry, random, tried = current(), Random(seed), 0
    kind = named("checker", checker if isinstance(checker, str) else checker.name, registry.checkers).name
    solver = named("solver", solver, registry.solvers) if isinstance(solver, str) else solver
    who, examples = f"The checker {kind!r}", list(examples)
    for name in solver.problems:
        for case in cases_for(registry.problem(name), solver, examples, options, samples, random):
            try:
                workspace, answer = solved(solver, case)
                if answer.certificate is None or answer.certificate.kind != kind:
                    continue
                best = exhaustive_best(workspace, answer, case.budget)
            except Skipped:
                continue
            for certificate in (
                answer.certificate,
                *(_corrupted(answer.certificate, random) for _ in range(_CORRUPTIONS)),
            ):
                shown = (
                    f"The certificate was { {key: array.tolist() for key, array in certificate.arrays.items()} }.{case}"
                )
                expected = () if certificate is answer.certificate else (DensestError,)
                with blaming(who, shown), suppress(*expected):
                    bound = certified_bound(workspace, Task(workspace), certificate)
                    holds = best is None or (bound is not None and bound >= best[0])
                    require(holds, f"{who} gave the bound {bound}, but the optimum is {best and best[0]}. {shown}")
                tried += 1
    require(tried, f"{who} was never tried: the solver {solver.name!r} gave no certificate of its kind.")
    return tried


def _corrupted(certificate: Certificate, random: Random) -> Certificate:
    arrays = {name: array.tolist() for name, array in certificate.arrays.items()}
    for name in random.sample(sorted(arrays), min(len(arrays), 1)):
        values, fault = arrays[name], random.randrange(6)
        if fault == 0:
            del arrays[name]
        elif fault == 1 or not values:
            arrays[name] = values[:-1] if random.random() < 0.5 else [*values, 0]
        elif fault == 2:
            arrays[name] = [value // 2 for value in values]
        else:
            place = random.randrange(len(values))
            values[place] = random.choice((values[place] - 1, values[place] + 1, 0, -1, 2**62))
    fits = {name: all(abs(value) < 2**63 for value in values) for name, values in arrays.items()}
    return Certificate(
        certificate.kind, {name: np.array(arrays[name], np.int64 if fits[name] else object) for name in arrays}
    )
