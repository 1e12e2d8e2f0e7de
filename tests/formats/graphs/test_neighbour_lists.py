import gzip

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from support import command, graphs


def read(folder, name, content, **options):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return densest.read(folder / name, **options)


@given(graphs(weights=st.integers(1, 9)), st.sampled_from(["1", "011", "111 2"]), st.sampled_from(["\n", "\r\n"]))
def test_metis_keeps_every_vertex_edge_and_weight(tmp_path_factory, graph, code, ending):
    graph = nx.convert_node_labels_to_integers(graph, 1)
    own = {"1": "", "011": "5 ", "111 2": "5 6 7 "}[code]
    lists = [own + " ".join(f"{v} {edge['weight']}" for v, edge in graph[u].items()) for u in graph]
    content = ending.join(["% title", f"{len(graph)} {graph.size()} {code}", "% note", *lists])
    found = read(tmp_path_factory.mktemp("metis"), "a.graph", content, weight=True)
    assert nx.utils.graphs_equal(found.to_networkx(), graph)
    assert len(found.warnings) == bool(own)


@given(graphs(), st.sampled_from(["{}", "0 {} my layer key"]), st.sampled_from(["{}", "0{}"]))
def test_gal_keeps_every_vertex_edge_and_label(tmp_path_factory, graph, header, label):
    graph = graph if label == "{}" else nx.relabel_nodes(graph, label.format)
    records = [f"{u} {len(graph[u])}\n{' '.join(map(str, graph[u]))}" for u in graph]
    found = read(tmp_path_factory.mktemp("gal"), "a.gal", "\n".join([header.format(len(graph)), *records]))
    assert nx.utils.graphs_equal(found.to_networkx(), graph)
    assert not found.warnings


def test_metis_weights_are_used_only_when_asked_for(tmp_path):
    graph = read(tmp_path, "a.graph.gz", gzip.compress("3 1 1\n\n3 7\n2 7\n".encode("utf-16")))
    assert (graph.n, graph.m, graph.weighted) == (3, 1, False)
    assert "--weighted" in graph.warnings[0]


def test_gal_keeps_an_edge_that_one_end_lists(tmp_path):
    graph = read(tmp_path, "a.txt", "3\na 0\nb 1\na\nc 0\n", format="gal")
    assert (graph.n, list(graph.to_networkx().edges)) == (3, [("a", "b")])
    assert "only one end" in graph.warnings[0]


@pytest.mark.parametrize(
    ("name", "content", "line", "cause"),
    [
        ("a.graph", "", 1, "--format"),
        ("a.graph", "% title\n3 2\n2\n1\n\n", 2, "declares 2 edges, but the file has 1"),
        ("a.graph", "3 2\n2 3\n1\n", 2, "3 does not list 1"),
        ("a.graph", "2 1\n2\n0\n", 3, "no vertex 0"),
        ("a.graph", "2 1\n3\n1\n", 2, "no vertex 3"),
        ("a.graph", "2 1\n2\nx\n", 3, "'x' is not a whole number"),
        ("a.graph", "2 1\n2\n1\n1\n", 4, "ended above"),
        ("a.graph", "2 1 1\n2 4\n1\n", 3, "weight that the header promises"),
        ("a.gal", "a b\n", 1, "--format"),
        ("a.gal", "3\na 1\nb\nb 1\na\n", 1, "declares 3 regions"),
        ("a.gal", "2\na 1\nb\nb 1\n", 4, "declares 1 neighbour"),
        ("a.gal", "2\na 1\nc\nb 0\n", 3, "'c' has no record"),
        ("a.gal", "2\na 0\na 0\n", 3, "already has a record"),
        ("a.gal", "1\na b\n", 2, "a record starts"),
    ],
)
def test_an_error_names_the_file_line_and_cause(tmp_path, name, content, line, cause):
    with pytest.raises(densest.InputError, match=f"{name}, line {line}: .*{cause}"):
        read(tmp_path, name, content)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.graph", "2 1\n2\n1\n", "no edge weights"),
        ("a.graph", "2 1 1\n2 4\n1 5\n", "weighted differently"),
        ("a.gal", "1\na 0\n", "no weights"),
    ],
)
def test_missing_or_conflicting_weights_are_refused(tmp_path, name, content, cause):
    (tmp_path / name).write_text(content)
    run = command("solve", tmp_path / name, "--weighted")
    assert run.exit_code == 2
    assert cause in " ".join(run.stderr.split())
