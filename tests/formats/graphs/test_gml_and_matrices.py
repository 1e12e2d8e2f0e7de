"""GML and Matrix Market files."""

import contextlib

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from support import graphs

GML = """Creator "x" graph [ node [ id 1 label "A &amp; B" graphics [ id 9 ] ] node [ id 2 label "007" ]
node [ id 3 label "alone" ] edge [ source 1 target 2 value 2.5 ] edge [ source 2 target 1 value 2.5 ] ]"""
MATRIX = "%%MatrixMarket matrix coordinate real symmetric\n% note\n4 4 3\n2 1 0.5\n3 1 2\n4 1 0\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")

    def reading(text, name="graph.txt", **options):
        (folder / name).write_text(text)
        return densest.read(folder / name, **options)

    return reading


@given(graph=graphs(weights=st.integers(1, 9)))
def test_gml_round_trip(read, graph):
    assert nx.utils.graphs_equal(read("\n".join(nx.generate_gml(graph)), weight=graph.size() > 0).to_networkx(), graph)


def test_gml_with_repeated_edges_and_values(read):
    graph = read(GML, weight=True).to_networkx()
    assert list(graph) == ["A & B", "007", "alone"]
    assert list(graph.edges(data="weight")) == [("A & B", "007", 2.5)]


@pytest.mark.parametrize("text", [MATRIX, MATRIX[1:].replace("4 4 3", "% 4 4 3")])
def test_matrix(read, text):
    graph = read(text, weight=True).to_networkx()
    assert (list(graph), list(graph.edges(data="weight"))) == ([1, 2, 3, 4], [(1, 2, 0.5), (1, 3, 2)])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GML[:-1], "line 1.*cut off"),
        (GML.replace("target 2", "target 8"), "line 2.*target"),
        (MATRIX.replace("4 4 3", "4 4 9"), "line 3.*declares 9"),
        (MATRIX.replace("4 4 3", "4 5 3"), "line 3.*square"),
        (MATRIX.replace("4 4 3", "900000000 900000000 3"), "line 3.*--max-vertices"),
        (MATRIX.replace("3 1 2", "7 1 2"), "line 5"),
    ],
)
def test_faults_are_located(read, text, message):
    with pytest.raises(densest.InputError, match=message):
        read(text)


@given(
    sample=st.sampled_from([(GML, "a.gml"), (MATRIX, "a.mtx")]),
    place=st.integers(0, len(GML)),
    noise=st.text('[]"%# \n019x-', max_size=3),
)
def test_damage_gives_a_graph_or_an_input_error(read, sample, place, noise):
    text, name = sample
    with contextlib.suppress(densest.InputError):
        assert read(text[:place] + noise + text[place + 2 :], name, weight=True).m <= 3
