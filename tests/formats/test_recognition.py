"""A file is read by its structure, or named. None of these has a telling extension."""

import json

import geopandas
import numpy as np
import pytest
import shapely

import densest

PATH = [("a", "b"), ("b", "c")]
NODES = [{"data": {"id": name}} for name in "abc"]
EDGES = [{"data": {"source": u, "target": v}} for u, v in PATH]
APOC_NODES = [{"type": "node", "id": name, "labels": ["P"], "properties": {"id": 1}} for name in "abc"]
APOC_EDGES = [
    {"id": u, "type": "relationship", "label": "KNOWS", "start": {"id": u, "labels": ["P"]}, "end": {"id": v}}
    for u, v in PATH
]
GFF_ROW = "1\tsource\t{}\t{}\t{}\t.\t+\t.\t{}\n"


def segment(u, v):
    start, end = ({"identity": name, "labels": ["P"], "properties": {}} for name in (u, v))
    link = {"identity": u, "start": u, "end": v, "type": "KNOWS", "properties": {"source": "web"}}
    return {"start": start, "relationship": link, "end": end}


@pytest.fixture
def read(tmp_path):
    def reading(content, name="input.txt", **options):
        (tmp_path / name).write_text(content if isinstance(content, str) else json.dumps(content))
        return densest.read(tmp_path / name, **options)

    return reading


def edges_of(graph):
    return list(graph.to_networkx().edges)


@pytest.mark.parametrize(
    ("title", "content"),
    [
        ("SIF", "a pp b\nb pd c\n"),
        ("SIF", "a\nb\tinteracts with\ta\tc\n"),
        ("SIF", "```\na pp b\nb pd c\n```\n"),
        ("GWT", "0 3 layer KEY\na b 1.5\nb a 1.5\nb c 2\nc b 2\n"),
        ("GAL", "0 3 layer KEY\na 1\nb\nb 2\na c\nc 1\nb\n"),
        ("Cytoscape JSON", {"data": {"name": "x"}, "elements": {"nodes": NODES, "edges": EDGES}}),
        ("Cytoscape JSON", {"elements": NODES + EDGES}),
        ("Cytoscape JSON", {"nodes": NODES, "edges": EDGES}),
        ("Cytoscape JSON", NODES + EDGES),
        ("Neo4j JSON", "\n".join(map(json.dumps, APOC_NODES + APOC_EDGES))),
        ("Neo4j JSON", APOC_EDGES),
        ("Neo4j JSON", {"nodes": APOC_NODES, "rels": APOC_EDGES}),
        ("Neo4j JSON", [{"p": {"start": {}, "end": {}, "segments": [segment(*pair)]}} for pair in PATH * 2]),
        (
            "Neo4j JSON",
            {"results": [{"id": u, "type": "R", "startNode": u, "endNode": v, "properties": {}} for u, v in PATH]},
        ),
        ("node-link JSON", {"graph": {"type": "Feature"}, "nodes": list("abc"), "links": [e["data"] for e in EDGES]}),
        ("node-link JSON", {"nodes": [{"ID": 1, "id": n} for n in "abc"], "edges": [e["data"] for e in EDGES]}),
        ("Pajek", "My title\n% note\n*Vertices 3\n1 a\n2 b\n3 c\n*Edges\n1 2\n\n2 3\n"),
    ],
)
def test_a_path_in_many_forms(read, title, content):
    graph = read(content)
    assert (graph.reading[0], edges_of(graph)) == (title, PATH)
    assert not any("Merged" in each for each in graph.warnings)


@pytest.mark.parametrize(
    "content",
    [
        "# networkx\na b\nb c # note\nc\n",
        "a;b;\nb;a;c\nc;b;\n",
        '"a", "b"\nb, c\n',
        "a: b\nb: a, c\nc: b\n",
        "a -> b\nb -> c\n",
        "a\tb\nb\tc\n",
    ],
)
def test_adjacency_lists(read, content):
    graph = read(content, "input.adjlist")
    assert (edges_of(graph), graph.warnings) == (PATH, ())


