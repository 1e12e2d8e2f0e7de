"""From a file or a Python object to an input, through whichever plugin takes it."""

from __future__ import annotations

import copy
import os
import re
from collections.abc import Callable
from functools import partial

import numpy as np

from densest._base.errors import InputError, named
from densest._base.limits import Limits
from densest._base.notes import Note
from densest._base.options import InputOptions, spelled
from densest._inputs.base import Input
from densest._inputs.source import Source
from densest._inputs.table import Table, Times
from densest._inputs.weights import magnitudes, signed_integers
from densest._plugins.contracts import Reader
from densest._plugins.registry import Registry, current
from densest.kernels import Wide


def converted(data: object, options: InputOptions) -> Input:
    """Raises InputError for an option that nothing took."""
    if isinstance(data, str) and re.match(r"[A-Za-z][\w+]+://", data):
        raise InputError(
            f"{data} is a web address, and densest reads only files. Download it first, and give the file."
        )
    loaded = _own(data, options) if isinstance(data, Input) else _from_plugins(current(), data, options)
    if unused := options.unused():
        raise InputError(f"{spelled(unused[0])} does not apply to this input, a {loaded.describe()}. Leave it out.")
    return loaded


def part_reader(options: InputOptions) -> Callable[[object], Input]:
    """For an input that is joined from several: what reads one of them, with the options that are not yet taken.

    No step is applied to a part. The function can be pickled.
    """
    rest = copy.deepcopy(options)
    rest.kinds, rest._given = (), {name: value for name, value in rest._given.items() if name not in rest._taken}
    options._taken.update(options.unused(), rest._given)
    return partial(_read_part, rest)


def _read_part(options: InputOptions, part: object) -> Input:
    return converted(part, copy.deepcopy(options))


def _own(data: Input, options: InputOptions) -> Input:
    """With its weights only if they are asked for."""
    if not isinstance(weight := options.take("weight", False), bool):
        raise InputError(f"This {data.kind} input has no column {weight!r}. Pass weight=True to use its own weights.")
    if weight and not data.weighted:
        raise InputError(f"This {data.describe()} has no weights. Build it with weights, or leave out weight=.")
    if weight or not data.weighted:
        return data
    unused = Note("unused-weights", "The input's weights were not used. Pass weight=True to use them.")
    plain = data.unweighted().with_warnings(unused)
    plain.reading = tuple(phrase for phrase in data.reading if Note.code_of(phrase) != "weights")
    return plain


def _from_plugins(registry: Registry, data: object, options: InputOptions) -> Input:
    warnings: list[str] = []
    try:
        loaded: Input | None = registry.ask("adopt", warnings, data=data, options=options)
        if not isinstance(loaded, Input) and isinstance(data, str | os.PathLike):
            loaded = _read_file(registry, Source(data, Limits.of(options)), options)
        elif not isinstance(loaded, Input):
            loaded = registry.ask("adopt_edges", warnings, data=data, options=options)
        if loaded is None:
            raise InputError(f"No plugin in use reads this {type(data).__name__}.")
    except InputError as error:
        if warnings:  # The plugin's failure may be the real cause.
            raise InputError(" ".join([str(error), *warnings])) from None
        raise
    return loaded.with_warnings(*warnings) if warnings else loaded


def _read_file(registry: Registry, source: Source, options: InputOptions) -> Input:
    warnings: list[str] = []
    if (name := options.take("format") or registry.best_reader(source, warnings)) is None:
        formats = ", ".join(sorted(registry.readers)) or "none installed"
        message = f"{source.name}: its format is not recognised. Name it with --format: {formats}."
        raise InputError(" ".join([message, *warnings, *registry.warnings]))
    reader = named("format", name, registry.readers)
    return _read_with(reader, source, options._seen_by(registry.plugin_of(reader))).with_warnings(*warnings)


def _read_with(reader: Reader, source: Source, options: InputOptions) -> Input:
    """A reader that says nothing of how it read is at least named."""
    data = reader.read(source, options)
    if not isinstance(data, Input):
        raise TypeError(f"The reader {reader.name!r} returned {type(data).__name__}. Return a Graph or another Input.")
    data = data.with_reading() if data.reading else data.with_reading(Note("format", reader.name))
    data.file_name = source.path.name if source.path else None
    return data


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
