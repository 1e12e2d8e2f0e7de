"""Baker's slices obey every rule of a table program, with bags of at most 3b vertices."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import Delaunay

from densest.kernels import Edges
from densest_planar._embedding import Embedding, Levels
from densest_planar._slices import slice_program


def leveled(graph, rng):
    """The graph's edges and its levels, under a random numbering and random outer faces."""
    n = len(graph)
    graph = nx.relabel_nodes(graph, dict(zip(graph, rng.sample(range(n), n), strict=True)))
    pairs = sorted(tuple(sorted(pair)) for pair in graph.edges)
    edge_of = {pair: number for number, pair in enumerate(pairs)}
    plane = nx.check_planarity(graph)[1]
    arcs = [(u, v) for u in range(n) for v in plane.neighbors_cw_order(u)]
    arc_of = {arc: number for number, arc in enumerate(arcs)}
    outer = [rng.choice(sorted(graph.edges(part))) for part in nx.connected_components(graph) if len(part) > 1]

    # A vertex of level i is 2i - 1 moves from the outside, going between vertices and their faces.
    radial, seen = nx.Graph(), set()
    radial.add_edges_from(("outside", vertex) for vertex in nx.isolates(graph))
    for u, v in outer + arcs:
        if (v, u) not in seen:  # NetworkX walks a face the other way round.
            face = "outside" if (u, v) in outer else (u, v)
            radial.add_edges_from((face, vertex) for vertex in plane.traverse_face(v, u, seen))
    moves = nx.shortest_path_length(radial, "outside") if n else {}

    def column(values):
        return np.array(list(values), np.int32)

    embedding = Embedding(
        column(itertools.accumulate((graph.degree[v] for v in range(n)), initial=0)),
        column(v for _, v in arcs),
        column(arc_of[v, u] for u, v in arcs),
        column(edge_of[min(arc), max(arc)] for arc in arcs),
    )
    edges = Edges(n, column(u for u, _ in pairs), column(v for _, v in pairs), np.zeros(0, np.int64))
    return edges, Levels(embedding, column((moves[v] + 1) // 2 for v in range(n)), column(map(arc_of.get, outer)))


def check(graph, rng):
    edges, levels = leveled(graph, rng)
    program = slice_program(edges, levels)
    assert [array.dtype for array in program] == [np.int64, np.int32, np.int32, np.int32, np.int64]
    start, bag, kept, parent, owner = (array.tolist() for array in program)
    bags = [bag[first:last] for first, last in itertools.pairwise(start)]
    assert (start[0], start[-1]) == (0, len(bag))
    assert len(bags) == len(kept) == len(parent) <= max(1, 2 * (edges.n + len(edges.tails)))
    assert (kept[-1], parent[-1]) == (0, -1)
    assert np.bincount(program.parent[:-1]).max(initial=0) <= 2
    b = levels.level.max(initial=0)
    for step, vertices in enumerate(bags):
        assert kept[step] <= len(set(vertices)) == len(vertices) <= 3 * b
        assert np.bincount(levels.level[vertices]).max(initial=0) <= 3
        assert np.bincount(levels.level[vertices[: kept[step]]]).max(initial=0) <= 2
    for step, above in enumerate(parent[:-1]):
        assert above > step
        assert set(bags[step][: kept[step]]) <= set(bags[above])
    assert sorted(v for vertices, size in zip(bags, kept, strict=True) for v in vertices[size:]) == list(range(edges.n))
    for tail, head, step in zip(edges.tails, edges.heads, owner, strict=True):
        assert step >= 0
        assert {tail, head} <= set(bags[step])


def thinned(graph, rng):
    share = rng.choice([0, 0.1, 0.3, 0.6])
    graph.remove_edges_from([edge for edge in graph.edges if rng.random() < share])
    return graph


def delaunay(rng):
    triangles = Delaunay([(rng.random(), rng.random()) for _ in range(rng.randint(4, 90))]).simplices
    return thinned(nx.Graph(pair for three in triangles.tolist() for pair in itertools.combinations(three, 2)), rng)


def grid(rng):
    return thinned(nx.grid_2d_graph(rng.randint(1, 10), rng.randint(1, 10)), rng)


def tree(rng):
    return nx.Graph([(vertex, rng.randrange(vertex)) for vertex in range(1, rng.randint(2, 40))])


def nested_cycles(rng):
    return thinned(nx.cartesian_product(nx.cycle_graph(rng.randint(3, 6)), nx.path_graph(rng.randint(1, 9))), rng)


def union(rng):
    return nx.disjoint_union_all([delaunay(rng), nx.empty_graph(rng.randint(1, 3)), grid(rng), tree(rng)])


def glued(rng):
    """Pieces hung on a cycle by bridges and cut vertices, so that one face holds several of them."""
    graph = nx.cycle_graph(5)
    for _ in range(rng.randint(2, 5)):
        joint, first = rng.randrange(len(graph)), len(graph)
        graph = nx.disjoint_union(graph, rng.choice([nx.wheel_graph(5), nx.octahedral_graph(), nested_cycles(rng)]))
        if rng.random() < 0.5:
            graph.add_edge(joint, first)
        else:
            graph = nx.convert_node_labels_to_integers(nx.contracted_nodes(graph, joint, first))
    return graph


@pytest.mark.parametrize("family", [delaunay, grid, tree, nested_cycles, union, glued])
def test_random_planar_graphs_give_valid_programs(family, either_way):
    for seed in range(30):
        rng = random.Random(seed)
        check(family(rng), rng)


def test_every_planar_graph_of_up_to_six_vertices_gives_a_valid_program(either_way):
    rng = random.Random(0)
    for graph in nx.graph_atlas_g():
        if len(graph) <= 6 and nx.is_planar(graph):
            check(graph, rng)


def test_a_long_path_needs_no_recursion():
    check(nx.path_graph(3000), random.Random(0))
