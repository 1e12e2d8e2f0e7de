import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from densest import Graph, jit
from densest._inputs import bulk, numbering

LABELS = st.integers(0, 33) | st.integers(0, 99) | st.integers(-1, 2000)


@pytest.fixture(autouse=True, params=[1, 2, 5])
def small_blocks(request, monkeypatch):
    monkeypatch.setattr(jit, "cores", lambda: request.param)
    for module in (bulk, numbering):
        monkeypatch.setattr(module, "spans", lambda length: jit.spans(length, 10))
    monkeypatch.setattr(bulk, "_BLOCK", 37)


@pytest.mark.parametrize("bits", [3, 54, 55, 60])
def test_the_stable_sort_is_that_of_numpy(bits):
    rng = np.random.default_rng(bits)
    original = rng.choice(rng.integers(0, 2**bits, 50), 1000)
    keys = original.copy()
    assert bulk.sort_stably(keys, bits).tolist() == np.argsort(original, kind="stable").tolist()
    assert keys.tolist() == sorted(original)


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("dtype", [np.int32, np.int64])
@pytest.mark.parametrize("order", "CF")
@given(st.lists(st.tuples(LABELS, LABELS), max_size=30), st.lists(LABELS, max_size=3), st.sampled_from([0, 31, 32, 64]))
def test_integers_are_numbered_in_ascending_order(dtype, order, pairs, extra, filled):
    extra = [*extra, *range(filled)]
    graph = Graph.from_edges(jit.frozen(np.array(pairs, dtype, order=order)), vertices=extra)
    assert list(graph.labels) == sorted({*extra, *(end for pair in pairs for end in pair)})
    edges = set(zip(graph.labels_of(graph.tails), graph.labels_of(graph.heads), strict=True))
    assert edges == {(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]}


@pytest.mark.parametrize("rule", [None, "first", "sum"])
@pytest.mark.parametrize("spread", [1, 7, -(10**12)])
def test_a_graph_built_in_blocks_has_each_pair_once(rule, spread):
    rng = np.random.default_rng(1)
    pairs, quarters = rng.integers(0, 32, (700, 2)) * spread, rng.integers(1, 99, 700)
    listed = {}
    for pair, weight in zip(pairs.tolist(), quarters.tolist(), strict=True):
        listed.setdefault(tuple(sorted(pair)), []).append(weight)
    expected = {pair: each for pair, each in sorted(listed.items()) if pair[0] != pair[1]}
    graph = Graph.from_edges(pairs, quarters / 4 if rule else None, duplicates=rule)
    assert list(zip(graph.labels_of(graph.tails), graph.labels_of(graph.heads), strict=True)) == list(expected)
    assert graph.warnings[0] == f"Dropped {(pairs[:, 0] == pairs[:, 1]).sum()} self loops."
    if rule:
        merged = [sum(each) if rule == "sum" else each[0] for each in expected.values()]
        assert [4 * weight * graph.unit for weight in graph.weights.tolist()] == merged
