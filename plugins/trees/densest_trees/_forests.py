"""Maximum spanning forests, and the densest path or tree within a forest."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Edges, breadth_first, components
from densest_trees._state import Part, State


def spanning_forest(part: Part) -> Part:
    """A maximum spanning forest, by Kruskal's algorithm."""
    return part.only(_acyclic_edges(part.edges, np.arange(part.edges.n)))


def forest_bound(forest: Part) -> Fraction:
    """No tree of k edges outweighs the k heaviest edges of its component's maximum spanning tree."""
    weight, size = _densest_prefix(forest.edges, components(forest.edges)[1])
    return Fraction(int(weight), int(size))


def improve_within(state: State, forest: Part) -> bool:
    """Take Dinkelbach steps in a forest. Return whether they reached its optimum before time ran out."""
    order, parent, edge_up = breadth_first(forest.arcs)[:3]
    while state.consider(forest, _most_gain(order, parent, edge_up, forest.gains(state.density), state.is_path)):
        if state.task.stopped:
            return False
    return True


@kernel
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
    """The edges of the path or subtree whose gains have the greatest sum."""
    n = len(order)
    below, second = np.zeros(n, gain.dtype), np.zeros(n, gain.dtype)  # Only a path has a second branch.
    first_child, second_child = np.zeros(n, np.int64), np.zeros(n, np.int64)
    top = order[n - 1]
    for place in range(n - 1, -1, -1):
        vertex = order[place]
        above = parent[vertex]
        if below[vertex] + second[vertex] > below[top] + second[top]:
            top = vertex
        if above == vertex:
            continue
        branch = below[vertex] + gain[edge_up[vertex]]
        if not is_path:
            below[above] += max(branch, 0)
        elif branch > below[above]:
            second[above], second_child[above] = below[above], first_child[above]
            below[above], first_child[above] = branch, vertex
        elif branch > second[above]:
            second[above], second_child[above] = branch, vertex
    inside, chosen, count = np.zeros(n, np.bool_), np.zeros(n, np.int64), 0
    inside[top] = True
    for vertex in order:
        above = parent[vertex]
        if above == vertex or not inside[above] or below[vertex] + gain[edge_up[vertex]] <= 0:
            continue
        is_second = above == top and second[top] > 0 and second_child[top] == vertex
        if not is_path or first_child[above] == vertex or is_second:
            inside[vertex], chosen[count] = True, edge_up[vertex]
            count += 1
    return chosen[:count]
