"""Pajek, DIMACS, SMAT, GraphML, GEXF, node-link JSON, adjacency matrices and workbooks."""

import contextlib
import io
import json
import zipfile

import networkx as nx
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from support import graphs

NAMES = ["A b", "007", "NA", "alone"]
GRAPHML = """<graphml><key id="w" for="edge" attr.name="weight"><default>1</default></key><graph>
<node id="A b"/><node id="007"/><node id="NA"/><node id="alone"/>
<edge source="A b" target="007"><data key="w">2.5</data></edge>
<edge source="007" target="NA"/><edge source="NA" target="007"/></graph></graphml>"""
GEXF = """<?xml version="1.0"?><gexf><graph><nodes><node id="1" label="A b"/><node id="2" label="007"/>
<node id="3" label="NA"/><node id="4" label="alone"/></nodes>
<edges count="2"><edge source="1" target="2" weight="2.5"/><edge source="2" target="3"/></edges></graph></gexf>"""
LINKS = [{"source": 0, "target": 1, "value": 2.5}, {"source": 1, "target": 2}]
VERTICES = '% note\n*Vertices 4\n1 "A b" 0.1 0.2\n2 007\n3 "NA"\n4 alone\n'
PAJEK = VERTICES + "*Arcs\n*Edges\n1 2 2.5\n2 3 c Blue\n"
DIMACS = "c note\np edge 4 3\nn 1 7\ne 1 2 2.5\ne 2 3\ne 3 2\n"
SMAT = "4 4 3\n0 1 2.5\n1 0 2.5\n1 2 1\n"
ARRAY = "%%MatrixMarket matrix array real symmetric\n4 4\n0\n2.5\n0\n0\n0\n1\n0\n0\n0\n0\n"
BARE = "0 2.5 0 0\n2.5 0 1 0\n0 1 0 0\n0 0 0 0\n"
MATRIX = ",A b,007,NA,alone\nA b,0,2.5,0,0\n007,2.5,0,1,0\nNA,0,1,,0\nalone,0,0,0,0\n"
SAMPLES = [
    ("graphml", GRAPHML, NAMES),
    ("gexf", GEXF, NAMES),
    ("node-link", json.dumps({"nodes": [{"name": name} for name in NAMES], "links": LINKS}), NAMES),
    ("node-link", json.dumps({"nodes": [{"id": name} for name in "abcd"], "links": LINKS}), list("abcd")),
    ("pajek", PAJEK, NAMES),
    ("pajek", VERTICES + "*Matrix\n" + BARE, NAMES),
    ("pajek", "*Network n\n*Vertices 4\n*Arcs\n1 2 2.5\n*Edgeslist\n2 3\n*Vector v\n*Vertices 4\n1\n", [1, 2, 3, 4]),
    ("dimacs", DIMACS, [1, 2, 3, 4]),
    ("smat", SMAT, [0, 1, 2, 3]),
    ("mtx", ARRAY, [1, 2, 3, 4]),
    ("matrix", BARE, [1, 2, 3, 4]),
    ("matrix", "0 1 2 3\n" + BARE, [0, 1, 2, 3]),
    ("matrix", "a b c d\n" + BARE, list("abcd")),
    ("matrix", MATRIX, NAMES),
    ("matrix", MATRIX[1:], NAMES),
    ("matrix", "id" + MATRIX.replace(",", ";").replace(".", ","), NAMES),
    ("matrix", ",y,x,u,v\nx,2.5,0,0,0\ny,0,2.5,1,0\nu,1,0,0,0\nv,0,0,0,0\n", list("xyuv")),
]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "graph"

    def reading(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return densest.read(path, **options)

    return reading


def weighted_edges(graph):
    return {(frozenset(map(str, (u, v))), weight) for u, v, weight in graph.edges(data="weight")}


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(("ending", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-16"), ("\r", "utf-8-sig")])
@pytest.mark.parametrize(("text", "labels"), [sample[1:] for sample in SAMPLES])
def test_recognised_by_content(read, text, labels, ending, encoding):
    graph = read(text.replace("\n", ending).encode(encoding), weight=True).to_networkx()
    assert list(graph) == labels
    assert list(graph.edges(data="weight")) == [(*labels[:2], 2.5), (*labels[1:3], 1)]


def numbered(graph, header, mark, first):
    place = {vertex: number for number, vertex in enumerate(graph, first)}
    return [header, *(f"{mark}{place[u]} {place[v]} {weight}" for u, v, weight in graph.edges(data="weight"))]


WRITERS = {
    "graphml": nx.generate_graphml,
    "gexf": nx.generate_gexf,
    "pajek": nx.generate_pajek,
    "node-link": lambda graph: [json.dumps(nx.node_link_data(graph, edges="edges"))],
    "dimacs": lambda graph: numbered(graph, f"p sp {len(graph)} {graph.size()}", "a ", 1),
    "smat": lambda graph: numbered(graph, f"{len(graph)} {len(graph)} {graph.size()}", "", 0),
    "matrix": lambda graph: [",".join(map(str, row)) for row in nx.to_numpy_array(graph)],
}


@pytest.mark.parametrize("name", WRITERS)
@given(graph=graphs(weights=st.integers(1, 9)))
def test_round_trip(read, name, graph):
    graph = nx.convert_node_labels_to_integers(graph, 0 if name == "smat" else 1)
    copy = read("\n".join(WRITERS[name](graph)), format=name, weight=graph.size() > 0).to_networkx()
    assert (list(copy), weighted_edges(copy)) == (list(graph), weighted_edges(graph))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRAPHML[:-9], "line 4.*cut off"),
        (GRAPHML.replace('target="NA"', 'target="?"'), "line 4.*target"),
        (GRAPHML.replace("2.5", "heavy"), "line 3"),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]>' + GRAPHML, "line 1.*entities"),
        (GEXF.replace('count="2"', 'count="3"'), "line 3.*declares 3"),
        ('{"nodes": [{"id": 1}],\n"edges": [', "cut off.*line 2"),
        ('{"nodes": [{"id": 1}], "edges": [{"source": 1, "target": [{}]}]}', "edge 1.*target"),
        (VERTICES, "line 2.*cut off"),
        (PAJEK + "1 5\n", "line 11.*1 to 4"),
        (PAJEK + "1 4 heavy\n", "line 11"),
        ("*Vertices 900000000\n*Edges\n", "line 1.*--max-vertices"),
        (DIMACS.removesuffix("e 3 2\n"), "line 2.*declares 3"),
        (SMAT.removesuffix("1 2 1\n"), "line 1.*declares 3"),
        (ARRAY[:-2], "line 2.*declares 10"),
        (MATRIX.removesuffix("alone,0,0,0,0\n"), "line 4.*cut off"),
        (MATRIX.replace("1,,0", "1,,?"), "line 4.*not a number"),
        ("0,1,1\n1,0,1\n1,1,0\n", "line 1.*--format matrix"),
        (workbook(one=[[1, 2]], two=[[3, 4]]), "--sheet.*'one', 'two'"),
        (workbook(one=[["source", "target"], [1, 2], [3, "#N/A"]]), "sheet 'one', line 3.*missing"),
        (workbook(one=[[1, 2]])[:-30], "cut off"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "xlsx",
)
def test_faults_are_located(read, text, message):
    with pytest.raises(densest.InputError, match=message):
        read(text, weight=not isinstance(text, bytes))


@pytest.mark.parametrize(("name", "text"), [sample[:2] for sample in SAMPLES], ids=[sample[0] for sample in SAMPLES])
@given(data=st.data(), noise=st.text('<>[]{}"*%,: \n019xé-', max_size=3))
def test_damage_gives_a_graph_or_an_input_error(read, name, text, data, noise):
    place = data.draw(st.integers(0, len(text)))
    with contextlib.suppress(densest.InputError):
        assert read(text[:place] + noise + text[place + 2 :], format=name, weight=True).m <= 6


def test_a_declared_xml_encoding_is_used(read):
    text = '<?xml version="1.0" encoding="windows-1251"?>' + GRAPHML.replace("alone", "один")
    assert "один" in read(text.encode("cp1251")).to_networkx()


def test_a_sheet_reads_like_a_table(read):
    rows = [[None, "Flights"], [], [None, "From", "To", "Weight"], [None, "007", 7, 2.5], [None, 7.0, "NA", 1]]
    graph = read(workbook(notes=[["x"]], edges=rows), sheet="edges", weight=True).to_networkx()
    assert list(graph.edges(data="weight")) == [("007", "7", 2.5), ("7", "NA", 1)]


def test_a_sheet_may_be_a_matrix(read):
    assert list(read(workbook(one=[line.split(",") for line in MATRIX.splitlines()])).to_networkx()) == NAMES


def test_entities_in_a_workbook_are_refused(read):
    stream = io.BytesIO(workbook(one=[[1, 2]]))
    with zipfile.ZipFile(stream, "a") as archive:
        archive.writestr("xl/extra.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')
    with pytest.raises(densest.InputError, match="entities"):
        read(stream.getvalue())
