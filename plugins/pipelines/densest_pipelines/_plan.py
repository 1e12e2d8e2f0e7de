"""Checks a whole pipeline before any work, and expands its globs and sweeps into jobs."""

from __future__ import annotations

import glob
import itertools
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from densest import InputError
from densest.plugin import Batch, Note, Option, Output, unknown_name, whole_number

FORMAT_VERSION = 1
SUMMARY = "summary.csv"
_KEYS = ("version", "output", "workers", "plugins", "steps")
_WORKERS = Option("workers", "How many jobs run at once.", whole_number(1))


@dataclass(frozen=True)
class Settings:
    steps: list[dict[str, Any]]
    base: Path
    """The folder from which the pipeline's paths count."""
    output: Path
    workers: int | None
    prefer: tuple[str, ...]
    disable: tuple[str, ...]


@dataclass(frozen=True)
class Call:
    use: str
    options: dict[str, Any]


@dataclass(frozen=True)
class Job:
    """One way through the steps. Until it has a `solve`, it stands for an input on its way to one."""

    path: Path
    reading: dict[str, Any]
    words: tuple[str, ...]
    """The parts of its name."""
    parameters: dict[str, Any] = field(default_factory=dict)
    transforms: tuple[Call, ...] = ()
    solve: dict[str, Any] | None = None
    outputs: list[Call] = field(default_factory=list)

    @property
    def name(self) -> str:
        return re.sub(r"[^\w.+=-]+", "_", "-".join(self.words))

    def sources(self, batch: Batch) -> list[Path]:
        """Every file that it reads."""
        steps = [self.reading, *(call.options for call in self.transforms), self.solve or {}]
        return batch.files_at(self.path, *(name for options in steps for name in batch.files_named(options).values()))

    def files(self, output: Path) -> list[Path]:
        return [
            output / f"{self.name}.json",
            *(call.options["path"] for call in self.outputs if "path" in call.options),
        ]


