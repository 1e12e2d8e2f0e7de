"""Each answer falls short of its connectivity in one way."""

import networkx as nx
import pytest

from claims import claimed, evaluated
from densest import VerificationError
from densest.plugin import Answer
from fakes import PAIRS, answer

pytestmark = pytest.mark.usefixtures("claimant")


@pytest.mark.parametrize("problem", ["k-vertex-connected", "k-edge-connected"])
@pytest.mark.parametrize("few", [Answer(), answer([]), answer([0])])
def test_an_answer_needs_two_vertices(problem, few):
    with pytest.raises(VerificationError, match="is not 1-"):
        evaluated(PAIRS, few, problem, k=1)


def test_a_clique_of_k_vertices_is_not_k_connected():
    assert claimed(PAIRS, answer([0, 1, 2]), "k-vertex-connected", k=2).density == 1
    with pytest.raises(VerificationError, match="not 3-vertex-connected"):
        claimed(PAIRS, answer([0, 1, 2]), "k-vertex-connected", k=3)


@pytest.mark.parametrize("k", [3, 2**64 + 1])
def test_no_cut_weighs_more_than_its_edges(k):
    with pytest.raises(VerificationError, match="-edge-connected"):
        claimed(PAIRS, answer([0, 1, 2]), "k-edge-connected", k=k)


def test_a_negative_edge_is_not_left_out_of_a_cut():
    graph = nx.complete_graph(4)
    nx.set_edge_attributes(graph, 5, "weight")
    graph.edges[0, 3]["weight"] = -20  # The cut round vertex 0 weighs -10.
    question = {"problem": "k-edge-connected", "k": 2, "weight": True, "negative": "keep"}
    assert claimed(graph, answer([0, 1, 2]), **question).density == 5
    with pytest.raises(VerificationError, match="negative weight"):
        claimed(graph, answer([0, 1, 2, 3]), **question)