@pytest.mark.parametrize(
    ("content", "options", "weights"),
    [
        ("p max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 6\n", {"weight": True}, [5, 6]),
        ("c x\np min 3 2\nn 1 4\na 1 2 0 5 7\na 2 3 0 6 8\n", {"weight": "capacity"}, [5, 6]),
        ("p min 3 2\na 1 2 0 5 7\na 2 3 0 6 8\n", {"weight": "cost"}, [7, 8]),
        ("p other 3 2\ne 1 2 5\ne 2 3 6\n", {"weight": True}, [5, 6]),
        ("3 2 11\n0.5 2 1e1\n1 1 10 3 2\n1 2 2.0\n", {"weight": True, "format": "metis"}, [10, 2]),
        ("3\n1 2 0.25\n2 3 6\n", {"weight": True, "format": "gwt"}, [0.25, 6]),
    ],
)
def test_weights(read, content, options, weights):
    graph = read(content, **options)
    assert list(graph.to_networkx().edges(data="weight")) == [(1, 2, weights[0]), (2, 3, weights[1])]
    assert graph.reading[1].startswith("weights: ")


@pytest.mark.parametrize(
    ("content", "second_side", "m"),
    [
        ("*Vertices 3 1\n*Edges\n1 2\n1 3\n", [2, 3], 2),
        ("p asn 3 2\nn 2\na 2 1 5\na 2 3 5\n", [1, 3], 2),
        ("p ocr 2 1 2\n1 3\n2 3\n", [3], 2),
        ("%%MatrixMarket matrix coordinate pattern general\n2 1 2\n1 1\n2 1\n", ["column:1"], 2),
        ("%%MatrixMarket matrix array real general\n1 2\n1\n0\n", ["column:1", "column:2"], 1),
    ],
)
def test_declared_sides(read, content, second_side, m):
    graph = read(content)
    assert (graph.labels_of(np.flatnonzero(graph.sides)), graph.m) == (second_side, m)


def test_sides_that_an_edge_belies_are_not_marked(read):
    graph = read("*Vertices 3 1\n*Edges\n1 2\n2 3\n")
    assert (graph.sides, "1 edge within a side" in graph.warnings[-1]) == (None, True)


@pytest.mark.parametrize(
    ("title", "content", "pairs"),
    [
        ("GFF", GFF_ROW.format("gene", 1, 5, "ID=a") + GFF_ROW.format("gene", 5, 9, "ID=b") + "##FASTA\n>1\nAC\n", 1),
        ("GTF", "#!build 1\n" + GFF_ROW.format("exon", 1, 4, 'gene_id "a";') + GFF_ROW.format("exon", 5, 9, "."), 0),
        ("BED", "X\t1\t5\tp\t0\t+\nX\t4\t9\tq\t0\t-\n", 1),
        ("BED", "1\t1\t5\tp\t0\t.\t5.1\t-1\t-1\t2\n1\t4\t9\tq\t0\t.\t5.1\t-1\t-1\t2\n", 1),
        ("BED", "chr2L 1 5\nchr2L 5 9\n", 0),
    ],
)
def test_genome_ranges(read, title, content, pairs):
    intervals = read(content)
    assert (intervals.reading[0], intervals.n, densest.as_graph(intervals).m) == (title, 2, pairs)


def test_one_type_of_feature_can_be_kept(read):
    content = GFF_ROW.format("gene", 1, 9, "ID=a") + GFF_ROW.format("exon", 2, 3, "Parent=a")
    assert "--where type=gene" in read(content).warnings[0]
    assert read(content, where="type=gene").n == 1


def test_sif_from_a_spreadsheet(read):
    assert edges_of(read("a;is next to;b\nb;pp;c\n", "input.sif")) == PATH
    assert "--target 3" in read("a\tpp\tb\tyes\nb\tpp\tc\tno\n", "input.sif").warnings[0]
    assert "title" in read("My network\na\tpp\tb\n", "input.sif").warnings[0]


def test_named_columns_make_a_plain_table(read):
    assert edges_of(read("a pp b 0.5\nb pp c 0.5\n", "input.sif", source=1, target=3)) == PATH


def test_lines_with_ends_are_edges_and_keep_their_weights():
    lines = [shapely.LineString([(0, 0), (1, at)]) for at in (0, 1)]
    frame = geopandas.GeoDataFrame({"u": [1, 2], "v": [2, 3], "length": [5, 6]}, geometry=lines)
    for each in (frame, frame.set_index(["u", "v"])):
        assert list(densest.read(each, weight="length").to_networkx().edges(data="weight")) == [(1, 2, 5), (2, 3, 6)]
    assert densest.read(frame.assign(u=[0.5, 1.5])).kind == "shapes"


