import math
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import densest
from densest import Graph, InputError
from support import WIDE_WEIGHTS, graphs, weight_of

KARATE = nx.Graph(list(nx.karate_club_graph().edges))
ENDS = np.array(KARATE.edges)
COLUMNS = {"source": ENDS[:, 0], "target": ENDS[:, 1]}

KINDS = {
    "networkx": lambda: KARATE,
    "digraph": lambda: KARATE.to_directed(),
    "multigraph": lambda: nx.MultiGraph([*KARATE.edges, *KARATE.edges, (0, 0)]),
    "list": lambda: list(KARATE.edges),
    "generator": lambda: (pair for pair in KARATE.edges),
    "array": lambda: ENDS,
    "uint8 array": lambda: ENDS.astype(np.uint8),
    "graph": lambda: Graph.from_edges(ENDS),
    "sparse array": lambda: nx.to_scipy_sparse_array(KARATE, nodelist=range(34)),
    "half a sparse matrix": lambda: sparse.coo_matrix((np.ones(len(ENDS)), ENDS.T), (34, 34)),
    "arrow": lambda: pa.table(COLUMNS),
    "pandas": lambda: pytest.importorskip("pandas").DataFrame(COLUMNS),
}


def edges_of(graph):
    """Each pair of labels with its exact weight."""
    weights = [1] * graph.m if graph.weights is None else graph.weights.tolist()
    rows = zip(graph.labels_of(graph.tails), graph.labels_of(graph.heads), weights, strict=True)
    return {frozenset((u, v)): weight * graph.unit for u, v, weight in rows}


@pytest.mark.parametrize("build", KINDS.values(), ids=KINDS)
def test_every_kind_of_input_is_solved(build):
    result = densest.solve(build())
    assert (result.status, result.density_exact, result.verified) == ("optimal", Fraction(21, 8), True)
    assert KARATE.subgraph(result.vertices).size() / result.size == 21 / 8
    assert {type(label) for label in result.vertices} == {int}


@pytest.mark.parametrize(
    ("data", "density", "size"),
    [
        (nx.cycle_graph(5), 1, 5),
        (nx.complete_graph("abc"), 1, 3),
        (nx.disjoint_union(nx.star_graph(20_000), nx.cycle_graph(3)), 1, 3),
        (nx.empty_graph(4), 0, 4),
        (sparse.csr_array((3, 3)), 0, 3),
        ([(7, 7)], 0, 1),
        (nx.Graph(), 0, 0),
        ([], 0, 0),
        (np.empty((0, 2), int), 0, 0),
    ],
)
def test_corner_cases(data, density, size):
    result = densest.solve(data)
    assert (result.status, result.density_exact, result.size) == ("optimal", density, size)
    assert "optimal" in densest.verify(data, result)[-1]


def test_labels_of_mixed_types_come_back_unchanged():
    labels = [1, "1", (1, "a"), 2.5, frozenset({3}), b"x", 10**30]
    for data in (nx.complete_graph(labels), list(nx.complete_graph(labels).edges)):
        assert densest.solve(data).vertices == labels


def test_tiny_and_huge_weights_stay_exact_together():
    result = densest.solve([("a", "b", 1e15), ("b", "c", 1e15), ("a", "c", 0.1), ("c", "d", 0.1)], weight=True)
    assert (result.status, result.density_exact) == ("optimal", (2 * 10**15 + Fraction(1, 10)) / 3)


@given(st.lists(st.tuples(*[st.integers(0, 5) | st.sampled_from([-3, 10**12, 2**63 - 1])] * 2)))
def test_pairs_become_a_simple_sorted_graph(pairs):
    for data in (pairs, np.array(pairs, np.int64)):
        graph = Graph.from_edges(data)
        assert edges_of(graph) == {frozenset(pair): 1 for pair in pairs if pair[0] != pair[1]}
        assert set(graph.labels) == {label for pair in pairs for label in pair}
        numbered = list(zip(graph.tails.tolist(), graph.heads.tolist(), strict=True))
        assert numbered == sorted({tuple(sorted(pair)) for pair in numbered})


def test_warnings_count_what_was_dropped_and_merged():
    warnings = " ".join(densest.read(nx.MultiDiGraph([(0, 1), (1, 0), (0, 1), (2, 2)])).warnings)
    assert all(part in warnings for part in ("1 self loop", "2 repeated pairs", "directions were ignored"))
    assert densest.read(nx.to_scipy_sparse_array(KARATE)).warnings == ()


REPEATS = [("a", "b", 0.2), ("b", "a", 0.7), ("a", "b", 0.1)]


@pytest.mark.parametrize(("rule", "weight"), [("sum", "1"), ("max", "0.7"), ("min", "0.1"), ("first", "0.2")])
def test_repeats_merge_by_the_rule(rule, weight):
    assert edges_of(densest.read(REPEATS, weight=True, duplicates=rule)) == {frozenset("ab"): Fraction(weight)}


def test_only_repeats_that_differ_need_a_rule():
    with pytest.raises(InputError, match=r"row 2.*0\.7.*row 1.*--duplicates"):
        densest.read(REPEATS, weight=True)
    assert edges_of(densest.read([(0, 1, 3), (1, 0, 3.0)], weight=True)) == {frozenset((0, 1)): 3}


