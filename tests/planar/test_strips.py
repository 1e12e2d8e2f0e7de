"""The strips of `baker-ptas` fall back on slices, with bags of at most 3b vertices."""

import random

import networkx as nx
import numpy as np
import pytest

import densest
from densest.kernels import breadth_first
from densest_planar import _shifting
from densest_planar._program import Program
from planar.test_slices import delaunay, grid, nested_cycles, tree, union


def one_bag(edges, stop):
    """A valid decomposition, as wide as can be."""
    root = np.full(1, -1, np.int32)
    everything = np.arange(edges.n, dtype=np.int32)
    return Program(
        np.array([0, edges.n]), everything, np.zeros(1, np.int32), root, np.zeros(len(edges.tails), np.int64)
    )


def shuffled(make, seed):
    rng = random.Random(seed)
    graph = make(rng)
    return densest.Graph.from_edges(graph.edges, vertices=rng.sample(list(graph), len(graph)))


each_kind = pytest.mark.parametrize("make", [delaunay, grid, nested_cycles, tree, union])


@each_kind
@pytest.mark.parametrize("seed", range(4))
def test_a_strip_has_no_more_levels_than_depths(make, seed):
    graph = shuffled(make, seed)
    embedding, depth = densest.inspect(graph).classes["planar"].witness, breadth_first(graph.adjacency)[3]
    for height, shift in [(2, 0), (2, 1), (3, 1), (4, 2), (99, 0)]:
        strip = (depth + shift) // height
        levels = _shifting.strip_levels(embedding, depth, strip[graph.tails] == strip[graph.heads])
        assert np.all(levels.level <= 1 + depth - np.maximum(strip * height - shift, 0))


@each_kind
@pytest.mark.parametrize("min_fill", [one_bag, lambda edges, stop: None], ids=["wide", "gives up"])
@pytest.mark.parametrize("height", [2, 4])
def test_slices_stand_in_for_min_fill(make, min_fill, height, monkeypatch):
    graph, bags, fill = shuffled(make, height), [], _shifting.fill
    options = {"k": min(12, graph.n), "solver": "baker-ptas", "epsilon": 1 / height}
    usual = densest.solve(graph, "k-subgraph", **options)

    def measured(steps, *rest):
        bags.append(np.diff(steps.start).max())
        return fill(steps, *rest)

    monkeypatch.setattr(_shifting, "min_fill_program", min_fill)
    monkeypatch.setattr(_shifting, "fill", measured)
    result = densest.solve(graph, "k-subgraph", **options)
    assert max(bags) <= 3 * height
    assert (1 - 1 / height) * result.upper_bound <= result.density + 1e-9
    assert result.upper_bound_exact == usual.upper_bound_exact
    assert not result.warnings


def test_strips_too_wide_for_both_are_refused():
    with pytest.raises(densest.NoSolverError, match="raise --epsilon"):
        densest.solve(nx.grid_2d_graph(40, 40), "k-subgraph", k=9, solver="baker-ptas", epsilon=0.01)
