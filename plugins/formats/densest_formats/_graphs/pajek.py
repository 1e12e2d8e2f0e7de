"""Pajek networks: `*Vertices n`, then sections of edges, lists of neighbours or matrices."""

from __future__ import annotations

import re
from collections.abc import Hashable
from typing import NamedTuple

from densest import Graph
from densest.plugin import InputOptions, Source
from densest_formats._graphs.numbered_edges import Entries, filled_lines, is_count
from densest_formats._graphs.records import DIRECTED, names_or_ids
from densest_formats._text.decoding import Text, decode, error_at

_VERTEX = re.compile(r'(\S+)\s*(?:"(.*?)"(?=\s|$)|([^\s"]\S*)|$)')
_DRAWING_KEY = re.compile(r"[acklpsw]|ap|l[cpr]|la|lphi|fos|font|[ahk][12]|\[.*", re.IGNORECASE)
_PROJECT_PARTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


class _Section(NamedTuple):
    line: int
    name: str
    arguments: list[str]
    rows: list[tuple[int, str]]


def read_pajek(source: Source, options: InputOptions) -> Graph:
    origin, text = source.name, decode(source, options.take("encoding"))
    vertices, *sections = _sections(origin, text)
    entries = Entries(origin, options, vertices.line, int(vertices.arguments[0]))
    labels, warnings = _labels(vertices, entries)
    if not sections:
        problem = "no *Edges or *Arcs follow these vertices. If the file is cut off, get a fresh copy."
        raise error_at(origin, vertices.line, problem)
    for section in sections:
        if section.name in ("*edges", "*arcs"):
            _add_edges(section, entries)
        elif section.name in ("*edgeslist", "*arcslist"):
            _add_lists(section, entries)
        elif section.name == "*matrix":
            _add_matrix(section, vertices, entries)
        else:
            problem = f"{section.name!r:.40} is not a section of edges. Correct it, or save one network to a file."
            raise error_at(origin, section.line, problem)
    directed = [DIRECTED] if any(each.rows and each.name.startswith("*arcs") for each in sections) else []
    return entries.graph(labels=labels).with_warnings(*text.warnings, *directed, *warnings)


def _sections(origin: str, text: Text) -> list[_Section]:
    """The network's sections, the first of them its vertices. The other parts of a project are passed over."""
    sections: list[_Section] = []
    in_network, stray_line = True, 0
    for number, line in filled_lines(text, "%"):
        name, *arguments = line.lower().split() if line[0] == "*" else [""]
        if name == "*network" or name in _PROJECT_PARTS:
            in_network = name == "*network"
        elif in_network and name:
            sections.append(_Section(number, name, arguments, []))
        elif in_network and sections:
            sections[-1].rows.append((number, line))
        elif in_network:
            stray_line = number
            break
    first = sections[0] if sections else _Section(stray_line or 1, "", [], [])
    if first.name != "*vertices" or not first.arguments or not is_count(first.arguments[0]):
        problem = "a Pajek network starts with `*Vertices n`. Add that line, or pass --format edgelist."
        raise error_at(origin, first.line, problem)
    return sections


def _labels(vertices: _Section, entries: Entries) -> tuple[list[Hashable] | None, list[str]]:
    """None stands for the vertices' numbers."""
    names: dict[int, str] = {}
    for number, line in vertices.rows:
        if not (row := _VERTEX.match(line)):
            raise error_at(entries.origin, number, "this label's quotation marks are not closed. Close them.")
        if (vertex := entries.vertex(number, row[1])) in names:
            raise error_at(entries.origin, number, "this vertex is listed twice. Give each a number of its own.")
        names[vertex] = row[2] or row[3] or ""
    if len(names) < entries.n:
        return None, ["Some vertices have no label, so their numbers are used."] if any(names.values()) else []
    return names_or_ids([names[each] for each in range(entries.n)], [str(each + 1) for each in range(entries.n)])


def _add_edges(section: _Section, entries: Entries) -> None:
    for number, line in section.rows:
        cells = line.split()
        if cells[0].endswith(":"):  # The number of a relation.
            del cells[0]
        if len(cells) < 2:
            raise error_at(entries.origin, number, "an edge is two vertices and perhaps a weight. Correct this line.")
        has_weight = len(cells) > 2 and not _DRAWING_KEY.fullmatch(cells[2])
        entries.add(number, cells[0], cells[1], cells[2] if has_weight else None)


def _add_lists(section: _Section, entries: Entries) -> None:
    for number, line in section.rows:
        owner, *neighbours = line.split()
        entries.vertex(number, owner)
        for neighbour in neighbours:
            entries.add(number, owner, neighbour)


def _add_matrix(section: _Section, vertices: _Section, entries: Entries) -> None:
    """After `*Vertices n k`, the rows are the first k vertices and the columns are the rest."""
    n = entries.n
    first_mode = entries.vertex(vertices.line, vertices.arguments[1]) + 1 if len(vertices.arguments) > 1 else 0
    rows, columns = range(1, (first_mode or n) + 1), range(first_mode + 1, n + 1)
    values = [(number, cell) for number, line in section.rows for cell in line.split()]
    places = ((row, column) for row in rows for column in columns)
    entries.add_dense(values, places, len(rows) * len(columns), section.line)
