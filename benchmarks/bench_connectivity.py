"""The connectivity decompositions against NetworkX and igraph, and both problems on a large graph."""

from functools import partial

import igraph
import networkx as nx
import numpy as np

import densest
from densest_connectivity import k_edge_connected_subgraphs, k_vertex_connected_subgraphs
from densest_connectivity._separators import minimum_separator
from harness import Row, agree, baseline, cost, data_file, faster, isolated, memory, once, timed

_K = 20
_FILES = ("facebook_combined.txt", "email-Enron.txt")


def edge_pieces(settings):
    for name in _FILES:
        graph = densest.read(data_file(name))
        ours, pieces = timed(partial(k_edge_connected_subgraphs, graph, _K))
        if settings.slow:
            theirs, found = once(lambda graph=graph: list(nx.k_edge_subgraphs(graph.to_networkx(), _K)))
            agree(set(map(frozenset, pieces)), {frozenset(each) for each in found if len(each) > 1}, name)
            yield faster(f"{name}: k-edge pieces, against NetworkX", ours, theirs, 1000)
        else:
            yield Row(f"{name}: k-edge pieces", ours, "s")


def vertex_pieces(_):
    whole = densest.solve(data_file(_FILES[0]))
    core = whole.input.subgraph(whole.indices)
    theirs, connectivity = once(igraph.Graph(np.c_[core.tails, core.heads].tolist()).vertex_connectivity)
    ours, separator = timed(partial(minimum_separator, core.edges, np.zeros(1, bool)))
    agree(len(separator), connectivity, "vertex connectivity")
    yield faster("facebook's densest part: connectivity, against igraph", ours, theirs, 20)
    for name in _FILES:
        ours, _ = timed(partial(k_vertex_connected_subgraphs, densest.read(data_file(name)), _K))
        yield cost(f"{name}: k-vertex pieces, over that igraph time", ours, theirs, 0.25)


def _large(problem):
    edges = baseline().power_law(10**7, 1)
    ours, result = timed(partial(densest.solve, edges, problem, k=_K))
    agree(result.status, "optimal", problem)
    return ours, timed(partial(densest.solve, edges))[0]


def large_graph(_):
    for problem in ("k-vertex-connected", "k-edge-connected"):
        times, peak = isolated(_large, problem)
        yield cost(f"power-law-10M: {problem}, over densest", *times)
        yield memory(f"power-law-10M: {problem}", peak, 2)


PARTS = [edge_pieces, vertex_pieces, large_graph]
