"""Charikar's linear program, from Greedy Approximation Algorithms for Finding Dense Components in a Graph.

    maximise the sum of w(e) x(e), where x(uv) <= y(u), x(uv) <= y(v), the y sum to 1, and nothing is negative

Its dual splits each edge's weight between its ends so that the largest load is least. HiGHS is given the dual,
which has a row per vertex instead of two per edge, and the prices of those rows are the y.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pulp

from densest import Graph
from densest.jit import Array
from densest.kernels import places
from densest.plugin import Task
from densest_lp._highs import optimise, prices, until_stopped, values


class Relaxation(NamedTuple):
    """A floating-point solution of the program and of its dual."""

    vertex_values: Array
    """Charikar's y."""
    head_shares: Array
    """The part of each edge, from 0 to 1, that its head takes."""


def integer_weights(graph: Graph) -> Array:
    return np.ones(graph.m, np.int64) if graph.weights is None else graph.weights


def loads(graph: Graph, weights: Array, to_head: Array) -> Array:
    """What each vertex holds when heads take `to_head` of the weights and tails keep the rest."""
    load = np.zeros(graph.n, weights.dtype)
    np.add.at(load, graph.tails, weights - to_head)
    np.add.at(load, graph.heads, to_head)
    return load


def relax(task: Task, graph: Graph) -> Relaxation:
    """Solve Charikar's program on a graph that has some weight."""
    integers = integer_weights(graph)
    weights = (integers / integers.max()).astype(np.float64)
    problem = pulp.LpProblem("least_largest_load", pulp.LpMinimize)
    largest = problem.add_variable("largest")
    problem.setObjective(pulp.lpSum([largest]))
    to_head = _add_split(task, problem, graph, weights, [largest] * graph.n, 0)
    optimise(task, problem, solver="ipm", primal_feasibility_tolerance=1e-9)
    shares = np.divide(values(to_head), weights, out=np.zeros(graph.m), where=weights > 0)
    return Relaxation(prices(problem), shares.clip(0, 1))


def best_prefix(graph: Graph, order: Array) -> tuple[Array, Fraction]:
    """The densest set that `order` begins with, and its exact density in the graph's unit."""
    weights = integer_weights(graph)
    place = places(order)
    gained = np.zeros(graph.n, weights.dtype)
    np.add.at(gained, np.maximum(place[graph.tails], place[graph.heads]), weights)
    held = np.cumsum(gained)
    size = 1 + int(np.argmax(held / max(1, held[-1]) / np.arange(1, graph.n + 1)))
    return order[:size], Fraction(int(held[size - 1]), size)


def rounded(graph: Graph, relaxation: Relaxation) -> tuple[Array, Fraction]:
    """Charikar's rounding: some threshold on y cuts off a set that is as dense as the program's value."""
    return best_prefix(graph, np.argsort(-relaxation.vertex_values, kind="stable"))


def split_with_least_overflow(task: Task, graph: Graph, weights: Array, capacity: int) -> Array:
    """What each edge gives to its head, so that the loads exceed `capacity` by as little as possible in total.

    This is a transportation problem with integer data, so the vertex solution that HiGHS returns is integral.
    """
    problem = pulp.LpProblem("least_overflow", pulp.LpMinimize)
    overflow = [problem.add_variable(f"overflow{vertex}", 0) for vertex in until_stopped(task, range(graph.n))]
    problem.setObjective(pulp.lpSum(overflow))
    to_head = _add_split(task, problem, graph, weights, overflow, capacity)
    optimise(task, problem, solver="simplex")
    amounts: Array = np.rint(values(to_head)).astype(np.int64).clip(0, weights)
    return amounts


def _add_split(
    task: Task, problem: Any, graph: Graph, weights: Array, extra: Sequence[Any], capacity: int
) -> list[Any]:
    """Add a variable for what each edge gives to its head, and the rows load(v) <= capacity + extra[v]."""
    rows = [[(variable, -1)] for variable in extra]
    to_head = []
    edges = zip(graph.tails.tolist(), graph.heads.tolist(), weights.tolist(), strict=True)
    for edge, (tail, head, weight) in until_stopped(task, enumerate(edges)):
        amount = problem.add_variable(f"edge{edge}", 0, weight)
        rows[tail].append((amount, -1))
        rows[head].append((amount, 1))
        to_head.append(amount)
    room = capacity - loads(graph, weights, np.zeros_like(weights))
    for row, limit in until_stopped(task, zip(rows, room.tolist(), strict=True)):
        problem.addConstraint(pulp.lpSum(sign * variable for variable, sign in row) <= limit)
    return to_head
