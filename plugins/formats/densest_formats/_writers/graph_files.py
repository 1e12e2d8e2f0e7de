"""The answer as a graph, for programs such as Gephi and Cytoscape: an edge list, GraphML and GEXF."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from decimal import Context
from fractions import Fraction
from typing import BinaryIO, NamedTuple

import numpy as np

import densest
from densest import InputError, Result
from densest.plugin import Input, spreadsheet_text

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_ILLEGAL_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_REFERENCES = {ord(letter): f"&#{ord(letter)};" for letter in '&<>"\t\n\r'}
_NEEDS_QUOTES = re.compile(r'[\s",;|]|^[#%]')


class Answer(NamedTuple):
    labels: list[str]
    groups: list[int]
    """Each vertex's group from 1, or empty."""
    edges: list[tuple[int, int, str]]
    """Two places in `labels`, and the weight."""
    weighted: bool


def check_graph(data: Input) -> None:
    if not data.joins_pairs:
        raise InputError(f"A {data.kind} cannot be written as a graph. Write .csv or .json instead.")


def graph_writer(lines: Callable[[Answer], Iterator[str]]) -> Callable[[Result, BinaryIO], None]:
    """A writer, from a function that gives the lines of a file."""

    def write(result: Result, stream: BinaryIO) -> None:
        if result.input is None:
            raise InputError("A loaded result lacks the input's edges. Solve again, or write .csv or .json instead.")
        check_graph(result.input)
        answer = _answer(result, result.input)
        stream.writelines(f"{line}\n".encode("utf-8", "backslashreplace") for line in lines(answer))

    return write


@graph_writer
def write_edge_list(answer: Answer) -> Iterator[str]:
    labels, groups = list(map(_cell, answer.labels)), answer.groups
    yield "Source\tTarget" + "\tWeight" * answer.weighted + "\tGroup" * bool(groups)
    for tail, head, weight in answer.edges:
        cells = [labels[tail], labels[head], *[weight] * answer.weighted]
        if groups:
            cells.append(str(groups[tail]) if groups[tail] == groups[head] else "")
        yield "\t".join(cells)


@graph_writer
def write_graphml(answer: Answer) -> Iterator[str]:
    yield from (_DECLARATION, '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">')
    for name in ("label", "name"):  # Gephi shows the first, and Cytoscape the second.
        yield f'<key id="{name}" for="node" attr.name="{name}" attr.type="string"/>'
    if answer.groups:
        yield '<key id="group" for="node" attr.name="group" attr.type="int"/>'
    if answer.weighted:
        yield '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>'
    yield '<graph id="densest" edgedefault="undirected">'
    for vertex, label in enumerate(map(_xml_text, answer.labels)):
        group = f'<data key="group">{answer.groups[vertex]}</data>' if answer.groups else ""
        yield f'<node id="n{vertex}"><data key="label">{label}</data><data key="name">{label}</data>{group}</node>'
    for tail, head, weight in answer.edges:
        stated = f'<data key="weight">{weight}</data>' if answer.weighted else ""
        yield f'<edge source="n{tail}" target="n{head}">{stated}</edge>'
    yield from ("</graph>", "</graphml>")


@graph_writer
def write_gexf(answer: Answer) -> Iterator[str]:
    yield from (_DECLARATION, '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">')
    yield '<graph mode="static" defaultedgetype="undirected">'
    if answer.groups:
        yield '<attributes class="node"><attribute id="group" title="group" type="integer"/></attributes>'
    yield "<nodes>"
    for vertex, label in enumerate(map(_xml_text, answer.labels)):
        values = [f'<attvalue for="group" value="{group}"/>' for group in answer.groups[vertex : vertex + 1]]
        stated = f"<attvalues>{values[0]}</attvalues>" if values else ""
        yield f'<node id="n{vertex}" label="{label}">{stated}</node>'
    yield from ("</nodes>", "<edges>")
    for number, (tail, head, weight) in enumerate(answer.edges):
        stated = f' weight="{weight}"' if answer.weighted else ""
        yield f'<edge id="e{number}" source="n{tail}" target="n{head}"{stated}/>'
    yield from ("</edges>", "</graph>", "</gexf>")


def _answer(result: Result, data: Input) -> Answer:
    """The vertices of every group, with the edges among them, or with only those that the problem chose."""
    parts = [result.indices, *(group.indices for group in result.groups)]
    chosen = np.unique(np.concatenate([np.arange(0), *(part for part in parts if part is not None)]))
    if not len(chosen):
        return Answer([], [], [], data.weighted)
    graph, labels = densest.as_graph(data.subset(chosen), weight=data.weighted), data.labels_of(chosen)
    weights = [1] * graph.m if graph.weights is None else graph.weights.tolist()
    numerals = {weight: _numeral(weight * graph.unit) for weight in set(weights)}
    edges = list(zip(graph.tails.tolist(), graph.heads.tolist(), map(numerals.__getitem__, weights), strict=True))
    if result.edges is not None:
        kept = set(map(frozenset, result.edges))
        edges = [edge for edge in edges if frozenset((labels[edge[0]], labels[edge[1]])) in kept]
    group_of = {label: number for number, group in enumerate(result.groups, 1) for label in group.vertices}
    groups = [group_of.get(label, 0) for label in labels] if group_of else []
    return Answer(list(map(str, labels)), groups, edges, graph.weighted)


def _numeral(weight: Fraction) -> str:
    """Exact where the decimal ends, as that of any weight from a file does."""
    places = weight.denominator.bit_length()
    if 10**places % weight.denominator:
        return repr(float(weight))
    return str(Context(prec=places + weight.numerator.bit_length()).divide(weight.numerator, weight.denominator))


def _cell(label: str) -> str:
    text = spreadsheet_text(label)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _xml_text(label: str) -> str:
    return _ILLEGAL_IN_XML.sub(lambda letter: ascii(letter[0])[1:-1], label).translate(_REFERENCES)
