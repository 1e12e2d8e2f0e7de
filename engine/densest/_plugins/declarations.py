"""Checks what a plugin declares when it is loaded, so that a mistake is named then and spoils no later request."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import fields
from inspect import isroutine

import pluggy

from densest._base.errors import unknown_name
from densest._base.options import Option
from densest._plugins.contracts import Problem, Solver, Verifier, Writer
from densest._plugins.extensions import Command, Section
from densest._plugins.step_contracts import Output, Step, Transform
from densest._results.result import Result

NO_SUMMARY = "(it has no summary)"
_REQUIRED: dict[type, tuple[str, ...]] = {
    Solver: ("problems", "guarantee"),
    Verifier: ("problems",),
    Writer: ("extensions",),
    Command: ("summary",),
}
_RESULT_NAMES = {"format_version", *dir(Result), *(each.name for each in fields(Result))}
_TEXTS = ("name", "summary", "guarantee", "help", "score_name")
_LISTS = {
    "problems": str,
    "inputs": str,
    "classes": str,
    "honours": str,
    "variants": str,
    "extensions": str,
    "options": Option,
    "arguments": Option,
}


def check_declaration(hook: str, base: type, item: object) -> None:
    """Raises TypeError with what is missing or wrong."""
    if isinstance(item, type) and issubclass(item, base):
        raise TypeError(f"densest_{hook} must return {base.__name__} instances: write {item.__name__}(), with brackets")
    if not isinstance(item, base):
        raise TypeError(f"densest_{hook} must return {base.__name__} instances, not {type(item).__name__}")
    who = f"the {base.__name__} {getattr(item, 'name', type(item).__name__)!r}"
    if missing := [name for name in ("name", *_REQUIRED.get(base, ())) if not hasattr(item, name)]:
        raise TypeError(f"{who} lacks {' and '.join(missing)}")
    if base is Step and not isinstance(item, Transform | Output):
        raise TypeError(f"{who} must be a Transform or an Output")
    if isinstance(item, Section) and item.name != "place" and item.name in _RESULT_NAMES:
        raise TypeError(f"{who} has the name of a field that every result has")
    if isinstance(item, Problem):
        _check_measure(item, who)
    # A plugin's own attributes may have any of these names. Only those of the contract are held to a type.
    contract = {name for kind in base.__mro__ for name in getattr(kind, "__annotations__", ())}
    for name in contract & {*_TEXTS, *_LISTS}:
        value = getattr(item, name, None)
        if value is not None and name in _TEXTS and not isinstance(value, str):
            raise TypeError(f"the {name} of {who} must be text, not {value!r:.40}")
        if value is not None and name in _LISTS and not _is_list_of(_LISTS[name], value):
            example = "a comma after a single item, as in (item,)"
            raise TypeError(f"the {name} of {who} must be a tuple of {_LISTS[name].__name__}, with {example}")
    declared = {option.name for option in getattr(item, "options", ())} if "variants" in contract else None
    for name in () if declared is None else set(item.variants) - declared:  # type: ignore[attr-defined]
        raise TypeError(f"the variant {name!r} of {who} is not one of its options")


def _check_measure(problem: Problem, who: str) -> None:
    example = "def measure(self, options): return 'what it scores'"
    if not callable(problem.measure):
        raise TypeError(f"the measure of {who} must be a method, as in: {example}")
    if problem.score_name != "density" and type(problem).measure is Problem.measure:
        raise TypeError(f"{who} has a score_name, so it needs a measure too, as in: {example}")


def hook_mistakes(manager: pluggy.PluginManager, plugin: object) -> Iterator[str]:
    """pluggy passes over a function that is not marked, or that is named after no hook."""
    hooks = [name for name, caller in vars(manager.hook).items() if caller.has_spec()]
    for name in dir(plugin):
        if name.startswith("densest_") and isroutine(getattr(plugin, name, None)):
            mark = manager.parse_hookimpl_opts(plugin, name)
            if mark is None and name in hooks:
                yield f"{name} lacks @hookimpl. Add it."
            elif mark is not None and not mark.get("optionalhook") and (mark.get("specname") or name) not in hooks:
                yield str(unknown_name("hook", name, hooks))


def _is_list_of(kind: type, value: object) -> bool:
    return (
        isinstance(value, Collection) and not isinstance(value, str) and all(isinstance(each, kind) for each in value)
    )
