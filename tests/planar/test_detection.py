"""Class detection against NetworkX, with every witness checked from its definition."""

import random
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import Delaunay

from densest import Graph
from densest_planar._detectors import DETECTORS
from densest_planar._outer_order import is_free_of_crossings
from support import graphs


class Detection:
    """The part of a task that detectors use."""

    def __init__(self, network):
        ends = np.array(network.edges, np.int32).reshape(-1, 2)
        self.graph = Graph(len(network), ends[:, 0], ends[:, 1])

    def finding(self, name):
        return next(detector for detector in DETECTORS if detector.name == name).detect(self)


def shuffled(network, rng):
    return nx.relabel_nodes(network, dict(zip(network, rng.sample(range(len(network)), len(network)), strict=True)))


def triangulation(n, rng):
    triangles = Delaunay([(rng.random(), rng.random()) for _ in range(n)]).simplices.tolist()
    return nx.Graph(pair for triangle in triangles for pair in combinations(triangle, 2))


def triangulated_polygon(n, rng):
    network, boundary = nx.path_graph(2), [0, 1]
    for vertex in range(2, n):
        place = rng.randrange(len(boundary))
        network.add_edges_from([(vertex, boundary[place - 1]), (vertex, boundary[place])])
        boundary.insert(place, vertex)
    return network


def nearly_planar(seed):
    """A planar or outerplanar graph, thinned out, and sometimes with stray edges."""
    rng = random.Random(seed)
    network = rng.choice([triangulation, triangulated_polygon])(rng.randint(4, 50), rng)
    loss = rng.choice([0, 0.1, 0.25, 0.5])
    network.remove_edges_from([edge for edge in network.edges if rng.random() < loss])
    network.add_edges_from(rng.sample(range(len(network)), 2) for _ in range(rng.choice([0, 0, 1, 2])))
    return shuffled(network, rng)


def crosses(network, order):
    place = {vertex: index for index, vertex in enumerate(order)}
    chords = sorted(sorted((place[u], place[v])) for u, v in network.edges)
    return any(a < c < b < d for (a, b), (c, d) in combinations(chords, 2))


def faces_of(embedding):
    start, neighbour, twin, _ = (array.tolist() for array in embedding)
    unseen, faces = set(range(len(twin))), []
    while unseen:
        arc, face = min(unseen), []
        while arc in unseen:
            unseen.remove(arc)
            face.append(arc)
            far = neighbour[arc]
            arc = twin[arc] + 1 if twin[arc] + 1 < start[far + 1] else start[far]
        faces.append(face)
    return faces


def check_forest(network, finding):
    assert finding.holds == (not nx.cycle_basis(network))
    witness = finding.witness.tolist()
    if finding.holds:
        links = [(child, parent) for child, parent in enumerate(witness) if parent >= 0]
        assert sorted(map(sorted, links)) == sorted(map(sorted, network.edges))
    else:
        assert len(set(witness)) == len(witness) >= 3
        assert all(network.has_edge(*pair) for pair in pairwise([*witness, witness[0]]))


def check_embedding(network, graph, embedding):
    start, neighbour, twin, edge = embedding
    assert all(array.dtype == np.int32 for array in embedding)
    owner = np.repeat(np.arange(graph.n), np.diff(start))
    assert all(sorted(neighbour[start[v] : start[v + 1]]) == sorted(network[v]) for v in network)
    assert np.array_equal(neighbour[twin], owner)
    assert np.array_equal(edge[twin], edge)
    assert np.array_equal(graph.tails[edge], np.minimum(owner, neighbour))
    assert np.array_equal(graph.heads[edge], np.maximum(owner, neighbour))
    parts = [part for part in nx.connected_components(network) if len(part) > 1]
    assert sum(map(len, parts)) - graph.m + len(faces_of(embedding)) == 2 * len(parts)


def check_levels(network, found):
    embedding, level, outer_arcs = found
    assert level.dtype == outer_arcs.dtype == np.int32
    parts = [part for part in nx.connected_components(network) if len(part) > 1]
    assert len(outer_arcs) == len(parts)
    assert all(part & set(embedding.neighbour[outer_arcs].tolist()) for part in parts)
    faces = [(face, set(embedding.neighbour[face].tolist())) for face in faces_of(embedding)]
    gone = set(nx.isolates(network)).union(*(around for face, around in faces if set(face) & set(outer_arcs.tolist())))
    for depth in range(1, level.max(initial=0) + 1):
        assert gone == set(np.flatnonzero(level <= depth).tolist())
        gone = gone.union(*(around for _, around in faces if around & gone))


def check_all(network):
    task = Detection(network)
    check_forest(network, task.finding("forest"))
    circle, plane, levelled = map(task.finding, ["outerplanar", "planar", "b-outerplanar"])
    assert circle.holds == nx.is_planar(nx.Graph([*network.edges, *(("apex", vertex) for vertex in network)]))
    assert plane.holds == levelled.holds == nx.is_planar(network)
    assert (levelled.summary == "level 1") == circle.holds
    if circle.holds:
        assert circle.witness.dtype == np.int32
        assert sorted(circle.witness) == sorted(network)
        assert not crosses(network, circle.witness.tolist())
    if plane.holds:
        check_embedding(network, task.graph, plane.witness)
        check_levels(network, levelled.witness)
        assert levelled.summary.endswith(f" {levelled.witness.level.max(initial=1)}")


def test_every_graph_of_up_to_seven_vertices(either_way):
    for network in nx.graph_atlas_g():
        check_all(network)


@given(seed=st.integers(0, 10**9))
def test_graphs_on_both_sides_of_each_class(either_way, seed):
    check_all(nearly_planar(seed))
    check_all(nx.disjoint_union(nearly_planar(seed + 1), nearly_planar(seed + 2)))


@given(network=graphs(), seed=st.integers(0, 10**9))
def test_the_stack_finds_exactly_the_orders_that_cross(network, seed):
    order = random.Random(seed).sample(list(network), len(network))
    arcs = Detection(network).graph.adjacency
    assert is_free_of_crossings(arcs, np.array(order, np.int32)) != crosses(network, order)


def test_the_outer_face_of_a_tube_is_in_its_middle():
    tube = nx.convert_node_labels_to_integers(nx.cartesian_product(nx.cycle_graph(5), nx.path_graph(20)))
    assert Detection(shuffled(tube, random.Random(1))).finding("b-outerplanar").summary == "level at most 10"


@pytest.mark.parametrize(("name", "summary"), [("outerplanar", "2n - 3"), ("planar", "3n - 6")])
def test_counting_edges_refutes_a_dense_graph(name, summary):
    assert Detection(nx.complete_graph(6)).finding(name).summary == f"more than {summary} edges"


def test_a_long_ladder_needs_no_recursion():
    task = Detection(nx.circular_ladder_graph(20_000))
    assert not task.finding("outerplanar").holds
    assert task.finding("b-outerplanar").summary == "level at most 2"
