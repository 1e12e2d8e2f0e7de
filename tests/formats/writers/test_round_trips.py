"""Graphs survive each format, and damaged files get an error that names the place."""

import json
import re
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import densest
from densest._routing.router import Router
from support import command, graphs

WRITTEN = [".tsv", ".graphml", ".gexf"]
GRAPHS = graphs(weights=st.integers(1, 99), min_size=2).filter(nx.number_of_edges)
GRAPHS = GRAPHS.map(lambda graph: nx.convert_node_labels_to_integers(graph, 1))


def rows(graph, template, shift=0):
    return [template.format(u - shift, v - shift, weight) for u, v, weight in graph.edges(data="weight")]


def sizes(graph):
    return f"{len(graph)} {graph.size()}"


FORMATS = {
    "dimacs": lambda g: [f"p edge {sizes(g)}", *rows(g, "e {} {} {}")],
    "mtx": lambda g: ["%%MatrixMarket matrix coordinate real general", f"{len(g)} {sizes(g)}", *rows(g, "{} {} {}")],
    "smat": lambda g: [f"{len(g)} {sizes(g)}", *rows(g, "{} {} {}", 1)],
    "metis": lambda g: [f"{sizes(g)} 1", *(" ".join(f"{v} {g[u][v]['weight']}" for v in g[u]) for u in g)],
    "gal": lambda g: [str(len(g)), *(f"{u} {len(g[u])}\n{' '.join(map(str, g[u]))}" for u in g)],
    "pajek": lambda g: nx.generate_pajek(nx.relabel_nodes(g, str)),
    "gml": nx.generate_gml,
    "graphml": nx.generate_graphml,
    "gexf": nx.generate_gexf,
    "node-link": lambda g: [json.dumps(nx.node_link_data(g, edges="edges"), indent=1)],
}
JUNK = ["", " ", "\n", "\r", "0", "-1", "9" * 12, "9" * 5000, "1e999999999", "nan", "²", "\x1c", "\0", "null", "[]"]
JUNK += [*'"[]{}<>&%#*:', "&#0;", "*Matrix\n", "array", "true", '"\\ud800"']


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("trips")


def edges_of(graph, label=str):
    return {frozenset(map(label, (u, v))): weight for u, v, weight in graph.edges(data="weight", default=1)}


@pytest.mark.parametrize("name", FORMATS)
@settings(max_examples=25)
@given(GRAPHS, st.sampled_from(["\n", "\r\n", "\r"]))
def test_reading(folder, name, graph, ending):
    (path := folder / "graph").write_text("\n".join(FORMATS[name](graph)) + "\n", newline=ending)
    found = densest.read(path, format=name, weight=name != "gal").to_networkx()
    expected = nx.Graph(list(graph.edges)) if name == "gal" else graph
    assert len(found) == len(graph)
    assert edges_of(found, lambda label: str(label + (name == "smat"))) == edges_of(expected)


@settings(max_examples=10)
@given(GRAPHS)
def test_reading_a_workbook(folder, graph):
    book = openpyxl.Workbook()
    for row in [("source", "target", "weight"), *graph.edges(data="weight")]:
        book.active.append(row)
    book.save(folder / "graph.xlsx")
    assert edges_of(densest.read(folder / "graph.xlsx", weight=True).to_networkx()) == edges_of(graph)


@pytest.mark.parametrize("name", FORMATS)
@given(
    GRAPHS, st.lists(st.tuples(st.integers(0, 9999), st.integers(0, 3), st.sampled_from(JUNK)), min_size=1, max_size=3)
)
def test_damage_is_located(folder, name, graph, changes):
    tokens = re.findall(r"(?s)\w+|.", "\n".join(FORMATS[name](graph)))
    for place, length, junk in changes:
        tokens[place % len(tokens) : place % len(tokens) + length] = [junk]
    (path := folder / "graph").write_text("".join(tokens), "utf-8")
    message = None
    try:
        densest.read(path, format=name, weight=name != "gal", max_vertices=1000)
    except densest.InputError as error:
        message = str(error)
    # Faults of the whole file have no line, and Python gives none for an overlong integer in JSON.
    place = r"\b(line|node|edge) \d|edges have no weight|not a node-link graph|4300 digits"
    assert message is None or (str(path) in message and re.search(place, message))


@pytest.mark.parametrize("suffix", WRITTEN)
@settings(max_examples=25)
@given(graph=GRAPHS, names=st.lists(st.text("a7é<>&\"' ,;#%]"), min_size=8, max_size=8), prefix=st.sampled_from('#x"<'))
def test_writing(folder, suffix, graph, names, prefix):
    graph = nx.relabel_nodes(graph, {vertex: f"{prefix}{names[vertex - 1]}{vertex}" for vertex in graph})
    result = densest.solve(graph, weight=True)
    result.save(path := folder / f"answer{suffix}")
    assert edges_of(densest.read(path, weight=True).to_networkx()) == edges_of(graph.subgraph(result.vertices))


@pytest.mark.parametrize("suffix", WRITTEN)
def test_weights_are_written_exactly(folder, suffix):
    weight = "1234567890123456789012345678901234567890.125"
    densest.solve(densest.Graph.from_edges([("a", "b")], [weight]), weight=True).save(
        path := folder / f"answer{suffix}"
    )
    assert densest.solve(path, weight=True).density_exact == Fraction(weight) / 2


@pytest.mark.parametrize(("suffix", "reader"), [(".graphml", nx.read_graphml), (".gexf", nx.read_gexf)])
def test_networkx_finds_groups_and_labels_as_text(folder, suffix, reader):
    triangle = [("<b>", "\x1b\ud800"), ("\x1b\ud800", "a\r\nb"), ("a\r\nb", "<b>")]
    densest.solve([*triangle, (7, "7")], top=2).save(path := folder / f"answer{suffix}")
    nodes = sorted((data["group"], data["label"]) for _, data in reader(path).nodes(data=True))
    assert nodes == [(1, "<b>"), (1, "\\x1b\\ud800"), (1, "a\r\nb"), (2, "7"), (2, "7")]


def test_an_edge_list_has_groups_and_no_formulas(folder):
    densest.solve([("=1", "b")], top=1).save(path := folder / "answer.tsv")
    assert path.read_text() == "Source\tTarget\tGroup\n'=1\tb\t1\n"


@pytest.mark.parametrize("suffix", WRITTEN)
def test_only_chosen_edges_and_overlaps_are_written(folder, suffix):
    result = densest.solve(nx.complete_graph(3))
    replace(result, edges=[(1, 0), (1, 2)]).save(path := folder / f"answer{suffix}")
    assert edges_of(densest.read(path).to_networkx()) == edges_of(nx.path_graph(3))
    densest.solve(densest.Intervals([9, 0, 1, 2], [10, 5, 5, 5])).save(path)
    assert edges_of(densest.read(path).to_networkx()) == edges_of(nx.complete_graph([1, 2, 3]))


@pytest.mark.parametrize(("name", "output"), [("a.txt", "out.geojson"), ("a.hypergraph", "out.gexf")])
def test_an_unsuitable_output_is_refused_before_solving(folder, name, output, monkeypatch):
    monkeypatch.setattr(Router, "run", lambda _: pytest.fail("The search began."))
    (folder / name).write_text("1 2\n2 3\n")
    run = command("solve", folder / name, "-o", folder / output)
    assert run.exit_code == 2
    assert "Write .csv or .json" in run.stderr
