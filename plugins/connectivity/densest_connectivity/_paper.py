"""The algorithms of Bonchi, García-Soriano, Miyauchi and Tsourakakis."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from densest.jit import Array
from densest.kernels import Edges, core, peeling_order
from densest.plugin import Task
from densest_connectivity._kinds import Kind, among, density


def peel(edges: Edges, least: Fraction) -> Array:
    """Algorithm 1: the largest set in which every weighted degree is above `least`."""
    return core(edges, math.floor(least) + 1)


def _heaviest(edges: Edges) -> int:
    return int(edges.weights.max()) if len(edges.weights) else 1


def mader_level(kind: Kind, reached: Fraction) -> int:
    """Theorem 2 and Corollary 1: a graph of this density has a subgraph of this level."""
    return kind.level_of_paths(math.ceil(reached / _heaviest(kind.graph.exact_edges)) // 2 + 1)


def mader_subgraph(kind: Kind, edges: Edges, task: Task) -> Array | None:
    """Algorithm 2: a subgraph of Mader's level whose degrees all exceed the graph's density."""
    least = density(edges)
    level, family = mader_level(kind, least), [np.arange(edges.n)]
    while family and not task.stopped:
        vertices = family.pop()
        vertices = vertices[peel(among(edges, vertices), least)]
        sides = kind.sides(among(edges, vertices), level)
        if sides is None:
            return vertices
        family += [vertices[side] for side in sides]
    return None


def mader(kind: Kind, pieces: list[Array], task: Task, gamma: Fraction) -> Array | None:
    """Algorithms 3 and 4: the best of each maximal piece, or of the Mader subgraph of its densest part."""
    edges, needed, candidates = kind.graph.exact_edges, kind.level(task.options["k"] / gamma), []
    for place, piece in enumerate(pieces):
        task.progress(f"piece {place + 1:,} of {len(pieces):,}")
        solved = task.solve(kind.graph.subgraph(piece))
        if task.stopped or solved.vertices is None:
            return None
        densest = piece[solved.vertices]
        inner = among(edges, densest)
        if inner.total() and needed <= mader_level(kind, density(inner)):
            if (found := mader_subgraph(kind, inner, task)) is None:
                return None
            piece = densest[found]
        candidates.append(piece)
    return max(candidates, key=lambda vertices: density(among(edges, vertices)))


def most_connected(kind: Kind, pieces: list[Array], task: Task) -> tuple[Array, int] | None:
    """Algorithms 5 and 6: the most highly connected subgraph and its level, by bisection on nested pieces."""
    edges = kind.graph.exact_edges
    best, low = pieces[0], kind.level(task.options["k"])
    high = int(peeling_order(kind.supporting(edges), kind.graph.adjacency)[1].max())
    while low < high:
        task.progress(f"the highest level lies between {low:,} and {high:,}")
        level, inner = (low + high + 1) // 2, []
        for piece in pieces:
            if (found := kind.pieces(among(edges, piece), level)) is None:
                return None
            inner += [piece[each] for each in found]
        if inner:
            pieces, best = inner, max(inner, key=lambda vertices: density(among(edges, vertices)))
            low = kind.connectivity(among(edges, best))
        else:
            high = level - 1
    return best, low
