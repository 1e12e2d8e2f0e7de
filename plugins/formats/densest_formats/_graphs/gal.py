"""GAL contiguity files: a header, then for each region a line `id count` and a line of neighbours."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from densest import Graph, InputError
from densest.plugin import InputOptions, Note, Source, counted
from densest_formats._graphs.neighbour_lists import mentions_of
from densest_formats._graphs.records import text_labels
from densest_formats._text.decoding import decode, error_at

_HEADER = re.compile(r"(?:0 )?([0-9]{1,18})|0 ([0-9]{1,18}) .*")
_COUNT = re.compile(r"[0-9]{1,18}")
_CUT_OFF = "If the file is cut off, get a fresh copy; otherwise correct the count."

_Rows = Iterator[tuple[int, list[str]]]


class _Region(NamedTuple):
    line: int
    """Where its neighbours are listed."""
    neighbours: list[str]


def read_gal(source: Source, options: InputOptions) -> Graph:
    if options.take("weight", False) is not False:
        raise InputError(f"{source.name} is a GAL file, which has no weights. Solve without weights.")
    text = decode(source, options.take("encoding"))
    rows = ((number, cells) for number, line in enumerate(text.lines(), 1) if (cells := line.split()))
    regions = _regions(source.name, rows)
    vertex_of = {name: vertex for vertex, name in enumerate(regions)}
    neighbours = []
    for line, names in regions.values():
        for name in names:
            if name not in vertex_of:
                raise error_at(source.name, line, f"the neighbour {name!r:.40} has no record. Add one, or correct it.")
            neighbours.append(vertex_of[name])
    lines, degrees = [each.line for each in regions.values()], [len(each.neighbours) for each in regions.values()]
    mentions = mentions_of(source.name, lines, degrees, np.array(neighbours, np.int64))

    edges, one_way = mentions.owners <= mentions.neighbours, mentions.unanswered()
    edges[one_way] = True
    graph = mentions.graph(text_labels(list(regions)), np.flatnonzero(edges), None, options)
    warnings = (
        [Note("one-way-edges", f"Kept {counted(len(one_way), 'edge')} that only one end lists.")]
        if len(one_way)
        else []
    )
    return graph.with_warnings(*text.warnings, *warnings)


def _regions(origin: str, rows: _Rows) -> dict[str, _Region]:
    header_line, header = next(rows, (1, []))
    if not (stated := _HEADER.fullmatch(" ".join(header))):
        remedy = "Add that line, or name another format with --format."
        raise error_at(origin, header_line, f"a GAL file starts with `n` or `0 n layer key`, for n regions. {remedy}")
    regions: dict[str, _Region] = {}
    for line, cells in rows:
        if len(cells) != 2 or not _COUNT.fullmatch(cells[1]):
            raise error_at(origin, line, "a record starts with an id and its number of neighbours. Give just those.")
        name, count = cells[0], int(cells[1])
        if name in regions:
            raise error_at(origin, line, f"{name!r:.40} already has a record. Give each region its own id.")
        region = regions[name] = _Region(*next(rows, (line, []))) if count else _Region(line, [])
        if (found := len(region.neighbours)) != count:
            problem = f"this declares {counted(count, 'neighbour')}, but is followed by {found:,}."
            raise error_at(origin, line, f"{problem} {_CUT_OFF}")
    if len(regions) != (declared := int(stated[1] or stated[2])):
        problem = f"this declares {counted(declared, 'region')}, but the file has {len(regions):,}."
        raise error_at(origin, header_line, f"{problem} {_CUT_OFF}")
    return regions
