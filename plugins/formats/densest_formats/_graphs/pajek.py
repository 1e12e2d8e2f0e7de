"""Pajek networks: `*Vertices n`, then sections of edges, lists of neighbours or matrices."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from densest import Graph
from densest.plugin import InputOptions, Note, Source
from densest_formats._graphs.numbered_edges import Entries, is_count, marked_two_sided
from densest_formats._graphs.records import DIRECTED, names_or_ids
from densest_formats._text.decoding import decode, error_at

_VERTEX = re.compile(r'(\S+)\s*(?:"(.*?)"(?=\s|$)|([^\s"]\S*)|$)')
_DRAWING_KEY = re.compile(r"[acklpsw]|ap|l[cpr]|la|lphi|fos|font|[ahk][12]|\[.*", re.IGNORECASE)
_MOST_TITLES = 5
_PROJECT_PARTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


class _Section(NamedTuple):
    line: int
    name: str
    arguments: list[str]
    body: bytes
    """The lines below its own."""

    def rows(self) -> Iterator[tuple[int, str]]:
        lines = enumerate(map(str.strip, self.body.decode().split("\n")), self.line + 1)
        return ((number, line) for number, line in lines if line and line[0] != "%")


def read_pajek(source: Source, options: InputOptions) -> Graph:
    origin, text = source.name, decode(source, options.take("encoding"))
    (vertices, *sections), skipped = _sections(origin, text.content)
    entries = Entries(origin, options, vertices.line, int(vertices.arguments[0]))
    labels, warnings = _labels(vertices, entries)
    if not sections:
        problem = "no *Edges or *Arcs follow these vertices. If the file is cut off, get a fresh copy."
        raise error_at(origin, vertices.line, problem)
    two_way: list[bool] = []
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
        two_way += [section.name.startswith("*edges")] * (len(entries) - len(two_way))
    entries.two_way = all(two_way) or (any(two_way) and np.array(two_way))
    directed = [DIRECTED] if any(each.name.startswith("*arcs") and any(each.rows()) for each in sections) else []
    graph = entries.graph(labels=labels).with_warnings(*text.warnings, *skipped, *directed, *warnings)
    first_mode = int(stated[0]) if (stated := vertices.arguments[1:]) and is_count(stated[0]) else 0
    return marked_two_sided(graph, np.arange(graph.n) >= first_mode) if 0 < first_mode < graph.n else graph


def _sections(origin: str, content: bytes) -> tuple[list[_Section], list[str]]:
    """The network's sections, the first of them its vertices, and a warning for each line of title.

    The other parts of a project are passed over.
    """
    above, *parts = re.split(rb"\n[ \t]*+(?=\*)", b"\n" + content.replace(b"\r\n", b"\n").replace(b"\r", b"\n"))
    titles = list(_Section(-1, "", [], above).rows())
    sections: list[_Section] = []
    in_network, line = True, above.count(b"\n") + 1
    for part in parts:
        heading, _, body = part.partition(b"\n")
        name, *arguments = heading.decode().lower().split()
        section = _Section(line, name, arguments, body)
        if name == "*network" or name in _PROJECT_PARTS:
            in_network = name == "*network"
        elif in_network:
            sections.append(section)
        if name == "*network":
            titles += section.rows()
        line += part.count(b"\n") + 1
    first = sections[0] if sections else _Section(1, "", [], b"")
    if len(titles) > _MOST_TITLES or first.name != "*vertices" or not is_count("".join(first.arguments[:1])):
        problem = "a Pajek network starts with `*Vertices n`. Add that line, or pass --format edgelist."
        raise error_at(origin, titles[0][0] if titles else first.line, problem)
    return sections, [
        Note("skipped-title", f"Skipped line {number}, above the vertices: {title!r:.60}.") for number, title in titles
    ]


def _labels(vertices: _Section, entries: Entries) -> tuple[list[Hashable] | None, list[str]]:
    """None stands for the vertices' numbers."""
    names: dict[int, str] = {}
    for number, line in vertices.rows():
        if not (row := _VERTEX.match(line)):
            raise error_at(entries.origin, number, "this label's quotation marks are not closed. Close them.")
        if (vertex := entries.vertex(number, row[1])) in names:
            raise error_at(entries.origin, number, "this vertex is listed twice. Give each a number of its own.")
        names[vertex] = row[2] or row[3] or ""
    if len(names) < entries.n:
        return None, [Note("labels-not-unique", "Some vertices have no label, so their numbers are used.")] if any(
            names.values()
        ) else []
    return names_or_ids([names[each] for each in range(entries.n)], [str(each + 1) for each in range(entries.n)])


def _add_edges(section: _Section, entries: Entries) -> None:
    if entries.add_regular(section.line + 1, section.body.rstrip() + b"\n"):
        return
    for number, line in section.rows():
        cells = line.split()
        if cells[0].endswith(":"):  # The number of a relation.
            del cells[0]
        if len(cells) < 2:
            raise error_at(entries.origin, number, "an edge is two vertices and perhaps a weight. Correct this line.")
        has_weight = len(cells) > 2 and not _DRAWING_KEY.fullmatch(cells[2])
        entries.add(number, cells[0], cells[1], cells[2] if has_weight else None)


def _add_lists(section: _Section, entries: Entries) -> None:
    for number, line in section.rows():
        owner, *neighbours = line.split()
        entries.vertex(number, owner)
        for neighbour in neighbours:
            entries.add(number, owner, neighbour)


def _add_matrix(section: _Section, vertices: _Section, entries: Entries) -> None:
    """After `*Vertices n k`, the rows are the first k vertices and the columns are the rest."""
    n = entries.n
    first_mode = entries.vertex(vertices.line, vertices.arguments[1]) + 1 if len(vertices.arguments) > 1 else 0
    rows, columns = range(1, (first_mode or n) + 1), range(first_mode + 1, n + 1)
    values = [(number, cell) for number, line in section.rows() for cell in line.split()]
    places = ((row, column) for row in rows for column in columns)
    entries.add_dense(values, places, len(rows) * len(columns), section.line)
