"""The answer as a graph, for programs such as Gephi and Cytoscape: an edge list, GraphML and GEXF."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from decimal import Context
from fractions import Fraction
from typing import Any, BinaryIO, NamedTuple

from densest import InputError, Result
from densest.plugin import Input, spreadsheet_text

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_ILLEGAL_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_REFERENCES = {ord(letter): f"&#{ord(letter)};" for letter in '&<>"\t\n\r'}
_NEEDS_QUOTES = re.compile(r'[\s",;|]|^[#%]')
_GEXF_TYPES = {"int": "integer"}


class Field(NamedTuple):
    name: str
    kind: str
    """Its type, as GraphML calls it."""
    cells: list[str | None]


class Answer(NamedTuple):
    labels: list[str]
    vertex_fields: list[Field]
    edges: list[tuple[int, int]]
    """Places in `labels`."""
    weights: list[str] | None
    edge_fields: list[Field]
    directed: bool


def check_graph(data: Input) -> None:
    if not data.joins_pairs:
        raise InputError(f"A {data.kind} cannot be written as a graph. Write .csv or .json instead.")


def graph_writer(lines: Callable[[Answer], Iterator[str]]) -> Callable[[Result, BinaryIO], None]:
    """A writer, from a function that gives the lines of a file."""

    def write(result: Result, stream: BinaryIO) -> None:
        if result.input is None:
            raise InputError("A loaded result lacks the input's edges. Solve again, or write .csv or .json instead.")
        check_graph(result.input)
        answer = _answer(result)
        stream.writelines(f"{line}\n".encode("utf-8", "backslashreplace") for line in lines(answer))

    return write


@graph_writer
def write_edge_list(answer: Answer) -> Iterator[str]:
    labels = list(map(_cell, answer.labels))
    fields = [Field("Weight", "double", list(answer.weights))] if answer.weights is not None else []
    fields += [field._replace(name="Group") if field.name == "group" else field for field in answer.edge_fields]
    yield "\t".join(["Source", "Target", *(_cell(field.name) for field in fields)])
    for row, (tail, head) in enumerate(answer.edges):
        yield "\t".join([labels[tail], labels[head], *(_cell(field.cells[row] or "") for field in fields)])


@graph_writer
def write_graphml(answer: Answer) -> Iterator[str]:
    yield from (_DECLARATION, '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">')
    # Gephi shows a node's label, and Cytoscape its name.
    shown = [Field(name, "string", list(answer.labels)) for name in ("label", "name")]
    own = {field.name for field in answer.vertex_fields}
    weights = [] if answer.weights is None else [Field("weight", "double", list(answer.weights))]
    keys: dict[str, list[tuple[str, Field]]] = {"node": [], "edge": []}
    for owner, fields in (
        ("node", [*(field for field in shown if field.name not in own), *answer.vertex_fields]),
        ("edge", [*weights, *answer.edge_fields]),
    ):
        for number, field in enumerate(fields):
            keys[owner].append((key := f"{owner}{number}", field))
            yield f'<key id="{key}" for="{owner}" attr.name="{_xml_text(field.name)}" attr.type="{field.kind}"/>'
    yield f'<graph id="densest" edgedefault="{"directed" if answer.directed else "undirected"}">'
    form = '<data key="{}">{}</data>'
    for vertex in range(len(answer.labels)):
        yield f'<node id="n{vertex}">{_values(form, keys["node"], vertex)}</node>'
    for row, (tail, head) in enumerate(answer.edges):
        yield f'<edge source="n{tail}" target="n{head}">{_values(form, keys["edge"], row)}</edge>'
    yield from ("</graph>", "</graphml>")


@graph_writer
def write_gexf(answer: Answer) -> Iterator[str]:
    yield from (_DECLARATION, '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">')
    yield f'<graph mode="static" defaultedgetype="{"directed" if answer.directed else "undirected"}">'
    keys = {
        owner: [(f"{owner}{number}", field) for number, field in enumerate(fields)]
        for owner, fields in (("node", answer.vertex_fields), ("edge", answer.edge_fields))
    }
    for owner in filter(keys.get, keys):
        yield f'<attributes class="{owner}">'
        for key, (name, kind, _) in keys[owner]:
            yield f'<attribute id="{key}" title="{_xml_text(name)}" type="{_GEXF_TYPES.get(kind, kind)}"/>'
        yield "</attributes>"

    def stated(owner: str, row: int) -> str:
        values = _values('<attvalue for="{}" value="{}"/>', keys[owner], row)
        return values and f"<attvalues>{values}</attvalues>"

    yield "<nodes>"
    for vertex, label in enumerate(map(_xml_text, answer.labels)):
        yield f'<node id="n{vertex}" label="{label}">{stated("node", vertex)}</node>'
    yield from ("</nodes>", "<edges>")
    for row, (tail, head) in enumerate(answer.edges):
        weight = "" if answer.weights is None else f' weight="{answer.weights[row]}"'
        yield f'<edge id="e{row}" source="n{tail}" target="n{head}"{weight}>{stated("edge", row)}</edge>'
    yield from ("</edges>", "</graph>", "</gexf>")


def _values(form: str, keys: list[tuple[str, Field]], row: int) -> str:
    return "".join(form.format(key, _xml_text(cell)) for key, field in keys if (cell := field.cells[row]) is not None)


def _answer(result: Result) -> Answer:
    part = result.to_graph()
    weights = None
    if part.weights is not None:
        numerals = {weight: _numeral(weight * part.unit) for weight in set(part.weights)}
        weights = [numerals[weight] for weight in part.weights]
    vertex_fields = [_field(*column) for column in part.vertex_columns]
    edge_fields = [_field(*column) for column in part.edge_columns]
    return Answer(list(map(str, part.labels)), vertex_fields, part.edges, weights, edge_fields, part.directed)


def _field(name: str, cells: list[Any]) -> Field:
    kinds = {type(cell) for cell in cells if cell is not None}
    if kinds == {bool}:
        return Field(name, "boolean", [None if cell is None else str(cell).lower() for cell in cells])
    largest = max((abs(cell) for cell in cells if type(cell) is int), default=0)
    if kinds == {int} and largest < 2**63:
        kind = "int" if largest < 2**31 else "long"
    else:
        kind = "double" if kinds <= {int, float} and largest < 2**53 else "string"
    return Field(name, kind, [None if cell is None else str(cell) for cell in cells])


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
