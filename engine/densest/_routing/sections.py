"""Has plugins add their sections to a result, put them in words, and check them."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any, TypeVar

from densest._base.errors import InputError, failure_text
from densest._base.notes import Note
from densest._plugins.extensions import Section
from densest._plugins.registry import current
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace
from densest._results.parts import Group, Lines
from densest._results.result import Result

_Part = TypeVar("_Part", Result, Group)


def _values(result: Result, name: str) -> list[tuple[Result | Group, Any]]:
    parts: list[Result | Group] = [result, *result.groups]
    return [(part, getattr(part, name, None)) for part in parts]


def with_sections(workspace: Workspace, result: Result) -> Result:
    """Every installed section gets a value, which is None unless it is in use. One that fails costs a warning."""
    task = Task(workspace)
    for section in workspace.request.registry.sections.values():
        try:
            result = _with_section(task, section, result, section in workspace.request.extensions)
        except InputError:
            raise
        except Exception as error:
            failure = Note("plugin-failed", f"The section {section.name!r} failed ({failure_text(error)}).")
            workspace.warn(failure)
    return replace(result, warnings=list(dict.fromkeys([*result.warnings, *workspace.warnings])))


def _with_section(task: Task, section: Section, result: Result, is_in_use: bool) -> Result:
    def built(part: _Part) -> _Part:
        value = getattr(part, section.name, None)
        if value is None and is_in_use and part.size:
            value = section.build(task, part)
        return part.with_section(section.name, value and json.loads(json.dumps(value, allow_nan=False)))

    result = replace(built(result), groups=list(map(built, result.groups)))
    return replace(result, _lines={**result._lines, section.name: _lines(section, result)})


def _lines(section: Section, result: Result) -> list[Lines]:
    values = _values(result, section.name)
    if all(value is None for _, value in values):
        return []
    lines = ([] if value is None else section.describe(value, part, result) for part, value in values)
    return [[(str(title), str(text)) for title, text in each] for each in lines]


def described(result: Result) -> Result:
    """A loaded result with the lines that its release did not save. A damaged section raises an error here."""
    lines = {name: _lines(section, result) for name, section in current().sections.items()}
    return replace(result, _lines=lines | dict(result._lines))


def check_sections(workspace: Workspace, result: Result) -> tuple[list[str], list[str]]:
    """The names of the sections that were checked, and of what was not. Raises VerificationError."""
    task, checked, unchecked = Task(workspace), [], []
    for name in dict.fromkeys(["place", *result._lines, *result.sections]):
        section = workspace.request.registry.sections.get(name)
        for part, value in _values(result, name):
            if value is None:
                continue
            if section is None:
                unchecked.append(f"{name} (its plugin is not installed)")
                continue
            section.check(task, part, value)
            trusted = section.unchecked(value)
            words = section.wording or "the " + name.replace("_", " ")
            checked += [] if name in trusted or words in trusted else [words]
            unchecked += trusted
    return list(dict.fromkeys(checked)), list(dict.fromkeys(unchecked))
