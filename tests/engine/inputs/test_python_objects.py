"""Arrays, matrices and other libraries' graphs are read as the graph that they mean."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import densest
from support import command

TRIPLES = [(0, 1, 2.5), (1, 2, 1.0), (0, 2, 4.0), (2, 3, 0.5)]


def edges(data, **options):
    graph = densest.read(data, **options).to_networkx()
    return sorted((*sorted((u, v)), weight) for u, v, weight in graph.edges(data="weight"))


def weighted_graph():
    graph = nx.Graph()
    graph.add_weighted_edges_from(TRIPLES)
    return graph


def from_igraph():
    return pytest.importorskip("igraph").Graph([row[:2] for row in TRIPLES], edge_attrs={"weight": [2.5, 1, 4, 0.5]})


def from_rustworkx(held=float):
    graph = pytest.importorskip("rustworkx").PyGraph()
    graph.extend_from_weighted_edge_list([(u, v, held(weight)) for u, v, weight in TRIPLES])
    return graph


@pytest.mark.parametrize(
    "make",
    [
        lambda: np.array(TRIPLES),
        lambda: weighted_graph().edges(data=True),
        lambda: nx.to_numpy_array(weighted_graph()),
        lambda: np.triu(nx.to_numpy_array(weighted_graph())),
        lambda: nx.to_scipy_sparse_array(weighted_graph()).toarray().astype(np.float32),
        from_igraph,
        from_rustworkx,
        lambda: from_rustworkx(lambda weight: {"weight": weight}),
    ],
)
def test_one_graph_in_many_forms(make):
    assert edges(make(), weight=True) == sorted(TRIPLES)
    assert "weight=True" in densest.read(make()).warnings[-1]


def test_igraph_gives_its_names_and_rustworkx_its_indices():
    named, holed = from_igraph(), from_rustworkx()
    named.vs["name"] = list("abcd")
    holed.remove_node(0)
    assert (densest.solve(named, weight=True).vertices, densest.solve(holed).vertices) == (list("abc"), [1, 2, 3])
    named.vs["name"] = list("aacd")
    assert list(densest.read(named).labels) == [0, 1, 2, 3]


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, sparse.coo_matrix])
def test_a_matrix_that_is_symmetric_but_for_its_last_digit_is_symmetric(form):
    matrix = abs(np.corrcoef(np.random.default_rng(0).random((30, 50))))
    assert (matrix != matrix.T).any()
    assert edges(form(matrix), weight=True) == edges(form(np.triu(matrix)), weight=True)
    matrix[0, 1] *= 1.000001
    with pytest.raises(densest.InputError, match="--duplicates"):
        densest.read(form(matrix), weight=True)


def test_small_square_arrays():
    assert edges(np.array([[0, 1], [5, 6]])) == [(0, 1, None), (5, 6, None)]
    assert edges(np.array([[0, 0.5], [0.5, 0]]), weight=True) == [(0, 1, 0.5)]
    assert edges(np.array([[0, 7, 0], [7, 0, 2], [0, 2, 0]]), weight=True) == [(0, 1, 7), (1, 2, 2)]
    assert edges(np.array(TRIPLES[:3]), weight=True) == sorted(TRIPLES[:3])
    with pytest.raises(densest.InputError, match="may be a matrix or three weighted edges"):
        densest.read(np.array([[0, 1, 1], [2, 0, 1], [1, 2, 0]]))


@pytest.mark.parametrize(
    ("array", "why"), [(np.full((4, 3), 0.5), "not whole numbers"), (np.full((4, 4), np.nan), r"\(0, 0\) is NaN")]
)
def test_an_array_that_is_no_graph_is_refused(array, why):
    with pytest.raises(densest.InputError, match=why):
        densest.read(array)


def test_rows_are_counted():
    calls = [("a", "b"), ("b", "a"), ("a", "b"), ("b", "c")]
    result = densest.solve(calls, duplicates="count")
    assert (result.density, "total weight 3" in str(result)) == (1.5, True)
    assert densest.verify(calls, result).proven
    assert densest.verify(result.input, result).proven
    assert densest.Hypergraph(["abc", "cba", "ab"], duplicates="count").weights.tolist() == [2, 1]
    assert "--duplicates count" in densest.solve(calls, duplicates="sum").warnings[-1]
    with pytest.raises(densest.InputError, match="makes the weights"):
        densest.read(TRIPLES, weight=True, duplicates="count")


def test_an_empty_input_says_so():
    result = densest.solve([])
    assert ("proven" in str(result), "the input is empty" in str(result)) == (False, True)
    assert "The input is empty" in result.warnings[0]


def test_a_file_name_stays_text(tmp_path):
    (path := tmp_path / "\x1b[2Jempty.csv").touch()
    assert "\x1b" not in str(densest.solve(path)) + str(densest.inspect(path))


def test_the_summary_and_inspect_say_how_a_file_was_read(tmp_path):
    nx.write_gml(weighted_graph(), path := tmp_path / "net.gml")
    assert "\nRead as   gml" in command("solve", path).stdout.lower().replace("read as", "Read as")
    assert "0 -- 1, weight 2.5" in command("inspect", path, "--weighted").stdout
