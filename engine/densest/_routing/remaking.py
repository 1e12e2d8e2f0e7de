"""Makes a saved result's input again, by the recipe that the result records."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from densest._base.errors import InputError, named
from densest._base.memory import default_memory_limit
from densest._base.options import InputOptions, resolve
from densest._inputs.base import Input
from densest._inputs.graph import Graph
from densest._inputs.graph_merging import SIGNED
from densest._plugins.reading import load, piped
from densest._plugins.registry import current
from densest._plugins.request import Reading, Request
from densest._plugins.rivals import all_claims
from densest._results.result import Result
from densest._routing.parsing import parse_reading


def recorded_options(result: Result) -> dict[str, Any]:
    """The saved options that make the question and the input. A search with a damaged one counts as not asked for."""
    registry = current()
    problem = registry.problems.get(result.problem)
    reading = [*registry.input_options.values(), *(each.option for each in all_claims(registry) if each.is_for_reading)]
    needed = {option.name for option in reading if option.saved}
    needed |= {option.name for option in (problem.options if problem else ())}
    for option in (option for extension in registry.extensions for option in extension.options):
        with suppress(InputError, KeyError):
            option.read(result.options[option.name])
            needed.add(option.name)
    if result.input_kind not in (Graph.kind, SIGNED):
        needed.discard("directed")  # Earlier releases took it, to no effect.
    return {name: value for name, value in result.options.items() if name in needed}


def made_again(data: object, result: Result, request: Request, more: Mapping[str, Any]) -> tuple[Input, Reading]:
    """The input, and the reading that keeps it as it is. `more` are further options for reading a file."""
    calls = list(result._calls or [("read", request.reading.values)])
    if not isinstance(data, Input):
        made = load(
            data, parse_reading({**calls[0][1], **more}, data), (result.input_kind,), default_memory_limit(), None
        )
        made = _after(made, calls[1:])
    elif data.fingerprint() != result.fingerprint:
        made = _after(data, _calls_left(data, calls))
    else:
        made = data
        with suppress(InputError):  # The column of times or of names is no part of the fingerprint.
            noted = _after(data, _calls_left(data, calls))
            made = noted if noted.fingerprint() == result.fingerprint else data
    made = made._accepted(InputOptions({"signed": True, "directed": True})) if isinstance(made, Graph) else made
    return made, Reading({"weight": made.weighted}, {})


def _after(data: Input, calls: list[tuple[str, Mapping[str, Any]]]) -> Input:
    for use, options in calls:
        if use == "read":
            data = load(data, parse_reading(options, data), (), default_memory_limit(), None)
        else:
            declared = named("step", use, current().steps).options
            data = piped(data, use, resolve(declared, options, f"The step {use!r}"), default_memory_limit())
    return data


def _calls_left(data: Input, calls: list[tuple[str, Mapping[str, Any]]]) -> list[tuple[str, Mapping[str, Any]]]:
    """An input that is already read is past the options for readers, and may be past some steps."""
    (use, first), done = calls[0], data.recipe.calls
    if len(done) > 1 and [use for use, _ in done] == [use for use, _ in calls[: len(done)]]:
        return calls[len(done) :]
    if use != "read":
        return calls
    for_steps = {option.name for step in current().refinements for option in step.options}
    later = {name: first[name] for name in first.keys() & {"directed", *for_steps}}
    implied = (each for name in first.keys() & for_steps for each in current().input_options[name].implies)
    is_weighted = "weight" in {*first, *implied} or first.get("duplicates") == "count"
    has_begun = bool(later.keys() & for_steps & (data.reading_options or {}).keys())
    return [("read", later | {"weight": data.weighted and (is_weighted or has_begun)}), *calls[1:]]