def test_features_keep_their_numbers_where_one_has_no_geometry(read):
    point = {"type": "Point", "coordinates": [1, 2]}
    features = [{"type": "Feature", "geometry": each} for each in (None, point, point)]
    disks = read({"features": features, "links": [], "type": "FeatureCollection"}, radius="1m")
    assert list(disks.labels) == [1, 2]


@pytest.mark.parametrize(
    "content",
    [
        "chris\t1\t5\nanna\t1\t4\n",
        "chris99\t1\t5\nchrista\t1\t4\n",
        "100\t11\t12\tG11\t7\t-\n107\t11\t13\tG11\t7\t-\n",
        "graph theory\ngraph algebra\n",
        "a pp\npp c\n",
        "dl n\nn x\n",
        "<a> <b>\n<b> <c>\n",
        "@ann @bob\n@bob @cy\n",
        "[1] [2]\n[2] [3]\n",
    ],
)
def test_a_word_alone_does_not_make_a_format(read, content):
    graph = read(content, header=False)
    assert (graph.kind, graph.m) == ("graph", 2)


@pytest.mark.parametrize(
    ("title", "content"),
    [
        ("DOT", '/* x */\nstrict digraph "my graph" {\na -> b\n}\n'),
        ("DOT", "graph{a -- b}"),
        ("Mermaid", "graph TD\nA --> B\n"),
        ("XGMML", '<?xml version="1.0"?>\n<graph label="x" xmlns="http://www.cs.rpi.edu/XGMML">\n</graph>'),
        ("VCF", "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\nchr1\t5\t7\n"),
        ("SAM", "@HD\tVN:1.6\n"),
        ("SAM", "1\t99\tchr1\t7\t30\t8M\t=\t37\t39\tTTAGATAA\t*\n"),
        ("TopoJSON", '{"type": "Topology", "objects": {"a": {"type": "GeometryCollection"}}}'),
        ("Esri", '{"spatialReference": {}, "features": []}'),
        ("KML", '<kml xmlns="x">\n<Document/></kml>'),
        ("LEDA", "LEDA.GRAPH\nstring\nint\n-1\n"),
        ("UCINET", "DL n=3\nformat = edgelist1\ndata:\n1 2\n"),
        ("UCINET", "dl\nN = 3\ndata:\n"),
        ("Tulip", '(tlp "2.3"\n(nodes 0 1)\n(edge 0 0 1))'),
        ("graph6", ">>graph6<<C~\n"),
        ("GDF", "nodedef>name VARCHAR,label VARCHAR\na,b\n"),
        ("Trivial", "1 one\n2 two\n#\n1 2\n"),
        ("HTML", "\n<!DOCTYPE html>\n<html lang=en>\n"),
        ("without edges", "c x\np cnf 2 1\n1 -2 0\n"),
        ("JSON", "[[1, 2],\n[2, 3]]"),
        ("JSON", '{"source": [1, 2], "target": [2, 3]}\n'),
        ("Git LFS", "version https://git-lfs.github.com/spec/v1\noid sha256:1\nsize 5\n"),
    ],
)
def test_a_format_that_is_not_read_is_named(read, title, content):
    with pytest.raises(densest.InputError, match=f"input.txt is .*{title}.*not read"):
        read(content)


@pytest.mark.parametrize(
    ("name", "content", "options", "message"),
    [
        ("a.sif", "a pp b\nb pp\n", {}, "line 2"),
        ("a.sif", "a pp b 0.5\n", {}, "line 1.*--source"),
        ("a.gwt", "2\n1 2 1\n2 3 1\n", {}, "line 1.*declares 2"),
        ("a.gwt", "2\n1 2 1\n2 1", {}, "line 3.*cut off"),
        ("a.gff", GFF_ROW.format("gene", 1, 5, ".") + "1\tx\tgene\t7", {}, "line 2"),
        ("a.min", "p min 2 1\na 1 2 0 5 7\n", {"weight": True}, "--weight capacity"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 3 1\n3 1\n", {}, "line 3.*outside"),
        ("a.adjlist", "a 1\nb {}\n", {}, "line 2.*multiline"),
        ("a.gml", '<?xml version="1.0"?><gml:FeatureCollection >', {}, "Geography Markup"),
        ("a.g6", "C~\n", {}, "graph6"),
    ],
)
def test_faults_are_explained(read, name, content, options, message):
    with pytest.raises(densest.InputError, match=message):
        read(content, name, **options)
