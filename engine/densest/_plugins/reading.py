"""From whatever the user gave to an input."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from densest._base.errors import InputError, failure_text, named
from densest._base.limits import Limits
from densest._base.options import InputOptions, spelled
from densest._inputs import foreign
from densest._inputs.base import Input
from densest._inputs.source import Source
from densest._inputs.weights import magnitudes
from densest._inputs.wishes import Wishes, wishing
from densest._plugins.contracts import Reader
from densest._plugins.registry import Registry


def load(
    registry: Registry,
    data: object,
    given: Mapping[str, Any],
    kinds: tuple[str, ...],
    memory_limit: float,
    directed: bool | None,
) -> Input:
    """`directed` is whether the problem uses directions, or None if no problem is known yet."""
    later = {option.name for step in registry.refinements for option in step.options}
    reading = {name: value for name, value in given.items() if name not in later}
    directed, negative = (
        reading.get("directed") or directed or reading.get("directed", directed),
        reading.get("negative"),
    )
    if negative:
        reading.setdefault("weight", True)
    options = InputOptions(reading | {"directed": directed}, kinds, memory_limit)
    for name in ("directed", "negative"):
        options.take(name)
    with wishing(Wishes(directed, negative is not None)):
        loaded = _convert(registry, data, options)
    if negative:
        loaded = _with_negatives(loaded, negative)
    for step in registry.refinements:
        if any(option.name in given for option in step.options):
            step.validate(values := {option.name: given.get(option.name, option.default) for option in step.options})
            loaded = step.apply(loaded, values)
    graph = loaded.own_graph()
    return graph.with_directions() if directed and graph else loaded


def _with_negatives(data: Input, rule: str) -> Input:
    if (graph := data.own_graph()) is None:
        raise InputError(f"--negative does not apply to this input, a {data.describe()}. Leave it out.")
    if rule == "keep" or not graph.signed:
        return graph
    if rule == "drop":
        return graph.positive_part().with_reading("negative weights dropped")
    changed = graph.with_weights(lambda weights: (magnitudes(weights), np.ones(len(weights), np.bool_)))
    return changed.with_reading("negative weights made positive")


def _convert(registry: Registry, data: object, options: InputOptions) -> Input:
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
    if unused := options.unused():
        raise InputError(f"{spelled(unused[0])} does not apply to this input, a {loaded.describe()}. Leave it out.")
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
            warnings.append(f"The reader {reader.name!r} failed ({failure_text(error)}).")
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
    data = data.with_reading(*[reader.name] * (not data.reading))
    data.file_name = source.path.name if source.path else None
    return data


def reading_of(data: Input) -> str | None:
    """One line on how an input was read. None for one that was built in Python."""
    if not data.reading:
        return None
    is_told = any("weigh" in phrase for phrase in data.reading) or data.own_graph() is None
    return "; ".join([*data.reading, *([] if is_told else ["with its weights" if data.weighted else "no weights"])])
