"""From whatever the user gave to an input: it is read, and then goes through the steps that the options ask for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from densest._base.errors import InputError, NoSolverError
from densest._base.files import files_at, protecting
from densest._base.notes import Note
from densest._base.options import InputOptions, flag, spelled
from densest._inputs.base import Input
from densest._inputs.graph import Graph
from densest._inputs.recipe import RecipeStep
from densest._inputs.sides import with_stated_sides
from densest._plugins.registry import current
from densest._plugins.request import Reading, files_named
from densest._plugins.sources import converted
from densest._plugins.step_contracts import Transform


def load(data: object, given: Reading, kinds: tuple[str, ...], memory_limit: float, directed: bool | None) -> Input:
    """`directed` is whether the problem uses directions, or None if no problem is known yet."""
    asked = _still_to_do(data, given) if isinstance(data, Input) else given
    options = _for_readers(data, asked, directed)
    options.kinds, options.memory_limit = kinds, memory_limit
    with protecting(files_at(data, *files_named(asked.values).values())) as files:
        loaded = _accepted(converted(data, options), asked, options)
        is_noted_late = loaded is data and loaded.own_graph() is None  # A copy would build its own index of places.
        loaded = loaded if is_noted_late else _noted(loaded, data, asked)
        for step in current().refinements:
            if values := asked.of(step):
                loaded = transformed(loaded, step, values, memory_limit)
    loaded = _noted(loaded, data, asked) if is_noted_late else loaded
    if options.directed and (graph := loaded.own_graph()):
        loaded = graph.with_directions()
    return loaded._with_files(files)


def _still_to_do(data: Input, given: Reading) -> Reading:
    """The options that an input which is already read has not been through. Raises InputError if one contradicts it."""
    earlier, steps = data.reading_options or {}, current().refinements
    new = {name for name, value in given.values.items() if earlier.get(name) != value}
    if data.weighted and given.values.get("weight") is True and data.reading_options is not None:
        new.discard("weight")
    made = {step.name for step in data.recipe.steps}
    open_to_change = {option.name for step in steps if step.name not in made for option in step.options}
    for name in (new & earlier.keys()) - open_to_change:
        if (name, given.values[name]) != ("weight", False):
            raise InputError(
                f"This input was read with {name}={earlier[name]!r}, so it cannot have {name}={given.values[name]!r}. "
                "Read it again."
            )
    for step in steps:
        if step.name not in made and new & given.of(step).keys():  # Its options go together.
            new |= given.of(step).keys()
    return given._replace(values={name: given.values[name] for name in new})


def _for_readers(data: object, asked: Reading, directed: bool | None) -> InputOptions:
    shared = {name: value for name, value in asked.values.items() if name not in asked.claims}
    if shared.get("weight") is False:
        del shared["weight"]
    elif isinstance(data, Input) and data.reading_options is not None and data.weighted:
        shared.setdefault("weight", True)
    if directed or "directed" not in shared:
        shared["directed"] = directed
    in_force = [asked.option(name) for name, value in asked.values.items() if value is not False]
    implied_by = {name: option.name for option in in_force for name in option.implies if name not in shared}
    options = InputOptions(shared | dict.fromkeys(implied_by, True))
    options._implied_by = implied_by
    options._optional = {"directed", "two_sided", *implied_by}
    for step in current().refinements:
        values = asked.of(step)
        options._optional |= values.keys()
        for name in (name for name in values if asked.option(name).names_column):
            options.later_columns += [(flag(name), key) for key in InputOptions(values).take_all(name)]
    for name, claim in asked.claims.items():
        if name in asked.values:
            options._own.setdefault(claim.plugin, {})[name] = asked.values[name]
    return options


def _accepted(loaded: Input, asked: Reading, options: InputOptions) -> Input:
    """With the directions, signs and sides that were asked for, if it can have them."""
    if isinstance(loaded, Graph):
        return with_stated_sides(loaded._accepted(options), options)
    for name in ("directed", "two_sided"):
        if asked.values.get(name) and name not in {*asked.claims, *options._taken} and loaded.own_graph() is None:
            raise InputError(f"{spelled(name)} does not apply to this input, a {loaded.describe()}. Leave it out.")
    return loaded


def _noted(loaded: Input, data: object, asked: Reading) -> Input:
    """With its options on record. One that was built in Python, and is asked nothing, stays as it is."""
    values = {name: value for name, value in asked.values.items() if asked.option(name).saved}
    earlier = data.reading_options if isinstance(data, Input) else {}
    if values.get("weight") is False:
        if isinstance(data, Input) and data.weighted and earlier is not None:
            return with_call(loaded, "read", values, {name: values[name] for name in values.keys() - {"weight"}})
        del values["weight"]
    if isinstance(data, Input) and not values:
        return loaded
    return with_call(loaded, "read", values, {**(earlier or {}), **values})


def with_call(data: Input, use: str, options: Mapping[str, Any], reading_options: Mapping[str, Any]) -> Input:
    noted = data._with_recipe(replace(data.recipe, calls=(*data.recipe.calls, (use, options))))
    noted.reading_options = reading_options
    return noted


def transformed(data: Input, step: Transform, given: Mapping[str, Any], memory_limit: float) -> Input:
    """What a step makes of an input, with that step in its recipe."""
    step.validate(values := {option.name: option.default for option in step.options} | dict(given))

    def apply(other: Input) -> Input:
        made = step.apply(other, {"memory_limit": memory_limit} | values)
        if not isinstance(made, Input):
            raise NoSolverError(f"The step {step.name!r} returned {type(made).__name__}, not an input.")
        return made

    made, before = apply(data), data.recipe
    last = made.recipe.last
    if last is not None and last.source is data and last.is_derivation:
        named = replace(last, name=step.name, is_monotone=last.is_monotone or step.monotone)
        made = made._with_recipe(replace(made.recipe, steps=(*made.recipe.steps[:-1], named)))
    elif isinstance(made, Graph) and not _is_same_graph(made, data):
        made = made._made_by(data, RecipeStep(step.name, is_monotone=step.monotone, source=data, again=apply))
    settings = {**before.settings, step.name: {**before.settings.get(step.name, {}), **given}}
    made = made._with_recipe(replace(made.recipe, files=before.files, calls=before.calls, settings=settings))
    made.reading_options = data.reading_options
    if isinstance(made, Graph):
        made._faults = ()  # The request has accepted the source's signs and directions.
    return made


def piped(data: Input, use: str, options: Mapping[str, Any], memory_limit: float) -> Input:
    """After a pipeline's step."""
    step, earlier = current().steps[use], data.reading_options or {}
    if not isinstance(step, Transform):
        return data
    given = {name: value for name, value in options.items() if value is not None}
    made = transformed(data, step, given, memory_limit)
    return with_call(made, use, given, {**earlier, **given} if step.is_reading_option else earlier)


def _is_same_graph(made: Graph, data: Input) -> bool:
    return isinstance(data, Graph) and made.tails is data.tails and made.recipe.steps == data.recipe.steps


def reading_of(data: Input) -> str | None:
    """One line on how an input was read. None for one that was built in Python."""
    if not data.reading:
        return None
    if data.own_graph() is None or "weights" in map(Note.code_of, data.reading):
        return "; ".join(data.reading)
    return "; ".join([*data.reading, "with its weights" if data.weighted else "no weights"])
