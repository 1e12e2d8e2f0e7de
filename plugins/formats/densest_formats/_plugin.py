"""The entry point: readers, writers and the options that choose columns."""

from __future__ import annotations

import numpy as np

from densest import Graph
from densest.plugin import Input, InputOptions, Option, Reader, Source, Writer, hookimpl
from densest_formats._writers import CsvWriter, JsonWriter


class TextReader(Reader):
    name = "edgelist"

    def recognise(self, source: Source) -> int:
        return 1

    def read(self, source: Source, options: InputOptions) -> Input:
        lines = source.read_bytes().decode().replace(",", " ").splitlines()
        rows = [line.split() for line in lines if line.strip() and line[0] not in "#%"]
        if rows and (rows[0][1] == str(len(rows) - 1) or rows[0][0].lower() == "source"):
            del rows[0]
        first, second = int(options.take("source", 1)) - 1, int(options.take("target", 2)) - 1
        pairs = np.array([(row[first], row[second]) for row in rows])
        if np.char.isdigit(pairs.astype(str)).all():
            pairs = pairs.astype(np.int64)
        weight = options.take("weight", False)
        weights = [row[2 if weight in (True, "weight") else int(weight) - 1] for row in rows] if weight else None
        return Graph.from_edges(pairs, weights, duplicates=options.take("duplicates"))


@hookimpl
def densest_readers() -> list[Reader]:
    return [TextReader()]


@hookimpl
def densest_writers() -> list[Writer]:
    return [JsonWriter(), CsvWriter()]


@hookimpl
def densest_input_options() -> list[Option]:
    return [Option(end, f"The column of each edge's {end}.", metavar="COLUMN") for end in ("source", "target")]
