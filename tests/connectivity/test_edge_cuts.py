import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from densest.jit import frozen
from densest.kernels import NO_WEIGHTS, Edges
from densest_connectivity import _edge_cuts, _edge_sweep
from densest_connectivity._edge_cuts import cut_below, edge_pieces, minimum_cut

GO = np.zeros(1, np.bool_)


@pytest.fixture(params=[-1, 0.8, 1], ids=["sweep", "mixed", "contraction"])
def any_route(request, monkeypatch):
    monkeypatch.setattr(_edge_cuts, "_STALLED", request.param)
    monkeypatch.setattr(_edge_sweep, "_BATCH", 3)


def edges_of(n, links, dtype=None):
    tails, heads = (frozen(np.array([link[end] for link in links], np.int32)) for end in (0, 1))
    return Edges(n, tails, heads, frozen(np.array([link[2] for link in links], dtype)) if dtype else NO_WEIGHTS)


def random_links(chance, n, weights):
    block, inside, across = [chance.randrange(3) for _ in range(n)], chance.uniform(0.5, 1), chance.random() ** 2
    pairs = combinations(range(n), 2)
    kept = [(u, v) for u, v in pairs if chance.random() < (inside if block[u] == block[v] else across)]
    return [(u, v, chance.choice(weights)) for u, v in kept]


def crossing(links, side):
    return sum(weight for u, v, weight in links if (u in side) != (v in side))


def weight_of_cut(links, mask):
    assert 0 < mask.sum() < len(mask)
    return crossing(links, set(np.flatnonzero(mask).tolist()))


def exhaustive_cut(vertices, links):
    sides = (side for size in range(1, len(vertices) // 2 + 1) for side in combinations(vertices, size))
    return min((crossing(links, side), side) for side in sides)


def library_cut(vertices, links):
    graph = nx.Graph((u, v, {"weight": 0}) for u, v in nx.utils.pairwise(vertices))
    graph.add_weighted_edges_from(links)
    weight, (side, _) = nx.stoer_wagner(graph)
    return weight, side


def pieces_by(cut, vertices, links, k):
    if len(vertices) < 2:
        return []
    links = [link for link in links if link[0] in vertices and link[1] in vertices]
    weight, side = cut(vertices, links)
    if weight >= k:
        return [vertices]
    rest = [vertex for vertex in vertices if vertex not in side]
    return sorted(pieces_by(cut, sorted(side), links, k) + pieces_by(cut, rest, links, k))


def compare(cut, n, links, dtype, unit):
    edges, vertices = edges_of(n, links, dtype), list(range(n))
    least = cut(vertices, links)[0]
    weight, side = minimum_cut(edges, GO)
    assert weight == weight_of_cut(links, side) == least
    assert not least or cut_below(edges, least, GO) is None
    for k in (max(least, 1), least + 1, least + 2 * unit, 10**40):
        assert k <= least or weight_of_cut(links, cut_below(edges, k, GO)) < k
        assert [piece.tolist() for piece in edge_pieces(edges, k, GO)] == pieces_by(cut, vertices, links, k)


@pytest.mark.parametrize(
    ("dtype", "weights"),
    [(None, [1]), (np.int64, [0, 1, 2, 5]), (np.int64, [2**57, 2**56 + 1]), (object, [0, 10**30, 10**30 + 1])],
)
def test_small_graphs_match_exhaustive_search(either_way, any_route, dtype, weights):
    chance = random.Random(1)
    for _ in range(40):
        n = chance.randint(2, 9)
        compare(exhaustive_cut, n, random_links(chance, n, weights), dtype, max(weights))


@pytest.mark.parametrize("seed", range(6))
def test_linked_regular_graphs_match_stoer_wagner(either_way, any_route, seed):
    chance = random.Random(seed)
    graph = nx.disjoint_union_all(nx.random_regular_graph(4, 8, seed + block) for block in range(3))
    graph.add_edges_from(chance.sample(range(24), 2) for _ in range(4 + seed))
    compare(library_cut, 24, [(u, v, chance.randint(2, 3)) for u, v in graph.edges], np.int64, 2)


@pytest.mark.parametrize(
    ("graph", "connectivity", "count"),
    [(nx.cycle_graph(500), 2, 0), (nx.grid_2d_graph(20, 25, periodic=True), 4, 0), (nx.ring_of_cliques(60, 5), 2, 60)],
)
def test_graphs_on_which_contraction_stalls(either_way, graph, connectivity, count):
    edges = edges_of(len(graph), list(nx.convert_node_labels_to_integers(graph).edges))
    assert minimum_cut(edges, GO)[0] == connectivity
    assert [len(piece) for piece in edge_pieces(edges, connectivity, GO)] == [len(graph)]
    assert len(edge_pieces(edges, connectivity + 1, GO)) == count


def test_a_stopped_decomposition_has_no_answer():
    assert edge_pieces(edges_of(3, [(0, 1), (0, 2), (1, 2)]), 2, np.ones(1, np.bool_)) is None
