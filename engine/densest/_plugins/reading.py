"""From whatever the user gave to an input."""

from __future__ import annotations

import os

from densest._base.errors import InputError, failure_text, named
from densest._base.limits import Limits
from densest._base.options import InputOptions, spelled
from densest._inputs import foreign
from densest._inputs.base import Input
from densest._inputs.source import Source
from densest._plugins.contracts import Reader
from densest._plugins.registry import Registry


def load(registry: Registry, data: object, options: InputOptions) -> Input:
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
    return data if data.reading else data.with_reading(reader.name)


def reading_of(data: Input) -> str | None:
    """One line on how an input was read. None for one that was built in Python."""
    if not data.reading:
        return None
    is_told = any("weigh" in phrase for phrase in data.reading) or data.own_graph() is None
    return "; ".join([*data.reading, *([] if is_told else ["with its weights" if data.weighted else "no weights"])])
