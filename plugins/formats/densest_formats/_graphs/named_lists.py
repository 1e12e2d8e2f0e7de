"""Lines that name a vertex and then its neighbours: adjacency lists, Cytoscape's SIF and GeoDa's GWT."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator

import numpy as np

from densest import Graph, InputError
from densest.plugin import InputOptions, Note, Source, counted
from densest_formats._graphs.neighbour_lists import Mentions
from densest_formats._graphs.numbered_edges import REAL, filled_lines, wants_weights
from densest_formats._graphs.records import text_labels
from densest_formats._text.decoding import Text, decode, error_at

_DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " ", "colons": "::"}
_OWNER_AND_COLON = re.compile(r"([^\s:]+)\s*(?::(?=\s|$)|->)(.*)")
_SIF_HEADER = re.compile(r"(?i)(interaction|relation(ship)?|edge)?[ _]?(type)?")
_GWT_HEADER = re.compile(r"(?:0\s+)?([0-9]{1,18})|0\s+([0-9]{1,18})\s.*")

_Row = tuple[int, list[str]]


def read_adjacency_list(source: Source, options: InputOptions) -> Graph:
    _refuse_weights(source, options, "an adjacency list")
    text = decode(source, options.take("encoding"))
    lines = [(number, line.partition(" #")[0]) for number, line in filled_lines(text, "#")]
    marked = [(number, match) for number, line in lines if (match := _OWNER_AND_COLON.fullmatch(line))]
    if is_marked := len(marked) == len(lines):
        lines = [(number, match[2]) for number, match in marked]
    delimiter = _DELIMITERS.get(options.take("delimiter")) or _usual_delimiter([line for _, line in lines])
    rows = [(number, _cells(source.name, number, line, delimiter)) for number, line in lines]
    if is_marked:
        rows = [(number, [match[1], *cells]) for (number, cells), (_, match) in zip(rows, marked, strict=True)]
    for number, cells in rows:
        if any(cell.startswith("{") for cell in cells):
            problem = "this holds attributes, as NetworkX's multiline list does. Save it with write_adjlist."
            raise error_at(source.name, number, problem)
    return _graph(source.name, rows, options).with_warnings(*text.warnings)


def read_sif(source: Source, options: InputOptions) -> Graph:
    _refuse_weights(source, options, "a SIF file")
    text = decode(source, options.take("encoding"))
    lines = list(filled_lines(text, "#"))
    delimiter = _DELIMITERS.get(options.take("delimiter")) or _sif_delimiter([line for _, line in lines])
    rows = [(number, _cells(source.name, number, line, delimiter)) for number, line in lines]
    warnings = [*text.warnings, *_sif_doubts(rows)]
    kinds = [cells[1] for _, cells in rows if len(cells) > 1]
    if len(kinds) > 1 and len(rows[0][1]) > 1 and _SIF_HEADER.fullmatch(kinds[0]) and kinds[0] not in kinds[1:]:
        warnings.append(Note("skipped-title", f"Skipped line {rows.pop(0)[0]}, which is a header."))
    for number, cells in rows:
        if len(cells) == 2 or (len(cells) > 3 and REAL.fullmatch(cells[-1]) and not REAL.fullmatch(cells[2])):
            problem = "a SIF line is a node alone, or a node, a type of interaction and other nodes."
            raise error_at(source.name, number, f"{problem} For a table, name its ends with --source and --target.")
    lists = ((number, cells[:1] + cells[2:]) for number, cells in rows)
    return _graph(source.name, lists, options).with_warnings(*warnings)


def _sif_delimiter(lines: list[str]) -> str:
    """With tabs, names may hold spaces. A spreadsheet may have put its own delimiter in their place."""
    if any("\t" in line for line in lines):
        return "\t"
    return next((each for each in ";," if lines and all(line.count(each) >= 2 for line in lines)), " ")


def _sif_doubts(rows: list[_Row]) -> Iterator[str]:
    """Valid SIF that may have been meant as a table."""
    widths = [len(cells) for _, cells in rows]
    if len(rows) > 1 and min(widths) == max(widths) > 3:
        yield Note(
            "ends-in-doubt",
            "Read every cell after the type as a node. If the last is an attribute, pass --source 1 --target 3.",
        )
    if len(rows) > 1 and widths[0] == 1 and not any(rows[0][1][0] in cells for _, cells in rows[1:]):
        yield Note(
            "header-in-doubt",
            f"Read line {rows[0][0]}, {rows[0][1][0]!r:.60}, as a node with no edge. If it is a title, delete it.",
        )


def read_gwt(source: Source, options: InputOptions) -> Graph:
    origin, text = source.name, decode(source, options.take("encoding"))
    header_line, header = next(filled_lines(text, "#"), (1, ""))
    if not (stated := _GWT_HEADER.fullmatch(header)):
        remedy = "Add that line, or pass --format edgelist."
        raise error_at(origin, header_line, f"a GWT file starts with `n` or `0 n layer key`, for n regions. {remedy}")
    rows, weighted = list(_gwt_rows(origin, text, header_line)), wants_weights(origin, options)
    weights = [cells[2] for _, cells in rows] if weighted else None
    graph = _graph(origin, ((number, cells[:2]) for number, cells in rows), options, weights)
    if graph.n > (declared := int(stated[1] or stated[2])):
        problem = f"this declares {counted(declared, 'region')}, but the file names {graph.n:,}. Correct the count."
        raise error_at(origin, header_line, problem)
    if unnamed := declared - graph.n:
        graph = graph.with_warnings(
            Note("unnamed-regions", f"Left out {counted(unnamed, 'region')} that the header counts and no line names.")
        )
    if weighted:
        return graph.with_warnings(*text.warnings).with_reading(Note("weights", "weights: each pair's value"))
    return graph.with_warnings(
        *text.warnings, Note("unused-weights", "Left unused: the pairs' values. For weights, pass --weighted.")
    )


def _gwt_rows(origin: str, text: Text, header_line: int) -> Iterator[_Row]:
    for number, line in filled_lines(text, "#"):
        if number > header_line:
            if len(cells := line.split()) != 3 or not REAL.fullmatch(cells[2]):
                problem = "a GWT line is two ids and a number. Correct it; if the file is cut off, get a fresh copy."
                raise error_at(origin, number, problem)
            yield number, cells


def _refuse_weights(source: Source, options: InputOptions, kind: str) -> None:
    if options.take("weight", False) is not False:
        raise InputError(f"{source.name} is {kind}, which has no weights. Solve without weights.")


def _usual_delimiter(lines: list[str]) -> str:
    """A comma in a few names is no delimiter, nor is one within brackets, as in (0,1)."""
    bare = [re.sub(r'"[^"]*"|\([^()]*\)', "q", line.strip()) for line in lines]
    spaced = sum(" " in line and not re.search(r"[\t;,|]", line) for line in bare)
    count, best = max(((sum(each in line for line in bare), each) for each in "\t;,|"), key=lambda pair: pair[0])
    return best if count and count >= spaced else " "


def _cells(origin: str, number: int, line: str, delimiter: str) -> list[str]:
    if '"' not in line or len(delimiter) > 1:
        cells = line.split(None if delimiter == " " else delimiter)
    else:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True))
        except csv.Error as error:
            raise error_at(origin, number, f"{error}. Check its quotes.") from None
    return [cell for cell in map(str.strip, cells) if cell]


def _graph(origin: str, rows: Iterable[_Row], options: InputOptions, weights: list[str] | None = None) -> Graph:
    """Each row joins its first name to each of the others. `weights` has one for each such pair."""
    numbers: dict[str, int] = {}
    owners, neighbours, lines = [], [], []
    for line, names in rows:
        vertices = [numbers.setdefault(name, len(numbers)) for name in names]
        neighbours += vertices[1:]
        owners += vertices[:1] * (len(names) - 1)
        lines += [line] * (len(names) - 1)
    ends = np.array([owners, neighbours], np.int64)
    mentions = Mentions(ends[0], ends[1], lambda row: f"{origin}, line {lines[row]}")
    duplicates, kept = options.take("duplicates"), np.arange(len(lines))
    if weights is None and duplicates is None and not len(mentions.unanswered()):
        kept = np.flatnonzero(mentions.owners <= mentions.neighbours)
    values = None if weights is None else np.array(weights, object)
    return mentions.graph(text_labels(list(numbers)), kept, values, options, len(kept) < len(mentions.owners))
