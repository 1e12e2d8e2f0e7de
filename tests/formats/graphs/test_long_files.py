"""The ways through GML, XML and Pajek that only long or nested files take."""

import networkx as nx
import numpy as np
import pytest

import densest

WRITERS = {"gml": nx.generate_gml, "graphml": nx.generate_graphml, "gexf": nx.generate_gexf, "net": nx.generate_pajek}


@pytest.fixture
def read(tmp_path):
    def reading(text, suffix, **options):
        (tmp_path / f"graph.{suffix}").write_text(text)
        return densest.read(tmp_path / f"graph.{suffix}", **options)

    return reading


def long_graph():
    graph = nx.relabel_nodes(nx.gnm_random_graph(150, 400, seed=1), "é & [{}] #".format)
    for place, (u, v) in enumerate(graph.edges):
        graph[u][v].update({"weight": place / 8} | ({"Weight": 7} if place % 90 == 0 else {}))
    nx.set_node_attributes(graph, {name: place for place, name in enumerate(graph) if place != 99}, "age")
    return graph


@pytest.mark.parametrize("suffix", ["gml", "graphml", "gexf"])
def test_edges_and_attributes_survive(read, suffix):
    graph = long_graph()
    found = read("\n".join(WRITERS[suffix](graph)), suffix, weight=True)
    assert nx.utils.edges_equal(found.to_networkx().edges(data="weight"), graph.edges(data="weight"))
    assert dict(found.columns_of(np.array([98, 99, 149])))["age"] == [98, None, 149]


@pytest.mark.parametrize("suffix", WRITERS)
def test_a_fault_far_down_is_located(read, suffix):
    graph = nx.path_graph(map(str, range(300)))
    nx.set_edge_attributes(graph, 1.5, "weight")
    graph["200"]["201"]["weight"] = -7.5
    lines = "\n".join(WRITERS[suffix](graph)).split("\n")
    line = next(number for number, text in enumerate(lines, 1) if "-7.5" in text)
    edge_line = line - {"gml": 3, "graphml": 1}.get(suffix, 0)
    with pytest.raises(densest.InputError, match=f"line {edge_line}: the weight"):
        read("\n".join(lines), suffix, weight=True)


def test_nested_gml_lists_lend_no_fields(read):
    nodes = (f'node [ graphics [ id 0 label "x" ] id {at} id {at + 1} # note\n]' for at in range(100))
    alike = (f'node [ graphics [ id 0 label "x" ] id 0 id {at + 1} ]' for at in range(100, 200))
    graph = read(f"graph [ {' '.join([*nodes, *alike])} ]", "gml")
    assert list(graph.labels) == list(range(1, 201))


def test_data_belongs_to_its_own_element(read):
    text = """<graphml><key id="k" for="node" attr.name="label"/><key id="s" for="edge" attr.name="source"/><graph>
    <node id="1"><graph><node id="2"><data key="k">in<b>!</b>ner</data></node></graph><data key="k">outer</data></node>
    <edge source="1" target="2"><data key="s">web</data></edge></graph></graphml>"""
    assert list(read(text, "graphml").to_networkx().edges) == [("outer", "inner")]


def test_long_weights_keep_every_digit(read):
    graph = read("*Vertices 3\n*Edges\n1 2 0.10000000000000000001\n2 3 0.1\n", "net", weight=True)
    assert graph.weights[0] - graph.weights[1] == 1
