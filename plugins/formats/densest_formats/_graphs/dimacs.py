"""DIMACS graphs: a line `p problem n m`, then an edge or an arc per line."""

from __future__ import annotations

import numpy as np

from densest import Graph, InputError
from densest.plugin import InputOptions, Note, Source
from densest_formats._graphs.numbered_edges import Entries, filled_lines, is_count, marked_two_sided
from densest_formats._graphs.records import DIRECTED
from densest_formats._text.decoding import decode, error_at

_VERTEX_LINES = ("n", "v", "d", "x")
_NOT_GRAPHS = ("cnf", "wcnf", "sat", "hs", "geom")
_VALUE_NAMES = {"max": "capacity", "asn": "cost"}
_FLOW_VALUES = ("low", "capacity", "cost")  # after the ends of an arc in `p min`


def read_dimacs(source: Source, options: InputOptions) -> Graph:
    origin, text = source.name, decode(source, options.take("encoding"))
    rows = ((number, line.split()) for number, line in filled_lines(text, "c"))
    size_line, header = next(rows, (1, []))
    problem, sizes = _problem(origin, size_line, header)
    n, declared = (sizes[0] + sizes[1], sizes[2]) if problem == "ocr" else sizes[:2]
    value_name, place = _value(origin, problem, options.take("weight", False))
    entries = Entries(origin, options, size_line, n, value_name=value_name)
    kinds, first_side = set(), []
    for number, cells in rows:
        kind, *rest = ["e", *cells] if is_count(cells[0]) else cells  # The PACE challenges leave the letter out.
        kinds.add(kind)
        if kind in ("e", "a") and len(rest) in ((5,) if problem == "min" else (2, 3)):
            entries.add(number, *rest[:2], *rest[place : place + 1])
        elif (problem, kind) == ("asn", "n") and rest:
            first_side.append(entries.vertex(number, rest[0]))
        elif kind not in _VERTEX_LINES:
            values = "a lower bound, a capacity and a cost" if problem == "min" else "perhaps a weight"
            raise error_at(origin, number, f"an edge is `e` or `a`, two vertices and {values}. Correct it.")
    directed, entries.two_way = [DIRECTED] if "a" in kinds else [], "a" not in kinds
    unused = (
        [Note("unused-vertex-values", "Left unused: the vertices' values on the `n` lines.")]
        if "n" in kinds and not first_side
        else []
    )
    graph = entries.graph(declared).with_warnings(*text.warnings, *directed, *unused)
    if problem == "ocr":
        return marked_two_sided(graph, np.arange(n) >= sizes[0])
    return marked_two_sided(graph, ~np.isin(np.arange(n), first_side)) if first_side else graph


def _problem(origin: str, line: int, header: list[str]) -> tuple[str, list[int]]:
    problem = header[1].lower() if len(header) > 1 and header[0] == "p" else ""
    if problem in _NOT_GRAPHS:
        raise error_at(origin, line, f"a DIMACS `p {problem}` file lists no edges. Save its graph as `p edge`.")
    count = 3 if problem == "ocr" else 2
    if not problem or len(sizes := header[2 : 2 + count]) < count or not all(map(is_count, sizes)):
        fault = "a DIMACS graph starts with `p edge n m`, for n vertices and m edges."
        raise error_at(origin, line, f"{fault} Add that line, or name another format with --format.")
    return problem, list(map(int, sizes))


def _value(origin: str, problem: str, asked: object) -> tuple[str, int]:
    """The name of the number that would be the weight, and its place after the letter."""
    if problem != "min":
        return _VALUE_NAMES.get(problem, "value"), 2
    name = "capacity" if asked is False else str(asked)
    if name not in _FLOW_VALUES:
        raise InputError(f"{origin}: each arc has several numbers. Pass --weight capacity, cost or low.")
    return name, 2 + _FLOW_VALUES.index(name)
