"""Global minimum cuts and maximal k-edge-connected subgraphs.

Both contract vertices that no cut lighter than k separates (Nagamochi and Ibaraki, "Computing edge-connectivity in
multigraphs and capacitated graphs"). Where that stalls, as on cycles and meshes, one sweep of flows finishes.
"""

from __future__ import annotations

import random

import numpy as np

from densest.jit import Array, frozen
from densest.kernels import (
    NO_WEIGHTS,
    Adjacency,
    Edges,
    Wide,
    adjacency,
    components,
    core_mask,
    degrees,
    induced,
    is_wide,
    shift_to_fit,
)

from ._edge_contraction import inseparable_groups, quotient
from ._edge_sweep import sweep

_STALLED = 0.8  # the share of the edges that survives a contraction not worth repeating


def minimum_cut(edges: Edges, stop: Array) -> tuple[int, Array]:
    """The weight of a global minimum cut, and one side as a mask. There must be two vertices or more."""
    cut = _cut(edges, edges.total() + 1, stop, lightest=True)
    assert cut is not None  # Every cut is lighter than that.
    return cut


def cut_below(edges: Edges, k: int, stop: Array) -> Array | None:
    """One side, as a mask, of some cut lighter than k, or None if the graph is k-edge-connected."""
    cut = _cut(edges, min(k, edges.total() + 1), stop, lightest=False)
    return None if cut is None else cut[1]


def edge_pieces(edges: Edges, k: int, stop: Array) -> list[Array] | None:
    """The maximal k-edge-connected subgraphs of two vertices or more, by smallest member; None if stopped."""
    k = min(k, edges.total() + 1)
    vertices, chance = np.arange(edges.n, dtype=np.int32), random.Random(0)
    pieces: list[Array] = []
    while len(edges.tails) and not stop[0]:
        edges, vertices = _core(edges, vertices, k)
        count, component = components(edges)
        part = _split(edges, k, chance, stop)
        sample = np.empty(count, part.dtype)
        sample[component] = part
        was_cut = np.zeros(count, np.bool_)
        was_cut[component[part != sample[component]]] = True
        unsettled = was_cut[component]
        pieces += _grouped(vertices[~unsettled], component[~unsettled])
        inside = unsettled[edges.tails] & (part[edges.tails] == part[edges.heads])
        edges = edges.only(inside)
    return None if stop[0] else sorted(pieces, key=lambda piece: int(piece[0]))


def _cut(edges: Edges, k: int, stop: Array, *, lightest: bool) -> tuple[int, Array] | None:
    """Once `stop[0]` is true, the answer means nothing."""
    count, component = components(edges)
    if count > 1:
        return 0, component == 0
    best, group, stalled = None, np.arange(edges.n, dtype=np.int32), False
    while edges.n > 1:
        degree = degrees(edges)
        weakest = int(degree.argmin())
        if degree[weakest] < k:
            k = int(degree[weakest])
            best = k, group == weakest
            if not k or not lightest:
                break
        if stop[0]:
            break
        if stalled:
            part, weight, last = sweep(edges, k, 0, stop, lightest=lightest)
            return (weight, part[group] == last) if weight < k else best
        edges, merged, stalled = _contract(edges, adjacency(edges), np.ones(edges.n, np.bool_), k)
        group = merged[group]
    return best


def _core(edges: Edges, vertices: Array, k: int) -> tuple[Edges, Array]:
    """The k-core, and the names of its vertices."""
    keep = degrees(edges) >= k
    if not keep.all():  # Most of a real network goes here, before its arcs are listed.
        edges, vertices = induced(edges, keep)[0], vertices[keep]
        keep = core_mask(edges, adjacency(edges), k)
        edges, vertices = induced(edges, keep)[0], vertices[keep]
    return edges, vertices


def _split(edges: Edges, k: int, chance: random.Random, stop: Array) -> Array:
    """Label the vertices so that only cuts lighter than k part them, and only k-connected components stay whole."""
    part = np.zeros(edges.n, np.int64)
    active, group = np.arange(edges.n), np.arange(edges.n, dtype=np.int32)
    labels, stalled = 0, False
    while edges.n and not stop[0]:
        if stalled:
            # A random start halves a chain of parts on average, where a fixed one could shave off its end.
            part[active] = labels + sweep(edges, k, chance.getrandbits(30), stop, lightest=False)[0][group]
            break
        arcs = adjacency(edges)
        alive = core_mask(edges, arcs, k)
        stays = alive[group]
        part[active[~stays]] = labels + group[~stays]
        labels += edges.n
        edges, merged, stalled = _contract(edges, arcs, alive, k)
        active, group = active[stays], merged[group[stays]]
    return part


def _contract(edges: Edges, arcs: Adjacency, alive: Array, k: int) -> tuple[Edges, Array, bool]:
    """The contracted graph of the living vertices, their numbers in it, and whether it has hardly shrunk."""
    weights = edges.weights
    if is_wide(weights):  # What lighter weights tie by more than k is tied by k, so rounding only contracts less.
        shift = shift_to_fit(k, 2**60)
        weights, k = Wide.of(weights).rounded(shift), -(-k >> shift)
    count, group = inseparable_groups(arcs, weights, alive, k)
    tails, heads, source = quotient(edges, group)
    smaller = Edges(count, frozen(tails), frozen(heads), edges.weights.take(source) if len(weights) else NO_WEIGHTS)
    return smaller, group, count == edges.n or len(tails) > _STALLED * len(edges.tails)


def _grouped(vertices: Array, label: Array) -> list[Array]:
    order = np.argsort(label, kind="stable")
    return np.split(vertices[order], np.flatnonzero(np.diff(label[order])) + 1) if len(order) else []
