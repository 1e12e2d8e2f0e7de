import networkx as nx
import numpy as np
import pytest

import densest

HYPERGRAPH = densest.Hypergraph([[1, 2, 3], [4, 5]])


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (nx.Graph(), {"problem": "path"}, "no vertices"),
        (densest.SetFunction([1, 2], len), {"top": 2}, "--top needs"),
        (HYPERGRAPH, {"min_size": 2}, "Size limits"),
        ([(0, 1)], {"min_size": 2, "vertex_weights": {0: 1, 1: 2}}, "Size limits"),
    ],
)
def test_what_does_not_go_together_is_explained(data, options, message):
    with pytest.raises(densest.InputError, match=message):
        densest.solve(data, **options)


def test_cliques_cut_short_are_not_certified():
    result = densest.solve(nx.complete_graph(5), "clique", k=3, solver="hyperflow", time_limit=1e-9)
    assert (result.status, result.upper_bound, result.warnings) == ("unknown", None, [])


def test_a_tree_search_that_cannot_be_stopped_leaves_its_heaviest_edge(monkeypatch):
    def fail(_):
        raise RuntimeError

    monkeypatch.setattr("densest_trees._search.spanning_forest", fail)
    graph = densest.Graph.from_edges(np.array([[0, 1], [1, 2], [0, 2]]), [1, 4, 2])
    result = densest.solve(graph, "tree", weight=True, solver="tree-search")
    assert (result.edges, result.density, result.upper_bound) == ([(1, 2)], 2, 4)
