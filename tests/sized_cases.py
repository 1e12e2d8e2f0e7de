"""Seeded graphs of many shapes and weights, and their optima by exhaustive search."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import strategies as st

import densest
from densest_general import _sized
from densest_general._core import room_for_weights
from densest_general._ladder import Ladder
from densest_general._semidefinite import Relaxation

GO = np.zeros(1, np.bool_)
WEIGHTS = {
    "none": None,
    "small": lambda draw: draw.randint(0, 9),
    "close": lambda draw: draw.randint(20, 22),
    "wide": lambda draw: draw.choice([0.1, 1e15, 1 / 3, 1e-12, 7, 1e30, 3e29]),
    "digits": lambda draw: draw.random(),
}


def stacked(n, draw, corners):
    """Each new vertex joins one vertex, an outer edge or a face: a tree, an outerplanar graph or a planar one."""
    graph, places = nx.complete_graph(corners), [tuple(range(corners))]
    for vertex in range(corners, n):
        place = places[draw.randrange(len(places))]
        if corners > 1:
            places.remove(place)
        graph.add_edges_from((vertex, other) for other in place)
        places += [(*rest, vertex) for rest in combinations(place, corners - 1)]
    graph.remove_edges_from(draw.sample(list(graph.edges), draw.randrange(min(4, graph.size()))))
    return graph


def seeded(shape, n, weights, seed):
    draw = random.Random(seed)
    if shape in (corners := {"forest": 1, "outerplanar": 2, "planar": 3}):
        graph = stacked(n, draw, corners[shape])
    elif shape == "clustered":
        graph = nx.powerlaw_cluster_graph(n, 3, 0.8, seed)
    else:
        graph = nx.gnp_random_graph(n, {"sparse": 3 / n, "half": 0.5, "dense": 0.85, "complete": 1}[shape], seed)
    if WEIGHTS[weights]:
        nx.set_edge_attributes(graph, {edge: WEIGHTS[weights](draw) for edge in graph.edges}, "weight")
    return graph


class Case:
    def __init__(self, shape, n, weights, seed):
        self.network = seeded(shape, n, weights, seed)
        self.graph = densest.read(self.network, weight=nx.is_weighted(self.network))
        self.rounded = self.graph.rounded_up(room_for_weights(n))
        self.edges, self.n, self.kind = self.rounded.edges, n, shape if shape in _sized._SPARSE_CLASSES else None

    def ladder(self):
        most = np.r_[0, 0, np.full(self.n - 1, self.edges.total())]
        return Ladder(self.edges, most, self.kind, GO)

    def relaxation(self, k, members=None, iterations=30):
        relaxation = Relaxation(self.edges, np.arange(self.n) if members is None else members, k)
        relaxation.advance(iterations, self.edges.total(), GO)
        return relaxation


def all_sets(edges):
    """Each subset's members and weight."""
    inside = (np.arange(2**edges.n)[:, None] >> np.arange(edges.n) & 1).astype(np.bool_)
    weights = edges.weights if len(edges.weights) else np.ones(len(edges.tails), np.int64)
    return inside, (inside[:, edges.tails] & inside[:, edges.heads]) @ weights


def optima(edges):
    inside, weight = all_sets(edges)
    return [int(weight[inside.sum(axis=1) == size].max()) for size in range(edges.n + 1)]


SHAPES = ["forest", "outerplanar", "planar", "clustered", "sparse", "half", "dense", "complete"]


def cases(shapes=SHAPES, largest=12):
    parts = st.sampled_from(shapes), st.integers(4, largest), st.sampled_from([*WEIGHTS, "none"]), st.integers(0, 9999)
    return st.builds(Case, *parts)