@pytest.mark.parametrize(
    "data",
    [
        [(0, 1, 5)],
        nx.Graph([(0, 1, {"weight": 5})]),
        sparse.csr_array([[0, 5], [5, 0]]),
        Graph.from_edges([(0, 1)], [5]),
    ],
    ids=["triples", "networkx", "sparse", "graph"],
)
def test_weights_are_used_only_when_asked_for(data):
    plain, weighted = densest.solve(data), densest.solve(data, weight=True)
    assert (plain.density, weighted.density, weighted.warnings) == (0.5, 2.5, [])
    assert "not used" in plain.warnings[0]


def test_a_named_attribute_gives_the_weights():
    graph = nx.Graph([(0, 1, {"length": 4}), (1, 2)])
    read = densest.read(graph, weight="length")
    assert list(edges_of(read).values()) == [4, 1]
    assert "Assumed weight 1 for 1 edge" in read.warnings[0]
    with pytest.raises(InputError, match="from: length"):
        densest.read(graph, weight="lenght")


@pytest.mark.parametrize("bad", [-1, -0.5, math.nan, math.inf, 1e300, "heavy", None, 1j, Fraction(-1, 2)])
def test_a_bad_weight_names_its_row(bad):
    for good in (1, 1.5):
        with pytest.raises(InputError, match="row 2: the weight"):
            densest.read([(0, 1, good), (1, 2, bad)], weight=True)


@given(st.lists(st.floats(0, 1e200) | st.decimals(0, 100, places=3).map(float), min_size=1, max_size=4))
def test_a_float_is_read_as_its_shortest_decimal(weights):
    graph = Graph.from_edges([(0, leaf + 1) for leaf in range(len(weights))], np.array(weights))
    assert list(edges_of(graph).values()) == [Fraction(repr(weight)) for weight in weights]


@pytest.mark.parametrize("weights", [np.array([0.1], np.float32), [np.float32(0.1)], [Decimal("0.1")], ["1e-1"]])
def test_other_ways_to_write_a_tenth(weights):
    assert list(edges_of(Graph.from_edges([(0, 1)], weights)).values()) == [Fraction(1, 10)]


def test_a_total_beyond_64_bits_stays_exact():
    graph = Graph.from_edges([(0, 1), (1, 2), (0, 1)], np.array([2**62, 2**62 + 1, 2**62]), duplicates="sum")
    assert graph.weight_of(np.arange(3)) == 3 * 2**62 + 1


@given(graphs(weights=WIDE_WEIGHTS), st.sets(st.integers(0, 7)))
def test_subgraphs_and_rounding_keep_their_promises(source, chosen):
    graph, vertices = densest.read(source, weight=True), np.array(sorted(chosen & set(source)), int)
    assert graph.weight_of(vertices) == weight_of(source, vertices)
    assert edges_of(graph.subgraph(vertices)) == {pair: w for pair, w in edges_of(graph).items() if pair <= chosen}
    rounded = graph.rounded_up(1000)
    assert rounded.edges.total() <= 1000
    assert all(weight >= edges_of(graph)[pair] for pair, weight in edges_of(rounded).items())


@pytest.mark.parametrize(
    ("data", "options", "why"),
    [
        (7, {}, "Cannot read edges from this int"),
        ({0: [1]}, {}, "Cannot read edges from this dict"),
        (["ab"], {}, "row 1.*not a pair"),
        ([(0, 1), (1, 2, 3)], {}, "row 2.*not a pair"),
        ([(0, [1])], {}, "hashable"),
        ([(0, None)], {}, "lacks a vertex"),
        (np.array([[0, math.nan]]), {}, "lacks a vertex"),
        (np.ones((3, 4), int), {}, r"shape \(m, 2\)"),
        (sparse.csr_array((2, 3)), {"two_sided": False}, "other things along its top"),
        ([(0, 1)], {"weight": True}, "no weights"),
        (Graph.from_edges([(0, 1)]), {"weight": True}, "no weights"),
        ([(0, 1, 2)], {"weight": "cost"}, "no column 'cost'"),
        ([(0, 1)], {"duplicates": "mean"}, "one of sum"),
    ],
)
def test_bad_input_is_explained(data, options, why):
    with pytest.raises(InputError, match=why):
        densest.solve(data, **options)


def test_a_graph_does_not_share_the_callers_arrays():
    pairs, weights = np.array([[0, 1], [1, 2]], np.int32), np.array([1, 2])
    graph = Graph.from_edges(pairs, weights)
    before = graph.fingerprint()
    pairs[:], weights[:] = 0, 0
    assert graph.fingerprint() == before
    assert not any(array.flags.writeable for array in (graph.tails, graph.heads, graph.weights))


def test_the_fingerprint_tells_inputs_apart():
    variants = [
        Graph.from_edges([(0, 1), (1, 2)]),
        Graph.from_edges([(0, 1), (0, 2)]),
        Graph.from_edges([(0, 1), (1, 3)]),
        Graph.from_edges([(0, 1), (1, "2")]),
        Graph.from_edges([(0, 1), (1, 2)], vertices=range(4)),
        Graph.from_edges([(0, 1), (1, 2)], [1, 2]),
        Graph.from_edges([(0, 1), (1, 2)], [2, 4]),
    ]
    assert len({graph.fingerprint() for graph in variants}) == len(variants)
    assert Graph.from_edges(np.array([[2, 1], [0, 1]])).fingerprint() == variants[0].fingerprint()
