"""From whatever the user gave to an input."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from densest._base.errors import InputError, failure_text, named
from densest._base.files import files_at, protecting
from densest._base.limits import Limits
from densest._base.notes import Note
from densest._base.options import InputOptions, spelled
from densest._inputs import foreign
from densest._inputs.base import Input
from densest._inputs.graph import Graph
from densest._inputs.recipe import Recipe
from densest._inputs.source import Source
from densest._inputs.table import Table, Times
from densest._inputs.weights import magnitudes, signed_integers
from densest._plugins.contracts import Reader
from densest._plugins.registry import Registry, current
from densest._plugins.request import files_named
from densest.kernels import Wide


def load(
    registry: Registry,
    data: object,
    given: Mapping[str, Any],
    kinds: tuple[str, ...],
    memory_limit: float,
    directed: bool | None,
) -> Input:
    """`directed` is whether the problem uses directions, or None if no problem is known yet."""
    earlier = data.reading_options if isinstance(data, Input) else None
    if isinstance(data, Input) and earlier is not None:
        given, earlier = _still_to_do(registry, data, earlier, given)
    asked = {name: value for name, value in given.items() if not (name == "weight" and value is False)}
    reading = asked | {"directed": asked.get("directed") or directed or asked.get("directed", directed)}
    if earlier is not None and isinstance(data, Input) and data.weighted and "weight" not in given:
        reading["weight"] = True
    implied = {
        other for name in asked if asked[name] for other in registry.input_options[name].implies
    } - reading.keys()
    reading |= dict.fromkeys(implied, True)
    options = InputOptions(reading, kinds, memory_limit)
    for name in ("directed", *(option.name for step in registry.refinements for option in step.options)):
        options.take(name)
    with protecting(files_at(data, *files_named(asked).values())) as files:
        loaded = _convert(registry, data, options)
    for name in (name for name in options.unused() if name not in implied):
        raise InputError(f"{spelled(name)} does not apply to this input, a {loaded.describe()}. Leave it out.")
    if asked.get("directed") and loaded.own_graph() is None:
        raise InputError(f"{spelled('directed')} does not apply to this input, a {loaded.describe()}. Leave it out.")
    if isinstance(loaded, Graph):
        loaded = loaded._accepted(options)
    for step in registry.refinements:
        if any(option.name in asked for option in step.options):
            step.validate(values := {option.name: asked.get(option.name, option.default) for option in step.options})
            loaded = step.apply(loaded, {"memory_limit": memory_limit} | values)
    graph = loaded.own_graph()
    loaded = graph.with_directions() if options.directed and graph else loaded
    recorded = {**(earlier or {}), **{name: asked[name] for name in asked if registry.input_options[name].saved}}
    if recorded != loaded.reading_options and (recorded or earlier is not None or not isinstance(data, Input)):
        loaded = loaded.with_reading() if isinstance(data, Input) else loaded  # The caller's own stays as it is.
        loaded.reading_options = recorded
        loaded.recipe = Recipe(loaded.recipe.files | files)
    return loaded


def _still_to_do(
    registry: Registry, data: Input, earlier: Mapping[str, Any], given: Mapping[str, Any]
) -> tuple[dict[str, Any], Mapping[str, Any]]:
    """For an input that is already read: the options that it has not been through, and the earlier ones that hold."""
    done = {name for name in given if earlier.get(name) == given[name]}
    for step in registry.refinements:
        names = {option.name for option in step.options} & given.keys()
        done -= set() if names <= done else names
    if data.weighted and given.get("weight") is True:
        done.add("weight")
    drops_weights = data.weighted and given.get("weight") is False
    return {name: given[name] for name in given.keys() - done}, {} if drops_weights else earlier


def read_table(table: Table, options: InputOptions) -> Input:
    """The input that a table lists. A reader of rows and columns ends with this, and so gets every flag for tables."""
    registry, failures = current(), list[str]()
    table = registry.ask("select_rows", failures, table=table, options=options) or table
    data = registry.ask("read_table", failures, table=table, options=options)
    if not isinstance(data, Input):
        raise InputError(" ".join([f"No plugin in use makes an input of {table.origin}.", *failures]))
    return data.with_warnings(*failures)


def read_times(table: Table, column: int) -> Times:
    """A column of dates or of numbers. Raises InputError, with the row, for a cell that is missing or is neither."""
    dates: Times | None = current().ask("read_dates", [], table=table, column=column)
    if dates is not None:
        return dates
    try:
        ticks, unit = signed_integers(table.numbers(column), table.locate)
    except InputError as error:
        if (row := getattr(error.args[0], "facts", {}).get("row")) is None:
            raise
        cell = table.part(slice(row, row + 1)).objects(column)[0]
        found = "is missing" if cell in (None, "") or cell != cell else f"is {cell!r:.40}, which is not a number"
        raise InputError(
            f"{table.locate(row)}: the time in {table.title(column)} {found}. "
            "Correct it, or skip such rows with --where."
        ) from None
    if isinstance(ticks, Wide):
        ticks = ticks.rounded() if magnitudes(ticks).max() < 2**61 else np.asarray(ticks)
    return Times(ticks, unit, False, None, lambda row: int(ticks[row]) * unit)


def _convert(registry: Registry, data: object, options: InputOptions) -> Input:
    if isinstance(data, str) and re.match(r"[A-Za-z][\w+]+://", data):
        raise InputError(
            f"{data} is a web address, and densest reads only files. Download it first, and give the file."
        )
    warnings: list[str] = []
    loaded = foreign.adopt(data, options)
    if loaded is None:
        loaded = registry.ask("adopt", warnings, data=data, options=options)
    if not isinstance(loaded, Input):
        try:
            if isinstance(data, str | os.PathLike):
                loaded = _read_file(registry, Source(data, Limits.of(options)), options)
            else:
                loaded = foreign.from_pairs(data, options)
        except InputError as error:
            if warnings:  # The plugin's failure may be the real cause.
                raise InputError(" ".join([str(error), *warnings])) from None
            raise
    return loaded.with_warnings(*warnings) if warnings else loaded


def _read_file(registry: Registry, source: Source, options: InputOptions) -> Input:
    if "format" in options:
        return _read_with(named("format", options.take("format"), registry.readers), source, options)
    warnings = []

    def confidence(reader: Reader) -> int:
        try:
            return int(reader.recognise(source))
        except InputError:
            raise
        except Exception as error:
            warnings.append(Note("plugin-failed", f"The reader {reader.name!r} failed ({failure_text(error)})."))
            return 0

    scores = {name: confidence(reader) for name, reader in registry.readers.items()}
    if not any(scores.values()):
        formats = ", ".join(sorted(scores)) or "none installed"
        message = f"{source.name}: its format is not recognised. Name it with --format: {formats}."
        raise InputError(" ".join([message, *warnings, *registry.warnings]))
    return _read_with(registry.readers[max(scores, key=scores.__getitem__)], source, options).with_warnings(*warnings)


def _read_with(reader: Reader, source: Source, options: InputOptions) -> Input:
    """A reader that says nothing of how it read is at least named."""
    data = reader.read(source, options)
    if not isinstance(data, Input):
        raise TypeError(f"The reader {reader.name!r} returned {type(data).__name__}. Return a Graph or another Input.")
    data = data.with_reading() if data.reading else data.with_reading(Note("format", reader.name))
    data.file_name = source.path.name if source.path else None
    return data


def reading_of(data: Input) -> str | None:
    """One line on how an input was read. None for one that was built in Python."""
    if not data.reading:
        return None
    if data.own_graph() is None or "weights" in map(Note.code_of, data.reading):
        return "; ".join(data.reading)
    return "; ".join([*data.reading, "with its weights" if data.weighted else "no weights"])
