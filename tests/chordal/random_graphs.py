"""Random chordal and proper interval graphs, numbered at random."""

import random
from itertools import combinations

import networkx as nx
from hypothesis import strategies as st


def shuffled(n, edges, rng):
    number = rng.sample(range(n), n)
    graph = nx.empty_graph(n)
    graph.add_edges_from((number[one], number[other]) for one, other in edges)
    return graph


def unit_intervals(n, span, seed):
    rng = random.Random(seed)
    left = [rng.uniform(0, span) for _ in range(n)]
    return shuffled(n, [(u, v) for u, v in combinations(range(n), 2) if abs(left[u] - left[v]) < 1], rng)


def grown_chordal(n, share, seed, largest=None):
    """Join each new vertex to part of an earlier clique."""
    rng, cliques, edges = random.Random(seed), [[]], []
    for vertex in range(n):
        clique = [member for member in rng.choice(cliques[-4:]) if rng.random() < share][:largest]
        edges += [(member, vertex) for member in clique]
        cliques.append([vertex, *clique])
    return shuffled(n, edges, rng)


SEEDS = st.integers(0, 10**6)
PROPER = st.builds(unit_intervals, st.integers(1, 11), st.sampled_from([1.5, 2, 3, 6]), SEEDS)
CHORDAL = st.builds(grown_chordal, st.integers(1, 11), st.sampled_from([0.6, 0.85, 1]), SEEDS)
