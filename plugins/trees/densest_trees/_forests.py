"""Maximum spanning forests, and the densest path or tree within a forest."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest.jit import Array, kernel, shape_kernel
from densest.kernels import Edges, Wide, as_words, breadth_first, components, greatest_ratio, is_less, set_sum
from densest_trees._state import Part, State

_NOTHING, _HERE, _MOST = range(3)


def spanning_forest(part: Part) -> Part:
    """A maximum spanning forest, by Kruskal's algorithm."""
    return part.only(_acyclic_edges(part.edges, np.arange(part.edges.n)))


def forest_bound(forest: Part) -> Fraction:
    """No tree of k edges outweighs the k heaviest edges of its component's maximum spanning tree."""
    edges, component = forest.edges, components(forest.edges)[1]
    if not isinstance(edges.weights, Wide):
        return Fraction(*map(int, _densest_prefix(edges, component)))
    order = np.argsort(piece := component[edges.tails], kind="stable")
    sums, first = Wide.joined([0, edges.weights[order]]).cumsum(), np.searchsorted(piece[order], piece[order])
    return greatest_ratio(sums[1:] - sums[first], np.arange(len(order)) - first + 2)[1] if len(order) else Fraction(0)


def improve_within(state: State, forest: Part) -> bool:
    """Take Dinkelbach steps in a forest. Return whether they reached its optimum before time ran out."""
    order, parent, edge_up = breadth_first(forest.arcs)[:3]
    total = forest.edges.total()
    while True:
        density = state.density
        gain = as_words(forest.gains(density), total * density.denominator + density.numerator)
        if not state.consider(forest, _most_gain(order, parent, edge_up, gain, state.is_path)):
            return True
        if state.task.stopped:
            return False


@shape_kernel
def _acyclic_edges(edges: Edges, leader: Array) -> Array:
    keep = np.zeros(len(edges.tails), np.bool_)
    for edge in range(len(keep)):
        one, other = leader_of(leader, edges.tails[edge]), leader_of(leader, edges.heads[edge])
        keep[edge] = one != other
        leader[one] = other
    return keep


@kernel
def leader_of(leader: Array, vertex: int) -> int:
    """The root of a vertex in a union-find array."""
    while leader[vertex] != vertex:
        leader[vertex] = leader[leader[vertex]]
        vertex = leader[vertex]
    return vertex


@kernel
def _densest_prefix(edges: Edges, component: Array) -> tuple[int, int]:
    weight, count = np.zeros(edges.n, edges.weights.dtype), np.zeros(edges.n, edges.weights.dtype)
    best_weight, best_size = 0, 1
    for edge in range(len(edges.tails)):
        piece = component[edges.tails[edge]]
        weight[piece] += edges.weights[edge]
        count[piece] += 1
        if weight[piece] * best_size > best_weight * (count[piece] + 1):
            best_weight, best_size = weight[piece], count[piece] + 1
    return best_weight, best_size


@kernel
def _most_gain(order: Array, parent: Array, edge_up: Array, gain: Array, is_path: bool) -> Array:
    """The edges of the path or subtree whose gains, which are rows of words, have the greatest sum."""
    n, words = len(order), gain.shape[1]
    below, second = np.zeros((n, words), np.int64), np.zeros((n, words), np.int64)  # Only a path has a second branch.
    first_child, second_child = np.full(n, -1), np.full(n, -1)
    sums, pays, top = np.zeros((3, words), np.int64), np.zeros(n, np.bool_), order[n - 1]
    for place in range(n - 1, -1, -1):
        vertex = order[place]
        above = parent[vertex]
        set_sum(sums, _HERE, below, vertex, 1, second, vertex)
        if is_less(sums, _MOST, sums, _HERE):
            top = vertex
            set_sum(sums, _MOST, sums, _HERE, 0, sums, _NOTHING)
        if above == vertex:
            continue
        set_sum(sums, _HERE, below, vertex, 1, gain, edge_up[vertex])
        pays[vertex] = is_less(sums, _NOTHING, sums, _HERE)
        if not is_path:
            set_sum(below, above, below, above, int(pays[vertex]), sums, _HERE)
        elif is_less(below, above, sums, _HERE):
            second_child[above], first_child[above] = first_child[above], vertex
            set_sum(second, above, below, above, 0, sums, _NOTHING)
            set_sum(below, above, sums, _HERE, 0, sums, _NOTHING)
        elif is_less(second, above, sums, _HERE):
            second_child[above] = vertex
            set_sum(second, above, sums, _HERE, 0, sums, _NOTHING)
    inside, chosen, count = np.zeros(n, np.bool_), np.zeros(n, np.int64), 0
    inside[top] = True
    for vertex in order:
        above = parent[vertex]
        if above == vertex or not inside[above] or not pays[vertex]:
            continue
        is_second = above == top and second_child[top] == vertex
        if not is_path or first_child[above] == vertex or is_second:
            inside[vertex], chosen[count] = True, edge_up[vertex]
            count += 1
    return chosen[:count]