class _Faults:
    def __init__(self, origin: str) -> None:
        self._origin, self.found = origin, list[str]()

    @contextmanager
    def noting(self, place: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.found.append(f"{place}: {_in_keys(error)}")

    def raise_any(self) -> None:
        if self.found:
            raise InputError("\n  ".join([f"{self._origin} cannot run:", *dict.fromkeys(self.found)]))


def _in_keys(error: InputError) -> str:
    """A pipeline names an option by its key, not by its flag."""
    facts = getattr(error.args[0], "facts", {})
    return f"{facts['before']}{facts['option']}{facts['after']}" if "after" in facts else str(error)


def _typed(value: Any, kind: type, what: str) -> Any:
    if not isinstance(value, kind):
        wanted = "table" if kind is dict else "string" if kind is str else "list"
        raise InputError(f"{what} must be a {wanted}, not {value!r:.60}.")
    return value


def _require_known(given: Mapping[str, Any], known: Any, what: str) -> None:
    for key in given:
        if key not in known:
            raise unknown_name(what, key, known)


def read_settings(pipeline: Path | Mapping[str, Any]) -> Settings:
    if isinstance(pipeline, Path):
        try:
            content = tomllib.loads(pipeline.read_text("utf-8-sig"))
        except (OSError, ValueError, RecursionError) as error:
            raise InputError(f"Cannot read {pipeline} as TOML: {error}. Check the path and that line.") from None
        base, output = pipeline.resolve().parent, f"{pipeline.stem}-results"
    else:
        content, base, output = dict(pipeline), Path.cwd(), "densest-results"
    if type(version := content.get("version")) is not int or not 1 <= version <= FORMAT_VERSION:
        remedy = "Update densest." if isinstance(version, int) and version > 1 else "Begin it with: version = 1"
        raise InputError(f"The pipeline's version is {version!r}, and this release reads {FORMAT_VERSION}. {remedy}")
    _require_known(content, _KEYS, "pipeline key")
    plugins = _typed(content.get("plugins", {}), dict, "plugins")
    _require_known(plugins, ("prefer", "disable"), "key of [plugins] called")
    prefer, disable = (tuple(map(str, _typed(plugins.get(key, []), list, key))) for key in ("prefer", "disable"))
    steps = [_typed(step, dict, "A step") for step in _typed(content.get("steps", []), list, "steps")]
    workers = _WORKERS.read(content["workers"]) if "workers" in content else None
    return Settings(steps, base, base / _typed(content.get("output", output), str, "output"), workers, prefer, disable)


def plan(batch: Batch, settings: Settings, origin: str) -> list[Job]:
    """Raises one InputError that lists every fault."""
    planner, faults = _Planner(batch, settings), _Faults(origin)
    for number, step in enumerate(settings.steps, 1):
        with faults.noting(f"step {number} ({step.get('use', 'no use')})"):
            planner.add(_as_keywords(batch, step))
    if not faults.found:
        with faults.noting("outputs"):
            planner.check_files()
    faults.raise_any()
    return planner.jobs


def _as_keywords(batch: Batch, step: Mapping[str, Any]) -> dict[str, Any]:
    """Warnings name flags, so a step takes those too: `two-sided`, and `weighted` for `weight = true`."""
    keywords: dict[str, Any] = {}
    step_options = {option.name for option in getattr(batch.steps.get(str(step.get("use"))), "options", ())}
    for key, value in step.items():
        name = key if key in step_options else key.lstrip("-").replace("-", "_")
        name = "weight" if name == "weighted" and name not in step_options else name
        if name in keywords:
            raise InputError(f"{name} is set twice. Keep one of its spellings.")
        keywords[name] = _as_keywords(batch, value) if key == "sweep" and isinstance(value, dict) else value
    return keywords


@contextmanager
def _pointing_to_sweep(batch: Batch, given: Mapping[str, Any]) -> Iterator[None]:
    lists = [key for key, value in given.items() if isinstance(value, list) and key != "path"]
    try:
        for key in lists:
            option = batch.reading_options.get(key)
            if option and option.parse in (str, Option.parse) and not option.repeats:
                raise InputError(Note("bad-option", f"{key} takes one value.", option=key))
        yield
    except InputError as error:
        facts = getattr(error.args[0], "facts", {})
        if not (
            lists := [key for key in lists if key == facts.get("option") or str(given[key]) == str(facts.get("name"))]
        ):
            raise
        raise InputError(f"{_in_keys(error)} To run once for each value, write sweep.{lists[0]} = [...].") from None


class _Planner:
    """A step works on the latest input or, if it is an output, the latest solve, unless `from` names another."""

    def __init__(self, batch: Batch, settings: Settings) -> None:
        self._batch, self._settings, self._steps = batch, settings, batch.steps
        self._latest: dict[str, list[Job]] = {}
        self._named: dict[str, tuple[str, list[Job]]] = {}
        self.jobs: list[Job] = []

    def add(self, step: dict[str, Any]) -> None:
        use, name, source = (step.pop(key, None) for key in ("use", "name", "from"))
        if not isinstance(use, str) or use not in ("read", "solve", *self._steps):
            self._latest = {"read": [], "solve": []} | self._latest
            raise unknown_name("step", use, ("read", "solve", *self._steps))
        is_output = isinstance(self._steps.get(use), Output)
        role, made = "solve" if use == "solve" else "read", list[Job]()
        try:
            jobs = [] if use == "read" else self._source("solve" if is_output else "read", source)
            if is_output:
                return self._attach(use, step, jobs)
            for swept in self._sweep(step):
                words = tuple(f"{key}={value}" for key, value in swept.items())
                with _pointing_to_sweep(self._batch, step):
                    expanded = self._expand(use, name, step | swept, jobs)
                for job in expanded:
                    made.append(replace(job, words=job.words + words, parameters=job.parameters | swept, outputs=[]))
            self.jobs += made if use == "solve" else []
            if name is not None and _typed(name, str, "name") in self._named:
                raise InputError(f"The name {name!r} is used twice. Choose another.")
        finally:  # Even a faulty step counts as there, so that later steps are still checked.
            if not is_output:
                self._latest[role] = made
                if isinstance(name, str):
                    self._named[name] = role, made

    def _source(self, role: str, name: Any) -> list[Job]:
        if name is None:
            if role not in self._latest:
                raise InputError(f"No {role} step comes before it. Add one.")
            return self._latest[role]
        choices = {key: jobs for key, (kind, jobs) in self._named.items() if kind == role}
        if _typed(name, str, "from") not in choices:
            raise unknown_name("earlier step of the right kind called", name, choices)
        return choices[name]

    def _sweep(self, step: dict[str, Any]) -> list[dict[str, Any]]:
        sweep = _typed(step.pop("sweep", {}), dict, "sweep")
        for key, values in sweep.items():
            if key in step or not _typed(values, list, f"sweep.{key}"):
                raise InputError(f"sweep.{key} must have values, and {key} must not be set beside it.")
        return [dict(zip(sweep, values, strict=True)) for values in itertools.product(*sweep.values())]

    def _expand(self, use: str, name: str | None, given: dict[str, Any], jobs: list[Job]) -> list[Job]:
        words = (str(name),) if name else ()
        if use == "read":
            matches = self._matches(given.pop("path", None))
            return [Job(path, self._reading(given, path), (stem, *words)) for stem, path in matches]
        if use != "solve":
            values = self._batch.checked_step(use, given)
            call = Call(use, self._placed((option, values[option.name]) for option in self._steps[use].options))
            return [replace(job, transforms=(*job.transforms, call), words=job.words + words) for job in jobs]
        given = self._with_paths(given)
        options = {key: value for key, value in given.items() if key != "problem"}
        problem, reading = self._batch.checked_question(given.get("problem", "densest"), options)
        if misplaced := [key for key, value in reading.items() if key != "weight" or not isinstance(value, bool)]:
            raise InputError(f"{misplaced[0]} says how to read the input. Move it to the read step.")
        directions = {"directed": True} if problem.directed else {}
        words = words or (problem.name,)
        return [replace(job, solve=given, reading=job.reading | directions, words=job.words + words) for job in jobs]

    def _reading(self, given: dict[str, Any], path: Path) -> dict[str, Any]:
        reading = self._placed(self._batch.checked_reading(given, path))
        return {key: value for key, value in reading.items() if (key, value) != ("weight", False)}

    def _placed(self, values: Iterable[tuple[Option, Any]]) -> dict[str, Any]:
        """With each file's name counted from the pipeline's folder."""
        return {
            option.name: str(self._settings.base / value) if option.names_file and isinstance(value, str) else value
            for option, value in values
        }

    def _with_paths(self, options: dict[str, Any]) -> dict[str, Any]:
        return options | {
            key: str(self._settings.base / name) for key, name in self._batch.files_named(options).items()
        }

    def _files(self, pattern: Any) -> list[Path]:
        base = self._settings.base
        named = [pattern] if (base / _typed(pattern, str, "path")).exists() else []
        named = named or sorted(glob.glob(pattern, root_dir=base, recursive=True))  # noqa: PTH207
        paths = [
            base / each for each in named if not (base / each).resolve().is_relative_to(self._settings.output.resolve())
        ]
        if not paths:
            raise InputError(f"No file outside the output folder matches {pattern!r} in {base}. Check the path.")
        return paths

    def _matches(self, patterns: Any) -> list[tuple[str, Path]]:
        """The files of a path or a list of them, each with as much of its path as tells it from the others."""
        listed = patterns if isinstance(patterns, list) and patterns else [patterns]
        paths = list(dict.fromkeys(path for pattern in listed for path in self._files(pattern)))
        for stems in (
            [path.name.split(".")[0] for path in paths],
            [f"{path.parent.name}_{path.name}" for path in paths],
        ):
            if len(set(stems)) == len(paths):
                return list(zip(stems, paths, strict=True))
        return [(f"{number}_{path.name}", path) for number, path in enumerate(paths, 1)]

    def _attach(self, use: str, given: dict[str, Any], jobs: list[Job]) -> None:
        options = self._batch.checked_step(use, given)
        for job in jobs:
            placed = {"path": self._path(options["path"], job)} if options.get("path") else {}
            job.outputs.append(Call(use, {key: value for key, value in options.items() if key != "path"} | placed))

    def _path(self, template: str, job: Job) -> Path:
        fields = {"job": job.name, "input": job.words[0]} | job.parameters

        def filled(match: re.Match[str]) -> str:
            _require_known({match[1]: None}, fields, "placeholder")
            return re.sub(r"[/\\]", "_", str(fields[match[1]]))

        return self._settings.output / re.sub(r"\{(\w*)\}", filled, template)

    def check_files(self) -> None:
        if not self.jobs:
            raise InputError('Nothing is solved. Add [[steps]] with use = "read" and use = "solve".')
        inputs, summary = (
            {file.resolve() for job in self.jobs for file in job.sources(self._batch)},
            self._settings.output / SUMMARY,
        )
        for path in (summary, *(path for job in self.jobs for path in job.files(self._settings.output))):
            if path.resolve() in inputs:
                raise InputError(f"Saving to {path} would replace an input. Choose another path or output folder.")
        taken = {summary.resolve(): "the summary"}
        for job in self.jobs:
            for path in job.files(self._settings.output):
                if path.resolve() in taken:
                    raise InputError(
                        f"{path.name} of the job {job.name} is also {taken[path.resolve()]}. "
                        "Put {job} in a shared path, and give solves of one problem different names."
                    )
                taken[path.resolve()] = f"a file of the job {job.name}"
