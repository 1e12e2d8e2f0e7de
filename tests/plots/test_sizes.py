from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import densest
from densest_plots._scenes.sizes import by_size


def curves(result):
    return {line.get_label().split(":")[0]: line.get_xydata() for line in result.plot(kind="sizes").axes[0].lines}


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.data(), st.integers(3, 8), st.sampled_from([(1,), (0.5, 1, 2.25, 7), (-3, -0.5, 1, 4)]), st.booleans())
def test_every_optimum_lies_between_found_and_bound(data, n, weights, has_k):
    pairs = data.draw(st.lists(st.sampled_from(list(combinations(range(n), 2))), min_size=2, unique=True))
    edges = [(u, v, data.draw(st.sampled_from(weights))) for u, v in pairs]
    options = {"weight": len(weights) > 1} | ({"negative": "keep"} if min(weights) < 0 else {})
    if has_k and min(weights) > 0:
        options |= {"problem": "k-subgraph", "k": 3}
    result = densest.solve(edges, **options)
    sizes, found, bound = by_size(result, result.input)
    vertices = {end for pair in pairs for end in pair}
    assert sizes.tolist() == list(range(1, len(vertices) + 1))
    for size, low, high in zip(sizes, found, bound, strict=True):
        totals = [sum(w for u, v, w in edges if u in each and v in each) for each in combinations(vertices, size)]
        assert np.isclose(low, totals).any()
        assert max(totals) <= high + 1e-9
    assert found[result.size - 1] >= result.density * result.size - 1e-9


def test_a_graph_of_even_density_gets_no_flat_line():
    result = densest.solve(nx.connected_caveman_graph(12, 6))
    drawn = curves(result)
    assert drawn["found"][:5, 1].tolist() == drawn["upper bound"][:5, 1].tolist() == [0, 0.5, 1, 1.5, 2]
    assert drawn["the answer"].tolist() == [[result.size, result.density]]


def test_dots_mark_only_the_sizes_that_are_settled():
    drawn = curves(densest.solve(nx.petersen_graph()))
    assert drawn["found meets the bound"][:, 0].tolist() == [1, 2, 10]


def test_a_proven_k_subgraph_closes_the_gap_at_its_size():
    result = densest.solve(nx.petersen_graph(), "k-subgraph", k=5, solver="k-search")
    assert [5, 1] in curves(result)["found meets the bound"].tolist()


def test_known_optima_are_drawn_as_densities():
    result = densest.solve(nx.wheel_graph(8), "k-subgraph", k=4, solver="baker-slices")
    assert curves(result)["the optimum for each size"][:, 1].tolist() == [0, 0.5, 1, 1.25]


def test_intervals_have_the_curves_of_their_graph():
    drawn = curves(densest.solve(densest.Intervals([0, 1, 2, 50], [5, 6, 7, 51])))
    assert drawn["found"][:, 1].tolist() == [0, 0.5, 1, 0.75]


def test_another_measure_is_refused():
    with pytest.raises(densest.InputError, match="Plot the answer"):
        densest.solve(nx.complete_graph(4), "clique", k=3).plot(kind="sizes")
